"""Who survives, decided from integer objective vectors alone.

Numba drops a branch on an argument that is None before compiling it. Each rule is therefore switched on by an argument
of its own, and using one algorithm compiles no other.
"""

from collections.abc import Sequence
from math import lcm, prod
from typing import Any, NamedTuple

import numpy as np

from ..spec.errors import InputError
from .compiler import inlined, kernel
from .crowding import INFINITE, score_any, score_pairs
from .dominance import is_one_layer, rank_any, rank_pairs, rank_two_layers, weakly_dominates
from .keys import BUCKETS, ROW, VALUE, key_of, sort_keys
from .lanes import LANES, in_blocks, load, store
from .niching import SCRATCH_ROWS, by_niching, das_dennis
from .normalisation import PLANE
from .sorting import merge_sort
from .truncation import LOST, keep_largest, move_last, partition, weakest
from .volumes import exclusive_integers, exclusive_pairs
from .words import U64, Array

_KEYS, _SCORE, _RANK, _LAYER, _PLACES, _LAYER_SCORE, _A, _B, _C, _NICHING = range(10)
"""The rows of the work array. Only `_KEYS` is kept from one selection to the next."""


class InexactError(InputError):
    """The objective values cannot be compared exactly in machine integers; spec can."""


class Niching(NamedTuple):
    rays: Array
    original: bool
    from_best: bool
    frame: Array


class Reference(NamedTuple):
    point: Array
    """h times `unit`, the common denominator of its coordinates. With keys, it is measured as they are."""
    unit: int


class Rule(NamedTuple):
    """The last arguments of `select`. At most one of the three rules is set, and (G)SEMO has none."""

    low: tuple[int, int]
    """What keys subtract from the two objectives."""
    crowding: bool | None
    niching: Niching | None
    reference: Reference | None
    general: bool | None
    """Set unless there are two objectives with spans under 2²²."""


def rule_of(settings: Any, low: Sequence[int], high: Sequence[int]) -> Rule:
    """The rule of a model or selection, for objectives within these bounds. Refuses what could overflow."""
    spans, d = [b - a for a, b in zip(low, high)], len(low)
    largest = max(*map(abs, low), *map(abs, high), max(spans) * 10**6)
    crowding = niching = reference = None
    general = None if d == 2 and max(spans) <= VALUE else True
    origin = [0] * d if general else low
    if settings.algorithm == "nsga2":
        crowding, largest = True, max(largest, 2 * d * prod(max(span, 1) for span in spans))
    elif settings.algorithm == "nsga3":
        frame = np.zeros((PLANE + d, d + 1), np.int64)
        rays = das_dennis(d, settings.divisions)
        niching = Niching(rays, settings.niching == "original", settings.rays_from == "best", frame)
    elif settings.algorithm == "sms-emoa":
        given = settings.reference_point
        unit = lcm(*(value.denominator for value in given)) if given else 4
        point = [int(value * unit) for value in given] if given else [-(settings.n**2)] * d
        sides = [max(top * unit - floor, 1) for top, floor in zip(high, point)]
        # Of two or more rows, each exclusive region lies within the span of some objective.
        volume = sum(span * unit * prod(sides) // side for span, side in zip(spans, sides))
        largest = max(
            volume, largest, *(2 * abs(value) for value in (*point, *sides)), 2 * unit * max(map(abs, (*low, *high, 1)))
        )
        point = [floor - start * unit for floor, start in zip(point, origin)]
        reference = Reference(np.array(point, np.int64), unit) if largest < INFINITE else None
    if largest >= INFINITE:
        raise InexactError("the objective values are too large for exact comparison in compiled code")
    return Rule((origin[0], origin[-1]), crowding, niching, reference, general)


def workspace(rule: Rule, pool: int) -> Array:
    """The scratch space of `select`, for pools up to that size."""
    rays = len(rule.niching.rays) if rule.niching else 0
    return in_blocks(_NICHING + (SCRATCH_ROWS if rays else 0), max(pool, rays, BUCKETS) + 5 * LANES)


@inlined
def semo_survivors(F: Array, pool: Array, size: int, lost: Array) -> int:
    """(G)SEMO's survivors, the last of the pool being the offspring. Returns their number."""
    child, count = pool[size - 1], 0
    for i in range(size - 1):
        row = pool[i]
        if weakly_dominates(F, child, row):
            lost[U64(i - count)] = row
        elif weakly_dominates(F, row, child):
            return size - 1  # members are incomparable, so the child has displaced none
        else:
            pool[U64(count)] = row
            count += 1
    pool[count] = child
    for i in range(size - 1 - count):
        pool[count + 1 + i] = lost[i]
    return count + 1


@inlined
def _critical_layer(rank: Array, pool: Array, size: int, mu: int, counts: Array) -> tuple[int, int]:
    """Its number, and the places left for it."""
    first = second = 0
    for i in range(size):
        first, second = first + (rank[U64(pool[i])] == 1), second + (rank[U64(pool[i])] == 2)
    if first + second >= mu:
        return (1, mu) if first >= mu else (2, mu - first)
    for i in range(size + 1):
        counts[i] = 0
    for i in range(size):
        counts[U64(rank[U64(pool[i])])] += 1
    critical, places = 1, mu
    while counts[critical] < places:
        critical, places = critical + 1, places - counts[critical]
    return critical, places


@inlined
def _write_rows(keys: Array, size: int, pool: Array) -> None:
    free = load(pool, size)
    for i in range(0, size, LANES):
        store(pool, i, load(keys, i) & ROW)
    store(pool, size, free)


@kernel
def _layers(F: Array, pool: Array, size: int, mu: int, work: Array, general: bool | None) -> tuple[int, int]:
    """Rank the sorted keys, and mark those after the critical layer as lost. Returns its size and its places."""
    keys, score, rank, layer, places = work[_KEYS], work[_SCORE], work[_RANK], work[_LAYER], work[_PLACES]
    _write_rows(keys, size, pool)
    if general is not None:
        rank_any(F, pool, size, rank, work[_A], work[_B])
    elif not rank_two_layers(keys, size, rank):
        rank_pairs(F, pool, size, rank, work[_A])
    (critical, left), members = _critical_layer(rank, pool, size, mu, work[_A]), 0
    for i in range(size):
        behind = rank[U64(pool[i])] - critical
        score[i], layer[U64(members)], places[U64(members)] = LOST if behind > 0 else behind, keys[i], i
        members += behind == 0
    return members, left


@inlined
def _by_niches(F: Array, pool: Array, size: int, count: int, work: Array, rng: Array, niching: Niching) -> bool:
    score, keep, rows, members = work[_SCORE], work[_RANK], work[_LAYER], 0
    for i in range(size):
        keep[U64(pool[i])], rows[U64(members)] = LOST < score[i] < 0, pool[i]
        members += score[i] != LOST
    rays, original, from_best, frame = niching
    exact = by_niching(
        F, pool[:size], rows, members, count, keep, rays, original, from_best, frame, work[_NICHING:], rng
    )
    for i in range(size):
        score[i] = 0 if keep[U64(pool[i])] else LOST
    return exact


@inlined
def select(
    F: Array,
    pool: Array,
    size: int,
    settled: int,
    mu: int,
    work: Array,
    rng: Array,
    low: tuple[int, int],
    crowding: bool | None,
    niching: Niching | None,
    reference: Reference | None,
    general: bool | None,
) -> int:
    """Reorder the rows of F that `pool[:size]` lists, so that the survivors come first.

    The first `settled` must be the survivors of the last call, as it left them. Returns their number, or −1 if inexact.
    """
    if crowding is None and niching is None and reference is None:
        return semo_survivors(F, pool, size, work[_A])
    keys, a, b = work[_KEYS], work[_A], work[_B]
    layer, score, members, places, whole = keys, work[_SCORE], size, mu, False
    if general is not None:
        for i in range(size):
            keys[i] = pool[i]
        merge_sort(F, keys[:size], a, 0, F.shape[1])
    else:
        for i in range(settled, size):
            keys[U64(i)] = key_of(F, pool[U64(i)], low)
        sort_keys(keys, size, settled, a, b, work[_C])
        whole = niching is None and size > mu and is_one_layer(keys, size)
    if not whole:
        members, places = _layers(F, pool, size, mu, work, general)
        layer, score = work[_LAYER], work[_LAYER_SCORE]
    cut, loser = LOST + 1, -1
    if members > places:
        if crowding is not None:
            if general is not None:
                score_any(F, layer, members, score, a, b, work[_C], rng)
            else:
                score_pairs(layer, members, score, a, b, rng)
            reached = keep_largest(score, members, places, a, rng)
            if whole:
                cut = reached
            else:
                for i in range(members):
                    work[_SCORE, U64(work[_PLACES, i])] = 0 if score[i] >= reached else LOST
        if niching is not None and not _by_niches(F, pool, size, places, work, rng, niching):
            return -1
        if reference is not None:
            if general is not None:
                exclusive_integers(F, layer, members, reference.point, reference.unit, score)
            else:
                exclusive_pairs(layer, members, reference.point, reference.unit, score)
            loser = weakest(score, members, a, rng)
            loser = loser if whole else work[_PLACES, U64(loser)]
    if loser >= 0:
        move_last(keys, size, loser)
    else:
        partition(keys, work[_SCORE], size, cut, a)
    _write_rows(keys, size, pool)
    return mu


def checked(count: int) -> int:
    """The result of `select`, or the error that it stands for."""
    if count < 0:
        raise InexactError("NSGA-III's normalised distances need more bits than compiled code compares exactly")
    return count
