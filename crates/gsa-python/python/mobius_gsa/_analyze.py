"""`analyze`: the indices of runs that were made elsewhere."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ._alignment import by_labels, in_order_of, numbered_as_array
from ._given_curves import axes_differ, stated_series, with_curves
from ._native import InputError
from ._options import Analysis, Options, Scale, with_surrogate
from ._outputs import LABELS_DIFFER
from ._progress import Progress, reporting
from ._result import Result, finished
from ._sample import recipe_of
from ._study import Inputs, Recipe, Tests, is_salib_problem, output_names, read
from ._tables import (
    Choices,
    Columns,
    Table,
    listed,
    names_columns_of,
    paths_of,
    table_of,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


def analyze(
    X: Table,
    Y: Table | None = None,
    inputs: Inputs | None = None,
    *,
    outputs: str | Iterable[str] | None = None,
    input_columns: Columns | None = None,
    output_columns: Columns | None = None,
    ignore_columns: Columns | None = None,
    missing: float | str | Iterable[float | str] | None = None,
    sheet: str | int | Iterable[str | int] | None = None,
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
            frame, a dict of columns or the path of a table. Without Y it holds the outputs too.
        Y: Their outputs, likewise, or a list of paths. A failed run is NaN. Lines are in the order
            of X, unless a column called `run` numbers them. Or the names of the outputs in X.
            Curves are in a dict or a list of dicts, as a function would return them to `run`.
        inputs: As for `run`. What `sample` returned knows its inputs and keywords. For other points
            they give names and distributions. Without them, a surrogate takes each input's
            distribution from its column.
        outputs: Names for the columns of an array Y; where those have labels, a choice among them.
            Without Y, the same as `output_columns`.
        input_columns, output_columns, ignore_columns: Names, numbers from 1, and ranges such as
            `"x1:x6"`. By default, the inputs are all other columns that could be inputs.
        missing: Numbers or words that mark a failed run in an output. Such runs are left out.
        sheet: The sheet or array to read: one for all files, or one for each, X first.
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
    if names_columns_of(Y, X):
        if outputs is not None or output_columns is not None:
            raise InputError("the outputs are named twice; give them as Y or as a keyword")
        Y, output_columns = None, listed(Y)
    if Y is None and output_columns is None:
        outputs, output_columns = None, outputs
    notes: list[str] = []
    found, warnings = None, LABELS_DIFFER if axes_differ(Y) else {}
    if (curves := with_curves(X, Y, output_names(outputs, inputs), listed(missing))) is not None:
        (Y, found), outputs = curves, None
        notes, warnings = found.notes(), found.warnings()
        analysis = {**analysis, "series": stated_series(found, analysis.get("series"))}
    recipe, x_names, y_names = recipe_of(X), numbered_as_array(X, "x"), numbered_as_array(Y, "y")
    X, Y = by_labels(X, "X"), by_labels(Y, "Y")
    choices = Choices(
        listed(input_columns, X),
        listed(output_columns, X if Y is None else Y),
        listed(ignore_columns, X if Y is None else None),
        listed(missing),
        listed(sheet),
    )
    x, y = None, paths_of(X if Y is None else Y)
    if outputs is not None and (y or Y is None):
        raise InputError("`outputs` names the columns of an array; `output_columns` chooses some")
    if Y is None:
        y = y or [table_of(X, "X", choices)]
    else:
        Y = in_order_of(X, Y)
        x = table_of(X, "X", choices, None if inputs or input_columns else x_names)
        names = None if found else output_names(outputs, inputs)
        names = names or (None if output_columns else y_names)
        y = y or [table_of(Y, "Y", choices, names)]
    analysis = with_surrogate(analysis, surrogate)
    recipe = (recipe or Recipe({}, Path.cwd())).asking(analysis, dependence, tests)
    if inputs is None:
        draft = recipe.draft()
    else:
        asked = recipe.tables.get
        draft, _ = read(inputs, asked("analysis", {}), asked("dependence"), asked("tests"))
    with reporting(progress) as report:
        outcome = draft.analyze(x, y, choices, options, report)
    return finished(outcome, 0, notes, warnings)
