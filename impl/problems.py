"""Problems on bit-packed genotypes. Bit i of a string is bit i mod 64 of word i // 64."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..spec.errors import InputError
from .compiler import inlined, kernel
from .dominance import ranks
from .rules import InexactError
from .words import U64, Array, bit, leading_zeros, popcount, trailing_zeros

BY_ONES, BY_GENOTYPE, LOTZ, OMM3 = range(4)


class Landscape(NamedTuple):
    """A problem as the compiled loop takes it."""

    kind: int
    table: Array
    """For the first two kinds, each entry's vector followed by its number on the Pareto front, or −1."""
    low: Sequence[int]
    high: Sequence[int]
    front: int
    """The size of the Pareto front."""
    antichain: int
    """A bound on the number of distinct, incomparable vectors."""
    deceptive: bool
    """0ⁿ and 1ⁿ alone make up the front, and each dominates everything else."""


def tabulated(vectors: Any, by_ones: bool) -> Landscape:
    """A problem from its vectors, listed by number of ones or by genotype (bit i being worth 2^i)."""
    values = np.asarray(vectors)
    if values.dtype.kind != "i" or np.abs(values).max() >= 2**53:
        raise InexactError("compiled code takes whole objective values below 2⁵³")
    distinct, entry = np.unique(values, axis=0, return_inverse=True)
    return _from_table(values, (ranks(distinct) == 1)[entry.ravel()], by_ones)


def _from_table(values: Array, optimal: Array, by_ones: bool) -> Landscape:
    number = np.full(len(values), -1, np.int64)
    number[optimal] = np.unique(values[optimal], axis=0, return_inverse=True)[1].ravel()
    ends = len(values) > 2 and optimal.sum() == 2 and {number[0], number[-1]} == {0, 1}
    deceptive = bool(ends and (values[1:-1] <= np.minimum(values[0], values[-1])).all())
    table = np.ascontiguousarray(np.column_stack([values, number]), np.int64)
    low, high = values.min(axis=0).tolist(), values.max(axis=0).tolist()
    return Landscape(
        BY_ONES if by_ones else BY_GENOTYPE, table, low, high, int(number.max()) + 1, len(values), deceptive
    )


def named_problem(name: Any, n: int) -> Landscape:
    """A built-in problem on n bits."""
    none, ones = np.zeros((1, 1), np.int64), np.arange(n + 1)
    if name == "lotz":
        return Landscape(LOTZ, none, (0, 0), (n, n), n + 1, n + 1, False)
    if name == "omm3":
        return Landscape(OMM3, none, (0, 0, 0), (n, n // 2, n // 2), (n // 2 + 1) ** 2, (n // 2 + 1) ** 2, False)
    trap = np.where(ones == 0, n + 1, ones)
    if name == "trap":
        return _from_table(trap[:, None], ones == 0, True)
    if name == "otzt":
        return _from_table(np.column_stack([trap, trap[::-1]]), ones % n == 0, True)
    if name == "omm":
        return _from_table(np.column_stack([n - ones, ones]), ones >= 0, True)
    if isinstance(name, str) and name.startswith("ojzj"):
        gap = int(name.partition(":")[2] or 2)
        jump = np.where((ones <= n - gap) | (ones == n), gap + ones, n - ones)
        return _from_table(
            np.column_stack([jump, jump[::-1]]), (ones % n == 0) | ((gap <= ones) & (ones <= n - gap)), True
        )
    raise InputError(f"compiled code has no problem {name!r}")


@kernel
def _lotz(genes: Array, slot: int, n: int) -> tuple[int, int]:
    first, last = 0, (n - 1) >> 6
    while first < last and genes[slot, first] == ~U64(0):
        first += 1
    while last > 0 and genes[slot, last] == U64(0):
        last -= 1
    return 64 * first + trailing_zeros(~genes[slot, first]), n - 64 * (last + 1) + leading_zeros(genes[slot, last])


@kernel
def _ones_before(genes: Array, slot: int, stop: int) -> int:
    count = popcount(genes[slot, stop >> 6] & (bit(stop) - U64(1)))
    for word in range(stop >> 6):
        count += popcount(genes[slot, word])
    return count


@inlined
def evaluate(kind: int, table: Array, n: int, genes: Array, slot: int, ones: int, F: Array, d: int) -> Any:
    """Write a genotype's d objectives to `F[slot]`. Returns its number on the Pareto front, or −1."""
    if kind == LOTZ:
        leading, trailing = _lotz(genes, slot, n)
        F[slot, 0], F[slot, 1] = leading, trailing
        return leading if leading + trailing == n else -1
    if kind == OMM3:
        first = _ones_before(genes, slot, n // 2)
        F[slot, 0], F[slot, 1], F[slot, 2] = n - ones, first, ones - first
        return first * (n // 2 + 1) + ones - first
    entry = U64(ones) if kind == BY_ONES else genes[slot, 0]
    for k in range(d):
        F[slot, k] = table[entry, k]
    return table[entry, d]
