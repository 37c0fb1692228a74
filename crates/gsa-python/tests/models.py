"""Models that workers can import, and their indices in closed form."""

import os
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[3]
CUBE = {name: (-np.pi, np.pi) for name in ("x1", "x2", "x3")}
SQUARE = {"a": (0, 1), "b": (0, 1)}
# What the repeat check adds to a study that has runs to make.
REPEATS = 3

# Ishigami's terms in x1, in x2, and in x1 and x3 together.
_TERMS = np.array([(1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)])
VARIANCE = _TERMS.sum()
S1, S2, S13 = _TERMS / VARIANCE


def ishigami(x):
    return np.sin(x[..., 0]) * (1 + 0.1 * x[..., 2] ** 4) + 7 * np.sin(x[..., 1]) ** 2


def line(x):
    return x[..., 0] + 2 * x[..., 1]


def by_call_shape(x):
    """Its last bits depend on how the runs are cut into calls, as a BLAS product's can."""
    return ishigami(x) + 1e-12 * np.arange(len(x)) / len(x)


class Broken(Exception):
    pass


def broken(x):
    raise Broken("no licence")


def dies_once(marker, x):
    """Kills its own process at the first run past a point, which is some way into the study."""
    if x[0] > 3.0 and x[1] > 0:
        try:
            os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
            os.kill(os.getpid(), 9)
        except FileExistsError:
            pass
    time.sleep(0.0005)
    return ishigami(x)


class Counted:
    """Counts the runs of a model, and is interrupted after `limit` of them."""

    def __init__(self, model, limit=np.inf):
        self.model, self.limit, self.runs = model, limit, 0

    def __call__(self, x):
        if self.runs >= self.limit:
            raise KeyboardInterrupt
        self.runs += len(x) if x.ndim == 2 else 1
        return self.model(x)


def assert_within_errors(indices, truth):
    """Student's t with 7 degrees of freedom passes 6 once in 2,000 times."""
    assert np.all(indices.se < 0.02)
    assert np.all(abs(indices.estimate - truth) <= 6 * indices.se + 1e-12), indices.estimate


def named(b, a, soil, depth):
    """Its parameters are in another order than `NAMED`."""
    return {"sum": a + 2 * b + depth, "soil": np.where(soil == "clay", 1.0, 0.0)}


NAMED = {"a": (0, 1), "depth": 3, "soil": ["clay", "sand"], "b": (0, 1)}


def adaptive(a, b):
    """The line a + b t from t = 0 to 2, at steps that depend on the inputs."""
    import pandas as pd

    t = 2 * np.linspace(0, 1, 4 + int(6 * a)) ** (1 + b)
    return {"end": a + 2 * b, "level": pd.Series(a + b * t, pd.Index(t, name="time"))}
