"""`linear_gaussian`: exact indices, without runs."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import floats
from ._labels import column_labels, is_pandas, places_of
from ._native import InputError
from ._options import Options, Scale, as_list
from ._progress import Progress, reporting
from ._result import Result, finished


def linear_gaussian(
    beta: ArrayLike,
    covariance: ArrayLike,
    *,
    names: Iterable[str] | None = None,
    scale: Scale = "share",
    all_sets: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """The exact indices of Y = beta · X, where X is Gaussian with this covariance.

    Args:
        beta: The d coefficients.
        covariance: A d × d matrix, which may be singular.
        names: The inputs' names. By default the labels of pandas arguments, or x1, x2 and so on.
            Labels are matched by name, in any order.
        scale, all_sets, threads, progress: As for `run`.

    Raises:
        InputError: If the shapes or labels differ, the covariance is unsymmetric or indefinite, or
            more than 36 inputs depend on each other.
    """
    options = Options(scale, all_sets, threads)
    coefficients, matrix = floats(beta, "`beta`"), floats(covariance, "`covariance`")
    if coefficients.ndim != 1 or matrix.shape != coefficients.shape * 2:
        raise InputError(
            "`beta` and `covariance` must have shapes (d,) and (d, d), not "
            f"{coefficients.shape} and {matrix.shape}"
        )
    # By their labels, all axes are put in the order of the first that has any.
    axes = [_labels(beta, 0), _labels(covariance, 0), _labels(covariance, 1)]
    labels = next(filter(None, axes), None)
    listed = labels if names is None else as_list(names)
    if labels and listed:
        if not all(axes) and any(axis not in (None, labels) for axis in axes):
            raise InputError("`beta` and `covariance` must have the same labels in the same order")
        if any(axis and sorted(axis) != sorted(set(labels)) for axis in axes):
            raise InputError("`beta` and `covariance` must have the same labels, each of them once")
        chosen = places_of(listed, labels, "names", "`beta` or `covariance`")
        if len(chosen) < len(labels):
            raise InputError(f"`names` must name all {len(labels)} inputs")
        own, lines, columns = ([(axis or labels).index(labels[k]) for k in chosen] for axis in axes)
        coefficients, matrix = coefficients[own], matrix[np.ix_(lines, columns)]
    with reporting(progress, "sets") as report:
        document = _native.linear(
            coefficients.tolist(), matrix.ravel().tolist(), listed, options, report
        )
    return finished(document)


def _labels(table: Any, axis: int) -> list[str] | None:
    """The names along an axis of a pandas series or frame."""
    return column_labels(table.axes[axis]) if is_pandas(table) else None
