"""Variance-based global sensitivity analysis: Sobol indices, Shapley effects and interactions.

>>> import mobius_gsa as gsa
>>> result = gsa.run(lambda x: x[:, 0] + 2 * x[:, 1], {"a": (0, 1), "b": (0, 1)})
>>> result.first_order.round(2)
array([0.2, 0.8])

`run` samples, calls a model and analyses it. `sample` and `analyze` are its two ends, for runs
made elsewhere. `linear_gaussian` needs no runs, and `kernel` has the transforms underneath.
"""

from . import kernel
from ._analyze import analyze
from ._indices import Indices, Interval
from ._linear import linear_gaussian
from ._native import VERSION, InputError, ModelError
from ._result import Result, StudyWarning, load
from ._run import run
from ._sample import Sample, sample
from ._series import SeriesResult

__version__ = VERSION

__all__ = [
    "Indices",
    "InputError",
    "Interval",
    "ModelError",
    "Result",
    "Sample",
    "SeriesResult",
    "StudyWarning",
    "analyze",
    "kernel",
    "linear_gaussian",
    "load",
    "run",
    "sample",
]
