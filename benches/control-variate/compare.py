"""The control variate beside SALib, the plain estimator and OpenTURNS' sparse polynomial chaos.

Name some of `accuracy`, `coverage`, `openturns` and `figure` to run only those.
"""

import io
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import openturns as ot
from numpy.typing import NDArray
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample
from support import FIGURES, build, cpu_name, output_of, print_table

Array = NDArray[np.float64]

ROWS, SEEDS = 512, 100
SMOOTH = ["ishigami", "borehole", "piston", "g-6", "g-10", "flood"]
ROUGH = ["steps", "slanted-step", "noise"]
# OpenTURNS tries every term up to a degree: here the highest that gives at most some 1,300.
DEGREES = {"ishigami": 17, "borehole": 5, "piston": 5, "g-6": 6, "g-10": 4, "flood": 5}
OPENTURNS_SEEDS = 3


@cache
def binary() -> Path:
    return build("bench-control-variate")


@cache
def table(*words: object) -> Array:
    return np.loadtxt(io.StringIO(output_of(binary(), *words)), ndmin=2)


def truth(case: str) -> Array:
    return table("truth", case).ravel()


def error(case: str, shares: Array) -> float:
    """The root mean square over the seeds and the first-order and total shares."""
    return float(np.sqrt(np.mean((shares - truth(case)) ** 2)))


@dataclass
class Studies:
    """One line for each seed."""

    seconds: Array
    r_squared: Array
    terms: Array
    gain: Array
    shares: Array
    low: Array
    high: Array


def ours(
    kind: str, case: str, rows: int = ROWS, seeds: int = SEEDS, sampler: str = "sobol"
) -> Studies:
    lines = table(kind, case, rows, seeds, sampler)
    return Studies(*lines[:, :4].T, *np.hsplit(lines[:, 4:], 3))


def salib(case: str, rows: int = ROWS, seeds: int = SEEDS) -> Array:
    inputs = len(truth(case)) // 2
    names = [f"x{i}" for i in range(inputs)]
    problem = {"num_vars": inputs, "names": names, "bounds": [[0, 1]] * inputs}
    scores = [
        salib_sample.sample(problem, rows, calc_second_order=False, seed=seed)
        for seed in range(seeds)
    ]
    raw = subprocess.check_output([binary(), "evaluate", case], input=np.array(scores).tobytes())
    results = [
        salib_analyze.analyze(problem, y, calc_second_order=False, num_resamples=2)
        for y in np.frombuffer(raw).reshape(seeds, -1)
    ]
    return np.array([[*result["S1"], *result["ST"]] for result in results])


def marginals(case: str) -> list[ot.Distribution]:
    def uniform(*ends: float) -> list[ot.Distribution]:
        return [ot.Uniform(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True)]

    def peak(mode: float, reach: float) -> ot.Distribution:
        return ot.Triangular(mode - reach, mode, mode + reach)

    cut = ot.TruncatedDistribution
    match case:
        case "ishigami":
            return uniform(-np.pi, np.pi) * 3
        case "borehole":
            rw = cut(ot.Normal(0.1, 0.0161812), 0.05, 0.15)
            r = cut(ot.LogNormal(7.71, 1.0056), 100.0, 5e4)
            rest = uniform(63070, 115600, 990, 1110, 63.1, 116, 700, 820, 1120, 1680, 9855, 12045)
            return [rw, r, *rest]
        case "piston":
            return uniform(
                30, 60, 0.005, 0.02, 0.002, 0.01, 1e3, 5e3, 9e4, 11e4, 290, 296, 340, 360
            )
        case "flood":
            flow = cut(ot.Gumbel(558, 1013), 500.0, 3000.0)
            friction = cut(ot.Normal(30, 8), 15.0, cut.LOWER)
            bank = [ot.Uniform(7, 9), peak(55.5, 0.5)]
            return [flow, friction, peak(50, 1), peak(55, 1), *bank, peak(5000, 10), peak(300, 5)]
        case _:
            return uniform(0, 1) * (len(truth(case)) // 2)


def lars(case: str, rows: int, seed: int) -> tuple[float, list[float]]:
    """The seconds and shares of OpenTURNS' LARS with corrected leave-one-out, on our runs."""
    runs, laws = table("runs", case, rows, seed), marginals(case)
    families = [ot.StandardDistributionPolynomialFactory(law) for law in laws]
    basis = ot.OrthogonalProductPolynomialFactory(families)
    size = basis.getEnumerateFunction().getBasisSizeFromTotalDegree(DEGREES[case])
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    start = time.perf_counter()
    fit = ot.FunctionalChaosAlgorithm(
        ot.Sample(runs[:, :-1]),
        ot.Sample(runs[:, -1:]),
        ot.JointDistribution(laws),
        ot.FixedStrategy(basis, size),
        ot.LeastSquaresStrategy(selection),
    )
    fit.run()
    seconds, indices = time.perf_counter() - start, ot.FunctionalChaosSobolIndices(fit.getResult())
    kinds = (indices.getSobolIndex, indices.getSobolTotalIndex)
    return seconds, [index(i) for index in kinds for i in range(len(laws))]


def accuracy() -> None:
    lines = []
    for case in SMOOTH + ROUGH:
        studies = ours("controlled", case)
        theirs, plain = error(case, salib(case)), error(case, ours("plain", case).shares)
        own = error(case, studies.shares)
        errors = [f"{value:.1e}" for value in (theirs, plain, own)]
        ratios = [f"{value:.3g}" for value in (theirs / own, plain / own, np.median(studies.gain))]
        fit = [f"{np.median(1 - studies.r_squared):.0e}", f"{np.median(studies.terms):.0f}"]
        lines.append([case, *errors, *ratios, *fit])
    header = ["Model", "SALib", "Plain", "Control variate", "SALib ÷ ours", "Plain ÷ ours"]
    print_table([*header, "Reported gain", "1 − R²", "Terms"], lines)


def coverage() -> None:
    lines = []
    for case in SMOOTH + ROUGH:
        line, true = [case], truth(case)
        for sampler in ("sobol", "random"):
            studies = ours("controlled", case, sampler=sampler)
            covered = ((studies.low <= true) & (true <= studies.high)).mean(axis=0)
            # An error under 1e-13 is rounding, in the truth as much as in the estimate.
            se = np.hypot(studies.shares.std(axis=0, ddof=1) / np.sqrt(SEEDS), 1e-13)
            bias = np.abs(studies.shares.mean(axis=0) - true) / se
            line += [f"{covered.mean():.1%}", f"{covered.min():.0%}", f"{bias.max():.1f}"]
        lines.append(line)
    columns = ["coverage", "worst share", "largest bias ÷ se"]
    print_table(["Model", *(f"`{s}`: {c}" for s in ("sobol", "random") for c in columns)], lines)


def openturns() -> None:
    ot.TBB.SetThreadsNumber(1)
    lines = []
    for case in SMOOTH:
        seconds, shares = zip(*(lars(case, ROWS, s) for s in range(OPENTURNS_SEEDS)), strict=True)
        studies = ours("controlled", case, seeds=OPENTURNS_SEEDS)
        errors = [f"{error(case, found):.1e}" for found in (np.array(shares), studies.shares)]
        times = [f"{np.median(found):.2f} s" for found in (np.array(seconds), studies.seconds)]
        lines.append([case, str(DEGREES[case]), *errors, *times])
        print(lines[-1], file=sys.stderr, flush=True)
    header = ["Model", "Degree", "OpenTURNS' error", "Our error", "OpenTURNS' time", "Our time"]
    print_table(header, lines)


def figure() -> None:
    plt.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "gsa", "font.size": 9}
    canvas, panels = plt.subplots(2, 3, figsize=(9, 5.5), layout="constrained")
    all_rows, seeds = [64, 128, 256, 512, 1024, 2048], 10
    for case, panel in zip(SMOOTH, panels.flat, strict=True):
        curves = {
            "SALib": [salib(case, rows, seeds) for rows in all_rows],
            "plain": [ours("plain", case, rows, seeds).shares for rows in all_rows],
            "control variate": [ours("controlled", case, rows, seeds).shares for rows in all_rows],
            "OpenTURNS, one seed": [np.array(lars(case, rows, 0)[1]) for rows in all_rows[:3]],
        }
        runs = np.array(all_rows) * (len(truth(case)) // 2 + 2)
        for (label, curve), marker in zip(curves.items(), "s^oD", strict=True):
            errors = [error(case, shares) for shares in curve]
            panel.loglog(runs[: len(errors)], errors, marker=marker, markersize=3, label=label)
        panel.set_title(case)
        panel.minorticks_off()
    canvas.supxlabel("Runs")
    canvas.supylabel("Error of first-order and total shares")
    canvas.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    FIGURES.mkdir(exist_ok=True)
    canvas.savefig(FIGURES / "control-variate.svg", metadata={"Date": None})


if __name__ == "__main__":
    print(cpu_name())
    parts = {part.__name__: part for part in (accuracy, coverage, openturns, figure)}
    for name in sys.argv[1:] or parts:
        parts[name]()
