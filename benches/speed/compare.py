"""Whole studies against NumPy, OpenTURNS, SALib and SciPy; and how time and memory grow.

Arguments: any of `numpy`, `peers`, `memory` and `applications`; by default all.
The command's times are those of the whole process. Those in Python leave out its start and imports.
"""

import re
import subprocess
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path

import numpy as np
from speed import peers
from studies import Array, example, g_formula, unit_study
from support import best_seconds, build, built_package, cpu_name, print_table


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


@cache
def command_seconds(gsa: Path, study: str, flags: str) -> list[float]:
    """On one thread, and on two."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(study)
        commands = (command_line(gsa, f"{flags} --threads {threads}") for threads in (1, 2))
        runs = (partial(subprocess.run, command, cwd=folder, check=True) for command in commands)
        return [best_seconds(run, 15) for run in runs]


@cache
def package_seconds(design: str, rows: int) -> float:
    import mobius_gsa  # It can be imported only once the wheel is built.

    study = partial(mobius_gsa.run, peers.of_points, peers.PROBLEM, design=design, n=rows)
    check_totals(study().total, rows)
    return best_seconds(study, 15)


def check_totals(totals: Array, rows: int) -> None:
    """A time counts only for a right answer. The bound allows for random rows."""
    if not np.abs(totals - peers.CASE.truth["total"]).max() < 5 / np.sqrt(rows):
        raise RuntimeError(f"the total indices are wrong: {totals}")


def cells(peer: float, ours: list[float]) -> list[str]:
    return [f"{1e3 * peer:,.1f} ms", *(f"{1e3 * own:.1f} ms, {peer / own:.3g}×" for own in ours)]


def against_numpy(gsa: Path) -> None:
    peer = min(best_seconds(partial(peers.numpy_runs, 12, 4096, k), 2) for k in (2, 8, 64))
    flat = " * ".join(f"(abs(4*x{j} - 2) + {j}) / (1 + {j})" for j in range(12))
    forms = {"Each factor in brackets": g_formula(range(12)), "No such brackets": flat}
    lines = (
        [label, *cells(peer, command_seconds(gsa, unit_study(12, text), "--design full -n 4096"))]
        for label, text in forms.items()
    )
    print_table(["Formula", "NumPy", "Command, 1 thread", "Command, 2 threads"], lines)


def against_peers(gsa: Path) -> None:
    def line(design: str, rows: int, peer: str, intervals: str, ways: peers.Ways) -> list[str]:
        for way in ways:
            check_totals(way(), rows)
        theirs = min(best_seconds(way, 2 if best_seconds(way, 1) > 1 else 15) for way in ways)
        command = command_seconds(gsa, peers.CASE.study, f"--design {design} -n {rows}")
        ours = [*command, package_seconds(design, rows)]
        return [f"`{design}`, {rows:,} rows", peer, intervals, *cells(theirs, ours)]

    many, some, few, resamples = 65536, 16384, 1024, peers.RESAMPLES
    races = [
        ("saltelli", some, "SALib", "bootstrap", peers.salib(some, resamples)),
        ("saltelli", some, "SALib", "none", peers.salib(some, 2)),
        ("radial", many, "OpenTURNS", "asymptotic", peers.openturns(many)),
        ("radial", many, "SciPy", "none", peers.scipy_of_function(many)),
        ("radial", many, "SciPy, given outputs", "none", peers.scipy_of_outputs(many)),
        ("radial", few, "SciPy", "bootstrap", peers.scipy_of_function(few, resamples)),
        ("radial", few, "SciPy, given outputs", "none", peers.scipy_of_outputs(few)),
    ]
    ours = ["Command, 1 thread", "Command, 2 threads", "Python package"]
    header = ["Study", "Peer", "Its intervals", "Its time", *ours]
    print_table(header, (line(*race) for race in races))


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
    if "numpy" in parts:
        against_numpy(gsa)
    if "peers" in parts:
        with built_package() as folder:
            sys.path.insert(0, folder)
            against_peers(gsa)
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
