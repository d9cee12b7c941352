"""Sorting rows by their objectives."""

import numpy as np

from .compiler import allocating, inlined, kernel
from .words import U64, Array, bit_length

_SIGN = U64(1 << 63)


@inlined
def _precedes(F: Array, i: int, j: int, first: int, stop: int) -> bool:
    for k in range(first, stop):
        if F[i, k] != F[j, k]:
            return F[i, k] < F[j, k]
    return False


@inlined
def same_vector(F: Array, i: int, j: int) -> bool:
    """Whether two rows are equal."""
    same = True
    for k in range(F.shape[1]):
        same &= F[i, k] == F[j, k]
    return same


@kernel
def merge_sort(F: Array, rows: Array, scratch: Array, first: int, stop: int) -> None:
    """Sort `rows` in place, stably and ascending, by the columns from `first` up to `stop`."""
    size, width = len(rows), 1
    while width < size:
        for start in range(0, size - width, 2 * width):
            middle, end = start + width, min(start + 2 * width, size)
            if not _precedes(F, rows[middle], rows[middle - 1], first, stop):
                continue
            for i in range(width):
                scratch[i] = rows[start + i]
            i, j = 0, middle
            while i < width:
                out = start + i + j - middle
                if j < end and _precedes(F, rows[j], scratch[i], first, stop):
                    rows[out] = rows[j]
                    j += 1
                else:
                    rows[out] = scratch[i]
                    i += 1
        width *= 2


@kernel
def insert_last(F: Array, rows: Array, size: int) -> None:
    """`merge_sort` by every column, if all the first `size` rows but the last are in order."""
    row, low, high = rows[size - 1], 0, size - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if _precedes(F, row, rows[middle], 0, F.shape[1]) else (middle + 1, high)
    for i in range(size - 1, low, -1):
        rows[U64(i)] = rows[U64(i - 1)]
    rows[low] = row


@kernel
def _pack(bits: Array, column: int, packed: Array) -> None:
    """Map floats to integers in the same order, and overwrite the lowest bits with the row number."""
    shift = U64(bit_length(len(packed)))
    for row in range(len(packed)):
        word = bits[row, column]
        word = ~word if word > _SIGN else word | _SIGN  # −0 joins +0
        packed[row] = (word >> shift << shift) | U64(row)


@allocating
def _unpack(F: Array, rows: Array, first: int, stop: int) -> None:
    """Strip the keys, and sort properly each run that they could not tell apart."""
    size, shift = len(rows), bit_length(len(rows))
    scratch = np.empty(size, np.int64)
    start, key = 0, rows[0] >> shift
    for i in range(size + 1):
        if i == size or rows[i] >> shift != key:
            if i - start > 1:
                merge_sort(F, rows[start:i], scratch, first, stop)
            if i == size:
                break
            start, key = i, rows[i] >> shift
        rows[i] &= (1 << shift) - 1


def ascending(F: Array, first: int, stop: int) -> Array:
    """The rows of a float array in stable order of the columns from `first` up to `stop`.

    NumPy sorts plain integers with vector instructions, several times faster than it sorts indices.
    """
    packed = np.empty(len(F), np.uint64)
    _pack(F.view(np.uint64), first, packed)
    packed.sort()
    rows = packed.view(np.int64)
    _unpack(F, rows, first, stop)
    return rows
