"""How often the intervals of a table without a study cover the indices of the true inputs."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.stats import norm, qmc
from support import build, cpu_name, print_table

Array = NDArray[np.float64]
LISTS = ["first_order", "shapley", "total"]
SEEDS = 100


@dataclass
class Case:
    name: str
    runs: int
    inputs: Callable[[Array], Array]  # from uniform scores
    model: Callable[[Array], Array]
    truth: dict[str, Array]
    are_tied: bool = False  # the two leading inputs


def of_terms(terms: dict[tuple[int, ...], float]) -> dict[str, Array]:
    """The indices of a model whose Sobol terms have these variances."""
    lists = np.zeros((3, max(map(max, terms)) + 1))
    for members, variance in terms.items():
        lists[:, members] += variance * np.array([[len(members) == 1], [1 / len(members)], [1]])
    return dict(zip(LISTS, lists / sum(terms.values()), strict=True))


def additive(*variances: float) -> dict[str, Array]:
    return of_terms({(j,): variance for j, variance in enumerate(variances)})


def ishigami(x: Array) -> Array:
    return np.asarray(np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2)


def correlated(u: Array) -> Array:
    z = norm.ppf(u)
    return np.array([z[0], 0.6 * z[0] + 0.8 * z[1]])


def lognormal(sigma: float) -> Case:
    """The sum of a lognormal input and a uniform one of the same variance."""
    width = np.sqrt(12 * np.exp(sigma**2) * np.expm1(sigma**2))
    return Case(
        f"Linear, lognormal with sigma {sigma}",
        150,
        lambda u: np.array([np.exp(sigma * norm.ppf(u[0])), width * u[1]]),
        lambda x: x.sum(axis=0),
        additive(1, 1),
        are_tied=True,
    )


SLOPES = np.array([3, 3, 2, 1, 0.3])
LINEAR = additive(*SLOPES**2)
ISHIGAMI = of_terms({(0,): (1 + np.pi**4 / 50) ** 2 / 2, (1,): 49 / 8, (0, 2): np.pi**8 / 2812.5})
CASES = [
    Case("Linear, uniform", 40, lambda u: u, SLOPES.dot, LINEAR, are_tied=True),
    Case("Linear, uniform", 150, lambda u: u, SLOPES.dot, LINEAR, are_tied=True),
    Case("Linear, normal", 150, norm.ppf, SLOPES.dot, LINEAR, are_tied=True),
    Case("Linear, four levels", 150, lambda u: np.floor(4 * u), SLOPES.dot, LINEAR, are_tied=True),
    lognormal(0.5),
    lognormal(1),
    Case(
        "A switch that is on in 30%",
        150,
        lambda u: np.array([u[0] < 0.3, u[1], u[2]]),
        lambda x: x[0] * x[1] + x[2],
        of_terms({(0,): 0.21 / 4, (1,): 0.09 / 12, (0, 1): 0.21 / 12, (2,): 1 / 12}),
    ),
    Case("Ishigami", 150, lambda u: np.pi * (2 * u - 1), ishigami, ISHIGAMI),
    Case(
        "Linear, correlation 0.6",
        150,
        correlated,
        lambda x: x[0] + 2 * x[1],
        {
            "first_order": np.array([4.84, 6.76]) / 7.4,
            "shapley": np.array([2.74, 4.66]) / 7.4,
            "total": np.array([0.64, 2.56]) / 7.4,
        },
    ),
]
SAMPLES: dict[str, Callable[[int, int, int], Array]] = {
    "Random": lambda runs, inputs, seed: np.random.default_rng(seed).random((runs, inputs)),
    "Latin hypercube": lambda runs, inputs, seed: qmc.LatinHypercube(inputs, rng=seed).random(runs),
    "The same, a tenth lost": lambda runs, inputs, seed: qmc.LatinHypercube(
        inputs, rng=seed
    ).random(runs * 10 // 9)[:runs],
}


def analyse(gsa: Path, case: Case, sample: str, seed: int) -> tuple[Array, bool]:
    """The estimate and the ends of each index, and whether one input is said to matter most."""
    x = case.inputs(SAMPLES[sample](case.runs, len(case.truth["total"]), seed).T)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "runs.csv")
        header = ",".join([*(f"x{j}" for j in range(len(x))), "y"])
        np.savetxt(table, np.c_[x.T, case.model(x)], delimiter=",", header=header, comments="")
        flags = ["--output-columns", "y", "--format", "json", "--threads", 1]
        words = [str(word) for word in [gsa, "analyze", "-Y", table, *flags]]
        printed = subprocess.run(words, capture_output=True, check=True).stdout
    output = json.loads(printed)["outputs"][0]
    entries = [entry for name in LISTS for entry in output[name]]
    leaders = [found["inputs"] for found in output["findings"] if found["kind"] == "leading"]
    numbers = [[entry[key] for entry in entries] for key in ["estimate", "low", "high"]]
    return np.array(numbers), any(len(inputs) == 1 for inputs in leaders)


def summary(gsa: Path, case: Case, sample: str, seeds: int) -> list[object]:
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(partial(analyse, gsa, case, sample), range(seeds)))
    estimate, low, high = np.array([numbers for numbers, _ in results]).transpose(1, 0, 2)
    truth = np.concatenate([case.truth[name] for name in LISTS])
    covered = ((low <= truth) & (truth <= high)).mean(axis=0)
    largest = truth.argmax()
    return [
        case.name,
        case.runs,
        sample,
        f"{covered.mean():.0%}",
        f"{covered.min():.0%}",
        f"{np.mean(high - low, axis=0)[largest] / 2:.3f}",
        f"{np.quantile(np.abs(estimate - truth)[:, largest], 0.95):.3f}",
        f"{np.mean([has_leader for _, has_leader in results]):.0%}" if case.are_tied else "",
    ]


def main(seeds: int) -> None:
    gsa = build("gsa-cli", "gsa")
    print(f"{cpu_name()}; {seeds} seeds")
    header = ["Model", "Runs", "Sample", "Coverage", "Worst index", "Half-width", "Needed"]
    lines = (summary(gsa, case, sample, seeds) for sample in SAMPLES for case in CASES)
    print_table([*header, "False leader"], lines)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else SEEDS)
