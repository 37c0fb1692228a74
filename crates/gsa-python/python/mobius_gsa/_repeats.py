"""The repeat check: a few runs are made again, each alone, before the bulk is paid for."""

import numpy as np

from ._arrays import Floats
from ._native import ModelError, RepeatCheck
from ._outputs import Outputs
from ._pools import Pool
from ._worker import Task

# The most runs that the repeats are chosen from. One call of a vectorized model can make far more.
MOST_RUNS = 1024
MIXED_RUNS = (
    "If the function mixes the runs of one call, as np.max does where np.maximum is meant, mend it "
    "or pass vectorized=False."
)


class Candidates:
    """Finished runs that could be repeated: stored ones, or those just made."""

    def __init__(self, are_stored: bool) -> None:
        self._check = RepeatCheck(are_stored)
        self._tasks: list[Task] = []
        self._shared_calls = False

    @property
    def is_full(self) -> bool:
        return len(self._tasks) == MOST_RUNS

    def add(self, task: Task, points: Floats, outputs: Floats) -> None:
        """Takes those runs of a task that have a line of finite `outputs`."""
        self._shared_calls |= task.call_size != 1
        finite = np.flatnonzero(np.isfinite(outputs).all(axis=1))
        for line in finite[: MOST_RUNS - len(self._tasks)].tolist():
            self._check.add(points[line].tolist(), outputs[line].tolist())
            run = task.start + line
            self._tasks.append(Task(task.choice, run, run + 1, 1, None, is_repeat=True))

    def repeat(self, count: int, pool: Pool, outputs: Outputs) -> int:
        """Repeats up to `count` runs, and returns how many. Raises ModelError if one differs."""
        chosen = self._check.choose(count)
        for place in chosen:
            try:
                (block,) = pool.submit(self._tasks[place]).result().blocks
                again = outputs.arrange(block)[0]
            except Exception:
                # A vectorized model need not cope with a single line. Any other fault will show
                # again in the runs that follow.
                continue
            try:
                self._check.compare(place, again.tolist(), outputs.names)
            except ModelError as error:
                if self._shared_calls:
                    error.args = (f"{error}\n{MIXED_RUNS}",)
                raise
        return len(chosen)
