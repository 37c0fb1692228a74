"""Our error and our intervals beside SALib's, on the same number of runs."""

from pathlib import Path

import numpy as np
from accuracy.repeats import repeat, rms, stack
from SALib.analyze import shapley as analyze_shapley
from SALib.analyze import sobol as analyze_sobol
from SALib.sample import shapley as sample_shapley
from SALib.sample import sobol as sample_sobol
from studies import Array, Case, borehole, g_function, ishigami
from support import print_table

ROWS, SEEDS = 1024, 100


def salib(case: Case, design: str, seed: int) -> tuple[Array, Array]:
    """Its estimates, and the half-widths of its intervals."""
    problem, second = case.problem(), design == "saltelli"
    if design == "permutation":
        x = sample_shapley.sample(problem, ROWS, seed=seed)
        found = analyze_shapley.analyze(problem, x, case.function(x))
        return found["shapley_normalized"], found["shapley_normalized_conf"]
    x = sample_sobol.sample(problem, ROWS, calc_second_order=second, seed=seed)
    y = case.function(x).reshape(ROWS, -1)
    # These indices of SALib do not use the second half of a row, so spare it the slow pairs.
    used = y[:, [*range(case.inputs + 1), -1]].ravel()
    found = analyze_sobol.analyze(problem, used, calc_second_order=False, seed=seed)
    return np.r_[found["S1"], found["ST"]], np.r_[found["S1_conf"], found["ST_conf"]]


def ratio(ours: Array, theirs: Array) -> str:
    """The ratio of two errors, with its standard error over the seeds."""
    squares = [np.mean(errors**2, axis=1) for errors in (ours, theirs)]
    relative = np.sqrt(sum(s.var(ddof=1) / s.mean() ** 2 for s in squares) / SEEDS) / 2
    value = rms(ours) / rms(theirs)
    return f"{value:.2f} ± {value * relative:.2f}"


def line(gsa: Path, case: Case, design: str) -> list[str]:
    indices = ["shapley"] if design == "permutation" else ["first_order", "total"]
    truth = np.concatenate([case.truth[index] for index in indices])
    theirs, widths = np.stack([salib(case, design, seed + 1) for seed in range(SEEDS)], axis=1)
    single = repeat(gsa, case.study, SEEDS, design=design, n=ROWS, sampler="sobol-single")
    usual = repeat(gsa, case.study, SEEDS, design=design, n=ROWS)
    half_widths = (stack(usual, indices, "high") - stack(usual, indices, "low")) / 2
    errors = [ratio(stack(results, indices) - truth, theirs - truth) for results in (single, usual)]
    narrowing = f"{half_widths.mean() / widths.mean():.2f}"
    return [case.name, f"`{design}`", f"{rms(theirs - truth):.4f}", *errors, narrowing]


def main(gsa: Path) -> None:
    cases = [ishigami(), borehole(), g_function(range(10))]
    print_table(
        [
            "Model",
            "Design",
            "SALib's error",
            "Error, `sobol-single`",
            "Error, `sobol`",
            "Width, `sobol`",
        ],
        (
            line(gsa, case, design)
            for design in ("radial", "saltelli", "permutation")
            for case in cases
        ),
    )
