"""Print scipy_values.txt: for each distribution, its mean and its quantiles by SciPy."""

from decimal import Decimal, getcontext
from math import exp, inf, pi
from typing import Any

from scipy import stats

SCORES = [2**-53, 1e-9, 0.001, 0.3, 0.5, 0.9, 1 - 1e-6, 1 - 2**-53]
SHAPES = [1e-3, 0.1, 1, 2.5, 40, 1e6]


def polish(a: int, guess: float, u: float) -> float:
    """Take a Newton step in 40 digits: far below a large shape, SciPy's gamma has only 10."""
    getcontext().prec = 40
    x, shape = Decimal(guess), Decimal(a)
    stirling = (Decimal(2 * pi) * shape).ln() / 2 + 1 / (12 * shape)
    term = (shape * (x / shape).ln() + shape - x - stirling).exp()
    density, below = term * shape / x, term
    for k in range(1, 20_000):
        term *= x / (shape + k)
        below += term
    return float(x - (below - Decimal(u)) / density)


def show(name: str, law: Any) -> None:
    """Print one line. The upper tail is asked for by its own probability, which is exact."""
    quantiles = [law.ppf(u) if u <= 0.5 else law.isf(1 - u) for u in SCORES]
    if name == "gamma 1000000.0 3":
        quantiles[:2] = [3 * polish(10**6, quantiles[k] / 3, SCORES[k]) for k in range(2)]
    print(name, ":", *(repr(float(x)) for x in [law.mean(), *quantiles]))


print(*SCORES)
show("uniform -2 5", stats.uniform(-2, 7))
show("log_uniform 1e-6 30", stats.loguniform(1e-6, 30))
show("normal 0 1", stats.norm())
show("normal 30 8", stats.norm(30, 8))
show("log_normal 7.71 1.0056", stats.lognorm(1.0056, scale=exp(7.71)))
show("triangular 49 49.5 51", stats.triang(0.25, 49, 2))
show("triangular 1 1 3", stats.triang(0, 1, 2))
show("triangular 1 3 3", stats.triang(1, 1, 2))
show("weibull 0.3 2", stats.weibull_min(0.3, scale=2))
show("weibull 5 2", stats.weibull_min(5, scale=2))
show("exponential 4", stats.expon(scale=0.25))
show("gumbel 1013 558", stats.gumbel_r(1013, 558))
show("beta 2 3 10 14", stats.beta(2, 3, 10, 4))
# SciPy loses digits in an open upper tail, so the open tails here are lower ones.
for low, high in [(-1, 2), (-inf, -10), (-inf, -30), (8, 8.5)]:
    show(f"truncated_normal {low} {high}", stats.truncnorm(low, high))
for a in [*SHAPES, 0.5, 9.9, 10, 1e3]:
    show(f"gamma {a} 3", stats.gamma(a, scale=3))
for a in SHAPES:
    for b in SHAPES:
        show(f"beta {a} {b} 0 1", stats.beta(a, b))
