"""Exact Shapley effects of linear Gaussian models beside one NumPy solve a subset."""

import os

import numpy as np
from support import best_seconds, build, cpu_name, output_of, print_table


def numpy_seconds(inputs: int, sample: int = 20_000) -> float:
    """The time of 2^inputs solves, from a random sample. Listing the subsets is not counted."""
    rng = np.random.default_rng(0)
    root, beta = rng.normal(size=(inputs, inputs)), rng.normal(size=inputs)
    covariance = root @ root.T
    with_output = covariance @ beta
    subsets = [np.flatnonzero(rng.random(inputs) < 0.5) for _ in range(sample)]

    def solve_all() -> list[float]:
        explained = []
        for given in subsets:
            c = with_output[given]
            explained.append(float(c @ np.linalg.solve(covariance[given[:, None], given], c)))
        return explained

    return best_seconds(solve_all, 3) / sample * 2.0**inputs


def main() -> None:
    print(cpu_name())
    binary = build("bench-linear")

    def ours(groups: int, size: int, threads: int = 1) -> list[float]:
        tries = [output_of(binary, groups, size, threads).split() for _ in range(3)]
        return [min(map(float, figure)) for figure in zip(*tries, strict=True)]

    lines, cores = [], os.cpu_count() or 1
    for inputs in (20, 24, 30):
        reading, effects, _ = ours(1, inputs)
        _, parallel, kilobytes = ours(1, inputs, cores)
        one, theirs = reading + effects, numpy_seconds(inputs)
        times = [f"{seconds:.3g} s" for seconds in (one, reading + parallel)]
        memory = f"{kilobytes / 1000:.1f} MB"
        lines.append([str(inputs), *times, memory, f"{theirs:,.0f} s", f"{theirs / one:,.0f}"])
    header = ["Inputs", "1 thread", f"{cores} threads", "Peak memory", "NumPy", "Ratio, 1 thread"]
    print_table(header, lines)

    lines = [[str(n), *(f"{s * 1e6:,.1f} µs" for s in ours(n, 10)[:2])] for n in (1, 100)]
    print_table(["Groups of 10", "Reading and factoring the matrix", "Shapley effects"], lines)
    print(output_of(binary, "paper"))


if __name__ == "__main__":
    main()
