"""How many runs go into a call of the model, and where a task may end."""

from ._native import Plan

# A vectorized model gets a study in about this many calls, so as many workers can share it.
CALLS = 256
CALL_VALUES = 1 << 17
TASK_VALUES = 1 << 18
# The first call is shorter than the others, so that a model which returns the wrong axis cannot
# fit them all by chance.
FIRST_CALL = 2


def first_call_size(call_size: int) -> int:
    return FIRST_CALL if call_size > FIRST_CALL else 1


def usual_call_size(plan: Plan, inputs: int) -> int:
    """Whole rows if they fit in the cache. It depends on the study alone, never on a timing."""
    most = max(CALL_VALUES // inputs, 4)
    least = 2 if plan.runs_per_row > 1 else 2 * FIRST_CALL
    rows = min(max(plan.rows // CALLS, least), most // plan.runs_per_row)
    return rows * plan.runs_per_row or most


def longest_task(inputs: int) -> int:
    """The most runs in a task, for memory's sake."""
    return max(TASK_VALUES // inputs, 1)


def task_end(start: int, runs: int, runs_per_row: int, call_size: int) -> int:
    """Where a task of about so many `runs` ends: after whole calls, and whole rows if it can."""
    grains = [runs_per_row, call_size] if runs_per_row % call_size == 0 else [call_size]
    ends = [(start + runs) // grain * grain for grain in grains]
    return next((end for end in ends if end > start), (start // call_size + 1) * call_size)
