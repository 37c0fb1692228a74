"""Cuts a study's runs into tasks, keeps a pool busy with them, and hands outputs on in order."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from math import ceil
from queue import Empty, SimpleQueue

import numpy as np

from ._arrays import Floats
from ._function import check_width
from ._native import ModelError, Pace, Plan, RepeatCheck, Store, Study
from ._pace import longest_task, task_end, usual_call_size
from ._pools import Pool
from ._repeats import Candidates
from ._worker import Made, Task, keys_of

# Behind a slow task, later ones go on until this many outputs are waiting.
BACKLOG_VALUES = 1 << 24

# What a store has of a run: its outputs, the reason for its failure, or nothing.
Stored = list[float] | str | None


@dataclass
class Piece:
    """Consecutive runs. Those that the store lacks are `made` by the task."""

    task: Task
    stored: list[Stored] | None
    made: Made | None = None

    @property
    def is_ready(self) -> bool:
        return self.made is not None or (self.stored is not None and None not in self.stored)


@dataclass
class Stretch:
    """The runs of one choice up to `stop`, and how far they have been handed on and cut."""

    choice: str
    plan: Plan
    call_size: int
    pace: Pace
    handed_on: int
    cut: int
    stop: int


class Dispatcher:
    def __init__(
        self,
        study: Study,
        pool: Pool,
        store: Store | None,
        progress: Callable[[int, int], None],
        *,
        names: list[str] | None,
        call_size: int | None,
        retry_failed: bool,
        repeats: int,
    ) -> None:
        """`names` are those of the outputs, if known. `repeats` are for the repeat check."""
        self._study, self._pool, self._store, self._progress = study, pool, store, progress
        self._names, self._call_size, self._retry_failed = names, call_size, retry_failed
        self._width = len(names) if names else None
        self._repeats, self._stored_runs = repeats, Candidates(are_stored=True)
        # The first pieces with runs to make, which are held back until they pass the check.
        self._unchecked: list[Piece] = []
        self._inputs = len(study.input_names)
        self._stretch: Stretch | None = None
        self._pieces: deque[Piece] = deque()
        self._in_flight: dict[Future[Made], Piece] = {}
        self._landed: SimpleQueue[Future[Made]] = SimpleQueue()
        self._stored_streak = self._done = self._planned = self.runs_reused = 0

    def learn_width(self, choice: str) -> int:
        """The number of outputs, from the first runs, which are kept for `fetch`."""
        if self._width is None:
            self._await_first(choice, 0, self._study.plan(choice).runs)
        assert self._width is not None
        return self._width

    def fetch(self, choice: str, start: int, stop: int) -> tuple[Floats, dict[int, str]]:
        """The outputs of some runs from `start`, and the reasons of failed ones by run number."""
        stretch = self._await_first(choice, start, stop)
        piece = self._pieces.popleft()
        stretch.handed_on = piece.task.stop
        return self._join(piece)

    def close(self) -> None:
        """Cancels the tasks in flight, and keeps the runs of any that have finished."""
        in_flight, self._in_flight = self._in_flight, {}
        self._pieces.clear()
        for future, piece in in_flight.items():
            if not future.done():
                future.cancel()
            elif self._store is not None:
                # Whatever ended the study is the error to report.
                with suppress(Exception):
                    self._keep(piece, future.result(timeout=1))

    def _await_first(self, choice: str, start: int, stop: int) -> Stretch:
        stretch = self._stretch
        if not stretch or (stretch.choice, stretch.handed_on, stretch.stop) != (
            choice,
            start,
            stop,
        ):
            self.close()
            plan = self._study.plan(choice)
            call_size = self._call_size or usual_call_size(plan, self._inputs)
            if stretch and stretch.call_size == call_size:
                pace = stretch.pace
            else:
                pace = Pace(longest_task(self._inputs) // call_size, self._study.has_command)
            stretch = self._stretch = Stretch(choice, plan, call_size, pace, start, start, stop)
            self._planned = self._done + stop - start
        while self._unchecked or not (self._pieces and self._pieces[0].is_ready):
            backlog = (stretch.cut - stretch.handed_on) * (self._width or 1)
            room = self._pool.room()
            may_cut = backlog < BACKLOG_VALUES and len(self._in_flight) < room
            if stretch.cut < stop and may_cut and not self._has_enough_to_check(stretch, room):
                self._cut(stretch, room)
            elif self._unchecked and not self._in_flight:
                self._check_first_pieces(stretch)
            else:
                self._collect()
            self._progress(self._done, self._planned)
        return stretch

    def _cut(self, stretch: Stretch, room: int) -> None:
        """Starts the next piece."""
        start, plan = stretch.cut, stretch.plan
        calls_each = (stretch.stop - start) // room // stretch.call_size
        size = stretch.pace.task(calls_each) * stretch.call_size

        def end(start: int, runs: int) -> int:
            return min(task_end(start, runs, plan.runs_per_row, stretch.call_size), stretch.stop)

        stop, stored, wanted = end(start, size), None, None
        if self._store is not None:
            # Stored runs cost next to nothing, so the look ahead grows while it finds only those.
            ahead = end(start, max(size, min(2 * self._stored_streak, longest_task(self._inputs))))
            stored = self._recall(self._store, keys_of(self._study, plan, start, ahead))
            self._stored_streak = stored.index(None) if None in stored else len(stored)
            stop = min(ahead, end(start + self._stored_streak, size))
            stored = stored[: stop - start]
            wanted = np.array([run is None for run in stored])
            reused = len(stored) - int(wanted.sum())
            self.runs_reused += reused
            self._done += reused

        piece = Piece(Task(stretch.choice, start, stop, stretch.call_size, wanted), stored)
        self._pieces.append(piece)
        stretch.cut = stop
        if self._repeats and not self._unchecked and stored is not None:
            self._stored_runs.add(piece.task, plan.points(start, stop), stored)
        if not piece.is_ready:
            if self._repeats and not self._unchecked:
                self._repeats -= self._stored_runs.repeat(1, self._pool, self._names)
            if self._repeats:
                self._unchecked.append(piece)
            future = self._pool.submit(piece.task)
            self._in_flight[future] = piece
            future.add_done_callback(self._landed.put)

    def _has_enough_to_check(self, stretch: Stretch, room: int) -> bool:
        """Whether enough pieces are under way to have been in each other's way."""
        runs = sum(piece.task.stop - piece.task.start for piece in self._unchecked)
        return len(self._unchecked) >= room and runs >= RepeatCheck.first_runs(stretch.plan.runs, 1)

    def _check_first_pieces(self, stretch: Stretch) -> None:
        """Repeats some of their runs. If one differs, none of them stays in the store."""
        pieces, self._unchecked = self._unchecked, []
        new_runs, made = Candidates(are_stored=False), []
        for piece in pieces:
            task, (outputs, _) = piece.task, self._join(piece)
            points = stretch.plan.points(task.start, task.stop)
            if task.wanted is not None:
                outputs[~task.wanted] = np.nan
                made.append(points[task.wanted])
            new_runs.add(task, points, outputs)
        try:
            new_runs.repeat(self._repeats, self._pool, self._names)
        except ModelError:
            if self._store is not None:
                self._store.forget(np.concatenate(made))
            raise
        self._repeats = 0

    def _recall(self, store: Store, points: Floats) -> list[Stored]:
        stored = store.lookup(points)
        for width in {len(run) for run in stored if isinstance(run, list)}:
            self._note_width(width)
        # A stored failure does not tell how many outputs there are.
        if self._retry_failed or self._width is None:
            return [None if isinstance(run, str) else run for run in stored]
        return stored

    def _collect(self) -> None:
        """Takes in a finished task, if one comes soon. Its exception is raised here."""
        try:
            future = self._landed.get(timeout=0.1)
        except Empty:
            return
        if piece := self._in_flight.pop(future, None):
            self._keep(piece, future.result())

    def _keep(self, piece: Piece, made: Made) -> None:
        self._note_width(made.outputs.shape[1])
        if self._store is not None and self._stretch is not None:
            task = piece.task
            runs: list[list[float] | str] = made.outputs.tolist()
            for line in np.flatnonzero(~np.isfinite(made.outputs).all(axis=1)).tolist():
                runs[line] = made.reasons.get(line) or f"the model returned {runs[line]}"
            keys = keys_of(self._study, self._stretch.plan, task.start, task.stop)
            self._store.save(keys[task.wanted], runs)
        piece.made = made
        if self._stretch is not None:
            self._stretch.pace.record(ceil(len(made.outputs) / piece.task.call_size), made.seconds)
        self._done += len(made.outputs)

    def _note_width(self, width: int) -> None:
        self._width = self._width or width
        check_width(width, self._width)

    def _join(self, piece: Piece) -> tuple[Floats, dict[int, str]]:
        """The piece's stored and new runs together."""
        task, made = piece.task, piece.made
        runs = np.arange(task.start, task.stop)
        is_new = slice(None) if task.wanted is None else task.wanted
        outputs = np.full((len(runs), self._width or 0), np.nan)
        reasons = {}
        if made is not None:
            outputs[is_new] = made.outputs
            new_runs = runs[is_new]
            reasons = {int(new_runs[line]): reason for line, reason in made.reasons.items()}
        for line, run in enumerate(piece.stored or ()):
            if isinstance(run, str):
                advice = "(This failure was stored earlier. retry_failed=True tries it again.)"
                reasons[task.start + line] = f"{run}\n{advice}"
            elif run is not None:
                outputs[line] = run
        return outputs, reasons
