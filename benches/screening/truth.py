"""Models on the unit cube, and their measures from large samples that fix one input at a time."""

import numpy as np
from scipy.special import ndtri
from screening.server import Array

INPUTS = 4


def linear(u: Array) -> Array:
    return np.asarray(ndtri(u[:, :3]) @ [0.8, 0.5, 0.33])


def ishigami(u: Array) -> Array:
    x = np.pi * (2 * u - 1)
    return np.asarray(np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2)


def log_normal(u: Array) -> Array:
    return np.exp(linear(u))


def overflow(u: Array) -> Array:
    """Exactly 0 in half of the runs."""
    return np.maximum(linear(u), 0)


# The last input is inert in each.
MODELS = [linear, ishigami, log_normal, overflow]


def of_classes(model: int, column: int, rng: np.random.Generator) -> dict[str, float]:
    """δ from 200 values of the input, PAWN from its tenths, and first order by pick-freeze."""

    def runs(low: float, high: float, count: int) -> Array:
        u = rng.random((count, INPUTS))
        u[:, column] = rng.uniform(low, high, count)
        return MODELS[model](u)

    every = np.sort(runs(0, 1, 2_000_000))
    edges = np.unique(np.quantile(every, np.linspace(0, 1, 201)[1:-1]))

    def shares(y: Array) -> Array:
        return np.bincount(np.searchsorted(edges, y), minlength=len(edges) + 1) / len(y)

    whole, areas = shares(every), []
    for place in (np.arange(200) + 0.5) / 200:
        y = runs(place, place, 100_000)
        areas.append(np.abs(shares(y) - whole).sum() / 2)
    gaps = [np.cumsum(shares(runs(k / 10, (k + 1) / 10, 400_000)) - whole) for k in range(10)]
    first, second = rng.random((2, 4_000_000, INPUTS))
    second[:, column] = first[:, column]
    frozen = np.corrcoef(MODELS[model](first), MODELS[model](second))[0, 1]
    return {
        "delta": float(np.mean(areas)),
        "pawn": float(np.median(np.abs(gaps).max(axis=1))),
        "rank": frozen,
    }


def hsic(model: int, column: int, rng: np.random.Generator) -> float:
    """From four independent runs at a time, each of which gives an unbiased term."""
    u = rng.random((4_000_000, INPUTS))

    def contrasts(values: Array) -> Array:
        a, b, c, d = (values / values.std()).reshape(4, -1)
        ab, cd, ac, bd = (np.exp(-((p - q) ** 2) / 2) for p, q in ((a, b), (c, d), (a, c), (b, d)))
        return np.asarray(ab + cd - ac - bd)

    return float(np.corrcoef(contrasts(u[:, column]), contrasts(MODELS[model](u)))[0, 1])


def measures(model: int) -> dict[str, Array]:
    rng = np.random.default_rng(0)
    inputs = [of_classes(model, j, rng) | {"hsic": hsic(model, j, rng)} for j in range(INPUTS - 1)]
    return {name: np.array([own[name] for own in inputs] + [0]) for name in inputs[0]}
