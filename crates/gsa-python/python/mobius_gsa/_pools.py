"""Where tasks go: to this thread, a `concurrent.futures` executor or a Dask cluster."""

import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol

from ._native import InputError, Study
from ._worker import Job, Made, Task, Worker, make_remotely


class Executor(Protocol):
    """A `concurrent.futures.Executor` or a Dask `Client`."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any: ...


class Pool(Protocol):
    def submit(self, task: Task) -> Future[Made]: ...

    def room(self) -> int:
        """How many tasks may be in flight."""


def pool_for(executor: Executor | None, job: Job, study: Study, workers: int | None) -> Pool:
    return ThisThread(Worker(job, study)) if executor is None else Elsewhere(executor, job, workers)


class ThisThread:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker

    def submit(self, task: Task) -> Future[Made]:
        future: Future[Made] = Future()
        future.set_result(self._worker.make(task))
        return future

    def room(self) -> int:
        return 1


class Elsewhere:
    def __init__(self, executor: Executor, job: Job, workers: int | None) -> None:
        if not hasattr(executor, "submit"):
            raise InputError(
                "`executor` must be a Dask Client or a concurrent.futures executor, not "
                f"{type(executor).__name__}"
            )
        self._executor: Any = executor
        self._job = job
        self._is_dask = hasattr(executor, "nthreads")
        self._counts_again = self._is_dask and workers is None
        self._workers: int = (
            workers or getattr(executor, "_max_workers", None) or os.cpu_count() or 1
        )
        self._counted_at = -float("inf")

    def submit(self, task: Task) -> Future[Made]:
        keywords = {"pure": False} if self._is_dask else {}
        future: Future[Made] = self._executor.submit(make_remotely, self._job, task, **keywords)
        return future

    def room(self) -> int:
        # A cluster's workers come and go.
        if self._counts_again and time.monotonic() > self._counted_at + 1:
            self._workers = max(1, sum(self._executor.nthreads().values()))
            self._counted_at = time.monotonic()
        # With a second task waiting, no worker idles while its result travels.
        return 2 * self._workers
