"""Reads users' numbers rightly, or refuses them."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import InputError

Floats = NDArray[np.float64]
Seeds = NDArray[np.int64]


def floats(values: object, what: str) -> Floats:
    """The values as aligned doubles, in any order. A masked value is NaN."""
    try:
        array = np.asarray(unmasked(values))
    except ValueError as error:
        raise InputError(f"{what} must be an array of real numbers: {error}") from None
    if array.dtype.kind == "O":
        cells = (np.nan if is_masked(cell) else cell for cell in array.flat)
        array = np.fromiter(cells, object, array.size).reshape(array.shape)
    if array.dtype.kind not in "biuf":
        # NumPy would read None as NaN and "1" as 1, and drop imaginary parts.
        for value in array.flat:
            if array.dtype.kind != "O" or not isinstance(value, Real | np.bool_):
                raise InputError(f"{what} must be real numbers, not {type(value).__name__}")
    return np.require(array, np.float64, "A")


def unmasked(values: Any) -> Any:
    """The values with NaN for masked ones, in lists too, where NumPy would drop the masks."""
    if isinstance(values, np.ma.MaskedArray):
        kind = float if values.dtype.kind in "biuf" else object
        return np.where(np.ma.getmaskarray(values), np.nan, np.asarray(values, kind))
    if isinstance(values, list | tuple) and any(
        issubclass(kind, list | tuple | np.ma.MaskedArray) for kind in set(map(type, values))
    ):
        return [unmasked(value) for value in values]
    return values


def is_masked(cell: object) -> bool:
    """Whether it is NumPy's or pandas' mark for a value that is missing."""
    return cell is np.ma.masked or type(cell).__name__ == "NAType"
