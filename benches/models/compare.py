"""The two applications beside the same models in SciPy, on one thread."""

import time

import numpy as np
from models import cell_fate, phage_lambda
from numpy.typing import NDArray
from support import best_seconds, build, cpu_name, output_of, print_table

Array = NDArray[np.float64]


def ours(model: str, runs: int, input_count: int) -> tuple[float, Array, Array]:
    """The seconds a run, the points and their outputs."""
    seconds, *columns = output_of(build("bench-models"), model, runs).splitlines()
    table = np.loadtxt(columns).T
    return float(seconds), table[:, :input_count], table[:, input_count:]


def compare_cell_fate() -> None:
    seconds, points, fates = ours("cell-fate", 16384, 12)
    points, fates = points[:500], fates[:500]
    chain = cell_fate.Chain()
    lines = [["gsa-models", f"{seconds * 1e6:.2f}", "1", ""]]
    for ordering in cell_fate.ORDERINGS:

        def solve(ordering: cell_fate.Ordering = ordering) -> Array:
            return np.array([chain.fates(point, ordering) for point in points])

        theirs = best_seconds(solve, 3) / len(points)
        difference = f"{np.abs(solve() - fates).max():.0e}"
        lines.append(
            [f"`spsolve`, {ordering}", f"{theirs * 1e6:.0f}", f"{theirs / seconds:.0f}", difference]
        )
    print_table(["cell-fate", "µs a run", "Ratio", "Largest difference"], lines)


def compare_phage_lambda() -> None:
    seconds, points, outputs = ours("phage-lambda", 2000, 10)
    points, outputs = points[:200], outputs[:200]
    truth = np.array([phage_lambda.run(point, "LSODA", 1e-11) for point in points])

    def errors(found: Array) -> Array:
        """The median and the 99th percentile, over runs, of the error of the worst output."""
        return np.percentile(np.abs(found - truth[: len(found)]).max(axis=1), [50, 99])

    def line(name: str, run_seconds: float, found: Array) -> list[str]:
        speed = [f"{run_seconds * 1e6:.0f}", f"{run_seconds / seconds:.0f}"]
        return [name, *speed, *(f"{error:.1e}" for error in errors(found))]

    lines = [line("gsa-models", seconds, outputs)]
    for method, count in phage_lambda.METHODS:
        # Stop within a factor of 2 of our median error, so that no peer is made to overshoot it.
        for tolerance in np.logspace(-2, -9, 15):
            start = time.perf_counter()
            found = np.array([phage_lambda.run(x, method, tolerance) for x in points[:count]])
            theirs = (time.perf_counter() - start) / count
            if errors(found)[0] <= 2 * errors(outputs[:count])[0]:
                break
        lines.append(line(f"`solve_ivp`, {method}, {tolerance:.0e}", theirs, found))
    print_table(["phage-lambda", "µs a run", "Ratio", "Median error", "99th percentile"], lines)


if __name__ == "__main__":
    print(cpu_name())
    compare_cell_fate()
    compare_phage_lambda()
