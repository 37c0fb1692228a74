"""Morris's method and the measures beside SALib and OpenTURNS. Arguments choose among the parts."""

import sys
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import openturns as ot
from SALib.analyze import delta, pawn
from screening import morris, truth
from screening.server import Array, Server
from support import best_seconds, cpu_name, print_table

MEASURES = ["delta", "pawn", "hsic", "rank"]
SEEDS = 400
TRIALS = 5000
RESAMPLES = 100
# At 2,048 runs it takes many minutes.
MOST_RUNS_OF_OPENTURNS = 256


def coverage_lines(server: Server) -> Iterator[list[object]]:
    for number, model in enumerate(truth.MODELS):
        true = truth.measures(number)
        for runs in (100, 1000):
            samples = np.random.default_rng(runs).random((SEEDS, runs, truth.INPUTS))
            cells = []
            for name in MEASURES:
                answers = [
                    server.measure(name, u, model(u), (100, 199, k)) for k, u in enumerate(samples)
                ]
                _, low, high, _ = np.array([answer["inputs"] for answer in answers]).T
                covered = ((true[name] >= low.T) & (true[name] <= high.T)).mean(axis=0)
                rates = [covered.mean(), covered.min()]
                cells.append(" / ".join(f"{100 * rate:.1f}" for rate in rates))
            yield [model.__name__, runs, *cells]


def coverage(server: Server) -> None:
    print_table(["Model", "Runs", *MEASURES], coverage_lines(server))


def false_alarms(server: Server) -> None:
    def line(model: Callable[[Array], Array], runs: int) -> list[object]:
        rng, counts = np.random.default_rng(runs), np.zeros(len(MEASURES))
        for seed in range(TRIALS):
            u = rng.random((runs, truth.INPUTS))
            answers = [
                server.measure(name, u[:, -1:], model(u), (0, 99, seed)) for name in MEASURES
            ]
            counts += [answer["inputs"][0][3] <= 0.05 for answer in answers]
        return [model.__name__, runs, *(f"{100 * count / TRIALS:.1f}" for count in counts)]

    print_table(["Model", "Runs", *MEASURES], [line(truth.overflow, 64), line(truth.ishigami, 512)])


def hsic_of_openturns(x: Array, y: Array) -> Array:
    kernels = [ot.SquaredExponential([column.std(ddof=1)]) for column in [*x.T, y]]
    estimator = ot.HSICEstimatorGlobalSensitivity(kernels, x, y[:, None], ot.HSICUStat())
    estimator.setPermutationSize(RESAMPLES)
    estimator.getPValuesPermutation()
    return np.array(estimator.getR2HSICIndices())


def speed_lines(server: Server, runs: int) -> Iterator[list[object]]:
    x = np.random.default_rng(0).random((runs, truth.INPUTS))
    y = truth.ishigami(x)
    problem = {"num_vars": truth.INPUTS, "names": list("abcd"), "bounds": [[0, 1]] * truth.INPUTS}

    def of_salib(method: str, key: str) -> Array:
        return np.array(delta.analyze(problem, x, y, RESAMPLES, method=method, seed=1)[key])

    # Each peer's values, and our half-samples and permutations.
    peers: dict[str, tuple[str, Callable[[], Array], tuple[int, int]]] = {
        "delta": ("SALib", lambda: of_salib("delta", "delta_raw"), (RESAMPLES, RESAMPLES)),
        "pawn": ("SALib", lambda: np.array(pawn.analyze(problem, x, y)["median"]), (0, 0)),
        "rank": ("SALib", lambda: of_salib("sobol", "S1"), (RESAMPLES, RESAMPLES)),
        "hsic": ("OpenTURNS", lambda: hsic_of_openturns(x, y), (0, RESAMPLES)),
    }
    if runs > MOST_RUNS_OF_OPENTURNS:
        del peers["hsic"]
    for name, (peer, theirs, resamples) in peers.items():
        answers = [server.measure(name, x, y, (*resamples, 0)) for _ in range(7)]
        ours, seconds = min(answer["seconds"] for answer in answers), best_seconds(theirs, 2)
        gap = np.abs(np.array(answers[0]["inputs"], dtype=float)[:, 0] - theirs()).max()
        times = [
            f"{1e3 * time:.3g} ms" if time < 1 else f"{time:.1f} s" for time in (seconds, ours)
        ]
        yield [name, runs, peer, *times, f"{seconds / ours:.0f}×", f"{gap:.1g}"]


def speed(server: Server) -> None:
    ot.TBB.Disable()
    warnings.simplefilter("ignore")
    header = ["Measure", "Runs", "Peer", "Its time", "Ours", "Ratio", "Largest difference"]
    print_table(header, (line for runs in (256, 2048) for line in speed_lines(server, runs)))


def memory(_: Server) -> None:
    x = np.random.default_rng(0).random((100_000, 10))
    answer = Server().measure("hsic", x, truth.log_normal(x), (0, 999, 0))
    print(f"\nHSIC of 10 inputs on 100,000 runs: {answer['seconds']:.0f} s, {answer['peak']}")


def main() -> None:
    parts = {
        "morris": morris.main,
        "coverage": coverage,
        "false-alarms": false_alarms,
        "speed": speed,
        "memory": memory,
    }
    server = Server()
    print(cpu_name())
    for name in sys.argv[1:] or parts:
        parts[name](server)


if __name__ == "__main__":
    main()
