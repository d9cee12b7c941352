"""Sweeps that measure, for floats or integers, the union of boxes and the part that each box alone covers."""

from typing import Any

import numpy as np

from .compiler import allocating, inlined, kernel
from .keys import first, second
from .lanes import LANES, load, positions, store, where
from .sorting import merge_sort
from .words import U64, Array, bit, trailing_zeros

_LEVELS = 5
"""A set of ranks is a tree of 64-bit words with this many levels, enough for 2³⁰ rows."""


@kernel
def sweep_pairs(F: Array, h: Array, order: Array, alone: Array) -> Any:
    """Two objectives, O(N) after sorting: the area, with each row's exclusive area added to `alone`."""
    total = h[0] - h[0]
    owner, top, runner_up, edge = -1, h[1], h[1], h[0]
    for i in range(len(order) - 1, -2, -1):
        row = order[max(i, 0)]
        x = max(F[row, 0], h[0]) if i >= 0 else h[0]
        if x == h[0] or F[row, 1] > runner_up:
            if owner >= 0:
                total += (edge - x) * (top - h[1])
                alone[owner] += (edge - x) * (top - runner_up)
            if x == h[0]:
                break
            edge = x
            if F[row, 1] > top:
                owner, top, runner_up = row, F[row, 1], top
            else:
                runner_up = F[row, 1]
    return total


@inlined
def _insert(tree: Array, rank: int) -> None:
    for level in range(_LEVELS):
        tree[level, rank >> 6] |= bit(rank)
        rank >>= 6


@inlined
def _remove(tree: Array, rank: int) -> None:
    for level in range(_LEVELS):
        tree[level, rank >> 6] &= ~bit(rank)
        rank >>= 6
        if tree[level, rank]:
            break


@inlined
def _successor(tree: Array, rank: int) -> int:
    """The least member above `rank`; one must exist."""
    level = 0
    while tree[level, rank >> 6] >> U64(rank & 63) <= U64(1):
        level += 1
        rank >>= 6
    rank += 1 + trailing_zeros(tree[level, rank >> 6] >> U64(rank & 63) >> U64(1))
    for lower in range(level - 1, -1, -1):
        rank = (rank << 6) + trailing_zeros(tree[lower, rank])
    return rank


_EDGE, _TOP, _SECOND, _SINCE = range(4)
_PREVIOUS, _OWNER = range(2)


@inlined
def _settle(strips: Array, links: Array, strip: int, z: Any, floor: Any, alone: Array) -> Any:
    """Book the volume that a strip has swept since it last changed."""
    side = (strips[strip, _EDGE] - strips[links[strip, _PREVIOUS], _EDGE]) * (strips[strip, _SINCE] - z)
    strips[strip, _SINCE] = z
    if links[strip, _OWNER] >= 0:
        alone[links[strip, _OWNER]] += side * (strips[strip, _TOP] - strips[strip, _SECOND])
    return side * (strips[strip, _TOP] - floor)


@allocating
def sweep_triples(F: Array, h: Array, by_first: Array, by_third: Array, alone: Array) -> Any:
    """Three objectives, O(N log N): the volume, with each row's exclusive volume added to `alone`.

    A plane moves down the third axis. It is cut into strips along the first, each of which knows its highest box, that
    box's row, and the second highest; the area between the two is that row's alone. A new box merges all the strips
    that it passes but one for each owner it displaces for good, so it visits O(1) of them, amortised. Dominated and
    repeated rows need no special care.
    """
    size = len(by_first)
    strip_of = np.empty(len(F), np.int64)
    strips, links = np.empty((size + 2, 4), F.dtype), np.empty((size + 2, 2), np.int64)
    tree = np.zeros((_LEVELS, (size + 2) // 64 + 1), np.uint64)
    for i in range(size):
        strip_of[by_first[i]] = i + 1
    last, total = size + 1, h[0] - h[0]
    strips[0, _EDGE], strips[last, _EDGE] = h[0], max(F[by_first[size - 1], 0], h[0])
    strips[last, _TOP], strips[last, _SECOND], strips[last, _SINCE] = h[1], h[1], h[2]
    links[last, _PREVIOUS], links[last, _OWNER] = 0, -1
    _insert(tree, last)
    for i in range(size - 1, -1, -1):
        row = by_third[i]
        x, y, z, strip = F[row, 0], F[row, 1], F[row, 2], strip_of[row]
        if z <= h[2]:
            break
        right = _successor(tree, strip)
        if x <= h[0] or y <= strips[right, _SECOND]:
            continue
        total += _settle(strips, links, right, z, h[1], alone)
        for k in range(4):
            strips[strip, k] = strips[right, k]
        strips[strip, _EDGE] = x
        links[strip, _PREVIOUS], links[strip, _OWNER] = links[right, _PREVIOUS], links[right, _OWNER]
        links[right, _PREVIOUS], right = strip, -1
        _insert(tree, strip)
        while strip > 0 and strips[strip, _SECOND] < y:
            total += _settle(strips, links, strip, z, h[1], alone)
            strips[strip, _SECOND] = min(y, strips[strip, _TOP])
            if y > strips[strip, _TOP]:
                strips[strip, _TOP], links[strip, _OWNER] = y, row
            if (
                right > 0
                and links[right, _OWNER] == links[strip, _OWNER]
                and strips[right, _SECOND] == strips[strip, _SECOND]
            ):
                links[right, _PREVIOUS] = links[strip, _PREVIOUS]
                _remove(tree, strip)
            else:
                right = strip
            strip = links[strip, _PREVIOUS]
    while last > 0:
        total += _settle(strips, links, last, h[2], h[1], alone)
        last = links[last, _PREVIOUS]
    return total


@allocating
def exclusive_integers(F: Array, layer: Array, size: int, h: Array, unit: int, score: Array) -> None:
    """Exact HV⁺ of a layer in any number of objectives, in coordinates multiplied by `unit` (as `h` is already).

    Beyond three objectives it sweeps each cell of the grid that the others span: O(N^(d−2) log N).
    """
    width = max(F.shape[1], 3)
    boxes, orders = np.ones((size, width), np.int64), np.empty((width, size), np.int64)
    by_first, by_third, alone = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int64)
    for k in range(width):
        for i in range(size):
            orders[k, i], score[i] = i, 0
            if k < F.shape[1]:
                boxes[i, k] = max(F[layer[i], k] * unit - h[k], 0)
        merge_sort(boxes, orders[k], alone, k, k + 1)
    origin, cell = np.zeros(3, np.int64), np.zeros(width + 1, np.int64)
    while cell[width] == 0:
        measure = 1
        for k in range(3, width):
            measure *= boxes[orders[k, cell[k]], k] - (boxes[orders[k, cell[k] - 1], k] if cell[k] else 0)
        if measure:
            count = 0
            for axis, rows in ((0, by_first), (2, by_third)):
                count = 0
                for row in orders[axis]:
                    inside = True
                    for k in range(3, width):
                        inside &= boxes[row, k] >= boxes[orders[k, cell[k]], k]
                    rows[count], alone[row] = row, 0
                    count += inside
            if count:
                sweep_triples(boxes, origin, by_first[:count], by_third[:count], alone)
                for i in range(size):
                    score[i] += measure * alone[i]
        k = 3
        while k < width and cell[k] == size - 1:
            cell[k], k = 0, k + 1
        cell[k] += 1


@inlined
def exclusive_pairs(keys: Array, size: int, h: Array, unit: int, score: Array) -> None:
    """Exact HV⁺ of a layer of two or more ascending keys: the box between a point and its neighbours.

    Coordinates are those of the keys, multiplied by `unit` (as `h` is already).
    """
    for i in range(1, size, LANES):
        before, key, after = load(keys, i - 1), load(keys, i), load(keys, i + 1)
        under = where(positions(i) < size - 1, max(second(after) * unit, h[1]), h[1])
        width = max(first(key) * unit, h[0]) - max(first(before) * unit, h[0])
        store(score, i, width * (max(second(key) * unit, h[1]) - under))
    height = max(second(keys[0]) * unit, h[1]) - max(second(keys[1]) * unit, h[1])
    score[0] = max(first(keys[0]) * unit - h[0], 0) * height
