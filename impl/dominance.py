"""Dominance and non-dominated sorting.

Each kernel takes the rows in ascending lexicographic `order` and sweeps from the end, so that a row's dominators
come before it. A row that layer k dominates is dominated by every earlier layer too, which allows a binary search.
"""

from typing import Any

import numpy as np

from ..spec.errors import InputError
from .compiler import allocating, inlined, kernel
from .keys import ROW, VALUE_BITS, first, second
from .lanes import LANES, as_bits, copies, load, positions
from .sorting import ascending, same_vector
from .vectors import table
from .words import U64, Array, mix

MAX_ROWS_BEYOND_THREE = 50_000


@inlined
def weakly_dominates(F: Array, i: int, j: int) -> bool:
    """Whether row i is nowhere worse than row j."""
    covers = True
    for k in range(F.shape[1]):
        covers &= F[i, k] >= F[j, k]
    return covers


@inlined
def rank_pairs(F: Array, order: Array, size: int, rank: Array, tops: Array) -> None:
    """Two objectives, O(N log N): `tops` holds the largest second objective of each layer so far."""
    layers = layer = 0
    x = y = F[0, 0]
    for i in range(size - 1, -1, -1):
        row = U64(order[i])
        if layers == 0 or F[row, 0] != x or F[row, 1] != y:
            x, y = F[row, 0], F[row, 1]
            layer, left = 0, layers
            while left > 1:
                half = left >> 1
                layer += half * (tops[U64(layer + half - 1)] >= y)
                left -= half
            if left:
                layer += tops[U64(layer)] >= y
            tops[U64(layer)] = y
            layers = max(layers, layer + 1)
        rank[row] = layer + 1


@inlined
def is_one_layer(keys: Array, size: int) -> bool:
    """Whether no row of these ascending keys dominates another: each must equal the next or be ahead in objective 2."""
    signs = copies(0)
    for i in range(0, size - 1, LANES):
        key, following = load(keys, i), load(keys, i + 1)
        lead = ((second(key) - second(following)) << VALUE_BITS) - (first(following) - first(key))
        signs = signs | lead & positions(i + 1 - size)
    return as_bits(signs) == 0


@inlined
def rank_two_layers(keys: Array, size: int, rank: Array) -> bool:
    """`rank_pairs` on ascending keys without a branch, which succeeds if there are at most two layers."""
    best = next_best = x = y = -1
    layer = deepest = 0
    for i in range(size):
        key = keys[U64(size - 1 - i)]
        repeated = (first(key) == x) & (second(key) == y)
        x, y = first(key), second(key)
        layer = layer if repeated else 1 + (best >= y) + (next_best >= y)
        best, next_best = max(best, y), max(next_best, y if layer == 2 else next_best)
        rank[U64(key & ROW)], deepest = layer, max(deepest, layer)
    return deepest <= 2


@kernel
def _add_step(F: Array, row: int, root: int, link: Array) -> None:
    """Add a row to the staircase at `link[root]`, dropping the steps that it covers.

    A staircase is a treap, ascending in objective 1 and so descending in objective 2. The children of row r are
    `link[2r]` and `link[2r + 1]`; its priority is a hash of r.
    """
    node, left, right = link[root], 2 * row, 2 * row + 1
    while node >= 0:
        if F[node, 1] > F[row, 1]:
            link[right], right = node, 2 * node
            node = link[right]
        else:
            link[left], left = node, 2 * node + 1
            node = link[left]
    link[left] = link[right] = -1
    node, left = link[2 * row], 2 * row
    while node >= 0:
        if F[node, 2] > F[row, 2]:
            link[left], left = node, 2 * node + 1
            node = link[left]
        else:
            node = link[2 * node]
    link[left] = -1
    # Sink the new root to where its priority belongs.
    link[root] = row
    while True:
        best, side = row, -1
        for k in range(2):
            child = link[2 * row + k]
            if child >= 0 and mix(U64(child + 1)) > mix(U64(best + 1)):
                best, side = child, k
        if side < 0:
            return
        link[root], root = best, 2 * best + 1 - side
        link[2 * row + side], link[root] = link[root], row


@allocating
def _rank_triples(F: Array, order: Array, rank: Array) -> None:
    """Three objectives, O(N log² N): each layer keeps the staircase of its last two objectives."""
    size, layers = len(order), 0
    link = np.full(3 * size, -1, np.int64)
    for i in range(size - 1, -1, -1):
        row = order[i]
        if i < size - 1 and same_vector(F, row, order[i + 1]):
            rank[row] = rank[order[i + 1]]
            continue
        low, high = 0, layers
        while low < high:
            middle = (low + high) >> 1
            node = link[2 * size + middle]
            while node >= 0 and not (F[node, 1] >= F[row, 1] and F[node, 2] >= F[row, 2]):
                node = link[2 * node + (F[node, 1] < F[row, 1])]
            if node >= 0:
                low = middle + 1
            else:
                high = middle
        _add_step(F, row, 2 * size + low, link)
        rank[row], layers = low + 1, max(layers, low + 1)


@kernel
def rank_any(F: Array, order: Array, size: int, rank: Array, newest: Array, earlier: Array) -> None:
    """Any number of objectives, O(N² d) at worst: each layer is a linked list."""
    layers = 0
    for i in range(size - 1, -1, -1):
        row = order[i]
        if i < size - 1 and same_vector(F, row, order[i + 1]):
            rank[row] = rank[order[i + 1]]
            continue
        low, high = 0, layers
        while low < high:
            middle = (low + high) >> 1
            other = newest[middle]
            while other >= 0 and not weakly_dominates(F, other, row):
                other = earlier[other]
            if other >= 0:
                low = middle + 1
            else:
                high = middle
        earlier[row] = newest[low] if low < layers else -1
        newest[low], rank[row], layers = row, low + 1, max(layers, low + 1)


def ranks(F: Any) -> Array:
    """The layer of each row, the first being 1. Copies share a layer, and infinite values are allowed.

    O(N log N) in two objectives and O(N log² N) in three. Beyond that O(N² d), for at most 50,000 rows.

    >>> ranks([(3, 1), (1, 3), (2, 0), (1, 1)]).tolist()
    [1, 1, 2, 2]
    """
    keys = table(F, allow_infinite=True).keys
    size, objectives = keys.shape
    if objectives > 3 and size > MAX_ROWS_BEYOND_THREE:
        raise InputError(f"ranks in {objectives} objectives take at most {MAX_ROWS_BEYOND_THREE:,} rows, not {size:,}")
    order, rank = ascending(keys, 0, objectives), np.empty(size, np.int64)
    if objectives == 2:
        # Gathering first lets the cache misses overlap, which the sweep's chain of dependencies would not.
        swept = np.empty(size, np.int64)
        rank_pairs(keys.take(order, axis=0), np.arange(size), size, swept, np.empty(size))
        rank[order] = swept
    elif objectives == 3:
        _rank_triples(keys, order, rank)
    else:
        rank_any(keys, order, size, rank, np.empty(size, np.int64), np.empty(size, np.int64))
    return rank
