"""The phage model by SciPy's `solve_ivp`, with our variables and an exact Jacobian."""

from math import exp, log

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Array = NDArray[np.float64]

# Each with the number of runs that it is timed on: the last two are written in Python.
METHODS = [("LSODA", 200), ("BDF", 40), ("Radau", 40)]


def populations(state: Array) -> tuple[float, ...]:
    log_l, log_s, sl, q, v = state.tolist()
    # A trial step that is going to be rejected must not overflow.
    return exp(min(log_l, 100.0)), exp(min(log_s, 100.0)), sl, q, v


def run(point: Array, method: str, tolerance: float) -> Array:
    r, k, d, a, x, g, lysis, y, l0, s0 = point.tolist()

    def slopes(_time: float, state: Array) -> list[float]:
        lysogens, s, sl, q, v = populations(state)
        n = lysogens + s + sl
        growth, infections = r * (1 - n / k) - d, a * v * s
        return [
            growth - x,
            growth - a * v,
            (growth - x) * sl + g * infections,
            x * (lysogens + sl) + (1 - g) * infections - (lysis + d) * q,
            y * lysis * q - a * v * (n + q) - d * v,
        ]

    def jacobian(_time: float, state: Array) -> list[list[float]]:
        lysogens, s, sl, q, v = populations(state)
        n, c, av = lysogens + s + sl, -r / k, a * v
        return [
            [c * lysogens, c * s, c, 0, 0],
            [c * lysogens, c * s, c, 0, -a],
            [c * lysogens * sl, (c * sl + g * av) * s, r + c * (n + sl) - d - x, 0, g * a * s],
            [x * lysogens, (1 - g) * av * s, x, -lysis - d, (1 - g) * a * s],
            [-av * lysogens, -av * s, -av, y * lysis - av, -a * (n + q) - d],
        ]

    start = [log(l0), log(s0), 0, 0, 0]
    solution = solve_ivp(
        slopes, (0, 500), start, method, jac=jacobian, rtol=tolerance, atol=tolerance
    )
    sizes = populations(solution.y[:, -1])
    outputs = np.log10(1 + np.abs([*sizes, sum(sizes[:3])]))
    return np.asarray(outputs if solution.success else np.full(6, np.inf))
