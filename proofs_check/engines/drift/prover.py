"""A statement as queries about real numbers.

Powers, H and ln are functions of which the solver knows only what it is told. Of whole numbers it is told that two
differ by 0 or by at least 1. Both only admit more cases than there are.
"""

import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import z3

from ....spec.scope import remembered
from ...claims.effort import Effort, Unproved
from ...claims.formulas import Formula, negation
from ...proofs.runtimes.statements import Statement
from ...solvers.queries import Query

_REAL = z3.RealSort()
_LARGEST_EXPANDED = 12


def _product(a: Any, b: Any) -> Any:
    """A choice is moved out of a product, so that each of its branches stays linear."""
    for one, other in ((a, b), (b, a)):
        if z3.is_app_of(one, z3.Z3_OP_ITE):
            return z3.If(one.arg(0), _product(one.arg(1), other), _product(one.arg(2), other))
    return a * b


_OPERATORS: dict[str, Any] = {
    **{"+": operator.add, "−": operator.sub, "·": _product, "/": operator.truediv},
    **{"≤": operator.le, "<": operator.lt, "=": operator.eq, "not": z3.Not, "if": z3.If},
    "and": lambda *parts: z3.And(parts) if len(parts) > 1 else parts[0] if parts else z3.BoolVal(True),
    "or": lambda *parts: z3.Or(parts) if len(parts) > 1 else parts[0] if parts else z3.BoolVal(False),
    "^": z3.Function("power", _REAL, _REAL, _REAL),
    "H": z3.Function("harmonic", _REAL, _REAL),
    "ln": z3.Function("logarithm", _REAL, _REAL),
}


class _Translation:
    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self.names: dict[str, str] = {}
        self.inverses: dict[str, Any] = {}
        self.gaps: dict[str, Any] = {}

    def _symbol(self, name: str) -> Any:
        return self.symbols.setdefault(name, z3.Real(name))

    def __call__(self, term: Formula) -> Any:
        kind, operands = term.operator, term.operands
        if kind == "number":
            return z3.RealVal(str(term.leaf))
        if term.leaf is not None:
            return self._symbol(term.leaf)
        if kind == "E":
            return self._symbol(self.names.setdefault(str(term), f"mean{len(self.names)}"))
        parts = list(map(self, operands))
        small: Any = operands[-1].leaf if operands and operands[-1].operator == "number" else None
        if kind == "^" and small in range(_LARGEST_EXPANDED + 1):
            return reduce(operator.mul, [parts[0]] * small) if small else z3.RealVal(1)
        if kind == "/" and small is None:  # products of the same factors then look alike to a solver
            inverse = self._symbol(self.names.setdefault(str(1 / operands[1]), f"inverse{len(self.names)}"))
            self.inverses[str(inverse)] = z3.Or(parts[1] == 0, parts[1] * inverse == 1)
            return _product(parts[0], inverse)
        if kind in ("≤", "<", "=") and all(part.is_whole for part in operands):
            a, b = parts
            self.gaps[f"{operands}"] = z3.Or(a + 1 <= b, a == b, a >= b + 1)
        if kind == "H" and small in range(100):
            return z3.RealVal(str(sum(Fraction(1, k + 1) for k in range(small))))
        return _OPERATORS[kind](*parts)


@remembered(None)
def _queries(statement: Statement) -> tuple[Query, Query]:
    translated, name = _Translation(), statement.name
    groups = [(f"{use.source.name}: {use.source.text}", [translated(use.formula)]) for use in statement.applied]
    groups.append(("What is given.", [translated(statement.given)]))
    refusal = ("The goal, negated.", [translated(negation(statement.then))])
    groups.append(("Whole numbers differ by 0 or by at least 1.", list(translated.gaps.values())))
    groups.append(("Division.", list(translated.inverses.values())))
    meanings, symbols = {own: text for text, own in translated.names.items()}, list(translated.symbols.values())
    return (
        Query(name, statement.text, [*groups, refusal], "unsat", meanings),
        Query(f"{name}-premises", "The assumptions can all hold at once.", groups, "sat", meanings, symbols),
    )


def prove(statement: Statement, effort: Effort) -> Sequence[Query]:
    """That it follows from what it uses, and that this is not for a contradiction among those."""
    validity, twin = _queries(statement)
    if validity.solve(effort) != "unsat":
        raise Unproved(f"{statement.name} does not follow")
    if twin.solve(effort) != "sat":
        raise Unproved(f"the premises of {statement.name} cannot hold together")
    return validity, twin
