"""A row of two integer objectives as one word, so that lexicographic order is the order of integers.

From the top down a key holds the two objectives, less their lower bounds, and the row's number.
"""

from typing import Any

from .compiler import inlined, kernel
from .lanes import LANES, as_bits, copies, greatest, least, load, positions, store, where
from .words import U64, Array, bit_length

ROW_BITS, VALUE_BITS = 18, 22
ROW, VALUE = (1 << ROW_BITS) - 1, (1 << VALUE_BITS) - 1
_FIRST = ROW_BITS + VALUE_BITS
_LAST_KEY = 1 << 62
_ALL_PAIRS_LIMIT = 32
_INSERTION_LIMIT = 4
_DIGIT_BITS = 11
BUCKETS = 1 << _DIGIT_BITS


@inlined
def key_of(F: Array, row: int, low: tuple[int, int]) -> int:
    """The key of a row, whose objectives exceed `low` by less than 2²²."""
    return (F[U64(row), 0] - low[0]) << _FIRST | (F[U64(row), 1] - low[1]) << ROW_BITS | row


@inlined
def first(key: Any) -> Any:
    """The first objective of a key, or of a block of them."""
    return key >> _FIRST


@inlined
def second(key: Any) -> Any:
    """The second objective."""
    return key >> ROW_BITS & VALUE


@inlined
def _sort_few(keys: Array, size: int, places: Array, scratch: Array) -> None:
    """Each key's place is the number of smaller ones, and counting those takes no branch."""
    for i in range(0, size, LANES):
        store(scratch, i, where(positions(i) < size, load(keys, i), positions(i) + _LAST_KEY))
    for i in range(0, size, LANES):
        block, smaller = load(scratch, i), copies(0)
        for j in range(0, size, LANES):
            for lane in range(LANES):
                smaller = smaller - (block > scratch[U64(j + lane)])
        store(places, 0, smaller)
        for lane in range(LANES):
            keys[U64(places[lane])] = scratch[U64(i + lane)]


@inlined
def _insert(keys: Array, size: int) -> None:
    """Move `keys[size]` to its place among those before it."""
    key, place = keys[U64(size)], size
    while place >= LANES and keys[U64(place - LANES)] > key:
        place -= LANES
        store(keys, place + 1, load(keys, place))
    while place and keys[U64(place - 1)] > key:
        keys[U64(place)] = keys[U64(place - 1)]
        place -= 1
    keys[U64(place)] = key


@kernel
def _sort_by(shift: int, keys: Array, size: int, counts: Array, scratch: Array, digits: Array) -> None:
    """A stable radix sort by the objective at `shift`, in as few passes as its present range allows."""
    store(keys, size, keys[0])
    lows = highs = load(keys, 0) >> shift & VALUE
    for i in range(0, size, LANES):
        values = load(keys, i) >> shift & VALUE
        lows, highs = min(lows, values), max(highs, values)
    low = least(lows) << shift
    span = greatest(highs) - least(lows)
    width = bit_length(span)
    if span >= min(8 * size, BUCKETS):
        width = (width + 1) >> 1 if width <= 2 * min(bit_length(4 * size), _DIGIT_BITS) else (width + 2) // 3
    while span:
        mask = (1 << width) - 1
        buckets = min(span, mask) + 1
        for start in range(0, buckets, LANES):
            store(counts, start, 0)
        for i in range(0, size, LANES):
            block = load(keys, i)
            store(scratch, i, block)
            store(digits, i, (block - low) >> shift & mask)
        # Noting each key's place within its bucket now leaves the last loop no load that must wait for a store.
        for i in range(size):
            digit = digits[i]
            earlier = counts[U64(digit)]
            counts[U64(digit)], digits[i] = earlier + 1, earlier << 32 | digit
        place = 0
        for start in range(0, buckets, LANES):
            for lane in range(LANES):
                place, counts[U64(start + lane)] = place + counts[U64(start + lane)], place
        for i in range(size):
            keys[U64(counts[U64(digits[i] & 0xFFFFFFFF)] + (digits[i] >> 32))] = scratch[i]
        shift, span = shift + width, span >> width
        width = min(width, bit_length(span))


@inlined
def _is_ascending(keys: Array, size: int) -> bool:
    signs = copies(0)
    for i in range(0, size - 1, LANES):
        signs = signs | ((load(keys, i + 1) | ROW) - load(keys, i)) & positions(i + 1 - size)
    return as_bits(signs) == 0


@inlined
def sort_keys(keys: Array, size: int, settled: int, a: Array, b: Array, c: Array) -> None:
    """Sort by vector, given that the first `settled` keys are in order. The three other arrays are scratch space."""
    if size <= LANES:  # apart from the third case, so that it compiles to no loop
        _sort_few(keys, size, a, b)
    elif size - settled <= _INSERTION_LIMIT:
        for i in range(settled, size):
            _insert(keys, i)
    elif size <= _ALL_PAIRS_LIMIT:
        _sort_few(keys, size, a, b)
    else:
        # Within a layer the first objective decides the order, so sorting by it alone often suffices.
        _sort_by(_FIRST, keys, size, a, b, c)
        if not _is_ascending(keys, size):
            _sort_by(ROW_BITS, keys, size, a, b, c)
            _sort_by(_FIRST, keys, size, a, b, c)
