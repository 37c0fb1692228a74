"""Ishigami's function through the installed package."""

import mobius_gsa as gsa
import numpy as np


def f(x1: np.ndarray, x2: np.ndarray, x3: np.ndarray) -> np.ndarray:
    y: np.ndarray = np.sin(x1) * (1 + 0.1 * x3**4) + 7 * np.sin(x2) ** 2
    return y


result = gsa.run(f, {name: (-np.pi, np.pi) for name in ("x1", "x2", "x3")}, n=16384)
result.save("function.json")
result.save_report("function.html")
