"""Makes a range of runs, in this process or in a worker's."""

import time
import uuid
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._fingerprint import Definitions, check_definitions
from ._function import Function, check_width
from ._native import VERSION, InputError, Plan, Study
from ._study import Recipe
from ._words import with_words

# The first call is shorter than the others, so that a model which returns the wrong axis cannot
# fit them all by chance.
FIRST_CALL = 2


@dataclass(frozen=True)
class Job:
    """A study as workers get it. Jobs are equal if their tokens are."""

    recipe: Recipe = field(compare=False)
    function: Function | None = field(compare=False)
    # What a worker's copy of the model must match, if its outputs are to be stored.
    fingerprint: str | None = field(default=None, compare=False)
    definitions: Definitions = field(default_factory=dict, compare=False)
    version: str = field(default=VERSION, compare=False)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)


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

    outputs: Floats
    reasons: dict[int, str]
    seconds: float


def keys_of(study: Study, plan: Plan, start: int, stop: int) -> Floats:
    """What tells runs apart, in a store and to a command: their points, and any seeds."""
    points = plan.points(start, stop)
    return np.column_stack([points, plan.seeds(start, stop)]) if study.is_noisy else points


class Worker:
    def __init__(self, job: Job, study: Study) -> None:
        self._plan = lru_cache(maxsize=1)(study.plan)
        self._study, self._categories = study, study.categories
        self._takes_seed = study.is_noisy and job.function is not None and job.function.takes_seed()
        self._model = job.function or study.model()
        if not isinstance(self._model, Function) and job.fingerprint != self._model.fingerprint:
            raise InputError(
                "a worker sees other files for the study's command than the driver did; put them "
                "on a shared file system, and leave them alone during the study"
            )

    def make(self, task: Task) -> Made:
        plan = self._plan(task.choice)
        began = time.perf_counter()
        wanted = slice(None) if task.wanted is None else task.wanted
        if self._study.has_command:
            points = keys_of(self._study, plan, task.start, task.stop)[wanted]
        else:
            points = plan.points(task.start, task.stop)[wanted]
        if not isinstance(self._model, Function):
            model = self._study.model() if task.is_repeat else self._model
            return Made(*model.evaluate(points), time.perf_counter() - began)
        seeds = plan.seeds(task.start, task.stop)[wanted] if self._takes_seed else None
        edges = pairwise(_call_edges(np.arange(task.start, task.stop)[wanted], task.call_size))
        parts = [
            self._model(
                with_words(points[a:b], self._categories), None if seeds is None else seeds[a:b]
            )
            for a, b in edges
        ]
        for part in parts:
            check_width(part.shape[1], parts[0].shape[1])
        return Made(np.concatenate(parts), {}, time.perf_counter() - began)


def _call_edges(runs: NDArray[np.int_], size: int) -> list[int]:
    """Where to cut `runs` into calls. Run numbers alone decide it, and never the tasks: the last
    bits of a product such as `x @ w` depend on the shape of x."""
    multiples = np.arange(runs[0] // size * size, runs[-1] + 1, size)
    edges = np.searchsorted(runs, [*multiples, FIRST_CALL])
    return sorted({0, *edges.tolist(), len(runs)})


def make_remotely(job: Job, task: Task) -> Made:
    """What an executor is given to call."""
    return _worker_for(job).make(task)


@lru_cache(maxsize=2)
def _worker_for(job: Job) -> Worker:
    if job.version != VERSION:
        raise InputError(f"a worker has mobius_gsa {VERSION}; install {job.version} there")
    check_definitions(job.definitions)
    # The driver decides what a failure means, and the executor how much runs at once.
    recipe = job.recipe.asking({"on_failure": "drop"})
    if "command" in recipe.tables.get("model", {}):
        recipe.tables["model"].setdefault("jobs", 1)
    return Worker(job, recipe.draft().build())
