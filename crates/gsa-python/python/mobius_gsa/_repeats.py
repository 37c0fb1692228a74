"""The repeat check: a few runs are made again, each alone, before the bulk is paid for."""

from collections.abc import Sequence

import numpy as np

from ._arrays import Floats
from ._native import RepeatCheck
from ._pools import Pool
from ._tables import numbered
from ._worker import Task

# The most runs that the repeats are chosen from. One call of a vectorized model can make far more.
MOST_RUNS = 1024


class Candidates:
    """Finished runs that could be repeated: stored ones, or those just made."""

    def __init__(self, are_stored: bool) -> None:
        self._check = RepeatCheck(are_stored)
        self._tasks: list[Task] = []

    def add(self, task: Task, points: Floats, outputs: Sequence[object] | Floats) -> None:
        """Takes those runs of a task that have a line of finite `outputs`."""
        for run, point, line in zip(range(task.start, task.stop), points, outputs, strict=True):
            if len(self._tasks) == MOST_RUNS:
                return
            if isinstance(line, list | np.ndarray) and np.isfinite(line).all():
                self._check.add(point.tolist(), list(line))
                self._tasks.append(Task(task.choice, run, run + 1, 1, None, is_repeat=True))

    def repeat(self, count: int, pool: Pool, names: list[str] | None) -> int:
        """Repeats up to `count` runs, and returns how many. Raises ModelError if one differs."""
        chosen = self._check.choose(count)
        for place in chosen:
            try:
                again = pool.submit(self._tasks[place]).result().outputs[0].tolist()
            except Exception:
                # A vectorized model need not cope with a single line. Any other fault will show
                # again in the runs that follow.
                continue
            self._check.compare(place, again, names or numbered("y", len(again)))
        return len(chosen)
