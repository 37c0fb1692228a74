"""How often Morris's μ* puts the active inputs first, on our trajectories and on SALib's."""

from collections.abc import Callable, Iterator

import numpy as np
from SALib.sample import morris
from screening.server import Array, Server
from support import print_table

ACTIVE = 8
SAMPLES = 12
MODELS_A_SAMPLE = 100
# SALib picks its trajectories among these. Its time grows as their square.
CANDIDATES = {50: 200, 200: 50}

Model = Callable[[Array], Array]


def g_function(weights: Array, rng: np.random.Generator) -> Model:
    return lambda x: np.prod(1 + weights * (np.abs(4 * x - 2) - 4 / 3) * 0.75, axis=1)


def pairs(weights: Array, rng: np.random.Generator) -> Model:
    """Slopes of either sign, and a random interaction of every pair."""
    slopes = weights * rng.normal(size=len(weights)) / 2
    joint = np.triu(np.outer(weights, weights) * rng.normal(size=(len(weights),) * 2), 1)
    return lambda x: (2 * x - 1) @ slopes + (((2 * x - 1) @ joint) * (2 * x - 1)).sum(axis=1)


def threshold(weights: Array, rng: np.random.Generator) -> Model:
    """Nothing happens until a weighted sum passes its mean."""
    slopes = weights * rng.choice([-1, 1], len(weights))
    return lambda x: np.maximum((x - 0.5) @ slopes, 0) ** 2


def mu_star(x: Array, y: Array) -> Array:
    rows = x.reshape(-1, x.shape[1] + 1, x.shape[1])
    moved = np.abs(np.diff(rows, axis=1)).argmax(axis=2)
    changes = np.abs(np.diff(y.reshape(len(rows), -1), axis=1))
    return np.bincount(moved.ravel(), changes.ravel()).astype(np.float64)


def lines(server: Server, inputs: int, count: int) -> Iterator[list[object]]:
    problem = {"num_vars": inputs, "names": list(range(inputs)), "bounds": [[0, 1]] * inputs}
    found: dict[str, list[Array]] = {}
    for seed in range(SAMPLES):
        ours = server.trajectories(inputs, count, seed)
        optimised = morris.sample(problem, CANDIDATES[inputs], 4, count, seed=seed + 1)
        samples = [ours, optimised, morris.sample(problem, count, 4, seed=seed + 1)]
        rng = np.random.default_rng(seed)
        for family in (g_function, pairs, threshold):
            hits = np.zeros(len(samples))
            for _ in range(MODELS_A_SAMPLE):
                # The active inputs weigh at least twice as much as any other.
                weights = 0.25 * rng.random(inputs) ** 4
                active = rng.choice(inputs, ACTIVE, replace=False)
                weights[active] = rng.uniform(0.5, 1, ACTIVE)
                model = family(weights, rng)
                hits += [
                    set(np.argsort(-mu_star(x, model(x)))[:ACTIVE]) == set(active) for x in samples
                ]
            found.setdefault(family.__name__, []).append(100 * hits / MODELS_A_SAMPLE)
    for name, rates in found.items():
        table = np.array(rates)
        gap = table[:, 0] - table[:, 1]
        lead = f"{gap.mean():+.1f} ± {gap.std(ddof=1) / np.sqrt(SAMPLES):.1f}"
        yield [inputs, count, name, *(f"{rate:.1f}" for rate in table.mean(axis=0)), lead]


def main(server: Server) -> None:
    header = [
        "Inputs",
        "Trajectories",
        "Models",
        "Ours",
        "SALib, optimised",
        "SALib, plain",
        "Lead",
    ]
    cases = [(inputs, count) for inputs in CANDIDATES for count in (4, 10)]
    print_table(header, (line for case in cases for line in lines(server, *case)))
