"""A study of the g-function with a = 0, 1, 2, … in each peer, in the fastest ways found."""

import os
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

import numpy as np
import openturns as ot
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample
from scipy import stats
from studies import Array, g_formula, g_function

D = 10
CASE = g_function(range(D))
PROBLEM = CASE.problem()
# SALib's default. SciPy's is 999.
RESAMPLES = 100
RUNS_IN_CACHE = 16384

# Each of a peer's ways to make one study, giving the total indices.
Ways = list[Callable[[], Array]]


def of_columns(x: Array) -> Array:
    """The model, given a line for each input. It takes as many runs at once as stay in cache."""
    y = np.ones(x.shape[1])
    for start in range(0, len(y), RUNS_IN_CACHE):
        part = slice(start, start + RUNS_IN_CACHE)
        for j, values in enumerate(x[:, part]):
            y[part] *= (np.abs(4 * values - 2) + j) / (1 + j)
    return y


def of_points(x: Array) -> Array:
    return of_columns(x.T)


def numpy_runs(d: int, rows: int, rows_at_once: int) -> None:
    """Makes the runs of the full design column by column, and does nothing with them."""
    first, second = np.random.default_rng(0).random((2, rows, d))
    masks = [(np.arange(2**d) >> j & 1).astype(bool) for j in range(d)]
    for start in range(0, rows, rows_at_once):
        part, y = slice(start, start + rows_at_once), np.ones((rows_at_once, 2**d))
        for j, mask in enumerate(masks):
            x = np.where(mask, second[part, j, None], first[part, j, None])
            y *= (np.abs(4 * x - 2) + j) / (1 + j)


def openturns(rows: int) -> Ways:
    def study() -> Array:
        model = ot.SymbolicFunction(PROBLEM["names"], [g_formula(range(D))])
        inputs = ot.JointDistribution([ot.Uniform(0, 1)] * D)
        x = ot.SobolIndicesExperiment(inputs, rows).generate()
        algorithm = ot.SaltelliSensitivityAlgorithm(x, model(x), rows)
        algorithm.setUseAsymptoticDistribution(True)
        algorithm.getFirstOrderIndicesInterval()
        algorithm.getTotalOrderIndicesInterval()
        return np.array(algorithm.getTotalOrderIndices())

    return [study]


def salib(rows: int, resamples: int) -> Ways:
    def study(parallel: bool) -> Array:
        y = of_points(salib_sample.sample(PROBLEM, rows, seed=1))
        keys = {"num_resamples": resamples, "parallel": parallel, "n_processors": os.cpu_count()}
        return np.asarray(salib_analyze.analyze(PROBLEM, y, seed=1, **keys)["ST"])

    return [partial(study, parallel) for parallel in (False, True)]


def scipy_of_function(rows: int, resamples: int = 0) -> Ways:
    def study() -> Array:
        # This spares it the time in which `stats.uniform` checks its arguments.
        uniform = SimpleNamespace(ppf=lambda u: u)
        result = stats.sobol_indices(func=of_columns, n=rows, dists=[uniform] * D, rng=1)
        if resamples:
            result.bootstrap(n_resamples=resamples)
        return np.asarray(result.total_order)

    return [study]


def scipy_of_outputs(rows: int) -> Ways:
    """The caller makes the runs, which spares SciPy's copies of the whole design."""

    def study() -> Array:
        draws = stats.qmc.Sobol(2 * D, rng=1).random(rows)
        a, b = np.ascontiguousarray(draws.T).reshape(2, D, rows)
        mixed = np.empty((D, 1, rows))
        for j in range(D):
            kept, a[j] = a[j].copy(), b[j]
            mixed[j], a[j] = of_columns(a), kept
        outputs = {"f_A": of_columns(a), "f_B": of_columns(b), "f_AB": mixed}
        return np.asarray(stats.sobol_indices(func=outputs, n=rows).total_order)

    return [study]
