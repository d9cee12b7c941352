"""Objective vectors as validated arrays."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..spec.errors import InputError
from .words import Array

_EXACT_IN_FLOAT = 2**53


class FloatRows(NamedTuple):
    """Rows of objective values, as C-ordered float64 that no kernel writes to."""

    values: Array
    """The values less `origin`."""
    keys: Array
    """Numbers that compare exactly as the input does. They are `values` unless floats cannot hold the input."""
    origin: Array | None


def _numbers(F: Any) -> Array:
    """A two-dimensional array of numbers: of Python objects if a machine type would round them."""
    if not isinstance(F, np.ndarray):
        try:
            F = F if hasattr(F, "__array__") else list(F)
            array = np.asarray(F)
        except TypeError:
            raise InputError(f"expected a sequence of objective vectors, got {F!r}") from None
        except ValueError:
            array = np.empty(0, object)
        # Integers listed beside floats have been rounded already.
        if array.dtype.kind == "f" and array.size and np.abs(array).max() >= _EXACT_IN_FLOAT:
            exact = np.array(F, object)
            rounded = any(not isinstance(value, float) and abs(value) >= _EXACT_IN_FLOAT for value in exact.flat)
            array = exact if rounded else array
    else:
        array = F
    if array.ndim == 2 and array.size and array.dtype.kind in "fiub":
        return array
    if np.ndim(array) == 0 or len(F) == 0:
        raise InputError("no objective vectors: the input is empty")
    for i, row in enumerate(F):
        if isinstance(row, str | bytes) or not hasattr(row, "__len__"):
            raise InputError(f"row {i} is not a sequence of numbers: {row!r}")
        if len(row) == 0:
            raise InputError(f"row {i} is empty")
        if len(row) != len(F[0]):
            raise InputError(f"row {i} has {len(row)} values where earlier rows have {len(F[0])}")
        for value in row:
            if not isinstance(value, Real):
                raise InputError(f"row {i} holds {value!r}, which is not a number")
    return np.array(F, object)


def _floats(array: Array) -> Array:
    try:
        return np.require(array, np.float64, ["C", "W"])
    except OverflowError:
        raise InputError("a value is too large for a float; paretoproof.spec computes exactly") from None


def table(F: Any, *, allow_infinite: bool = False) -> FloatRows:
    """Validate a sequence or array of vectors. Rows count from 0."""
    array = _numbers(F)
    values = _floats(array)
    low, high = values.min(), values.max()
    if low != low:
        raise InputError(f"row {np.argwhere(np.isnan(values))[0, 0]} holds NaN")
    infinite = low == -np.inf or high == np.inf
    if infinite and not allow_infinite:
        row = np.argwhere(np.isinf(values))[0, 0]
        raise InputError(f"row {row} holds an infinite value; only ranks are defined for those")
    if (array.dtype.kind == "f" and array.itemsize <= 8) or (
        array.dtype.kind in "iub" and max(-low, high) < _EXACT_IN_FLOAT
    ):
        return FloatRows(values, values, None)
    keys = np.column_stack([np.unique(column, return_inverse=True)[1] for column in array.T]).astype(np.float64)
    if infinite:
        return FloatRows(values, keys, None)
    origin = array.astype(object).min(axis=0)
    return FloatRows(_floats(array.astype(object) - origin), keys, origin)


def reference_point(h: Any, rows: FloatRows) -> Array:
    """Validate a reference point, and express it in the table's coordinates."""
    try:
        point = table([h])
    except InputError as error:
        raise InputError(str(error).replace("row 0", "the reference point")) from None
    if point.values.shape[1] != rows.values.shape[1]:
        raise InputError(
            f"the reference point has {point.values.shape[1]} values but the rows have {rows.values.shape[1]}"
        )
    given = point.values[0] if point.origin is None else point.origin
    if rows.origin is None:
        return _floats(given)
    whole = [int(value) if value == int(value) else value for value in given]
    return _floats(np.array(whole, object) - rows.origin)
