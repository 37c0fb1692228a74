"""Consecutive runs, of which some come from the store and the others from a task."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._layout import Block
from ._outputs import Outputs
from ._store import Stored
from ._worker import Made, Task


@dataclass
class Piece:
    """The runs that are not `stored` are `made` by the task."""

    task: Task
    stored: list[Stored] | None
    # The lines of stored runs that an earlier study left before they had passed the repeat check.
    resumed: list[int]
    made: Made | None = None
    # When the task ended, by the monotonic clock.
    landed_at: float = float("inf")

    @property
    def is_ready(self) -> bool:
        return self.made is not None or (self.stored is not None and None not in self.stored)

    @property
    def has_failure(self) -> bool:
        made = self.made.blocks if self.made else ()
        was_stored = any(isinstance(run, str) for run in self.stored or ())
        return was_stored or not all(block.succeeded.all() for block in made)

    @property
    def is_new(self) -> NDArray[np.bool_]:
        """Which runs no repeat check has seen."""
        task = self.task
        new = np.ones(task.stop - task.start, bool) if task.wanted is None else task.wanted.copy()
        new[self.resumed] = True
        return new

    def blocks(self) -> Iterator[tuple[NDArray[np.int_], Block]]:
        """Its new and its stored outputs, each with their lines in the piece."""
        task = self.task
        lines = np.arange(task.stop - task.start)
        new = lines if task.wanted is None else lines[task.wanted]
        for block in self.made.blocks if self.made else ():
            yield new[: len(block.values)], block
            new = new[len(block.values) :]
        stored = [(k, *run) for k, run in enumerate(self.stored or ()) if isinstance(run, tuple)]
        for (layout, _), alike in groupby(stored, lambda run: (run[1], len(run[2]))):
            own, _, values = zip(*alike, strict=True)
            yield np.array(own), Block(layout, np.array(values))

    def first_success(self, outputs: Outputs) -> Block | None:
        """The first run that did not fail, of those that the `outputs` may be learnt from."""
        found = {}
        for lines, block in self.blocks():
            for line in np.flatnonzero(block.succeeded).tolist():
                if outputs.may_lead(run := self.task.start + int(lines[line])):
                    found[run] = Block(block.layout, block.values[[line]])
                    break
        return found[min(found)] if found else None

    def outputs(self, outputs: Outputs) -> Floats:
        """A line for each run, which is NaN if the run has not been made."""
        arranged = np.full((self.task.stop - self.task.start, len(outputs.names)), np.nan)
        for lines, block in self.blocks():
            arranged[lines] = outputs.arrange(block)
        return arranged

    def reasons(self, outputs: Outputs, arranged: Floats) -> dict[int, str]:
        """Why runs failed, by their numbers, where their `arranged` outputs do not show it."""
        start, reasons = self.task.start, {}
        failed = np.asarray(~np.isfinite(arranged).all(axis=1))
        if not failed.any():
            return {}
        for lines, block in self.blocks():
            for line in np.flatnonzero(failed[lines]).tolist():
                if reason := outputs.failure(block, line):
                    reasons[start + int(lines[line])] = reason
        if self.made is not None:
            new = np.arange(start, self.task.stop)
            new = new if self.task.wanted is None else new[self.task.wanted]
            reasons |= {int(new[line]): reason for line, reason in self.made.reasons.items()}
        for line, run in enumerate(self.stored or ()):
            if isinstance(run, str):
                advice = "(This failure was stored earlier. retry_failed=True tries it again.)"
                reasons[start + line] = f"{run}\n{advice}"
        return reasons
