"""Problems: functions from bit strings to objective vectors."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise, product
from math import isqrt, prod
from typing import Any, NamedTuple

from .dominance import pareto_front
from .errors import InputError
from .scope import remembered
from .vectors import Vector, rational

Bits = tuple[int, ...]
MAX_LISTED_BITS = 16
"""The largest n at which all 2ⁿ bit strings are listed."""

MAX_LISTED_COUNTS = 50_000
"""The most combinations of blocks' numbers of ones, or vectors of a front, that are listed."""


def trap(ones: int, n: int) -> int:
    """Trap: the number of ones, except that 0ⁿ is the best (Section 2).

    >>> trap(0, 3), trap(2, 3)
    (4, 2)
    """
    return n + 1 if ones == 0 else ones


def otzt(ones: int, n: int) -> Vector:
    """OneTrapZeroTrap: Trap of the ones and Trap of the zeros (Section 2).

    >>> otzt(0, 3), otzt(1, 3), otzt(3, 3)
    ((4, 3), (1, 2), (3, 4))
    """
    return trap(ones, n), trap(n - ones, n)


def masked(x: Bits, mask: str | None) -> Bits:
    """x XOR mask, which gives the paper's class of functions with the roles of 0 and 1 swapped (Section 2).

    >>> masked((1, 0, 1), "101")
    (0, 0, 0)
    """
    return x if mask is None else tuple(bit ^ (flip == "1") for bit, flip in zip(x, mask))


def omm(ones: int, n: int) -> Vector:
    """OneMinMax: the numbers of zeros and of ones (arXiv:2112.08581).

    >>> omm(2, 3)
    (1, 2)
    """
    return n - ones, ones


def lotz(x: Bits) -> Vector:
    """LeadingOnesTrailingZeros (arXiv:2112.08581).

    >>> lotz((1, 1, 0, 1, 0))
    (2, 1)
    """
    return (*x, 0).index(0), (*x[::-1], 1).index(1)


def ojzj(ones: int, n: int, k: int) -> Vector:
    """OneJumpZeroJump with gap k: Jump of the ones and Jump of the zeros (arXiv:2204.13750).

    >>> ojzj(3, 4, k=2), ojzj(4, 4, k=2)
    ((1, 3), (6, 2))
    """
    return tuple(k + count if count <= n - k or count == n else n - count for count in (ones, n - ones))


def omm3(x: Bits) -> Vector:
    """Three-objective OneMinMax: the zeros, the ones of the first half, those of the second (arXiv:2211.13084).

    >>> omm3((1, 1, 0, 1))
    (1, 2, 1)
    """
    half = len(x) // 2
    return len(x) - sum(x), sum(x[:half]), sum(x[half:])


def cocz(x: Bits, blocks: int = 1) -> Vector:
    """CountingOnesCountingZeros: the ones of the first half, plus the ones or the zeros of a block of the second.

    >>> cocz((1, 1, 0, 0)), cocz((1, 1, 0, 1), blocks=2)
    ((2, 4), (2, 3, 3, 2))
    """
    shared, *rest = pieces(x, (len(x) // 2, *[len(x) // 2 // blocks] * blocks))
    return tuple(sum(shared) + block.count(bit) for block in rest for bit in (1, 0))


def band(n: int) -> range:
    """The numbers k of ones in the first half with √n ≤ k ≤ n/2 − √n. For those, LargeFront′ reads the second half.

    >>> band(14), band(16), band(36)
    (range(4, 4), range(4, 5), range(6, 13))
    """
    root = isqrt(n - 1) + 1
    return range(root, max(n // 2 - root + 1, root))


def largefront(x: Bits) -> Vector:
    """LargeFront′ with ε = 1, as Lemma 3 of Li, Zhang, Zheng and Doerr lists its values. Every string is optimal.

    >>> [str(value) for value in largefront((1, 1, 1, 1, 0, 0, 0, 0) + (0, 1, 0, 0, 0, 0, 0, 0))]
    ['33/4', '2239/256']
    """
    n, half = len(x), len(x) // 2
    k = sum(x[:half])
    alpha = int(bit_string(x[half:]), 2) if k in band(n) else 0
    return rational(2 * k + Fraction(alpha, 2**half)), rational(n - 2 * k + Fraction(2**half - 1 - alpha, 2**half))


def pieces(x: Bits, sizes: Sequence[int]) -> list[Bits]:
    """A string, cut into blocks of these sizes.

    >>> pieces((1, 0, 1), (1, 2))
    [(1,), (0, 1)]
    """
    return [x[start:stop] for start, stop in pairwise((0, *accumulate(sizes)))]


def by_counts(sizes: Sequence[int]) -> Iterator[Bits]:
    """One string for each way to give blocks of these sizes their numbers of ones, the last block's changing first.

    >>> list(by_counts((2,)))
    [(0, 0), (0, 1), (1, 1)]
    """
    return (sum(map(with_ones, sizes, counts), ()) for counts in product(*(range(size + 1) for size in sizes)))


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


class Width(NamedTuple):
    """A bound on S, the most different vectors that can be pairwise incomparable."""

    most: Callable[[Any, Any], Any]
    """Of n and an open gap, in arithmetic that numbers and formulas both accept."""
    reason: str


def power(base: Any, exponent: int) -> Any:
    """So that a formula shows no exponent of 1.

    >>> power(3, 1), power(3, 2)
    (3, 9)
    """
    return base if exponent == 1 else base**exponent


BY_ONES, BY_CHAINS = "the numbers of ones settle a vector", "vectors that differ only in the last objective are a chain"
_BETWEEN_GAPS = "each gap is a chain below one of 0ⁿ and 1ⁿ, and n − 2k + 1 numbers of ones lie between the gaps"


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
    of_ones: Callable[[Any, Any], Vector] | None = None
    """Its value from the number of ones and n, if it is written so."""
    front_total: Callable[[Any], Any] | None = None
    """For a given n, the sum that the optimal vectors have, and no others."""
    objectives: int | None = None
    """Their number, if its definition gives it the same at every n."""
    blocks: Callable[[int], tuple[int, ...] | None] = lambda n: None
    """For a given n, the sizes of the blocks if the value depends on the number of ones in each alone."""
    optimal: Callable[[Vector, int], bool] | None = None
    size: Callable[[int], int] | None = None
    """These two tell a vector of the front and count them, for a front that may be too large to list."""
    given_front: Callable[[int], Iterable[Vector]] | None = None
    """What a user says that the front is."""
    title: str = ""
    """How it is printed, if not as its name."""
    width: Width | None = None
    non_negative: bool = False
    """No objective is ever below 0."""
    gap: int | None = None
    """OneJumpZeroJump's k."""
    every_gap: bool = False
    is_arbitrary: bool = False
    """With these two it stands for many problems: OneJumpZeroJump with every gap, or all with two objectives."""
    one_slope: bool = False
    """Its strings, apart from any traps, are one layer, in which the number of ones gives the order."""
    has_traps: bool = False
    """0ⁿ and 1ⁿ are its optima, and dominate all other strings."""
    by_runs: bool = False
    """Its value is the leading ones and the trailing zeros of each block."""
    by_halves: bool = False
    """It treats the two halves of a string in different ways."""
    has_vast_front: Callable[[int], bool] = lambda n: False
    """For a given n, whether its front has begun to grow exponentially."""

    @property
    def has_values(self) -> bool:
        return not (self.every_gap or self.is_arbitrary)

    def symmetry(self, n: int) -> tuple[int, ...] | None:
        """The blocks within which positions can be permuted."""
        return (n,) if self.ones_only else self.blocks(n)

    def is_optimal(self, vector: Vector, n: int) -> bool:
        return self.optimal(vector, n) if self.optimal else vector in self.front(n)

    def front_size(self, n: int) -> int:
        return self.size(n) if self.size else len(self.front(n))

    def examples(self, n: int) -> Iterable[Bits] | None:
        """Strings that between them have every vector, unless there are too many."""
        if (sizes := self.symmetry(n)) and (self.ones_only or prod(size + 1 for size in sizes) <= MAX_LISTED_COUNTS):
            return by_counts(sizes)
        return product((0, 1), repeat=n) if n <= MAX_LISTED_BITS else None

    @remembered(64)
    def front(self, n: int) -> frozenset[Vector]:
        """The Pareto front on n bits (Definition 1).

        >>> sorted(PROBLEMS["otzt"].front(3))
        [(3, 4), (4, 3)]
        """
        if self.given_front:
            return frozenset(self.given_front(n))
        if self.size and (size := self.size(n)) > MAX_LISTED_COUNTS:
            raise InputError(
                f"the Pareto front of {self.name} has over {min(size - 1, 10**9):,} vectors, too many to list"
            )
        if self.optima:
            return frozenset(map(self.evaluate, self.optima(n)))
        if (strings := self.examples(n)) is None:
            raise InputError(
                f"finding the Pareto front of {self.name} lists all 2ⁿ bit strings, so n is at most {MAX_LISTED_BITS}; "
                f"mark it with @ones_only, @has_front, or @ones_in_blocks for up to {MAX_LISTED_COUNTS:,} combinations"
            )
        return pareto_front(map(self.evaluate, strings))


def _halves(n: int) -> tuple[int, int]:
    return n // 2, n // 2


def _runs_of_ones(n: int) -> Iterator[Bits]:
    return (with_ones(n, ones)[::-1] for ones in range(n + 1))


def _large_front(n: int) -> Iterator[Bits]:
    for k in range(n // 2 + 1):
        endings = product((0, 1), repeat=n // 2) if k in band(n) else [(0,) * (n // 2)]
        yield from (with_ones(n // 2, k) + ending for ending in endings)


def _built_in(title: str, blocks: int = 1) -> dict[str, Any]:
    """What all our benchmarks have in common."""
    return {"title": title if blocks == 1 else f"{title} in {blocks} blocks", "non_negative": True}


def shared_half(blocks: int) -> Problem:
    """COCZ with its second half in blocks. A string is optimal if its first half is all ones.

    >>> shared_half(2).front_size(8)
    9
    """

    def sizes(n: int) -> tuple[int, ...]:
        return (n // 2, *[n // 2 // blocks] * blocks)

    return Problem(
        "cocz",
        partial(cocz, blocks=blocks),
        optima=lambda n: ((1,) * (n // 2) + rest for rest in by_counts(sizes(n)[1:])),
        fits=lambda n: n % (2 * blocks) == 0,
        needs=f"n to be a multiple of {2 * blocks}",
        blocks=sizes,
        optimal=lambda vector, n: vector[0] + vector[1] == n + sizes(n)[1],
        size=lambda n: (sizes(n)[1] + 1) ** blocks,
        objectives=2 * blocks,
        width=Width(
            lambda n, _: power(n / (2 * blocks) + 1, blocks), "vectors that differ only in the first half are a chain"
        ),
        by_halves=True,
        **_built_in("COCZ", blocks),
    )


def _by_ones(name: str, function: Callable[[Any, Any], Vector], total: Callable[[Any], Any], **more: Any) -> Problem:
    more = {"objectives": 2, **_built_in(name.upper()), **more}
    return Problem(name, lambda x: function(sum(x), len(x)), True, of_ones=function, front_total=total, **more)


def _no_values(x: Bits) -> Vector:
    raise InputError("the problem any has no values of its own; it is for check with the symbolic engine")


def _no_gap(x: Bits) -> Vector:
    raise InputError("ojzj:k stands for every gap, so it is for proofs; give a number, as in ojzj:2")


def _table(name: str) -> Problem:
    """`table:01=(1,2)/10=(2,1)` lists some values; every other string has the first."""
    try:
        entries = (entry.partition("=") for entry in re.split(r"(?<=\))/", name.removeprefix("table:")))
        values = {bits: tuple(rational(Fraction(v)) for v in text.strip("()").split(",")) for bits, _, text in entries}
        (n,) = set(map(len, values))
        (objectives,) = set(map(len, values.values()))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"a table of values looks like table:01=(1,2)/10=(2,1), not {name!r}") from None
    first = next(iter(values.values()))
    strings = {v: tuple(map(int, bits)) for bits, v in values.items() if not bits.strip("01")}
    return Problem(
        name,
        lambda x: values.get(bit_string(x), first),
        optima=lambda _: [strings[vector] for vector in pareto_front(strings)],
        fits=n.__eq__,
        needs=f"n = {n}",
        objectives=objectives,
    )


ANY = "any"
"""Stands for every problem with two objectives."""
EVERY_GAP = "ojzj:k"
"""Stands for OneJumpZeroJump with every gap that fits."""
_EVEN: dict[str, Any] = {"fits": lambda n: n % 2 == 0, "needs": "an even n"}
PROBLEMS = {
    problem.name: problem
    for problem in (
        _by_ones(
            "otzt", otzt, lambda n: 2 * n + 1, optima=lambda n: [(0,) * n, (1,) * n], one_slope=True, has_traps=True
        ),
        _by_ones("trap", lambda ones, n: (trap(ones, n),), lambda n: n + 1, optima=lambda n: [(0,) * n], objectives=1),
        _by_ones(
            "omm",
            omm,
            lambda n: n,
            optima=lambda n: (with_ones(n, ones) for ones in range(n + 1)),
            one_slope=True,
            width=Width(lambda n, _: n + 1, BY_ONES),
        ),
        Problem(
            "lotz",
            lotz,
            optima=_runs_of_ones,
            front_total=lambda n: n,
            objectives=2,
            by_runs=True,
            width=Width(lambda n, _: n + 1, BY_CHAINS),
            **_built_in("LOTZ"),
        ),
        Problem(
            "omm3",
            omm3,
            False,
            lambda n: by_counts(_halves(n)),
            **_EVEN,
            blocks=_halves,
            objectives=3,
            by_halves=True,
            width=Width(lambda n, _: (n / 2 + 1) ** 2, "the ones of the two halves settle a vector"),
            **_built_in("OMM3"),
        ),
        shared_half(1),
        Problem(
            "largefront",
            largefront,
            optima=_large_front,
            **_EVEN,
            blocks=lambda n: None if band(n) else _halves(n),
            optimal=lambda vector, n: True,
            size=lambda n: n // 2 + 1 + len(band(n)) * (2 ** (n // 2) - 1),
            objectives=2,
            by_halves=True,
            has_vast_front=lambda n: bool(band(n)),
            **_built_in("LargeFront′"),
        ),
        Problem(ANY, _no_values, objectives=2, title="any problem with two objectives", is_arbitrary=True),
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
    if name == EVERY_GAP:
        return Problem(
            name,
            _no_gap,
            fits=lambda n: n >= 2,
            needs="n ≥ 2",
            objectives=2,
            every_gap=True,
            width=Width(lambda n, gap: n - 2 * gap + 3, _BETWEEN_GAPS),
            **_built_in("OJZJ with every gap k"),
        )
    family, _, gap = ("ojzj:2" if name == "ojzj" else name).partition(":")
    if family == "ojzj" and gap.isascii() and gap.isdigit() and (k := int(gap)) >= 1:
        return _by_ones(
            name,
            partial(ojzj, k=k),
            lambda n: n + 2 * k,
            fits=lambda n: n >= 2 * k,
            needs=f"n ≥ {2 * k}",
            gap=k,
            width=Width(lambda n, _: n - (2 * k - 3), _BETWEEN_GAPS),
        )
    if family == "table":
        return _table(name)
    raise InputError(f"unknown problem {name!r}; choose {', '.join(PROBLEMS)}, ojzj, ojzj:3, ojzj:k or file.py:name")
