"""In-place transforms of set functions: arrays whose entry A belongs to the set of A's bits.

Each works along the last axis, or along `axis`, whose length must be a power of two. Arrays may
have any order and strides, and hold floats or integers of 32 or 64 bits. Integers wrap on
overflow. Nothing is normalised. `threads=None` takes one thread for each core.

>>> import numpy as np
>>> values = np.array([1, 2, 3, 4])
>>> zeta(values)
>>> values
array([ 1,  3,  4, 10])
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._native import InputError
from ._options import check_count

__all__ = ["mobius", "superset_mobius", "superset_zeta", "walsh_hadamard", "zeta"]


def zeta(array: NDArray[Any], threads: int | None = 1, *, axis: int = -1) -> None:
    """Entry A becomes the sum of the entries B ⊆ A."""
    _transform("zeta", array, threads, axis)


def mobius(array: NDArray[Any], threads: int | None = 1, *, axis: int = -1) -> None:
    """Undoes `zeta`."""
    _transform("mobius", array, threads, axis)


def superset_zeta(array: NDArray[Any], threads: int | None = 1, *, axis: int = -1) -> None:
    """Entry A becomes the sum of the entries B ⊇ A."""
    _transform("superset_zeta", array, threads, axis)


def superset_mobius(array: NDArray[Any], threads: int | None = 1, *, axis: int = -1) -> None:
    """Undoes `superset_zeta`."""
    _transform("superset_mobius", array, threads, axis)


def walsh_hadamard(array: NDArray[Any], threads: int | None = 1, *, axis: int = -1) -> None:
    """Entry A becomes the sum of all entries B, with signs (−1)^|A∩B|."""
    _transform("walsh_hadamard", array, threads, axis)


def _transform(name: str, array: NDArray[Any], threads: int | None, axis: int) -> None:
    if not isinstance(array, np.ndarray) or isinstance(array, np.ma.MaskedArray):
        raise TypeError(f"`{name}` works in place on a NumPy array, not a {type(array).__name__}")
    if array.dtype.kind not in "fiu" or array.itemsize not in (4, 8):
        raise TypeError(f"`{name}` takes floats or integers of 32 or 64 bits, not {array.dtype}")
    if not array.flags.writeable:
        raise InputError(f"`{name}` works in place, but the array is read-only; pass a copy")
    check_count("threads", threads)
    view = np.asarray(array).swapaxes(axis, -1)
    is_ready = view.flags.c_contiguous and view.flags.aligned and view.dtype.isnative
    work = view if is_ready else view.astype(view.dtype.newbyteorder("="), order="C")
    length = work.shape[-1]
    _native.transform(name, work.reshape(work.size // max(length, 1), length), threads)
    if not is_ready:
        view[...] = work
