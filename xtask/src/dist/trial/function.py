"""Ishigami's function through the installed package."""

import numpy as np

import mobius_gsa as gsa


def f(x1, x2, x3):
    return np.sin(x1) * (1 + 0.1 * x3**4) + 7 * np.sin(x2) ** 2


result = gsa.run(f, {name: (-np.pi, np.pi) for name in ("x1", "x2", "x3")}, n=16384)
result.save("function.json")
result.save_report("function.html")
