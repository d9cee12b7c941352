"""Numbers that stand for many. Whatever would take a value out of our sight ends the path, naming the user's line."""

import fractions
import operator
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from numbers import Number
from os.path import dirname
from typing import Any, NoReturn
from unittest.mock import patch

from ....spec import vectors
from ....spec.vectors import Symbolic
from ...usercode.places import place_of
from .algebra import NEGATIVE, POSITIVE, ZERO, Term
from .paths import Path

_OURS = (dirname(vectors.__file__), dirname(__file__))
_ARITHMETIC = "use +, −, ·, /, Fraction, abs and comparisons"


def _from_our_code(frame: Any) -> bool:
    """Spec and `fractions` test types only to tell numbers apart, and spec hashes no plain one with a symbol."""
    while frame.f_code.co_filename == "<frozen abc>":
        frame = frame.f_back
    return frame.f_code.co_filename.startswith(_OURS) or frame.f_code.co_filename == fractions.__file__


def _leaking(what: str, advice: str) -> Callable[..., NoReturn]:
    return lambda self, *_, **__: self.leak(what, advice)


def _arithmetic(operation: Callable[[Any, Any], Any], swapped: bool = False) -> Callable[["Symbol", Any], Any]:
    def method(self: "Symbol", other: Any) -> Any:
        if (b := self._operand(other)) is None:
            if not isinstance(other, float):
                return NotImplemented
            own = 1 if operation in (operator.add, operator.sub) else (self > 0) - (self < 0)  # beside ∞ or NaN
            return operation(other, own) if swapped else operation(own, other)
        path, a = self._path, self._term
        a, b = (b, a) if swapped else (a, b)
        whole = self._whole and (other._whole if type(other) is Symbol else type(other) is int)
        if operation is operator.truediv:
            if path.decide(b, ZERO):
                raise ZeroDivisionError("division by zero")
            path.rounds, whole = path.rounds or whole, False
        return Symbol(path.ring.apply(operation, a, b), path, whole)

    return method


def _comparison(signs: int, operation: Callable[[Any, Any], bool]) -> Callable[["Symbol", Any], Any]:
    def method(self: "Symbol", other: Any) -> Any:
        if (term := self._operand(other)) is None:
            return operation(0, other) if isinstance(other, float) else NotImplemented
        return self._path.decide(self._path.ring.apply(operator.sub, self._term, term), signs)

    return method


class Symbol(Symbolic):
    __slots__ = ("_path", "_term", "_whole")

    def __init__(self, term: Term, path: Path, whole: bool = True) -> None:
        """`whole` says that a real run may have an `int` here, which `/` would turn into a float."""
        self._term, self._path, self._whole = term, path, whole

    def leak(self, what: str, advice: str) -> NoReturn:
        self._path.stop(f"{place_of(sys._getframe())}: {what}; {advice}")

    def _operand(self, other: Any) -> Term | None:
        """None for ∞, NaN and what is no number."""
        kind, path = type(other), self._path
        if kind is Symbol:
            if other._path is not path:
                for stale in (other._path, path):
                    stale.leak = f"{place_of(sys._getframe())}: a value is kept from an earlier call; remove the cache"
                path.stop("")
            return other._term
        if kind is int or kind is Fraction or kind is bool:
            return path.ring.constant(other)
        if kind is float and -inf < other < inf:
            if abs(other) > 2**20 or other * 1024 % 1:
                self.leak(f"the float {other!r} makes rounding matter", "write it as a Fraction, or use math.inf")
            path.rounds = True
            return path.ring.constant(Fraction(other))
        if kind is not float and (isinstance(other, Number) or kind.__module__ == "numpy"):
            self.leak(f"it computes with a {kind.__name__}", "use Python's own numbers and lists")
        return None

    def like(self, value: Any) -> Any:
        term = self._operand(value)
        return value if term is None or type(value) is Symbol else Symbol(term, self._path, type(value) is int)

    def at(self, point: Any) -> Any:
        return self._term.at(point)

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __lt__, __le__ = _comparison(NEGATIVE, operator.lt), _comparison(NEGATIVE | ZERO, operator.le)
    __gt__, __ge__ = _comparison(POSITIVE, operator.gt), _comparison(POSITIVE | ZERO, operator.ge)
    __eq__, __ne__ = _comparison(ZERO, operator.eq), _comparison(NEGATIVE | POSITIVE, operator.ne)  # pyright: ignore[reportAssignmentType]

    def __bool__(self) -> bool:
        return not self._path.decide(self._term, ZERO)

    def __neg__(self) -> "Symbol":
        return 0 - self

    def __pos__(self) -> "Symbol":
        return self

    def __abs__(self) -> "Symbol":
        return -self if self < 0 else self

    def __pow__(self, power: Any, modulus: Any = None) -> Any:
        if type(power) is not int or abs(power) > 64 or modulus is not None:
            self.leak("it takes a root or a variable power", "compare squares, and use whole exponents")
        result = self.like(1)
        for _ in range(abs(power)):
            result = result * self
        return result if power >= 0 else 1 / result

    def __deepcopy__(self, _: Any = None) -> "Symbol":
        return self

    def __hash__(self) -> int:
        if not _from_our_code(sys._getframe(1)):
            self.leak(
                "it looks a value up by its hash", "use a list in place of the set or dict, or key it by whole vectors"
            )
        return 0

    @property
    def __class__(self) -> type:  # pyright: ignore[reportIncompatibleMethodOverride]
        if not _from_our_code(sys._getframe(1)):
            self.leak("it tests a value's type", "treat all numbers alike, and test for infinity with == math.inf")
        return Symbol

    def __getattr__(self, name: str) -> Any:
        if name == "denominator" and sys._getframe(1).f_code.co_filename.startswith(_OURS):
            return 1  # spec asks only to scale fractions away
        if name.startswith("__array"):
            self.leak("it hands a value to NumPy", "use Python's own numbers and lists")
        self.leak(f"it reads a value's attribute {name}", _ARITHMETIC)

    def __repr__(self) -> str:
        return (
            "…" if _from_our_code(sys._getframe(1)) else self.leak("it turns a value into text", "compare the numbers")
        )

    __copy__ = __deepcopy__
    __float__ = __complex__ = _leaking(
        "it makes a float of a value", "keep it exact: compare squares, and use == math.inf"
    )
    __int__ = __index__ = __round__ = __trunc__ = __floor__ = __ceil__ = _leaking(
        "it makes an int of a value", _ARITHMETIC
    )
    __str__ = __format__ = __reduce_ex__ = __sizeof__ = _leaking("it turns a value into text", "compare the numbers")  # pyright: ignore[reportAssignmentType]
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _leaking(
        "it divides with a remainder", "multiply the other side instead, or use Fraction"
    )
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = __invert__ = __rpow__ = _leaking(
        "it uses a value's bits, or uses it as an exponent", _ARITHMETIC
    )
    __lshift__ = __rlshift__ = __rshift__ = __rrshift__ = __and__


class SymbolVector(tuple):
    """An objective vector. All hash alike, so sets and dicts compare them; but see `scanning` for plain ones."""

    __slots__ = ()
    __class__ = property(lambda _: tuple)  # pyright: ignore[reportAssignmentType, reportIncompatibleMethodOverride]

    def __hash__(self) -> int:
        path = self[0]._path
        if not path.hashed_at and not _from_our_code(frame := sys._getframe(1)):
            path.hashed_at = place_of(frame)
        return next((hash(plain) for plain in path.plain_vectors if self == plain), None) or tuple.__hash__(self)


@contextmanager
def fractions_of_symbols() -> Iterator[None]:
    """Within the block `Fraction(a, b)` divides symbols exactly, and is otherwise what it was."""
    original = Fraction.__new__

    def new(cls: Any, numerator: Any = 0, denominator: Any = None, **options: Any) -> Any:
        if type(numerator) is not Symbol and type(denominator) is not Symbol:
            return original(cls, numerator, denominator, **options)
        above = (numerator if type(numerator) is Symbol else denominator).like(numerator)
        above = Symbol(above._term, above._path, whole=False)
        return above if denominator is None else above / denominator

    with patch.object(Fraction, "__new__", staticmethod(new)):
        yield
