"""Whole studies against NumPy, OpenTURNS and SALib; and how time and memory grow.

Arguments: any of `numpy`, `peers`, `memory` and `applications`; by default all.
Our times are those of the whole `gsa` process. The peers' leave out Python's start and imports.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openturns as ot
from SALib.analyze import sobol as salib_analyze
from SALib.sample import sobol as salib_sample
from studies import Case, example, g_formula, g_function, unit_study
from support import best_seconds, build, cpu_name, print_table


def command_line(gsa: Path, flags: str) -> list[str]:
    return [str(gsa), "run", "study.toml", "-o", "result.json", *flags.split()]


def measure(gsa: Path, study: str, flags: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one `gsa run` that writes its JSON result."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(study)
        start, peak = time.perf_counter(), 0.0
        command = command_line(gsa, flags)
        with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
            # A child's `ru_maxrss` starts from its parent's, so ask for its own high-water mark.
            while process.poll() is None:
                found = re.search(
                    r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()
                )
                peak = int(found[1]) * 1024 / 1e6 if found else peak
                time.sleep(0.005)
        if process.returncode:
            raise RuntimeError(f"{command} failed")
        return time.perf_counter() - start, peak


def race(gsa: Path, label: str, study: str, flags: str, peer: float) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(study)

        def seconds(threads: int) -> float:
            command = command_line(gsa, f"{flags} --threads {threads}")
            return best_seconds(lambda: subprocess.run(command, cwd=folder, check=True), 7)

        ours = [seconds(1), seconds(2)]
    return [label, f"{peer:.2f} s", *(f"{1e3 * own:.0f} ms, {peer / own:.1f}×" for own in ours)]


def numpy_runs(d: int, rows: int, rows_at_once: int) -> None:
    """Makes the runs of the full design column by column, and does nothing with them."""
    first, second = np.random.default_rng(0).random((2, rows, d))
    masks = [(np.arange(2**d) >> j & 1).astype(bool) for j in range(d)]
    for start in range(0, rows, rows_at_once):
        part, y = slice(start, start + rows_at_once), np.ones((rows_at_once, 2**d))
        for j, mask in enumerate(masks):
            x = np.where(mask, second[part, j, None], first[part, j, None])
            y *= (np.abs(4 * x - 2) + j) / (1 + j)


def against_numpy(gsa: Path) -> list[list[str]]:
    peer = min(best_seconds(lambda k=k: numpy_runs(12, 4096, k), 2) for k in (2, 8, 64))  # type: ignore[misc]
    flat = " * ".join(f"(abs(4*x{j} - 2) + {j}) / (1 + {j})" for j in range(12))
    forms = {"NumPy, `full`": g_formula(range(12)), "the same, factors not bracketed": flat}
    return [
        race(gsa, label, unit_study(12, formula), "--design full -n 4096", peer)
        for label, formula in forms.items()
    ]


def with_openturns(d: int, rows: int) -> None:
    model = ot.SymbolicFunction([f"x{j}" for j in range(d)], [g_formula(range(d))])
    x = ot.SobolIndicesExperiment(ot.JointDistribution([ot.Uniform(0, 1)] * d), rows).generate()
    algorithm = ot.SaltelliSensitivityAlgorithm(x, model(x), rows)
    algorithm.setUseAsymptoticDistribution(True)
    algorithm.getFirstOrderIndicesInterval()
    algorithm.getTotalOrderIndicesInterval()


def with_salib(case: Case, rows: int) -> None:
    y = case.function(salib_sample.sample(case.problem(), rows, seed=1))
    salib_analyze.analyze(case.problem(), y, seed=1)


def against_peers(gsa: Path) -> list[list[str]]:
    case = g_function(range(10))
    openturns = best_seconds(lambda: with_openturns(10, 65536), 3)
    salib = best_seconds(lambda: with_salib(case, 16384), 2)
    return [
        race(gsa, "OpenTURNS, `radial`", case.study, "--design radial -n 65536", openturns),
        race(gsa, "SALib, `saltelli`", case.study, "--design saltelli -n 16384", salib),
    ]


def costs(gsa: Path, studies: list[tuple[str, str, str]]) -> None:
    measured = ((label, flags, *measure(gsa, study, flags)) for label, study, flags in studies)
    lines = (
        [a, f"`{b}`", f"{seconds:.2f} s", f"{peak:.0f} MB"] for a, b, seconds, peak in measured
    )
    print_table(["Model", "Flags", "Time", "Peak memory"], lines)


def main() -> None:
    gsa, parts = (
        build("gsa-cli", "gsa"),
        sys.argv[1:] or ["numpy", "peers", "memory", "applications"],
    )
    print(cpu_name())
    races = against_numpy(gsa) if "numpy" in parts else []
    races += against_peers(gsa) if "peers" in parts else []
    if races:
        print_table(["Peer and design", "Peer", "Ours, 1 thread", "Ours, 2 threads"], races)
    if "memory" in parts:
        g20 = ("g-function, 20 inputs", unit_study(20, g_formula(range(20))))
        wide = (
            "Σ xj/j, 400 inputs",
            unit_study(400, "+".join(f"x{j}/{j + 1}" for j in range(400))),
        )
        full = [
            "--design full -n 64",
            "--design full -n 1024",
            "--design full -n 64 --sampler random",
        ]
        radial = ["--design radial -n 5000", "--design radial -n 50000"]
        costs(gsa, [(*g20, flags) for flags in full] + [(*wide, flags) for flags in radial])
    if "applications" in parts:
        sizes = {"cell-fate": "-n 1000", "phage-lambda": "-n 5000"}
        costs(gsa, [(name, example(name), flags) for name, flags in sizes.items()])


if __name__ == "__main__":
    main()
