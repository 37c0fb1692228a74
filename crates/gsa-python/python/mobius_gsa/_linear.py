"""`linear_gaussian`: exact indices, without runs."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import floats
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
    labels = _labels(beta) + _labels(covariance)
    if any(axis != labels[0] for axis in labels):
        raise InputError("`beta` and `covariance` must have the same labels in the same order")
    listed = as_list(names) if names is not None else next(iter(labels), None)
    with reporting(progress, "sets") as report:
        document = _native.linear(
            coefficients.tolist(), matrix.ravel().tolist(), listed, options, report
        )
    return finished(document)


def _labels(table: Any) -> list[list[str]]:
    """The axes of a pandas series or frame that hold names."""
    axes = [list(axis) for axis in getattr(table, "axes", ())]
    return [axis for axis in axes if all(isinstance(label, str) for label in axis)]
