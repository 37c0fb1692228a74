"""The contenders, and how they are timed against each other on one buffer."""

import ctypes
import math
import mmap
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from functools import cache, lru_cache

import numpy as np
import numpy.typing as npt
import scipy.sparse
from fht_cpu._core import fht_1d_f64
from support import ROOT

Values = npt.NDArray[np.float64]
Contender = Callable[[Values, int, int], float]
"""Transforms vectors of 2^d values some number of times, and returns the seconds a time."""

HUGE_PAGE = 2 << 20
BURST = 64
"""So many transforms in a row cannot overflow small whole numbers."""


@cache
def rust_library() -> ctypes.CDLL:
    build = ["cargo", "build", "--quiet", "--release", "-p", "bench-kernel"]
    subprocess.run(build, cwd=ROOT, check=True)
    suffix = "dylib" if sys.platform == "darwin" else "so"
    library = ctypes.CDLL(str(ROOT / "target" / "release" / f"libbench_kernel.{suffix}"))
    text, number = ctypes.c_char_p, ctypes.c_uint32
    library.seconds.argtypes = [text, text, number, ctypes.c_void_p, ctypes.c_size_t, number]
    library.seconds.restype = ctypes.c_double
    return library


def rust(name: str, backend: str = "") -> Contender:
    """A contender of src/lib.rs. Its time is NaN if the CPU lacks the back end."""
    seconds = rust_library().seconds
    return lambda values, d, repeats: float(
        seconds(name.encode(), backend.encode(), d, values.ctypes.data, values.size, repeats)
    )


def loop_seconds(work: Callable[[Values], object], values: Values, repeats: int) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        work(values)
    return (time.perf_counter() - start) / repeats


def ffht(values: Values, _d: int, repeats: int) -> float:
    """FFHT's kernel, less what a call from Python costs."""
    overhead = loop_seconds(fht_1d_f64, np.zeros(2), 32)
    return loop_seconds(fht_1d_f64, values, repeats) - overhead


@lru_cache(maxsize=1)
def mobius_matrix(d: int) -> scipy.sparse.csr_array:
    matrix = scipy.sparse.csr_array([[1.0]])
    for _ in range(d):
        zero = scipy.sparse.csr_array(matrix.shape)
        matrix = scipy.sparse.block_array([[matrix, zero], [-matrix, matrix]], format="csr")
    return matrix


def scipy_csr(values: Values, d: int, repeats: int) -> float:
    """M x for a vector or M T Mᵀ for a matrix, less what a product costs at any size."""
    m, tiny = mobius_matrix(d), scipy.sparse.csr_array([[1.0]])
    is_vector = values.size == 2**d

    def product(x: Values) -> Values:
        result: Values = m @ x if is_vector else m @ (m @ x.reshape(2**d, -1).T).T
        return result

    overhead = loop_seconds(lambda x: tiny @ x, np.zeros(1), 32)
    seconds = loop_seconds(product, values, repeats)
    values[:] = product(values).ravel()
    return seconds - overhead


def buffer(size: int, huge_pages: bool) -> Values:
    """Huge pages, aligned; or what `malloc` gives: small pages, 16 bytes past a cache line."""
    memory = mmap.mmap(-1, 8 * size + 2 * HUGE_PAGE, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
    if sys.platform == "linux":
        memory.madvise(mmap.MADV_HUGEPAGE if huge_pages else mmap.MADV_NOHUGEPAGE)
    values = np.frombuffer(memory)
    start = -values.ctypes.data % HUGE_PAGE // 8 + (0 if huge_pages else 2)
    return values[start : start + size]


def whole_numbers(size: int) -> Values:
    return np.resize(np.random.default_rng(size).integers(-9, 10, 4099), size).astype(np.float64)


def check_agreement(contenders: list[Contender], d: int, size: int) -> None:
    """Stops unless all the contenders compute the same thing."""
    results = [whole_numbers(size) for _ in contenders]
    for contender, values in zip(contenders, results, strict=True):
        contender(values, d, 1)
        np.testing.assert_array_equal(values, results[0])
    if np.array_equal(results[0], whole_numbers(size)):
        raise AssertionError("the contenders did nothing")


def timing(contender: Contender, d: int, values: Values, fresh: Values, repeats: int) -> float:
    """The mean of about `repeats` runs. Values that could overflow are renewed, off the clock."""
    burst = min(repeats, BURST) if fresh[:BURST].any() else repeats
    times = []
    for _ in range(repeats // burst):
        values[:] = fresh
        times.append(contender(values, d, burst))
    return statistics.mean(times)


class Race:
    """Times contenders in turn, round after round, so that a slow spell hits them all."""

    def __init__(
        self,
        contenders: Mapping[str, Contender],
        d: int,
        fresh: Values,
        *,
        huge_pages: bool = False,
        rounds: int = 0,
        seconds_a_timing: float = 0.005,
    ) -> None:
        values = buffer(fresh.size, huge_pages)
        self.times: dict[str, list[float]] = {name: [] for name in contenders}
        repeats = dict.fromkeys(contenders, 1)
        for _ in range(1 + (rounds or (41 if fresh.size <= 2**20 else 9))):
            for name, contender in contenders.items():
                seconds = timing(contender, d, values, fresh, repeats[name])
                self.times[name].append(seconds)
                repeats[name] = math.ceil(seconds_a_timing / max(seconds, 1e-6))
        for times in self.times.values():
            del times[0]  # The first round only warms up.

    def seconds(self, name: str) -> float:
        return statistics.median(self.times[name])

    def ratio(self, slow: str, fast: str) -> float:
        """The median over the rounds of the ratio of two times."""
        pairs = zip(self.times[slow], self.times[fast], strict=True)
        return statistics.median(a / b for a, b in pairs)
