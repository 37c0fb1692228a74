"""Test models for the peers and for `gsa` alike, with their true shares."""

import json
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from support import ROOT

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Case:
    name: str
    inputs: int
    study: str
    """The text of its study file."""
    function: Callable[[Array], Array]
    """The model on the unit cube, one point a line."""
    truth: dict[str, Array]
    variance: float

    def problem(self) -> dict[str, Any]:
        """The unit cube, as SALib states it."""
        names = [f"x{j}" for j in range(self.inputs)]
        return {"num_vars": self.inputs, "names": names, "bounds": [[0, 1]] * self.inputs}


def example(name: str) -> str:
    return (ROOT / "examples" / f"{name}.toml").read_text()


def unit_study(inputs: int, formula: str) -> str:
    lines = [f"inputs.x{j} = [0, 1]" for j in range(inputs)]
    return "\n".join([*lines, f'model.formula = "{formula}"\n'])


def run(gsa: Path, study: str, **flags: object) -> Any:
    """The JSON result of `gsa run` on the text of a study."""
    words = [f"--{key.replace('_', '-')}={value}" for key, value in flags.items()]
    command = [str(gsa), "run", "/dev/stdin", "--format=json", *words]
    if not study.lstrip().startswith("[") and "\n[" not in study:
        study += "\n[analysis]\n"  # a table marks the text as TOML
    done = subprocess.run(command, input=study, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def column(result: Any, index: str, field: str = "estimate") -> Array:
    return np.array([entry[field] for entry in result["outputs"][0][index]])


def from_terms(
    name: str,
    inputs: int,
    study: str,
    function: Callable[[Array], Array],
    terms: dict[tuple[int, ...], float],
) -> Case:
    """A case whose Sobol terms are known."""
    variance, each = sum(terms.values()), range(inputs)

    def holding(members: Sequence[int], power: int = 0) -> float:
        parts = (v / len(term) ** power for term, v in terms.items() if set(members) <= set(term))
        return float(sum(parts))

    truth = {
        "first_order": [terms.get((j,), 0.0) for j in each],
        "total": [holding([j]) for j in each],
        "shapley": [holding([j], 1) for j in each],
        "total_interaction": [holding(pair) for pair in combinations(each, 2)],
    }
    shares = {index: np.array(values) / variance for index, values in truth.items()}
    return Case(name, inputs, study, function, shares, variance)


def ishigami() -> Case:
    def function(u: Array) -> Array:
        x1, x2, x3 = (2 * np.pi * u - np.pi).T
        return np.asarray(np.sin(x1) * (1 + 0.1 * x3**4) + 7 * np.sin(x2) ** 2)

    terms = {(0,): (1 + np.pi**4 / 50) ** 2 / 2, (1,): 49 / 8, (0, 2): 0.08 * np.pi**8 / 225}
    return from_terms("Ishigami", 3, 'model.builtin = "ishigami"', function, terms)


def g_formula(a: Sequence[float]) -> str:
    return " * ".join(f"((abs(4*x{j} - 2) + {a[j]}) / (1 + {a[j]}))" for j in range(len(a)))


def g_function(a: Sequence[float]) -> Case:
    d, weights = len(a), np.array(a, dtype=float)

    def function(u: Array) -> Array:
        return np.asarray(((np.abs(4 * u - 2) + weights) / (1 + weights)).prod(axis=1))

    parts = 1 / (3 * (1 + weights) ** 2)
    sets = (term for size in range(1, d + 1) for term in combinations(range(d), size))
    terms = {term: float(parts[list(term)].prod()) for term in sets}
    return from_terms(f"g-function, {d} inputs", d, unit_study(d, g_formula(a)), function, terms)


def borehole() -> Case:
    def truncated(u: Array, mean: float, sd: float, low: float, high: float) -> Array:
        return np.asarray(stats.truncnorm.ppf(u, (low - mean) / sd, (high - mean) / sd, mean, sd))

    def function(u: Array) -> Array:
        rw = truncated(u[:, 0], 0.1, 0.0161812, 0.05, 0.15)
        reach = truncated(u[:, 1], 7.71, 1.0056, np.log(100), np.log(50000)) - np.log(rw)
        low = np.array([63070, 990, 63.1, 700, 1120, 9855])
        high = np.array([115600, 1110, 116, 820, 1680, 12045])
        tu, hu, tl, hl, length, kw = (low + u[:, 2:] * (high - low)).T
        resistance = reach * (1 + tu / tl) + 2 * length * tu / (rw**2 * kw)
        return np.asarray(2 * np.pi * tu * (hu - hl) / resistance)

    known = json.loads((ROOT / "benches" / "reference.json").read_text())["borehole"]
    truth = {key: np.array(value) for key, value in known.items() if isinstance(value, list)}
    return Case("borehole", 8, example("borehole"), function, truth, known["variance"])
