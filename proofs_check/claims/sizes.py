"""The values of n or μ that a claim covers."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from operator import index
from typing import Any, NoReturn

from ...spec.errors import InputError, whole
from ...spec.scope import current
from ...spec.usercode import call

Bound = int | Callable[[Any], Any]


def _value(function: Callable[[Any], Any], n: int) -> Any:
    return current().answer(function, lambda: call(function, n), lambda: f"n = {n}")


@dataclass(frozen=True)
class Sizes:
    """From `low` to `high`, or without end. For μ, a bound may be a function of n."""

    low: Bound
    high: Bound | None

    def first(self, n: int = 0) -> int:
        return whole("mu", _value(self.low, n), 1, 10**9) if callable(self.low) else self.low

    def last(self, n: int = 0) -> int | None:
        return self.first(n) if callable(self.high) else self.high

    def text(self, name: str) -> str:
        if callable(self.low):
            return f"{name} {'≥' if self.high is None else '='} {_formula(self.low)}"
        if self.high is None:
            return f"{name} ≥ {self.low}"
        return f"{name} = {self.low}" if self.low == self.high else f"{self.low} ≤ {name} ≤ {self.high}"


class _Linear:
    """slope · n + offset. It refuses comparisons, so a function that accepts it cannot have branched on n."""

    def __init__(self, slope: int, offset: int) -> None:
        self.slope, self.offset = slope, offset

    def __add__(self, other: "_Linear | int") -> "_Linear":
        other = other if isinstance(other, _Linear) else _Linear(0, index(other))
        return _Linear(self.slope + other.slope, self.offset + other.offset)

    def __mul__(self, factor: int) -> "_Linear":
        return _Linear(self.slope * index(factor), self.offset * factor)

    def __sub__(self, other: "_Linear | int") -> "_Linear":
        return self + other * -1

    def __rsub__(self, other: int) -> "_Linear":
        return self * -1 + other

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError

    __radd__, __rmul__ = __add__, __mul__
    __eq__ = __ne__ = __bool__ = __hash__ = __repr__ = _refuse  # pyright: ignore[reportAssignmentType]


def linear_form(bound: Bound) -> tuple[int, int] | None:
    """The slope and offset of a bound, if it is built from n and whole numbers by +, − and × alone."""
    if not callable(bound):
        return 0, bound
    try:
        form = _Linear(0, 0) + call(bound, _Linear(1, 0))
    except (InputError, TypeError):
        return None
    agrees = all(_value(bound, n) == form.slope * n + form.offset for n in range(1, 200))
    return (form.slope, form.offset) if agrees else None


def _formula(function: Callable[[Any], Any]) -> str:
    if (form := linear_form(function)) is None:
        return "the given function of n"
    slope, offset = form
    return f"{'' if slope == 1 else slope}n{signed(offset)}" if slope else str(offset)


def signed(offset: int) -> str:
    """An offset as it follows a term."""
    return f" {'+' if offset > 0 else '−'} {abs(offset)}" if offset else ""


def at_least(bound: int | Callable[[Any], Any]) -> Sizes:
    """Every μ from `bound` on, which may be a function of n: `at_least(lambda n: 4 * (n + 1))`."""
    return Sizes(bound if callable(bound) else whole("the bound", bound, 1, 10**9), None)


def sizes(value: Any, name: str, least: int = 1) -> Sizes:
    """Read 4, "4..8", "4..", "all" (from `least` on), a range, or for μ a function of n."""
    if isinstance(value, Sizes) or callable(value):
        found = value if isinstance(value, Sizes) else Sizes(value, value)
        if name == "n" and callable(found.low):
            raise InputError("n cannot be a function")
        return found
    if isinstance(value, range) and value.step == 1:
        value = f"{value.start}..{value.stop - 1}"
    text = str(value).strip()
    if text == "all":
        return Sizes(least, None)
    match = re.fullmatch(r"([0-9]{1,12})(\.\.([0-9]{1,12})?)?", text)
    if not match:
        raise InputError(f"{name} must be a positive whole number, a range like 4..8 or 4.., or all, not {value!r}")
    low, high = int(match[1]), int(match[3]) if match[3] else None if match[2] else int(match[1])
    if low < 1:
        raise InputError(f"{name} must be at least 1, not {low}")
    if high is not None and high < low:
        raise InputError(f"the range {name} = {text} is empty")
    return Sizes(low, high)
