"""Makes a range of runs, in this process or in a worker's."""

import os
import threading
import time
import uuid
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._definitions import Definitions, check_definitions
from ._function import Function
from ._layout import UNLABELLED, Block, joined
from ._native import VERSION, InputError, Model, Plan, Study
from ._pace import first_call_size
from ._study import Recipe
from ._watched import check_same_files
from ._words import with_words


@dataclass(frozen=True)
class Job:
    """A study as workers get it. Jobs are equal if their tokens are."""

    recipe: Recipe = field(compare=False)
    function: Function | None = field(compare=False)
    # What a worker must match: a command's fingerprint, or a function's globals and watched files.
    fingerprint: str | None = field(default=None, compare=False)
    definitions: Definitions = field(default_factory=dict, compare=False)
    files: dict[Path, bytes] = field(default_factory=dict, compare=False)
    version: str = field(default=VERSION, compare=False)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def code(self) -> object:
        """All of the user's that a worker calls."""
        distributions = [own.distribution for own in self.recipe.quantiles.values()]
        return self.function and self.function.function, distributions


@dataclass(frozen=True)
class Task:
    """The runs from `start` to `stop` of a stage, or those of them that are `wanted`."""

    choice: str
    start: int
    stop: int
    call_size: int
    wanted: NDArray[np.bool_] | None
    # Whether the runs must be made anew, though the worker remembers them.
    is_repeat: bool = False


@dataclass(frozen=True)
class Made:
    """A line of outputs for each wanted run, and why the runs at some lines failed."""

    blocks: list[Block]
    reasons: dict[int, str]
    seconds: float
    # The globals in which the worker may differ from the driver.
    doubts: list[str]
    # How a command's output files were read.
    notices: list[str]

    @property
    def runs(self) -> int:
        return sum(len(block.values) for block in self.blocks)


def keys_of(study: Study, plan: Plan, start: int, stop: int) -> Floats:
    """What tells runs apart, in a store and to a command: their points, and any seeds."""
    points = plan.points(start, stop)
    return np.column_stack([points, plan.seeds(start, stop)]) if study.is_noisy else points


class Worker:
    def __init__(self, job: Job, study: Study, doubts: list[str] | None = None) -> None:
        self._plan = lru_cache(maxsize=1)(study.plan)
        self._study, self._categories, self._doubts = study, study.categories, doubts or []
        self._function, self._fingerprint = job.function, job.fingerprint
        self._is_stopped = False
        # The study's own model; and after it, one for each repeat.
        self._models: list[Model] = []
        if job.function is None:
            self._new_model()

    def make(self, task: Task) -> Made:
        plan, began = self._plan(task.choice), time.perf_counter()
        try:
            if self._function is None:
                blocks, reasons = self._evaluate(task, plan)
            else:
                blocks, reasons = self._call(self._function, task, plan), {}
        except KeyboardInterrupt:
            # A process pool has handed out further tasks, which the driver cannot call back.
            self.stop()
            raise
        notices = self._models[0].notices if self._models else []
        return Made(blocks, reasons, time.perf_counter() - began, self._doubts, notices)

    def stop(self) -> None:
        """Ends a command's processes at once, and a function's task after the call under way."""
        self._is_stopped = True
        for model in self._models:
            model.stop()

    def _go_on(self) -> None:
        if self._is_stopped:
            raise CancelledError

    def _new_model(self) -> Model:
        model = self._study.model()
        if model.fingerprint != self._fingerprint:
            raise InputError(
                "a worker sees other files for the study's command than the driver did; put them "
                "on a shared file system, and leave them alone during the study"
            )
        self._models.append(model)
        return model

    def _evaluate(self, task: Task, plan: Plan) -> tuple[list[Block], dict[int, str]]:
        model = self._new_model() if task.is_repeat else self._models[0]
        self._go_on()
        if self._study.has_command:
            points = keys_of(self._study, plan, task.start, task.stop)
        else:
            points = plan.points(task.start, task.stop)
        points = points if task.wanted is None else points[task.wanted]
        if not self._study.has_series:
            values, reasons = model.evaluate(points)
            return [Block(UNLABELLED, values)], reasons
        runs = model.records(points)
        records = [np.array([run if isinstance(run, list) else [np.nan]]) for run in runs]
        reasons = {line: run for line, run in enumerate(runs) if isinstance(run, str)}
        return joined([Block(UNLABELLED, record) for record in records]), reasons

    def _call(self, function: Function, task: Task, plan: Plan) -> list[Block]:
        wanted = slice(None) if task.wanted is None else task.wanted
        points = plan.points(task.start, task.stop)[wanted]
        seeds = plan.seeds(task.start, task.stop)[wanted] if function.signature.takes_seed else None
        blocks = []
        for a, b in pairwise(_call_edges(np.arange(task.start, task.stop)[wanted], task.call_size)):
            self._go_on()
            call = with_words(points[a:b], self._categories), None if seeds is None else seeds[a:b]
            blocks += function(*call)
        return joined(blocks)


def _call_edges(runs: NDArray[np.int_], size: int) -> list[int]:
    """Where to cut `runs` into calls. Run numbers alone decide it, and never the tasks: the last
    bits of a product such as `x @ w` depend on the shape of x."""
    multiples = np.arange(runs[0] // size * size, runs[-1] + 1, size)
    edges = np.searchsorted(runs, [*multiples, first_call_size(size)])
    return sorted({0, *edges.tolist(), len(runs)})


def make_remotely(job: Job, task: Task) -> Made:
    """What an executor is given to call."""
    # One thread compares the model with the driver's before any other can change its globals.
    with _starting.setdefault(os.getpid(), threading.Lock()):
        worker = _remote_worker(job)
    return worker.make(task)


# By process, since a fork may copy a lock that is held.
_starting: dict[int, threading.Lock] = {}


@lru_cache(maxsize=2)
def _remote_worker(job: Job) -> Worker:
    if job.version != VERSION:
        raise InputError(f"a worker has mobius_gsa {VERSION}; install {job.version} there")
    check_same_files(job.files)
    return worker_for(job, check_definitions(job.code, job.definitions) if job.definitions else [])


def worker_for(job: Job, doubts: list[str] | None = None) -> Worker:
    """One for an executor, which decides how much runs at once. The driver judges failures."""
    recipe = job.recipe.asking({"on_failure": "drop"})
    if "command" in recipe.tables.get("model", {}):
        recipe.tables["model"].setdefault("jobs", 1)
    return Worker(job, recipe.draft().build(), doubts)
