"""The value of a formula: a rational where that is feasible, and otherwise an interval that is sure to hold it."""

import math
import operator
import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from .formulas import Formula

Values = Mapping[str, Any]
"""A number for each variable. Under `E` are the outcomes: pairs of a probability and further values."""

_EXACT_BITS, _EXACT_TERMS = 100_000, 1000
_OPERATORS = {
    **{"+": operator.add, "−": operator.sub, "·": operator.mul, "/": operator.truediv},
    **{"≤": operator.le, "<": operator.lt, "=": operator.eq, "not": operator.not_},
}


def _power(base: Any, exponent: Any) -> Any:
    exact = isinstance(base, fmpq) and isinstance(exponent, fmpq) and exponent.q == 1
    if exact and abs(exponent) * base.height_bits() <= _EXACT_BITS:
        return base ** int(exponent.p)
    return arb(base) ** arb(exponent)


def _harmonic(k: Any) -> Any:
    if isinstance(k, fmpq) and 0 <= k <= _EXACT_TERMS:
        return fmpq.harmonic(int(k.p))
    return arb(k + 1).digamma() + arb.const_euler()


_FUNCTIONS: dict[str, Any] = {**_OPERATORS, "^": _power, "H": _harmonic, "ln": lambda x: arb(x).log()}


def _number(number: Any) -> Any:
    return fmpq(number.numerator, number.denominator) if isinstance(number, int | Fraction) else number


def value(term: Formula, values: Values) -> Any:
    """One of flint's numbers, or a truth value. A comparison of intervals is true only if it is certain."""
    kind, operands = term.operator, term.operands
    if kind in ("whole", "real"):
        return _number(values[term.leaf])
    if kind == "number":
        return _number(term.leaf)
    if kind == "constant":
        return arb.const_e() if term.leaf == "e" else arb.pos_inf()
    if kind in ("and", "or"):
        return (all if kind == "and" else any)(value(part, values) for part in operands)
    if kind == "if":
        return value(operands[1 if value(operands[0], values) else 2], values)
    if kind == "E":
        return sum(_number(chance) * value(operands[0], {**values, **more}) for chance, more in values["E"])
    return _FUNCTIONS[kind](*[value(part, values) for part in operands])


def rounded(number: Any, *, up: bool) -> float:
    """A float on the safe side of a value. What is finite but too large for one becomes the largest, if it may."""
    ball = arb(number)
    if not ball.is_finite():
        return float(ball)
    found = float(ball.upper() if up else ball.lower())
    if not math.isfinite(found):
        return found if (found > 0) == up else math.copysign(sys.float_info.max, found)
    safe = arb(found) >= ball if up else arb(found) <= ball
    return found if safe else math.nextafter(found, math.inf if up else -math.inf)
