"""Curves among the outputs that `analyze` is given."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._alignment import in_order_of
from ._arrays import Floats
from ._labels import has_run_index, is_numeric, is_pandas
from ._layout import Block
from ._native import InputError
from ._outputs import Outputs
from ._returns import Reader
from ._words import is_number


def with_curves(
    points: Any, table: Any, names: list[str] | None, missing: list[str]
) -> tuple[dict[str, Floats], Outputs] | None:
    """A column for each number and each point of a curve, if the `table` has any curve."""
    reader = Reader(takes_array=False, numbers_runs=lambda: False)
    if isinstance(table, Mapping) and any(map(_has_curves, table.values())):
        count = len(next(filter(_has_curves, table.values())))
        blocks = reader.many(_aligned(points, table), count)
    elif isinstance(table, list | tuple) and any(map(_is_run_with_curves, table)):
        blocks = reader.many(table, len(table))
    else:
        return None
    # A mark of failure must not be interpolated as if it were a value.
    marks = [float(mark) for mark in missing if is_number(mark)]
    is_marked = np.concatenate([np.isin(block.values, marks).any(axis=1) for block in blocks])
    blocks = [
        Block(block.layout, np.where(np.isin(block.values, marks), np.nan, block.values))
        for block in blocks
    ]
    first = next((block for block in blocks if block.succeeded.any()), None)
    if first is None:
        raise InputError(f"every run of Y has failed; in the first, {blocks[0].failure(0)}")
    outputs = Outputs(names)
    outputs.learn(Block(first.layout, first.values[first.succeeded][:1]))
    values = np.vstack([outputs.arrange(block) for block in blocks])
    if marks:
        values[is_marked] = marks[0]
    return dict(zip(outputs.names, values.T, strict=True)), outputs


def axes_differ(table: Any) -> bool:
    """Whether it is a list of bare Series, which go by place, along more than one axis."""
    runs = table if isinstance(table, list | tuple) else ()
    axes = [
        run.index for run in runs if is_pandas(run, 1) and is_numeric(run.index) and len(run) > 1
    ]
    return any(not axis.equals(axes[0]) for axis in axes)


def stated_series(outputs: Outputs, others: object) -> dict[str, object]:
    """The key `series` for their curves, and for any `others` that the user has stated."""
    if others is not None and not isinstance(others, Mapping):
        raise InputError("Y has curves of its own, so `series` must be a dict")
    stated: dict[str, object] = dict(others or {})
    for curve in outputs.curves:
        columns, places = zip(*curve.points, strict=True)
        axis = {"axis": curve.axis} if curve.axis else {}
        stated[curve.name] = {"columns": columns, "at": places, **axis}
    return stated


def _aligned(points: Any, table: Mapping[str, Any]) -> dict[str, Any]:
    """The entries with their lines in the order of the points."""
    aligned = {name: in_order_of(points, entry) for name, entry in table.items()}
    labelled = [entry for entry in aligned.values() if is_pandas(entry)]
    for entry in labelled:
        is_moved = has_run_index(entry) and not entry.index.is_monotonic_increasing
        if is_moved or not entry.index.equals(labelled[0].index):
            raise InputError("the entries of Y must have one pandas index, in the order of X")
    return aligned


def _has_curves(column: Any) -> bool:
    """Whether an entry for all runs has several values for each."""
    if isinstance(column, list | tuple):
        return any(map(_is_curve, column))
    return getattr(column, "ndim", 0) == 2


def _is_run_with_curves(run: Any) -> bool:
    return is_pandas(run, 2) or (isinstance(run, Mapping) and any(map(_is_curve, run.values())))


def _is_curve(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
