"""Where tasks go: to this thread, a `concurrent.futures` executor or a Dask cluster."""

import os
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, Protocol

from ._definitions import definitions_of
from ._native import InputError, Study
from ._worker import Job, Made, Task, Worker, make_remotely, worker_for

# With a second task waiting, no worker idles while its result travels.
TASKS_EACH = 2


class Executor(Protocol):
    """A `concurrent.futures.Executor` or a Dask `Client`."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any: ...


class Pool(Protocol):
    def submit(self, task: Task) -> Future[Made]: ...

    def room(self) -> int:
        """How many tasks may be in flight."""

    def stop(self) -> None:
        """Ends the tasks that are under way, as far as they can be reached."""


def pool_for(
    executor: Executor | None,
    job: Job,
    study: Study,
    workers: int | None,
    *,
    is_stored: bool,
    has_version: bool,
) -> Pool:
    """Workers in other processes are held to the driver's model, unless a version stands for it."""
    if executor is None:
        return ThisThread(Worker(job, study))
    if not hasattr(executor, "submit"):
        raise InputError(
            "`executor` must be a Dask Client or a concurrent.futures executor, not "
            f"{type(executor).__name__}"
        )
    # Its subclass for interpreters does not share this one's objects.
    if isinstance(executor, ThreadPoolExecutor) and "Interpreter" not in type(executor).__name__:
        return Threads(executor, worker_for(job), workers)
    if not has_version:
        job = replace(job, definitions=definitions_of(job.code, is_stored))
    return Elsewhere(executor, job, workers)


class ThisThread:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker

    def submit(self, task: Task) -> Future[Made]:
        future: Future[Made] = Future()
        future.set_result(self._worker.make(task))
        return future

    def room(self) -> int:
        return 1

    def stop(self) -> None:
        pass


class Threads:
    def __init__(self, executor: ThreadPoolExecutor, worker: Worker, workers: int | None) -> None:
        self._executor, self._worker = executor, worker
        self._workers = workers or _worker_count(executor)

    def submit(self, task: Task) -> Future[Made]:
        return self._executor.submit(self._worker.make, task)

    def room(self) -> int:
        return TASKS_EACH * self._workers

    def stop(self) -> None:
        self._worker.stop()


class Elsewhere:
    def __init__(self, executor: Executor, job: Job, workers: int | None) -> None:
        self._executor: Any = executor
        self._job = job
        self._is_dask = hasattr(executor, "nthreads")
        self._counts_again = self._is_dask and workers is None
        self._workers = workers or _worker_count(executor)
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
        return TASKS_EACH * self._workers

    def stop(self) -> None:
        pass


def _worker_count(executor: object) -> int:
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1
