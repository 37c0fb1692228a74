"""The surrogate beside OpenTURNS' sparse chaos and Gaussian processes.

Name some of `error`, `coverage`, `time` and `scale` to run only those.
"""

import argparse
import json
import os
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from support import build, cpu_name, print_table
from surrogate import peer
from surrogate.cases import Array, Case, g_function, held_out, tuning, uniform

# Smaller errors count as this, and larger ratios of errors as that.
LEAST_ERROR, LARGEST_RATIO = 1e-4, 30
# Only the intervals of larger shares are counted.
LEAST_SHARE = 0.01
# With so many inputs the peer takes minutes for each seed.
LARGE = 20
SAMPLERS = ["sobol", "latin", "random"]

Arguments = argparse.Namespace


@cache
def fitter() -> Path:
    return build("bench-surrogate")


def fit(case: Case, x: Array, outputs: Array) -> Any:
    """Our fit of one table, on one thread and in a process of its own."""
    table = {
        "laws": [asdict(law) for law in case.laws],
        "points": x.tolist(),
        "outputs": np.atleast_2d(outputs).tolist(),
        "truth": case.truth.tolist(),
    }
    done = subprocess.run(
        [fitter()], input=json.dumps(table), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(done.stdout)


def ours(case: Case, sampler: str, runs: int, seeds: Iterable[int]) -> list[Any]:
    return [fit(case, *case.runs(sampler, runs, seed)) for seed in seeds]


def field(fits: list[Any], name: str) -> Array:
    return np.array([one[name] for one in fits])


def rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def ratio(theirs: float, own: float) -> float:
    return min(LARGEST_RATIO, max(theirs, LEAST_ERROR) / max(own, LEAST_ERROR))


def geometric_mean(values: Array) -> Array:
    return np.asarray(np.exp(np.log(values).mean(axis=0)))


def chosen(arguments: Arguments) -> dict[str, list[Case]]:
    """The models of each set whose names start with one of the given words."""
    starts = tuple(arguments.models or [""])
    sets = {"tuning": tuning(), "held-out": held_out()}
    kept = {name: [x for x in sets[name] if x.name.startswith(starts)] for name in arguments.sets}
    return {name: cases for name, cases in kept.items() if cases}


def seeds_of(arguments: Arguments, usual: int) -> range:
    return range(arguments.first_seed, arguments.first_seed + (arguments.seeds or usual))


def error(arguments: Arguments) -> None:
    """The root mean square error of first-order and total shares, on Sobol' points."""
    seeds = seeds_of(arguments, 10)
    for runs in arguments.runs or [64, 128, 256, 1024]:
        lines: list[list[str]] = []
        gains: dict[str, list[list[float]]] = {}
        for name, cases in chosen(arguments).items():
            for case in cases:
                own_seeds = seeds[: arguments.large_seeds] if len(case.laws) >= LARGE else seeds
                fits = [peer.fits(case, runs, seed) for seed in own_seeds]
                theirs = {
                    method: rms(np.array([one[method][1] for one in fits]) - case.truth)
                    for method in peer.METHODS
                }
                best = min(theirs, key=theirs.__getitem__)
                usual = min(theirs[method] for method in peer.DEFAULTS)
                shares = field(ours(case, "sobol", runs, own_seeds), "shares")
                own = rms(shares[..., 1] - case.truth)
                gain = [ratio(theirs[best], own), ratio(usual, own)]
                gains.setdefault(name, []).append(gain)
                errors = [f"{value:.1e}" for value in (own, theirs[best])]
                lines.append([case.name, *errors, best, *(f"{value:.1f}" for value in gain)])
            lines.append(summary(name, gains[name]))
        lines.append(summary("all", sum(gains.values(), [])))
        print(f"\n{runs} runs, seeds {seeds[0]} to {seeds[-1]}")
        print_table(["Model", "Ours", "Peer", "Its method", "Ratio", "Without TNC"], lines)


def summary(name: str, gains: list[list[float]]) -> list[str]:
    means = (f"**{mean:.2f}**" for mean in geometric_mean(np.array(gains)))
    return [f"**Geometric mean, {name}**", "", "", "", *means]


def coverage(arguments: Arguments) -> None:
    """How often 95% intervals cover and 5% tests reject, and how wide the intervals are."""
    seeds = seeds_of(arguments, 100)
    for runs in arguments.runs or [128]:
        lines, everything = [], []
        for name, cases in chosen(arguments).items():
            trials = [honesty(case, arguments.samplers, runs, seeds) for case in cases]
            lines += [[x.name, *cells([one])] for x, one in zip(cases, trials, strict=True)]
            lines.append([f"**All {name}**", *cells(trials)])
            everything += trials
        lines.append(["**All**", *cells(everything)])
        print(f"\n{runs} runs, seeds {seeds[0]} to {seeds[-1]} of {', '.join(arguments.samplers)}")
        tests = ["Shown above the truth", "Shown to interact, falsely", "Taken for unfair"]
        print_table(["Model", "Coverage", "Width ÷ needed", *tests], lines)


def honesty(case: Case, samplers: list[str], runs: int, seeds: range) -> list[list[float]]:
    """For each sampler and share: its coverage, its relative width, and its tests' rejections."""
    counted, (first_order, total) = case.truth > LEAST_SHARE, np.split(case.truth, 2)
    found: list[list[float]] = [[], [], [], [], []]
    for sampler in samplers:
        fits = ours(case, sampler, runs, seeds)
        low, value, high = np.moveaxis(field(fits, "shares"), -1, 0)
        # A normal error of this size would call for 1.96 of it on each side.
        needed = 2 * np.maximum(1.96 * np.sqrt(((value - case.truth) ** 2).mean(0)), LEAST_ERROR)
        found[0] += list(((low <= case.truth) & (case.truth <= high)).mean(axis=0)[counted])
        found[1] += list((np.median(high - low, axis=0) / needed)[counted])
        found[2] += list((field(fits, "above_truth") < 0.05).mean(axis=0)[counted])
        is_additive = np.abs(total - first_order) < 1e-7
        found[3] += list((field(fits, "interaction") < 0.05).mean(axis=0)[is_additive])
        found[4] += list(field(fits, "unseen") > 0)
    return found


def cells(trials: list[list[list[float]]]) -> list[str]:
    covered, widths, *tests = (np.concatenate(parts) for parts in zip(*trials, strict=True))
    levels = [f"{np.mean(rejected):.1%}" if rejected.size else "" for rejected in tests]
    return [f"{np.mean(covered):.1%}", f"{np.median(widths):.1f}", *levels]


def time(arguments: Arguments) -> None:
    """Our fit with all its lists, beside the peer's two chaos fits and two processes."""
    seeds = seeds_of(arguments, 1)
    for runs in arguments.runs or [256, 1024]:
        lines = []
        for case in sum(chosen(arguments).values(), []):
            own = field(ours(case, "sobol", runs, seeds), "seconds").mean()
            fits = [peer.fits(case, runs, seed) for seed in seeds]
            theirs = [
                sum(one[method][0] for one in fits for method in methods) / len(seeds)
                for methods in (peer.THOROUGH, peer.DEFAULTS)
            ]
            lines.append([case.name, *(f"{seconds:.1f} s" for seconds in [own, *theirs])])
        print(f"\n{runs} runs")
        print_table(["Model", "Ours", "Peer with TNC", "Peer with its default"], lines)


def scale(arguments: Arguments) -> None:
    """Time and memory with many runs, and time with many outputs."""
    case, lines = g_function(range(20)), []
    for runs in arguments.runs or [2048, 8192, 32768, 100_000]:
        [one] = ours(case, "random", runs, [0])
        missed = rms(np.array(one["shares"])[:, 1] - case.truth)
        memory = f"{one['peak_bytes'] / 1e6:.0f} MB" if one["peak_bytes"] else ""
        lines.append([f"{runs:,}", f"{one['seconds']:.1f} s", memory, f"{missed:.1e}"])
    print_table(["Runs of 20 inputs", "Time", "Peak memory", "Error"], lines)

    def spring(x: Array) -> Array:
        start, rest, damping, stiffness, mass = x
        t = np.linspace(0.05, 10, 200)[:, None]
        swing = np.exp(-damping * t / (2 * mass)) * np.cos(np.sqrt(stiffness / mass) * t)
        return np.asarray(rest + (start - rest) * swing)

    laws = uniform(1, 2, -0.2, 0.2, 0.2, 0.6, 0.8, 1.2, 0.8, 1.2)
    case, lines = Case("spring", laws, spring, known=np.zeros(0)), []
    x, curve = case.runs("sobol", 256, 0)
    for outputs in ([100], slice(None)):
        seconds = fit(case, x, curve[outputs])["seconds"]
        lines.append([str(len(curve[outputs])), f"{seconds:.1f} s"])
    print_table(["Outputs of a damped spring, 256 runs", "Time"], lines)


def main() -> None:
    parts: dict[str, Callable[[Arguments], None]]
    parts = {part.__name__: part for part in (error, coverage, time, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--runs", type=int, nargs="+")
    parser.add_argument("--seeds", type=int)
    parser.add_argument("--large-seeds", type=int, help=f"for the error from {LARGE} inputs up")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--models", nargs="+", help="the starts of their names")
    sets = ["tuning", "held-out"]
    parser.add_argument("--sets", nargs="+", choices=sets, default=sets)
    parser.add_argument("--samplers", nargs="+", choices=SAMPLERS, default=SAMPLERS)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(parts)}")
    print(cpu_name())
    for name in arguments.parts or parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
