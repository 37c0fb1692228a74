"""The models of the benchmark. Their true shares owe nothing to the product's code."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from scipy.stats import qmc
from support import ROOT

Array = NDArray[np.float64]
CACHE = ROOT / "target" / "surrogate"
# The rows of the pick-freeze estimate that stands in where there is no closed form.
TRUTH_ROWS, TRUTH_CHUNK = 2**22, 2**15


@dataclass(frozen=True)
class Law:
    kind: str
    parameters: tuple[float, ...]
    low: float | None = None
    high: float | None = None

    def quantile(self, u: Array) -> Array:
        a, b = self.parameters[0], self.parameters[-1]
        match self.kind:
            case "uniform":
                return a + (b - a) * u
            case "normal":
                law = stats.norm(a, b)
            case "log_normal":
                law = stats.lognorm(b, scale=np.exp(a))
            case "gumbel":
                law = stats.gumbel_r(a, b)
            case _:
                law = stats.triang((self.parameters[1] - a) / (b - a), a, b - a)
        first = 0 if self.low is None else law.cdf(self.low)
        last = 1 if self.high is None else law.cdf(self.high)
        return np.asarray(law.ppf(first + (last - first) * u))


@dataclass(frozen=True)
class Case:
    name: str
    laws: list[Law]
    function: Callable[[Array], Array]
    """The model at some points, with one line for each input."""
    known: Array | None = None

    def values(self, u: Array) -> Array:
        """The inputs' values at the scores `u`, which have one line for each input."""
        inside = np.clip(u, 2.0**-40, 1 - 2.0**-40)
        return np.array([law.quantile(line) for law, line in zip(self.laws, inside, strict=True)])

    def runs(self, sampler: str, count: int, seed: int) -> tuple[Array, Array]:
        d, rng = len(self.laws), np.random.default_rng([seed, count])
        match sampler:
            case "sobol":
                u = qmc.Sobol(d, rng=rng).random_base2((count - 1).bit_length())[:count]
            case "latin":
                u = qmc.LatinHypercube(d, rng=rng).random(count)
            case _:
                u = rng.random((count, d))
        x = self.values(u.T)
        return x, self.function(x)

    @cached_property
    def truth(self) -> Array:
        """The first-order shares, and then the totals."""
        if self.known is not None:
            return self.known
        path = CACHE / f"{self.name}, truth.json"
        if not path.exists():
            CACHE.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(self.pick_freeze().tolist()))
        return np.array(json.loads(path.read_text()))

    def pick_freeze(self) -> Array:
        d = len(self.laws)
        sequence, sums = qmc.Sobol(2 * d, rng=0), np.zeros(2 * d + 1)
        centre = self.runs("sobol", TRUTH_CHUNK, 0)[1].mean()
        for _ in range(TRUTH_ROWS // TRUTH_CHUNK):
            a, b = map(self.values, np.split(sequence.random(TRUTH_CHUNK).T, 2))
            mixed = [self.function(np.vstack([a[:j], b[j], a[j + 1 :]])) for j in range(d)]
            sums += moments(self.function(a) - centre, self.function(b) - centre, mixed - centre)
        return np.asarray(sums[1:] / sums[0])


def moments(a: Array, b: Array, mixed: Array) -> Array:
    """The variance, first-order indices and totals, from the centred outputs of Saltelli's rows."""
    first, total = (b * (mixed - a)).mean(axis=1), ((mixed - a) ** 2).mean(axis=1) / 2
    return np.concatenate([[(a**2 + b**2).mean() / 2], first, total])


def uniform(*ends: float) -> list[Law]:
    return [Law("uniform", pair) for pair in zip(ends[::2], ends[1::2], strict=True)]


def normal(mean: float, variation: float) -> Law:
    return Law("normal", (mean, mean * variation))


def log_normal(mean: float, variation: float) -> Law:
    spread = float(np.log1p(variation**2))
    return Law("log_normal", (float(np.log(mean)) - spread / 2, spread**0.5))


def peak(mode: float, reach: float) -> Law:
    return Law("triangular", (mode - reach, mode, mode + reach))


def published(name: str) -> Array:
    known = json.loads((ROOT / "benches" / "reference.json").read_text())[name]
    return np.array(known["first_order"] + known["total"])


def of_product(parts: Array) -> Array:
    """The shares of a product of functions of one input, from their variances over mean²."""
    whole = np.prod(1 + parts)
    return np.asarray(np.concatenate([parts, parts * whole / (1 + parts)]) / (whole - 1))


def ishigami() -> Case:
    def function(x: Array) -> Array:
        return np.asarray(np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2)

    first, second, joint = (1 + np.pi**4 / 50) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
    parts = np.array([first, second, 0, first + joint, second, joint])
    return Case("Ishigami", uniform(-np.pi, np.pi) * 3, function, parts / (first + second + joint))


def borehole() -> Case:
    def flow(x: Array) -> Array:
        rw, r, tu, hu, tl, hl, length, kw = x
        resistance = np.log(r / rw) * (1 + tu / tl) + 2 * length * tu / (rw**2 * kw)
        return np.asarray(2 * np.pi * tu * (hu - hl) / resistance)

    well = Law("normal", (0.1, 0.0161812), 0.05, 0.15)
    reach = Law("log_normal", (7.71, 1.0056), 100, 5e4)
    aquifers = uniform(63070, 115600, 990, 1110, 63.1, 116, 700, 820, 1120, 1680, 9855, 12045)
    return Case("borehole", [well, reach, *aquifers], flow, published("borehole"))


def piston() -> Case:
    def cycle(x: Array) -> Array:
        m, s, v0, k, p0, ta, t0 = x
        force, energy = p0 * s + 19.62 * m - k * v0 / s, p0 * v0 * ta / t0
        volume = s / (2 * k) * (np.sqrt(force**2 + 4 * k * energy) - force)
        return np.asarray(2 * np.pi * np.sqrt(m / (k + s**2 * energy / volume**2)))

    laws = uniform(30, 60, 0.005, 0.02, 0.002, 0.01, 1e3, 5e3, 9e4, 11e4, 290, 296, 340, 360)
    return Case("piston", laws, cycle, published("piston"))


def flood() -> Case:
    def cost(x: Array) -> Array:
        q, ks, zv, zm, hd, cb, length, width = x
        overflow = zv + (q / (width * ks * np.sqrt((zm - zv) / length))) ** 0.6 - hd - cb
        spared = np.exp(-1000 / np.minimum(overflow, -0.001) ** 4)
        return np.asarray(1 - 0.8 * spared + 0.05 * np.minimum(hd, 8))

    water = [Law("gumbel", (1013, 558), 500, 3000), Law("normal", (30, 8), 15)]
    river = [peak(50, 1), peak(55, 1), *uniform(7, 9), peak(55.5, 0.5), peak(5000, 10)]
    return Case("flood", [*water, *river, peak(300, 5)], cost, published("flood"))


def plate() -> Case:
    def strength(x: Array) -> Array:
        width, thickness, stress, modulus, deflection, residual = x
        slenderness = width / thickness * np.sqrt(stress / modulus)
        perfect = (2.1 - 0.9 / slenderness) / slenderness
        flaws = (1 - 0.75 * deflection / slenderness) * (1 - 2 * thickness * residual / width)
        return np.asarray(perfect * flaws)

    laws = [normal(23.808, 0.028), log_normal(0.525, 0.044), log_normal(44.2, 0.1235)]
    laws += [normal(28623, 0.076), normal(0.35, 0.05), normal(5.25, 0.07)]
    return Case("plate buckling", laws, strength)


def g_function(a: Sequence[float]) -> Case:
    weights = np.array(a, dtype=float)

    def function(x: Array) -> Array:
        return np.asarray(((np.abs(4 * x.T - 2) + weights) / (1 + weights)).prod(axis=1))

    shares = of_product(1 / (3 * (1 + weights) ** 2))
    return Case(f"g-function of {len(a)}", uniform(0, 1) * len(a), function, shares)


def two_waves() -> Case:
    def function(x: Array) -> Array:
        return np.asarray(np.sin(x[0] + x[1]) + 0.4 * np.cos(x[2] + x[3]))

    return Case("two waves", uniform(-1, 1) * 4, function)


def steps() -> Case:
    edges, heights = np.array([0.3, 0.6, 0.45, 0.7, 0.2, 0.55]), 2.0 ** -np.arange(-1, 5)

    def function(x: Array) -> Array:
        return np.asarray((1 + heights * (edges < x.T)).prod(axis=1))

    parts = heights**2 * edges * (1 - edges) / (1 + heights * (1 - edges)) ** 2
    return Case("product of steps", uniform(0, 1) * 6, function, of_product(parts))


def exponential() -> Case:
    rates = np.array([0.7, 0.5, 0.3, 0.2, 0.1])
    laws, shares = [Law("normal", (0, 1))] * 5, of_product(np.expm1(rates**2))
    return Case("log-normal output", laws, lambda x: np.exp(rates @ x), shares)


def friedman() -> Case:
    def function(x: Array) -> Array:
        curved = 10 * np.sin(np.pi * x[0] * x[1]) + 20 * (x[2] - 0.5) ** 2
        return np.asarray(curved + 10 * x[3] + 5 * x[4])

    return Case("Friedman", uniform(0, 1) * 10, function)


def decay() -> Case:
    slopes = 1.5 / np.arange(1, 51)

    def function(x: Array) -> Array:
        return np.asarray((1 + slopes * (x.T**2 - 1 / 3)).prod(axis=1))

    return Case("product of 50", uniform(0, 1) * 50, function, of_product(slopes**2 * 4 / 45))


def wing() -> Case:
    def weight(x: Array) -> Array:
        area, fuel, aspect, sweep, pressure, taper, chord, load, gross, paint = x
        cosine = np.cos(np.radians(sweep))
        shape = (aspect / cosine**2) ** 0.6 * taper**0.04 * (100 * chord / cosine) ** -0.3
        size = area**0.758 * fuel**0.0035 * pressure**0.006 * (load * gross) ** 0.49
        return np.asarray(0.036 * shape * size + area * paint)

    laws = uniform(150, 200, 220, 300, 6, 10, -10, 10, 16, 45, 0.5, 1, 0.08, 0.18, 2.5, 6)
    return Case("wing weight", laws + uniform(1700, 2500, 0.025, 0.08), weight)


def critical_path() -> Case:
    def duration(x: Array) -> Array:
        a, b, c, d, e, f = x
        return np.asarray(np.maximum(np.maximum(a + b, c) + d, a + e) + f)

    return Case("critical path", uniform(1, 4, 2, 4, 3, 8, 1, 3, 3, 8, 1, 2), duration)


def threshold() -> Case:
    def function(x: Array) -> Array:
        return np.asarray((x[0] + 0.5 * x[1] > 0.8) * (1 + x[2]) + x[3])

    return Case("slanted threshold", uniform(0, 1) * 4, function)


def dose() -> Case:
    def function(x: Array) -> Array:
        concentration, intake, days, mass, background = x
        return np.asarray(concentration * intake * days / (365 * mass) + background)

    laws = [log_normal(2, 0.9), log_normal(1.4, 0.5), *uniform(180, 365), log_normal(70, 0.2)]
    return Case("dose", [*laws, log_normal(0.02, 0.4)], function)


def oscillation() -> Case:
    rates = 2.5 * 0.75 ** np.arange(30)
    squares = np.sinc(rates / (2 * np.pi)) ** 2
    # Each row picks the inputs of one closed index: all, each alone, and all but each.
    picked = np.vstack([np.ones(30), np.eye(30), 1 - np.eye(30)]) > 0
    # With |E exp(irx)|² = squares, and cos²θ = (1 + cos 2θ)/2 about the mean phase.
    doubled = np.cos(2 + rates.sum()) * np.where(picked, np.sinc(rates / np.pi), squares).prod(1)
    second_moments = (np.where(picked, 1, squares).prod(axis=1) + doubled) / 2
    closed = second_moments - np.cos(1 + rates.sum() / 2) ** 2 * squares.prod()
    shares = np.concatenate([closed[1:31], closed[0] - closed[31:]]) / closed[0]
    return Case("oscillation of 30", uniform(0, 1) * 30, lambda x: np.cos(1 + rates @ x), shares)


def robot_arm() -> Case:
    def reach(x: Array) -> Array:
        angles, lengths = np.split(x, 2)
        return np.asarray(np.abs((lengths * np.exp(1j * angles.cumsum(axis=0))).sum(axis=0)))

    return Case("robot arm", uniform(0, 2 * np.pi) * 4 + uniform(0, 1) * 4, reach)


def bratley() -> Case:
    signs = (-1.0) ** np.arange(1, 9)
    return Case("Bratley's sum", uniform(0, 1) * 8, lambda x: signs @ x.cumprod(axis=0))


def epidemic() -> Case:
    def beds(x: Array) -> Array:
        """From the peak of an SIR epidemic, which has none if each case makes under one more."""
        contacts, risk, days, immune, admitted, stay = x
        growth = np.maximum(contacts * risk * days * (1 - immune), 1)
        return np.asarray((1 - immune) * (1 - (1 + np.log(growth)) / growth) * admitted * stay)

    laws = [log_normal(10, 0.3), *uniform(0.02, 0.06, 3, 8, 0, 0.6), peak(0.03, 0.015)]
    return Case("epidemic's peak", [*laws, log_normal(8, 0.25)], beds)


def newsvendor() -> Case:
    def profit(x: Array) -> Array:
        market, share, order, spoilt, price, cost, salvage = x
        stock = order * (1 - spoilt)
        sold = np.minimum(market * share, stock)
        return np.asarray(price * sold + salvage * (stock - sold) - cost * order)

    laws = [log_normal(1000, 0.35), *uniform(0.08, 0.16, 80, 160, 0, 0.2), normal(10, 0.08)]
    return Case("newsvendor", laws + uniform(4, 6, 0, 2), profit)


def pumps() -> Case:
    def cost(x: Array) -> Array:
        flow, capacity, price, head, efficiency = x
        return np.asarray(np.ceil(flow / capacity) * price + 0.004 * flow * head / efficiency)

    laws = [log_normal(100, 0.3), *uniform(40, 70, 15, 25, 20, 50, 0.6, 0.85)]
    return Case("whole pumps", laws, cost)


def tuning() -> list[Case]:
    """The models on which the method's constants were chosen."""
    smooth = [ishigami(), borehole(), piston(), plate(), two_waves(), friedman(), decay()]
    kinked = [g_function([0, 0.5, 3, 9, 99, 99]), g_function([0, 0.5, 1, 2, 4, 9] + [99] * 14)]
    slanted = [oscillation(), critical_path(), threshold()]
    return [*smooth, flood(), *kinked, steps(), exponential(), *slanted]


def held_out() -> list[Case]:
    """The models that are set aside from all tuning. Never choose a constant by them."""
    smooth = [wing(), bratley(), robot_arm(), dose()]
    return [*smooth, g_function(range(10)), epidemic(), newsvendor(), pumps()]
