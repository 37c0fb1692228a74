"""Goda's (2021) three cases: his estimator beside Song et al.'s (2016) double Monte Carlo."""

from math import ceil
from pathlib import Path

import numpy as np
from accuracy.repeats import STYLES, repeat, save, stack
from matplotlib.figure import Figure
from scipy import stats
from studies import Array, Case, column, g_function, ishigami, run
from support import print_table

SEEDS = 20
ROWS = [2**k for k in (8, 10, 12, 14)]
INNER = 3


def plate(gsa: Path) -> Case:
    """It has no closed form, so the full design on 2^18 rows stands in for the truth."""
    mean = np.array([23.808, 0.525, 44.2, 28623, 0.35, 5.25])
    cv = np.array([0.028, 0.044, 0.1235, 0.076, 0.05, 0.07])

    def function(u: Array) -> Array:
        z, sdlog = stats.norm.ppf(u), np.sqrt(np.log1p(cv**2))
        is_lognormal = np.isin(np.arange(6), [1, 2])
        x = (mean * np.where(is_lognormal, np.exp(sdlog * z - sdlog**2 / 2), 1 + cv * z)).T
        slenderness = x[0] / x[1] * np.sqrt(x[2] / x[3])
        imperfections = (1 - 0.75 * x[4] / slenderness) * (1 - 2 * x[1] * x[5] / x[0])
        return np.asarray((2.1 / slenderness - 0.9 / slenderness**2) * imperfections)

    study = 'model.builtin = "plate-buckling"'
    result = run(gsa, study, design="full", n=2**18, seed=999)
    variance = result["outputs"][0]["variance"]["estimate"]
    return Case(
        "plate buckling", 6, study, function, {"shapley": column(result, "shapley")}, variance
    )


def song(case: Case, rows: int, seed: int) -> Array:
    """One outer and three inner draws a permutation, on (d + 1)·rows runs, as Goda sets it."""
    rng, d, orders = np.random.default_rng(seed), case.inputs, ceil(rows / INNER)
    steps = rng.random((orders, d)).argsort(axis=1)
    totals = np.zeros((orders, d + 1))
    totals[:, d] = case.function(rng.random((2 * rows, d))).var(ddof=1)
    for size in range(1, d):
        x = np.where(steps < size, rng.random((INNER, orders, d)), rng.random((orders, d)))
        totals[:, size] = case.function(x.reshape(-1, d)).reshape(INNER, -1).var(axis=0, ddof=1)
    return np.asarray(np.take_along_axis(np.diff(totals, axis=1), steps, axis=1).mean(axis=0))


def squared_errors(gsa: Path, case: Case, rows: int) -> dict[str, float]:
    """The expected sum of squared errors, over the squared variance."""

    def ours(**flags: str) -> Array:
        results = repeat(
            gsa, case.study, SEEDS, design="permutation", n=rows, scale="variance", **flags
        )
        return stack(results, ["shapley"])

    estimates = {
        "Song et al.": np.array([song(case, rows, seed) for seed in range(SEEDS)]),
        "Goda": ours(sampler="random", estimator="jansen"),
        "Goda, both ways": ours(sampler="random"),
        "both ways, Sobol′ (default)": ours(),
    }
    errors = {name: e / case.variance - case.truth["shapley"] for name, e in estimates.items()}
    return {name: float((error**2).sum(axis=1).mean()) for name, error in errors.items()}


def main(gsa: Path) -> None:
    cases, lines = [ishigami(), g_function(range(10)), plate(gsa)], []
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for case, panel in zip(cases, figure.subplots(1, 3, sharey=True), strict=True):
        errors = [squared_errors(gsa, case, rows) for rows in ROWS]
        runs = [(case.inputs + 1) * rows for rows in ROWS]
        for name, (colour, marker) in zip(errors[0], STYLES, strict=False):
            panel.loglog(runs, [e[name] for e in errors], color=colour, marker=marker, ms=4)
        panel.set(title=case.name, xlabel="runs")
        lines.append([case.name, *(f"{error:.1e}" for error in errors[-1].values())])
    figure.axes[0].set_ylabel("sum of squared errors / V²")
    figure.legend(figure.axes[0].lines, errors[0], loc="outside lower center", ncols=4)
    save(figure, "goda-error")
    print_table(["Model", *errors[0]], lines)
