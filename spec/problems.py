"""Problems: functions from bit strings to objective vectors."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from .dominance import pareto_front
from .errors import InputError
from .scope import remembered
from .vectors import Vector

Bits = tuple[int, ...]
MAX_LISTED_BITS = 16
"""The largest n at which all 2ⁿ bit strings are listed."""


def trap(x: Bits) -> int:
    """Trap: the number of ones, except that 0ⁿ is the best (Section 2).

    >>> trap((0, 0, 0)), trap((0, 1, 1))
    (4, 2)
    """
    return sum(x) + (len(x) + 1) * (not any(x))


def otzt(x: Bits) -> Vector:
    """OneTrapZeroTrap: Trap of the ones and Trap of the zeros (Section 2).

    >>> otzt((0, 0, 0)), otzt((0, 0, 1)), otzt((1, 1, 1))
    ((4, 3), (1, 2), (3, 4))
    """
    return trap(x), trap(tuple(1 - bit for bit in x))


def masked(x: Bits, mask: str | None) -> Bits:
    """x XOR mask, which gives the paper's class of functions with the roles of 0 and 1 swapped (Section 2).

    >>> otzt(masked((1, 0, 1), "101"))
    (4, 3)
    """
    return x if mask is None else tuple(bit ^ (flip == "1") for bit, flip in zip(x, mask))


def omm(x: Bits) -> Vector:
    """OneMinMax: the numbers of zeros and of ones (arXiv:2112.08581).

    >>> omm((0, 1, 1))
    (1, 2)
    """
    return len(x) - sum(x), sum(x)


def lotz(x: Bits) -> Vector:
    """LeadingOnesTrailingZeros (arXiv:2112.08581).

    >>> lotz((1, 1, 0, 1, 0))
    (2, 1)
    """
    return (*x, 0).index(0), (*x[::-1], 1).index(1)


def ojzj(x: Bits, k: int) -> Vector:
    """OneJumpZeroJump with gap k: Jump of the ones and Jump of the zeros (arXiv:2204.13750).

    >>> ojzj((1, 1, 1, 0), k=2), ojzj((1, 1, 1, 1), k=2)
    ((1, 3), (6, 2))
    """
    n = len(x)
    return tuple(k + count if count <= n - k or count == n else n - count for count in (sum(x), n - sum(x)))


def omm3(x: Bits) -> Vector:
    """Three-objective OneMinMax: the zeros, the ones of the first half, those of the second (arXiv:2211.13084).

    >>> omm3((1, 1, 0, 1))
    (1, 2, 1)
    """
    half = len(x) // 2
    return len(x) - sum(x), sum(x[:half]), sum(x[half:])


def bit_string(x: Bits) -> str:
    """A bit string as it is written.

    >>> bit_string((0, 1, 1))
    '011'
    """
    return "".join(map(str, x))


def with_ones(n: int, ones: int) -> Bits:
    """The first bit string with that many ones.

    >>> with_ones(4, 1)
    (0, 0, 0, 1)
    """
    return (0,) * (n - ones) + (1,) * ones


@dataclass(frozen=True)
class Problem:
    """A named function of bit strings, with what is known about it."""

    name: str
    evaluate: Callable[[Bits], Vector]
    ones_only: bool = False
    """Its symmetry: the value depends on the number of ones alone, so positions can be permuted."""
    optima: Callable[[int], Iterable[Bits]] | None = None
    """For a given n, bit strings that cover exactly the Pareto front."""
    fits: Callable[[int], bool] = lambda n: True
    needs: str = ""
    """What `fits` asks of n."""

    @remembered(64)
    def front(self, n: int) -> frozenset[Vector]:
        """The Pareto front on n bits (Definition 1).

        >>> sorted(PROBLEMS["otzt"].front(3))
        [(3, 4), (4, 3)]
        """
        if self.optima:
            return frozenset(map(self.evaluate, self.optima(n)))
        if self.ones_only:
            return pareto_front(self.evaluate(with_ones(n, ones)) for ones in range(n + 1))
        if n > MAX_LISTED_BITS:
            raise InputError(
                f"finding the Pareto front of {self.name} lists all 2ⁿ bit strings, so n is at most {MAX_LISTED_BITS}; "
                "mark the function with @ones_only if it depends on the number of ones alone"
            )
        return pareto_front(map(self.evaluate, product((0, 1), repeat=n)))


def _halves(n: int) -> Iterable[Bits]:
    return (with_ones(n // 2, a) + with_ones(n // 2, b) for a, b in product(range(n // 2 + 1), repeat=2))


PROBLEMS = {
    problem.name: problem
    for problem in (
        Problem("otzt", otzt, True, lambda n: [(0,) * n, (1,) * n]),
        Problem("trap", lambda x: (trap(x),), True, lambda n: [(0,) * n]),
        Problem("omm", omm, True, lambda n: (with_ones(n, ones) for ones in range(n + 1))),
        Problem("lotz", lotz, False, lambda n: (with_ones(n, ones)[::-1] for ones in range(n + 1))),
        Problem("omm3", omm3, False, _halves, lambda n: n % 2 == 0, "an even n"),
    )
}


@remembered(64)
def named_problem(name: str) -> Problem:
    """The built-in problem of that name. `ojzj:K` is OneJumpZeroJump with gap K, and `ojzj` has gap 2.

    >>> named_problem("ojzj:3").needs
    'n ≥ 6'
    """
    if name in PROBLEMS:
        return PROBLEMS[name]
    family, _, gap = ("ojzj:2" if name == "ojzj" else name).partition(":")
    if family == "ojzj" and gap.isascii() and gap.isdigit() and (k := int(gap)) >= 1:
        return Problem(name, partial(ojzj, k=k), True, None, lambda n: n >= 2 * k, f"n ≥ {2 * k}")
    raise InputError(f"unknown problem {name!r}; choose {', '.join(PROBLEMS)}, ojzj, ojzj:K or file.py:name")


def ones_only(function: Any) -> Any:
    """Declare that a problem depends on the number of ones alone. The engines check this before they use it.

    >>> ones_only(lambda x: (sum(x),)).ones_only
    True
    """
    function.ones_only = True
    return function
