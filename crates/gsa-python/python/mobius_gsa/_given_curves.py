"""Curves among the outputs that `analyze` is given."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import Floats
from ._labels import is_pandas
from ._layout import Block
from ._native import InputError
from ._outputs import Outputs
from ._returns import Reader, is_moved


def with_curves(table: Any, names: list[str] | None) -> tuple[dict[str, Floats], Outputs] | None:
    """A column for each number and each point, if the `table` has more than columns."""
    if isinstance(table, Mapping) and any(map(_has_curves, table.values())):
        if any(map(is_moved, table.values())):
            raise InputError("pandas has moved the lines of Y; put them in the order of X")
        count = len(next(filter(_has_curves, table.values())))
        blocks = Reader(takes_array=False).many(table, count)
    elif isinstance(table, list | tuple) and any(map(_is_run_with_curves, table)):
        blocks = Reader(takes_array=False).many(table, len(table))
    else:
        return None
    first = next((block for block in blocks if block.succeeded.any()), None)
    if first is None:
        raise InputError(f"every run of Y has failed; in the first, {blocks[0].failure(0)}")
    outputs = Outputs(names)
    outputs.learn(Block(first.layout, first.values[first.succeeded][:1]))
    values = np.vstack([outputs.arrange(block) for block in blocks])
    return dict(zip(outputs.names, values.T, strict=True)), outputs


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


def _has_curves(column: Any) -> bool:
    """Whether an entry for all runs has several values for each."""
    if isinstance(column, list | tuple):
        return any(map(_is_curve, column))
    return getattr(column, "ndim", 0) == 2


def _is_run_with_curves(run: Any) -> bool:
    return is_pandas(run, 2) or (isinstance(run, Mapping) and any(map(_is_curve, run.values())))


def _is_curve(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
