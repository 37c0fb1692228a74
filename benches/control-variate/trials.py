"""The models that the control variate is tried on, beyond those that all benchmarks share."""

import json
from collections.abc import Callable

import numpy as np
import openturns as ot
from studies import Array, Case, borehole, example, from_terms, g_function, ishigami, unit_study
from support import ROOT

Laws = list[ot.Distribution]


def uniform(*ends: float) -> Laws:
    return [ot.Uniform(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True)]


def peak(mode: float, reach: float) -> ot.Distribution:
    return ot.Triangular(mode - reach, mode, mode + reach)


def published(name: str, laws: Laws, formula: Callable[..., Array]) -> tuple[Case, Laws]:
    def function(u: Array) -> Array:
        pairs = zip(laws, u.T, strict=True)
        return formula(*(np.asarray(law.computeQuantile(score)).ravel() for law, score in pairs))

    known = json.loads((ROOT / "benches" / "reference.json").read_text())[name]
    truth = {index: np.array(known[index]) for index in ("first_order", "total")}
    return Case(name, len(laws), example(name), function, truth, known["variance"]), laws


def piston() -> tuple[Case, Laws]:
    def cycle(m: Array, s: Array, v0: Array, k: Array, p0: Array, ta: Array, t0: Array) -> Array:
        force, energy = p0 * s + 19.62 * m - k * v0 / s, p0 * v0 * ta / t0
        volume = s / (2 * k) * (np.sqrt(force**2 + 4 * k * energy) - force)
        return np.asarray(2 * np.pi * np.sqrt(m / (k + s**2 * energy / volume**2)))

    laws = uniform(30, 60, 0.005, 0.02, 0.002, 0.01, 1e3, 5e3, 9e4, 11e4, 290, 296, 340, 360)
    return published("piston", laws, cycle)


def flood() -> tuple[Case, Laws]:
    def cost(*x: Array) -> Array:
        q, ks, zv, zm, hd, cb, length, width = x
        overflow = zv + (q / (width * ks * np.sqrt((zm - zv) / length))) ** 0.6 - hd - cb
        spared = np.exp(-1000 / np.minimum(overflow, -0.001) ** 4)
        return np.asarray(1 - 0.8 * spared + 0.05 * np.minimum(hd, 8))

    flow = ot.TruncatedDistribution(ot.Gumbel(558, 1013), ot.Interval(500.0, 3000.0))
    friction = ot.TruncatedDistribution(ot.Normal(30, 8), 15.0, ot.TruncatedDistribution.LOWER)
    river = [peak(50, 1), peak(55, 1), *uniform(7, 9), peak(55.5, 0.5), peak(5000, 10)]
    return published("flood", [flow, friction, *river, peak(300, 5)], cost)


def continuous() -> list[tuple[Case, Laws]]:
    """Each with its inputs' distributions as OpenTURNS states them."""
    radii = [
        ot.TruncatedDistribution(ot.Normal(0.1, 0.0161812), ot.Interval(0.05, 0.15)),
        ot.TruncatedDistribution(ot.LogNormal(7.71, 1.0056), ot.Interval(100.0, 5e4)),
    ]
    aquifers = uniform(63070, 115600, 990, 1110, 63.1, 116, 700, 820, 1120, 1680, 9855, 12045)
    return [
        (ishigami(), uniform(-np.pi, np.pi) * 3),
        (borehole(), radii + aquifers),
        piston(),
        (g_function([0, 0, 0, 0.4, 0.4, 5]), uniform(0, 1) * 6),
        (g_function(range(10)), uniform(0, 1) * 10),
        flood(),
    ]


def rough() -> list[Case]:
    """Models that polynomials fit badly or not at all."""

    def steps(u: Array) -> Array:
        return np.asarray((u > [0.3, 0.6, 0.5]) @ [1.0, 2.0, 1.0])

    def slanted(u: Array) -> Array:
        return np.asarray(u[:, 0] + u[:, 1] > 1, dtype=float)

    def noise(u: Array) -> Array:
        return np.asarray(np.sin(1e7 * u @ np.sqrt([2, 3, 5, 7])))

    waves = "sin(1e7 * (sqrt(2)*x0 + sqrt(3)*x1 + sqrt(5)*x2 + sqrt(7)*x3))"
    return [
        from_terms(
            "steps along the axes",
            3,
            unit_study(3, "(x0 > 0.3) + 2 * (x1 > 0.6) + (x2 > 0.5)"),
            steps,
            {(0,): 0.21, (1,): 0.96, (2,): 0.25},
        ),
        from_terms(
            "slanted step",
            2,
            unit_study(2, "x0 + x1 > 1"),
            slanted,
            {(0,): 1 / 12, (1,): 1 / 12, (0, 1): 1 / 12},
        ),
        from_terms("noise", 4, unit_study(4, waves), noise, {(0, 1, 2, 3): 0.5}),
    ]
