"""OpenTURNS' sparse chaos and Gaussian processes, on the benchmark's runs."""

import json
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import openturns as ot
from scipy.spatial.distance import cdist
from scipy.stats import qmc
from surrogate.cases import CACHE, Array, Case, Law, moments

# The chaos chooses among the first so many terms.
CANDIDATES = 500
# A process has no indices of its own, so they come from so many pick-freeze rows of its mean.
ROWS = 2**14
# The bounds of a process's lengths, in standard deviations of the input.
SHORTEST, LONGEST = 0.05, 100.0

Fit = tuple[float, Array]
"""The seconds that the fit took, and its shares."""

ot.TBB.SetThreadsNumber(1)
ot.Log.Show(ot.Log.NONE)
# It is then far faster than with its default, which decomposes the matrix anew for every term.
ot.ResourceMap.SetAsString("LeastSquaresMetaModelSelection-DecompositionMethod", "Cholesky")


def distribution(law: Law) -> ot.Distribution:
    kinds = {
        "uniform": ot.Uniform,
        "normal": ot.Normal,
        "log_normal": ot.LogNormal,
        "triangular": ot.Triangular,
        "gumbel": lambda location, scale: ot.Gumbel(scale, location),
    }
    whole = kinds[law.kind](*map(float, law.parameters))
    if law.low is None:
        return whole
    if law.high is None:
        return ot.TruncatedDistribution(whole, float(law.low), ot.TruncatedDistribution.LOWER)
    return ot.TruncatedDistribution(whole, ot.Interval(float(law.low), float(law.high)))


def chaos(norm: float, case: Case, x: Array, y: Array) -> Fit:
    """LARS with corrected leave-one-out, on terms in the order of a hyperbolic `norm`."""
    laws = [distribution(law) for law in case.laws]
    order = ot.HyperbolicAnisotropicEnumerateFunction(len(laws), norm)
    if norm == 1:
        order = ot.LinearEnumerateFunction(len(laws))
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    fit = ot.FunctionalChaosAlgorithm(
        ot.Sample(x.T),
        ot.Sample(y[:, None]),
        ot.JointDistribution(laws),
        ot.FixedStrategy(ot.OrthogonalProductPolynomialFactory(laws, order), CANDIDATES),
        ot.LeastSquaresStrategy(selection),
    )
    start = time.process_time()
    fit.run()
    seconds, indices = time.process_time() - start, ot.FunctionalChaosSobolIndices(fit.getResult())
    kinds = (indices.getSobolIndex, indices.getSobolTotalIndex)
    return seconds, np.array([index(j) for index in kinds for j in range(len(laws))])


def process(is_matern: bool, optimiser: str, case: Case, x: Array, y: Array) -> Fit:
    """Maximum likelihood on standardised runs, with a constant mean."""
    d, centre, spread = len(x), x.mean(axis=1), x.std(axis=1)
    points = (x.T - centre) / spread
    lengths = [max(1, d**0.5 / 2)] * d
    kernel = ot.MaternModel(lengths, [1.0], 2.5) if is_matern else ot.SquaredExponential(lengths)
    kernel.setNuggetFactor(1e-10)
    outputs = ot.Sample(((y - y.mean()) / y.std())[:, None])
    ot.ResourceMap.SetAsString("GaussianProcessFitter-DefaultOptimizationAlgorithm", optimiser)
    constant = ot.ConstantBasisFactory(d).build()
    fitter = ot.GaussianProcessFitter(ot.Sample(points), outputs, kernel, constant)
    fitter.setOptimizationBounds(ot.Interval([SHORTEST] * d, [LONGEST] * d))
    start = time.process_time()
    fitter.run()
    regression = ot.GaussianProcessRegression(fitter.getResult())
    regression.run()
    seconds, result = time.process_time() - start, regression.getResult()

    # NumPy evaluates the mean many times faster than OpenTURNS, against which it is checked.
    fitted = result.getCovarianceModel()
    scale = np.array(fitted.getScale())
    weights = np.ravel(result.getCovarianceCoefficients()) * fitted.getAmplitude()[0] ** 2

    def mean(squares: Array) -> Array:
        if not is_matern:
            return np.asarray(np.exp(-squares / 2) @ weights)
        r = np.sqrt(5 * np.abs(squares))
        return np.asarray(((1 + r + r * r / 3) * np.exp(-r)) @ weights)

    u = qmc.Sobol(2 * d, rng=1).random(ROWS).T
    a, b = ((case.values(half).T - centre) / spread / scale for half in np.split(u, 2))
    runs = points / scale

    def outputs_of(a: Array, b: Array) -> Array:
        from_a = cdist(a, runs, "sqeuclidean")
        moves = ((b - a)[:, [j]] * ((b + a)[:, [j]] - 2 * runs[:, j]) for j in range(d))
        mixed = [mean(from_a + move) for move in moves]
        return np.array([mean(from_a), mean(cdist(b, runs, "sqeuclidean")), *mixed])

    found = np.hstack(list(map(outputs_of, np.split(a, 128), np.split(b, 128))))
    theirs = np.ravel(result.getMetaModel()(ot.Sample(a[:16] * scale)))
    assert np.ptp(theirs - found[0, :16]) < 1e-3, "the copy of the process differs from it"
    found -= found[:2].mean()
    sums = moments(found[0], found[1], found[2:])
    return seconds, sums[1:] / sums[0]


METHODS: dict[str, Callable[[Case, Array, Array], Fit]] = {
    "full chaos": partial(chaos, 1.0),
    "hyperbolic chaos": partial(chaos, 0.5),
    "squared exponential": partial(process, False, "Cobyla"),
    "Matérn": partial(process, True, "Cobyla"),
    # The default optimiser often stops near its start. TNC takes longer, and fits far better.
    "squared exponential by TNC": partial(process, False, "TNC"),
    "Matérn by TNC": partial(process, True, "TNC"),
}
DEFAULTS = [method for method in METHODS if "TNC" not in method]
THOROUGH = [method for method in METHODS if "TNC" in method or "chaos" in method]


def fits(case: Case, runs: int, seed: int) -> dict[str, Fit]:
    """Each method's fit to one sample. It is made once, and kept under target/."""
    path = CACHE / f"{case.name}, {runs} runs, seed {seed}.json"
    if not path.exists():
        x, y = case.runs("sobol", runs, seed)
        made = {name: method(case, x, y) for name, method in METHODS.items()}
        CACHE.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({name: (s, v.tolist()) for name, (s, v) in made.items()}))
    return {name: (s, np.array(v)) for name, (s, v) in json.loads(path.read_text()).items()}
