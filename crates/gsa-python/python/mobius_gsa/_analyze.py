"""`analyze`: the indices of runs that were made elsewhere."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ._native import InputError
from ._options import Analysis, Options, Scale, with_surrogate
from ._progress import Progress, reporting
from ._result import Result, finished
from ._sample import recipe_of
from ._study import Inputs, Recipe, Tests, is_salib_problem, output_names, read
from ._tables import Table, check_order, paths_of, table_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


def analyze(
    X: Table,
    Y: Table,
    inputs: Inputs | None = None,
    *,
    outputs: str | Iterable[str] | None = None,
    dependence: object = None,
    tests: Tests | None = None,
    surrogate: bool = False,
    scale: Scale = "share",
    all_sets: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **analysis: Unpack[Analysis],
) -> Result:
    """Analyses runs that were made elsewhere. The design is found from their points.

    Args:
        X: The points, with a line for each run, from `sample` or from another tool: an array, a
            frame, a dict of columns or the path of a table.
        Y: Their outputs, likewise, or a list of paths. A failed run is NaN. Lines are in the order
            of X, unless a column called `run` numbers them.
        inputs: As for `run`. What `sample` returned knows its inputs and keywords. For other points
            they give names, and the distributions that `control_variate` and a surrogate need.
        outputs: Names for the columns of an array Y.
        surrogate: Whether to get the indices from a model fitted to the runs, even if they follow a
            design. Runs that follow none get one anyway.
        dependence, tests, scale, all_sets, threads, progress, **analysis: As for `run`.

    Raises:
        InputError: If X is a damaged design, or Y does not fit it.
        ModelError: If an output is not finite, unless `on_failure="drop"`.
    """
    options = Options(scale, all_sets, threads)
    if is_salib_problem(X):
        raise InputError("the design is found from the points, so call analyze(X, Y, problem)")
    check_order(X, Y)
    x, y = table_of(X, "X"), paths_of(Y)
    if y and outputs is not None:
        raise InputError("`outputs` names the columns of an array; a file has its header for that")
    y = y or [table_of(Y, "Y", output_names(outputs, inputs))]
    analysis = with_surrogate(analysis, surrogate)
    recipe = (recipe_of(X) or Recipe({}, Path.cwd())).asking(analysis, dependence, tests)
    if inputs is None:
        draft = recipe.draft()
    else:
        asked = recipe.tables.get
        draft, _ = read(inputs, asked("analysis", {}), asked("dependence"), asked("tests"))
    with reporting(progress) as report:
        outcome = draft.analyze(x, y, options, report)
    return finished(outcome)
