"""The same study under many seeds, and pictures of its error."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from studies import Array, column, run
from support import FIGURES

# Okabe and Ito's colours, with a marker each, so that neither has to carry the difference alone.
STYLES = [("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"), ("#CC79A7", "D"), ("#000000", "v")]


def repeat(gsa: Path, study: str, seeds: int, **flags: object) -> list[Any]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda s: run(gsa, study, seed=s, threads=1, **flags), range(seeds)))


def stack(results: list[Any], indices: list[str], field: str = "estimate") -> Array:
    """One line a seed, with the lists side by side."""
    return np.array([np.concatenate([column(r, i, field) for i in indices]) for r in results])


def rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def save(figure: Figure, name: str) -> None:
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure.savefig(FIGURES / f"{name}.svg", metadata={"Date": None})
