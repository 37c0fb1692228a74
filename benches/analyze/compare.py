"""`gsa analyze` beside `salib analyze sobol` on a million runs, and its memory as X grows."""

import json
import math
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from SALib.sample import sobol
from SALib.util import read_param_file
from support import best_seconds, build, cpu_name, output_of, print_table

RUNS = 1_000_000
SALIB = Path(sys.executable).with_name("salib")
# Inputs, whether the sample is for second order, and the tool that writes it.
CASES = [(3, True, "SALib"), (10, False, "SALib"), (10, True, "SALib"), (10, True, "gsa")]


def g_function(points: NDArray[np.float64]) -> NDArray[np.float64]:
    outputs = np.ones(len(points))
    for a, column in enumerate(points.T):
        outputs *= (np.abs(4 * column - 2) + a) / (1 + a)
    return outputs


class Files:
    """A parameter file, a sample of it as CSV, and the sample's outputs."""

    def __init__(self, gsa: Path, folder: Path, inputs: int, second_order: bool, runs: int) -> None:
        self.gsa, self.second_order = gsa, second_order
        self.design = "saltelli" if second_order else "radial"
        self.rows = math.ceil(runs / ((2 if second_order else 1) * inputs + 2))
        self.parameters, self.x, self.y = (folder / name for name in ["p.txt", "X.csv", "Y.csv"])
        self.parameters.write_text("".join(f"x{j},0,1\n" for j in range(inputs)))

    def sample_with_salib(self) -> NDArray[np.float64]:
        """Writes X with the nine digits of `salib sample`."""
        problem = read_param_file(self.parameters)
        with warnings.catch_warnings(action="ignore"):  # The rows are no power of two.
            points = sobol.sample(problem, self.rows, calc_second_order=self.second_order, seed=1)
        np.savetxt(self.x, points, fmt="%.8e", delimiter=",")
        return np.asarray(points)

    def sample_with_gsa(self) -> NDArray[np.float64]:
        """Writes X in full precision, with a header and a `run` column."""
        array = self.x.with_suffix(".npy")
        for path in [self.x, array]:
            flags = ["--design", self.design, "-n", self.rows, "-o", path]
            quietly(self.gsa, "sample", self.parameters, *flags)
        return np.asarray(np.load(array))

    def evaluate(self, points: NDArray[np.float64]) -> None:
        g_function(points).tofile(self.y, sep="\n")

    def analyze(self, *flags: object) -> list[object]:
        return [self.gsa, "analyze", self.parameters, "-Y", self.y, "--format", "json", *flags]

    def salib_totals(self) -> list[float]:
        flags = ["-p", self.parameters, "-Y", self.y, "--max-order", 1 + self.second_order]
        lines = output_of(SALIB, "analyze", "sobol", *flags).splitlines()
        table = lines[1 : next(k for k, line in enumerate(lines) if "S1" in line)]
        return [float(line.split()[1]) for line in table]

    def megabytes(self) -> str:
        return f"{self.x.stat().st_size / 1e6:.0f} MB"


def quietly(*command: object) -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, capture_output=True, text=True)


def race(files: Files, maker: str) -> list[str]:
    files.evaluate(files.sample_with_salib() if maker == "SALib" else files.sample_with_gsa())
    with_x, without_x = files.analyze("-X", files.x), files.analyze("--design", files.design)
    theirs: list[list[float]] = []
    salib = best_seconds(lambda: theirs.append(files.salib_totals()), repeats=2)
    ours = [entry["estimate"] for entry in json.loads(output_of(*with_x))["outputs"][0]["total"]]
    np.testing.assert_allclose(ours, theirs[0], atol=0.01)

    def timed(command: list[object]) -> str:
        seconds = best_seconds(lambda: quietly(*command), repeats=2)
        return f"{seconds:.2f} s, {salib / seconds:.0f}×"

    return [f"{maker}, {files.megabytes()}", f"{salib:.1f} s", timed(with_x), timed(without_x)]


def peak_memory(files: Files) -> list[str]:
    files.evaluate(files.sample_with_gsa())
    # A child of this process would count the memory of its parent.
    report = quietly("/usr/bin/time", "--format=%M", *files.analyze("-X", files.x)).stderr
    return [files.megabytes(), f"{int(report.split()[-1]) * 1024 / 1e6:.0f} MB"]


def main() -> None:
    gsa = build("gsa-cli", "gsa")
    print(cpu_name())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        races = (
            [d, "yes" if second else "no", *race(Files(gsa, folder, d, second, RUNS), maker)]
            for d, second, maker in CASES
        )
        print_table(["Inputs", "Second order", "X", "SALib", "gsa", "gsa without X"], races)
        peaks = (
            [f"{runs:,}", *peak_memory(Files(gsa, folder, 3, True, runs))]
            for runs in [RUNS // 2, 2 * RUNS, 8 * RUNS]
        )
        print_table(["Runs", "X", "Peak memory"], peaks)


if __name__ == "__main__":
    main()
