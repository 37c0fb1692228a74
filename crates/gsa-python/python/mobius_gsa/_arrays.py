"""Reads users' numbers rightly, or refuses them."""

from numbers import Real

import numpy as np
from numpy.typing import NDArray

from ._native import InputError

Floats = NDArray[np.float64]
Seeds = NDArray[np.int64]


def floats(values: object, what: str) -> Floats:
    """The values as aligned doubles, in any order. A masked value is NaN."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{what} must be an array of real numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        # NumPy would read None as NaN and "1" as 1, and drop imaginary parts.
        for value in array.flat:
            if array.dtype.kind != "O" or not isinstance(value, Real | np.bool_):
                raise InputError(f"{what} must be real numbers, not {type(value).__name__}")
    array = np.require(array, np.float64, "A")
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, array)
    return array
