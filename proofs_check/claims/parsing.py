"""Reading a formula that a user wrote. It is parsed, and never run as Python."""

import ast
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ...spec.errors import InputError
from .formulas import CROSSOVER, INFINITY, LAMBDA, MU, E, Formula, N, apply, formula

RUNTIME_NAMES = {"n": N, "mu": MU, "μ": MU, "λ": LAMBDA, "p_c": CROSSOVER, "e": E}
_OPERATORS: dict[type, str] = {ast.Add: "+", ast.Sub: "−", ast.Mult: "·", ast.Div: "/", ast.Pow: "^"}
_FUNCTIONS = {"H": "H", "ln": "ln", "log": "ln"}
_SPELLINGS = {"·": "*", "×": "*", "−": "-", "^": "**", "²": "**2", "³": "**3", "ⁿ": "**n", "lambda": "λ"}
_LONGEST = 200


def _built(node: ast.expr, names: Mapping[str, Formula]) -> Formula:
    match node:
        case ast.Constant(value=int() | float() as number) if type(number) is not bool and abs(number) < 1e30:
            return formula(Fraction(str(number)))
        case ast.Name(id=name) if name in names:
            return names[name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return 0 - _built(operand, names)
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            built = apply(_OPERATORS[type(operator)], _built(left, names), _built(right, names))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            built = apply(_FUNCTIONS[name], _built(argument, names))
        case _:
            known = ", ".join([*names, "numbers", "+ - * / ^", "H(…) and ln(…)"])
            raise ValueError(f"cannot use {ast.unparse(node)}; a formula has {known}")
    if built.operator in ("^", "H") and not built.operands[-1].is_whole:
        raise ValueError(f"in {built}, {built.operands[-1]} must be a whole number")
    return built


def _with_products(text: str) -> str:
    """The text with a * wherever two factors stand side by side, as in `4(n + 1)` and `μn H(n)`."""
    known, tokens = "|".join([*_FUNCTIONS, *RUNTIME_NAMES]), [""]
    for word in re.findall(r"[\d.]+(?:e[-+]?\d+)?|[^\W\d]\w*|\*\*|\S", text):
        for token in re.findall(known, word) if re.fullmatch(f"(?:{known})+", word) else [word]:
            ends, starts = (
                tokens[-1] in RUNTIME_NAMES or re.search(r"[\d)]$", tokens[-1]),
                re.match(r"[^\W\d]|\(", token),
            )
            tokens += ["*", token] if ends and starts else [token]
    return " ".join(tokens).strip()


def parse_formula(given: Any, what: str, names: Mapping[str, Formula] = RUNTIME_NAMES) -> Formula:
    """A formula from text such as `4(n + 1)` or `mu + 2*e*mu*n*H(n)`, or from a number."""
    if isinstance(given, Formula):
        return given
    if not isinstance(given, str | int | float | Fraction) or len(text := str(given).strip()) > _LONGEST:
        raise InputError(f"{what} must be a formula as text of up to {_LONGEST} characters, not {str(given)[:40]!r}")
    if text in ("inf", "∞") and "e" in names:
        return INFINITY
    for written, meant in _SPELLINGS.items():
        text = text.replace(written, meant)
    text = _with_products(text)
    try:
        return _built(ast.parse(text, mode="eval").body, names)
    except (SyntaxError, ValueError) as error:
        reason = error if type(error) is ValueError else "it is not a formula"
        raise InputError(f"{what} {given!r}: {reason}") from None
