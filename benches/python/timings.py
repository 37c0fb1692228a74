"""The measurements of `compare.py`, on whichever `mobius_gsa` can be imported."""

import time
import timeit
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import mobius_gsa as gsa
import numpy as np
from numpy.typing import NDArray
from support import cpu_name, print_table

SLEEP_SECONDS = 0.02


def sleeper(x: NDArray[np.float64]) -> float:
    time.sleep(SLEEP_SECONDS)
    return float(x[0] + x[1] * x[2])


@contextmanager
def dask_client(workers: int) -> Iterator[Any]:
    import distributed

    dask: Any = distributed
    cluster = dask.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard the scheduler serves HTTP, by default on every interface.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, dask.Client(cluster) as client:
        yield client


def scaling() -> None:
    study = partial(gsa.run, inputs={name: (0, 1) for name in "abc"}, vectorized=False)
    executors: dict[str, Callable[[int], Any]] = {
        "`ThreadPoolExecutor`": ThreadPoolExecutor,
        "`ProcessPoolExecutor`": ProcessPoolExecutor,
        "Dask, worker processes": dask_client,
    }

    def seconds_with(start: Callable[[int], Any], workers: int, repeats: int) -> list[float]:
        with start(workers) as executor:
            # Untimed, so that the workers have started and done their imports.
            study(sleeper if workers > 1 else np.sum, n=32, executor=executor)
            work = partial(study, sleeper, n=128, executor=executor)
            return sorted(timeit.repeat(work, "gc.enable()", number=1, repeat=repeats))

    lines = []
    for name, start in executors.items():
        [one], [least, median, most] = seconds_with(start, 1, 1), seconds_with(start, 8, 3)
        eight = f"{median:.2f} s ({least:.2f} to {most:.2f})"
        lines.append([name, f"{one:.2f} s", eight, f"{one / median:.1f}×"])
    print_table(["Executor", "1 worker", "8 workers", "Speed-up"], lines)


if __name__ == "__main__":
    print(cpu_name())
    scaling()
