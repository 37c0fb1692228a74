"""What the benchmark drivers share: building, timing and printing."""

import platform
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FIGURES = ROOT / "docs" / "figures"


def build(package: str, binary: str | None = None) -> Path:
    """Builds a package in release mode and returns its executable."""
    subprocess.run(["cargo", "build", "--quiet", "--release", "-p", package], cwd=ROOT, check=True)
    return ROOT / "target" / "release" / (binary or package)


@contextmanager
def built_package() -> Iterator[str]:
    """Builds the wheel in release mode, and gives a folder to import `mobius_gsa` from."""
    with tempfile.TemporaryDirectory() as folder:
        words = ["maturin", "build", "--release", "--interpreter", sys.executable, "--out", folder]
        subprocess.run([sys.executable, "-m", *words], cwd=ROOT, check=True)
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            wheel.extractall(folder)
        yield folder


def output_of(*command: object) -> str:
    """Runs a command and returns what it printed."""
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several timings: other load on the machine only ever adds time."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"{names[0]}, {len(names)} cores" if names else platform.processor()


def print_table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, ready for the docs."""
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for line in lines:
        print("| " + " | ".join(str(cell) for cell in line) + " |", flush=True)
