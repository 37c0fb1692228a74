"""Fruth et al.'s (2014) comparison of three estimators of total interaction indices."""

from math import comb, sin
from pathlib import Path

import numpy as np
from accuracy.repeats import repeat, rms, stack
from studies import Array, example, g_function
from support import print_table

SEEDS, RUNS_PER_PAIR = 100, 5000


def functions() -> list[tuple[str, int, str, Array]]:
    """Each with its true indices, in variance units as in the paper."""
    sin2 = 0.5 - sin(2) / 4
    var_cos = 1 - sin2 - sin(1) ** 2
    waves = np.array([2 * sin2 * var_cos, 0, 0, 0, 0, 0.16 * (var_cos**2 + sin2**2)])
    g = g_function([0, 0, 0, 0.4, 0.4, 5])
    return [
        ("sin(x1 + x2) + 0.4 cos(x3 + x4)", 4, example("two-waves"), waves),
        ("x1·x2·x3", 3, example("triple-product"), np.full(3, 1 / 27)),
        (g.name, 6, g.study, g.truth["total_interaction"] * g.variance),
    ]


def main(gsa: Path) -> None:
    lines = []
    for name, d, study, truth in functions():
        pairs = comb(d, 2)
        budget = pairs * RUNS_PER_PAIR
        methods: dict[str, dict[str, object]] = {
            "Liu–Owen": {"design": "pairs", "n": budget // (pairs + d + 2)},
            "pick-freeze": {"design": "radial", "n": budget // (d + 2)},
            "RBD-FAST": {"design": "rbd-fast", "n": 2, "curve_points": budget // (pairs + d) // 2},
        }
        for method, flags in methods.items():
            results = repeat(gsa, study, SEEDS, sampler="random", scale="variance", **flags)
            estimates, size = stack(results, ["total_interaction"]), truth.max()
            bias = np.abs(estimates.mean(axis=0) - truth).max() / size
            spread = rms(estimates - estimates.mean(axis=0)) / size
            zeros = f"{np.mean(estimates[:, truth == 0] == 0):.0%}" if (truth == 0).any() else ""
            lines.append(
                [
                    name,
                    method,
                    f"{bias:.1%}",
                    f"{spread:.1%}",
                    f"{np.mean(estimates < 0):.0%}",
                    zeros,
                ]
            )
    print_table(
        ["Function", "Estimator", "Largest bias", "Spread", "Negative", "Inactive at 0"], lines
    )
