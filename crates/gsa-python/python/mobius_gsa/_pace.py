"""How many runs go into a call of the model, and into a task."""

from ._native import Plan

# A vectorized model gets a study in about this many calls, so as many workers can share it.
CALLS = 256
CALL_VALUES = 1 << 17
TASK_VALUES = 1 << 18
TASK_SECONDS = 0.25
SHRINKAGE = 4
# A program that starts slowly gets tasks this many times as long as its start, up to a limit.
STARTS_A_TASK = 10
LONGEST_TASK_SECONDS = 120.0


def usual_call_size(plan: Plan, inputs: int) -> int:
    """Whole rows if they fit in the cache. It depends on the study alone, never on a timing."""
    most = max(CALL_VALUES // inputs, 4)
    rows = min(max(plan.rows // CALLS, 2), most // plan.runs_per_row)
    return rows * plan.runs_per_row or most


class Pace:
    """Sizes tasks by the model's speed: long enough that sending one costs little, and short
    enough that losing one does."""

    def __init__(self, inputs: int, starts_processes: bool) -> None:
        self.most = max(TASK_VALUES // inputs, 1)
        self._runs = 1
        self._starts_processes = starts_processes
        self._quickest = float("inf")

    def size(self, left: int, room: int) -> int:
        """The runs of the next task. Tasks shrink towards the end, so that the workers finish
        together, but not so far that they would wait for the scheduler instead."""
        return min(self._runs, max(left // room, self._runs // SHRINKAGE))

    def record(self, runs: int, seconds: float) -> None:
        self._quickest = min(self._quickest, seconds)
        aim = TASK_SECONDS
        if self._starts_processes:
            aim = min(max(aim, STARTS_A_TASK * self._quickest), LONGEST_TASK_SECONDS)
        fitting = int(runs * aim / max(seconds, 1e-9))
        # A few quick runs may be luck, so tasks grow by steps.
        self._runs = max(1, min(fitting, max(4 * runs, self._runs), self.most))


def task_end(start: int, runs: int, runs_per_row: int, call_size: int) -> int:
    """Where a task of about so many `runs` ends: after whole calls, and whole rows if it can."""
    grains = [runs_per_row, call_size] if runs_per_row % call_size == 0 else [call_size]
    ends = [(start + runs) // grain * grain for grain in grains]
    return next((end for end in ends if end > start), (start // call_size + 1) * call_size)
