"""The control variate beside SALib, the plain estimator and OpenTURNS' sparse polynomial chaos.

Name some of `accuracy`, `openturns` and `figure` to run only those.
"""

import multiprocessing
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import openturns as ot
from accuracy.repeats import STYLES, repeat, rms, save, stack
from matplotlib.figure import Figure
from SALib.analyze import sobol as analyze_sobol
from SALib.sample import sobol as sample_sobol
from studies import Array, Case, run
from support import build, cpu_name, output_of, print_table
from trials import Laws, continuous, rough

ROWS, SEEDS = 512, 100
INDICES = ["first_order", "total"]
# OpenTURNS chooses among the first so many terms in the order of this hyperbolic norm.
CANDIDATES, NORM = 500, 0.75
OPENTURNS_ROWS = [64, 128, ROWS]
# The seconds after which one of its fits is stopped.
PATIENCE = 120

ot.TBB.SetThreadsNumber(1)
# It is then far faster than with its default, which decomposes the matrix anew for every term.
ot.ResourceMap.SetAsString("LeastSquaresMetaModelSelection-DecompositionMethod", "Cholesky")


@cache
def gsa() -> Path:
    return build("gsa-cli", "gsa")


def truth(case: Case) -> Array:
    return np.concatenate([case.truth[index] for index in INDICES])


def error(case: Case, shares: Array) -> float:
    return rms(shares - truth(case))


def ours(case: Case, rows: int, seeds: int, control_variate: str) -> list[Any]:
    flags = {"design": "radial", "n": rows, "control_variate": control_variate}
    return repeat(gsa(), case.study, seeds, **flags)


def salib(case: Case, rows: int, seeds: int) -> Array:
    def shares(seed: int) -> Array:
        u = sample_sobol.sample(case.problem(), rows, calc_second_order=False, seed=seed)
        found = analyze_sobol.analyze(
            case.problem(), case.function(u), calc_second_order=False, num_resamples=2
        )
        return np.concatenate([found["S1"], found["ST"]])

    return np.array([shares(seed + 1) for seed in range(seeds)])


def our_runs(case: Case, laws: Laws, rows: int) -> tuple[Array, Array]:
    with tempfile.TemporaryDirectory() as folder:
        study, points = Path(folder, "study.toml"), Path(folder, "X.npy")
        study.write_text(case.study)
        flags = ["--design=radial", f"--n={rows}"]
        output_of(gsa(), "sample", study, "-o", points, *flags)
        x = np.load(points)
    scores = [law.computeCDF(values[:, None]) for law, values in zip(laws, x.T, strict=True)]
    return x, case.function(np.hstack(scores))


def lars(laws: Laws, x: Array, y: Array) -> tuple[float, Array]:
    """The seconds and shares of OpenTURNS' LARS with corrected leave-one-out."""
    order = ot.HyperbolicAnisotropicEnumerateFunction(len(laws), NORM)
    basis = ot.OrthogonalProductPolynomialFactory(laws, order)
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    fit = ot.FunctionalChaosAlgorithm(
        ot.Sample(x),
        ot.Sample(y[:, None]),
        ot.JointDistribution(laws),
        ot.FixedStrategy(basis, CANDIDATES),
        ot.LeastSquaresStrategy(selection),
    )
    start = time.perf_counter()
    fit.run()
    seconds, indices = time.perf_counter() - start, ot.FunctionalChaosSobolIndices(fit.getResult())
    kinds = (indices.getSobolIndex, indices.getSobolTotalIndex)
    return seconds, np.array([index(j) for index in kinds for j in range(len(laws))])


def send_lars(pipe: Connection, laws: Laws, x: Array, y: Array) -> None:
    pipe.send(lars(laws, x, y))


@cache
def openturns_fits(rows: int) -> list[tuple[float, Array] | None]:
    """For each continuous model, on our runs of seed 0. Two fits go at once, each on one thread."""
    tasks = [(laws, *our_runs(case, laws, rows)) for case, laws in continuous()]
    context, fits = multiprocessing.get_context("fork"), []
    for first in range(0, len(tasks), 2):
        started = []
        for task in tasks[first : first + 2]:
            answer, pipe = context.Pipe()
            process = context.Process(target=send_lars, args=(pipe, *task))
            process.start()
            pipe.close()
            started.append((process, answer))
        deadline = time.monotonic() + PATIENCE
        for process, answer in started:
            fits.append(answer.recv() if answer.poll(max(0, deadline - time.monotonic())) else None)
            process.kill()
    return fits


def timed(case: Case, rows: int) -> tuple[float, Array]:
    """The seconds of a whole `gsa run` on one thread, and its shares."""
    flags = {"design": "radial", "n": rows, "control_variate": "true", "threads": 1}
    binary, start = gsa(), time.perf_counter()
    result = run(binary, case.study, **flags)
    return time.perf_counter() - start, stack([result], INDICES)[0]


def honesty(case: Case, results: list[Any]) -> list[str]:
    """How often the intervals cover, and the largest gap of a mean from the truth."""
    shares, low, high = (stack(results, INDICES, field) for field in ("estimate", "low", "high"))
    # An error under 1e-13 is rounding, in the truth as much as in the estimate.
    covered = ((low <= truth(case) + 1e-13) & (truth(case) - 1e-13 <= high)).mean(axis=0)
    se = np.hypot(shares.std(axis=0, ddof=1) / np.sqrt(len(results)), 1e-13)
    gap = np.abs(shares.mean(axis=0) - truth(case)) / se
    return [f"{covered.mean():.1%}", f"{covered.min():.0%}", f"{gap.max():.1f}"]


def accuracy() -> None:
    errors, intervals = [], []
    for case in [case for case, _ in continuous()] + rough():
        results = ours(case, ROWS, SEEDS, "true")
        own = error(case, stack(results, INDICES))
        plain = error(case, stack(ours(case, ROWS, SEEDS, "false"), INDICES))
        theirs = error(case, salib(case, ROWS, SEEDS))
        fits = [result["outputs"][0]["surrogate"] for result in results]
        gain, r_squared = (np.median([fit[key] for fit in fits]) for key in ("gain", "r_squared"))
        errors.append(
            [
                case.name,
                *(f"{value:.1e}" for value in (theirs, plain, own)),
                *(f"{value:.3g}" for value in (theirs / own, plain / own, gain)),
            ]
        )
        intervals.append([case.name, f"{1 - r_squared:.0e}", *honesty(case, results)])
    header = ["Model", "SALib", "Plain", "Control variate", "SALib ÷ ours", "Plain ÷ ours"]
    print_table([*header, "Reported gain"], errors)
    print_table(["Model", "1 − R²", "Coverage", "Worst share", "Largest gap ÷ se"], intervals)


def openturns() -> None:
    def cells(case: Case, fit: tuple[float, Array] | None) -> list[str]:
        if fit is None:
            return ["", f"over {PATIENCE} s"]
        return [f"{error(case, fit[1]):.1e}", f"{fit[0]:.2f} s"]

    cases, lines = [case for case, _ in continuous()], []
    for rows in OPENTURNS_ROWS:
        with ThreadPoolExecutor(2) as pool:
            own = list(pool.map(timed, cases, [rows] * len(cases)))
        for case, theirs, fit in zip(cases, openturns_fits(rows), own, strict=True):
            lines.append([case.name, str(rows), *cells(case, theirs), *cells(case, fit)])
    print_table(["Model", "Rows", "OpenTURNS' error", "Its time", "Our error", "Our time"], lines)


def figure() -> None:
    canvas = Figure(figsize=(9, 5.5), layout="constrained")
    all_rows, seeds = [64, 128, 256, 512], 5
    panels = canvas.subplots(2, 3).flat
    for number, (case, _) in enumerate(continuous()):
        curves = {
            "Control variate": [stack(ours(case, n, seeds, "true"), INDICES) for n in all_rows],
            "SALib": [salib(case, n, seeds) for n in all_rows],
            "Plain": [stack(ours(case, n, seeds, "false"), INDICES) for n in all_rows],
        }
        panel, runs = panels[number], np.array(all_rows) * (case.inputs + 2)
        for (label, curve), (color, marker) in zip(curves.items(), STYLES, strict=False):
            errors = [error(case, shares) for shares in curve]
            panel.loglog(runs, errors, color=color, marker=marker, label=label)
        done = {n: fit[1] for n in OPENTURNS_ROWS if (fit := openturns_fits(n)[number])}
        errors, (color, marker) = [error(case, shares) for shares in done.values()], STYLES[3]
        places = [n * (case.inputs + 2) for n in done]
        panel.loglog(places, errors, ":", color=color, marker=marker, label="OpenTURNS, one seed")
        panel.set_title(case.name)
        panel.minorticks_off()
        panel.set_xticks(runs, [f"{count:,}" for count in runs])
    canvas.supxlabel("Runs")
    canvas.supylabel("Error of first-order and total shares")
    canvas.legend(*canvas.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    save(canvas, "control-variate")


if __name__ == "__main__":
    print(cpu_name())
    parts = {part.__name__: part for part in (accuracy, openturns, figure)}
    for name in sys.argv[1:] or parts:
        parts[name]()
