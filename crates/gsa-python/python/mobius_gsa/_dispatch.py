"""Cuts a study's runs into tasks, keeps a pool busy with them, and hands outputs on in order."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from math import ceil
from queue import Empty, SimpleQueue

import numpy as np

from ._arrays import Floats
from ._native import ModelError, Pace, Plan, RepeatCheck, Study
from ._outputs import Outputs
from ._pace import first_call_size, longest_task, task_end, usual_call_size
from ._piece import Piece
from ._pools import Pool
from ._repeats import Candidates
from ._store import RunStore, Stored
from ._worker import Made, Task, keys_of

# Behind a slow task, later ones go on until this many outputs are waiting.
BACKLOG_VALUES = 1 << 24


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
    # How many pieces have been searched for the first run that succeeds.
    searched: int = 0


class Dispatcher:
    """As a context, it ends its tasks on exit."""

    def __init__(
        self,
        study: Study,
        pool: Pool,
        store: RunStore | None,
        outputs: Outputs,
        progress: Callable[[int, int], None],
        *,
        call_size: int | None,
        retry_failed: bool,
        repeats: int,
    ) -> None:
        """`repeats` are for the repeat check."""
        self._study, self._pool, self._store, self._progress = study, pool, store, progress
        self._outputs, self._call_size, self._retry_failed = outputs, call_size, retry_failed
        self._repeats, self._stored_runs = repeats, Candidates(are_stored=True)
        # The first pieces with runs to make, which are held back until they pass the check.
        self._unchecked: list[Piece] = []
        self._inputs = len(study.input_names)
        self._stretch: Stretch | None = None
        self._pieces: deque[Piece] = deque()
        self._in_flight: dict[Future[Made], Piece] = {}
        self._landed: SimpleQueue[Future[Made]] = SimpleQueue()
        self._stored_streak = self._done = self._planned = self.runs_reused = 0
        # The last time at which no Ctrl-C had come.
        self._undisturbed_at = time.monotonic()
        self.doubts: set[str] = set()
        self.notices: list[str] = []

    def __enter__(self) -> "Dispatcher":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        is_signal = error is not None and not isinstance(error, Exception)
        # A signal reaches a function's own programs too, and may have cut their outputs short.
        until = self._undisturbed_at if is_signal else time.monotonic()
        self._pool.stop()
        self._abandon(until)

    def learn_outputs(self, choice: str) -> None:
        """Makes or finds the first run that succeeds. The runs up to it are kept for `fetch`."""
        stretch = self._stretch_from(choice, 0, self._study.plan(choice).runs)
        self._learn_stored_order(stretch)
        while not self._outputs.names:
            self._advance(stretch)

    def stored(self, point: list[float]) -> bool | None:
        """Whether the run at a `point` succeeded, if it can be had from the store."""
        (run,) = [None] if self._store is None else self._store.lookup(np.array([point]))
        if run is None or (isinstance(run, str) and self._retry_failed):
            return None
        return isinstance(run, tuple)

    def fetch(self, choice: str, start: int, stop: int) -> tuple[Floats, dict[int, str]]:
        """The outputs of some runs from `start`, and the reasons of failed ones by run number.

        Tasks may work ahead as far as `stop`.
        """
        piece = self._read_aside(choice, start, stop) or self._next_ready(choice, start, stop)
        arranged = piece.outputs(self._outputs)
        return arranged, piece.reasons(self._outputs, arranged)

    def _next_ready(self, choice: str, start: int, stop: int) -> Piece:
        stretch = self._stretch_from(choice, start, stop)
        while self._unchecked or not (self._pieces and self._pieces[0].is_ready):
            self._advance(stretch)
        piece = self._pieces.popleft()
        stretch.handed_on = piece.task.stop
        return piece

    def _read_aside(self, choice: str, start: int, stop: int) -> Piece | None:
        """Stored runs of another design, such as Morris's, if the study's first runs are waiting.

        A stretch of their own would abandon those, and some would be paid for twice.
        """
        stretch = self._stretch
        if self._store is None or stretch is None or stretch.handed_on or stretch.choice == choice:
            return None
        plan = self._study.plan(choice)
        stored = self._store.lookup(keys_of(self._study, plan, start, stop))
        if None in stored:
            return None
        piece = Piece(Task(choice, start, stop, 1, np.zeros(len(stored), bool)), stored, [])
        self.runs_reused += len(stored)
        self._done += len(stored)
        self._planned += len(stored)
        if self._repeats:
            self._gather_stored_runs(plan, piece)
            if self._unchecked:
                self._repeat_stored_run()
        return piece

    def _abandon(self, until: float) -> None:
        """Cancels the tasks in flight, and keeps the runs of any that had finished by a time."""
        in_flight, self._in_flight = self._in_flight, {}
        self._pieces.clear()
        self._unchecked.clear()
        for future in in_flight:
            if not future.done():
                future.cancel()
        for future, piece in in_flight.items():
            if self._store is not None and piece.landed_at <= until:
                # Whatever ended the study is the error to report.
                with suppress(Exception):
                    self._keep(piece, future.result(timeout=1))

    def _stretch_from(self, choice: str, start: int, stop: int) -> Stretch:
        stretch = self._stretch
        if stretch and (stretch.choice, stretch.handed_on, stretch.stop) == (choice, start, stop):
            return stretch
        self._abandon(time.monotonic())
        plan = self._study.plan(choice)
        call_size = self._call_size or usual_call_size(plan, self._inputs)
        if stretch and stretch.call_size == call_size:
            pace = stretch.pace
        else:
            pace = Pace(longest_task(self._inputs) // call_size, self._study.has_command)
        self._stretch = Stretch(choice, plan, call_size, pace, start, start, stop)
        self._planned = self._done + stop - start
        return self._stretch

    def _advance(self, stretch: Stretch) -> None:
        """Starts a piece, checks the first ones, or waits a little for one."""
        backlog = (stretch.cut - stretch.handed_on) * len(self._outputs.names)
        room = self._pool.room()
        may_cut = backlog < BACKLOG_VALUES and len(self._in_flight) < room
        if stretch.cut < stretch.stop and may_cut and not self._has_enough_to_check(stretch, room):
            self._cut(stretch, room)
        elif self._unchecked and not self._in_flight:
            self._check_first_pieces(stretch)
        else:
            self._collect()
        self._find_outputs(stretch)
        self._undisturbed_at = time.monotonic()
        self._progress(self._done, self._planned)

    def _find_outputs(self, stretch: Stretch) -> None:
        """Learns them from the pieces that are ready in order, if they are not yet known."""
        while not self._outputs.names and stretch.searched < len(self._pieces):
            piece = self._pieces[stretch.searched]
            if not piece.is_ready:
                return
            stretch.searched += 1
            if block := piece.first_success(self._outputs):
                self._outputs.learn(block)
            elif stretch.plan.stops_on_failure or piece.task.stop == stretch.stop:
                self._outputs.learn_of_failure(next((own for _, own in piece.blocks()), None))

    def _learn_stored_order(self, stretch: Stretch) -> None:
        """Release 0.1.0 stored a frame's runs without their labels, which one call brings back."""
        if self._store is not None and self._store.lacks_order:
            stop = first_call_size(stretch.call_size)
            stored = self._store.lookup(keys_of(self._study, stretch.plan, 0, stop))
            if any(isinstance(run, tuple) and not run[0].parts for run in stored):
                task = Task(stretch.choice, 0, stop, stretch.call_size, None)
                for block in self._pool.submit(task).result().blocks:
                    self._store.learn_order(block)

    def _cut(self, stretch: Stretch, room: int) -> None:
        """Starts the next piece."""
        piece = self._next_piece(stretch, room)
        self._pieces.append(piece)
        stretch.cut = piece.task.stop
        self._find_outputs(stretch)
        if self._repeats and not self._unchecked and piece.stored:
            self._gather_stored_runs(stretch.plan, piece)
            if piece.is_new.any():
                self._repeat_stored_run()
        if self._repeats and piece.is_new.any():
            self._unchecked.append(piece)
        if not piece.is_ready:
            self._submit(piece)

    def _next_piece(self, stretch: Stretch, room: int) -> Piece:
        start, plan = stretch.cut, stretch.plan
        calls_each = (stretch.stop - start) // room // stretch.call_size
        size = stretch.pace.task(calls_each) * stretch.call_size

        def end(start: int, runs: int) -> int:
            return min(task_end(start, runs, plan.runs_per_row, stretch.call_size), stretch.stop)

        if self._store is None:
            task = Task(stretch.choice, start, end(start, size), stretch.call_size, None)
            return Piece(task, None, [])
        # Stored runs cost next to nothing, so the look ahead grows while it finds only those.
        ahead = end(start, max(size, min(2 * self._stored_streak, longest_task(self._inputs))))
        stored, resumed = self._recall(self._store, keys_of(self._study, plan, start, ahead))
        self._stored_streak = stored.index(None) if None in stored else len(stored)
        stop = min(ahead, end(start + self._stored_streak, size))
        stored, resumed = stored[: stop - start], [line for line in resumed if line < stop - start]
        wanted = np.array([run is None for run in stored])
        reused = len(stored) - int(wanted.sum())
        self.runs_reused += reused
        self._done += reused
        return Piece(Task(stretch.choice, start, stop, stretch.call_size, wanted), stored, resumed)

    def _gather_stored_runs(self, plan: Plan, piece: Piece) -> None:
        if self._outputs.names and not self._stored_runs.is_full:
            task, outputs = piece.task, piece.outputs(self._outputs)
            outputs[piece.is_new] = np.nan
            self._stored_runs.add(task, plan.points(task.start, task.stop), outputs)

    def _repeat_stored_run(self) -> None:
        """Before a study adds to the stored runs, one of them shows if the model has changed."""
        self._repeats -= self._stored_runs.repeat(1, self._pool, self._outputs)
        self._stored_runs = Candidates(are_stored=True)

    def _submit(self, piece: Piece) -> None:
        def land(future: Future[Made]) -> None:
            piece.landed_at = time.monotonic()
            self._landed.put(future)

        future = self._pool.submit(piece.task)
        self._in_flight[future] = piece
        future.add_done_callback(land)

    def _has_enough_to_check(self, stretch: Stretch, room: int) -> bool:
        """Whether enough pieces are under way to have been in each other's way."""
        if stretch.plan.stops_on_failure and any(piece.has_failure for piece in self._unchecked):
            return True
        if self._unchecked and self._unchecked[-1].resumed:
            return False
        runs = sum(piece.task.stop - piece.task.start for piece in self._unchecked)
        return len(self._unchecked) >= room and runs >= RepeatCheck.first_runs(stretch.plan.runs, 1)

    def _check_first_pieces(self, stretch: Stretch) -> None:
        """Repeats some of their runs. If one differs, none of them stays in the store."""
        pieces, self._unchecked = self._unchecked, []
        new_runs, keys = Candidates(are_stored=False), []
        for piece in pieces:
            task = piece.task
            points = stretch.plan.points(task.start, task.stop)
            keys.append(points[piece.is_new])
            if self._outputs.names:
                outputs = piece.outputs(self._outputs)
                outputs[~piece.is_new] = np.nan
                new_runs.add(task, points, outputs)
        try:
            # If all of them failed, the next ones are checked.
            if new_runs.repeat(self._repeats, self._pool, self._outputs):
                self._repeats = 0
        except ModelError:
            if self._store is not None:
                self._store.forget(np.concatenate(keys))
                # An edit explains the difference better.
                self._store.check_model()
            raise
        if self._store is not None:
            self._store.confirm(np.concatenate(keys))

    def _recall(self, store: RunStore, keys: Floats) -> tuple[list[Stored], list[int]]:
        """What the store has, and the lines of any runs that are yet to be checked."""
        stored, resumed = store.lookup(keys), []
        if self._retry_failed:
            stored = [None if isinstance(run, str) else run for run in stored]
        if self._repeats and None in stored:
            for line, run in enumerate(store.lookup(keys, are_checked=False)):
                # A failure may be a clash of tasks too, and no repeat would show it.
                if stored[line] is None and isinstance(run, tuple):
                    stored[line] = run
                    resumed.append(line)
        return stored, resumed

    def _collect(self) -> None:
        """Takes in a finished task, if one comes soon. Its exception is raised here."""
        try:
            future = self._landed.get(timeout=0.1)
        except Empty:
            return
        self._undisturbed_at = time.monotonic()
        if piece := self._in_flight.get(future):
            self._keep(piece, future.result())
            del self._in_flight[future]

    def _keep(self, piece: Piece, made: Made) -> None:
        assert self._stretch is not None
        task = piece.task
        if self._store is not None:
            keys = keys_of(self._study, self._stretch.plan, task.start, task.stop)
            self._store.save(keys[task.wanted], made.blocks, made.reasons, not self._repeats)
        piece.made = made
        self.doubts.update(made.doubts)
        self.notices = self.notices or made.notices
        self._stretch.pace.record(ceil(made.runs / task.call_size), made.seconds)
        self._done += made.runs
