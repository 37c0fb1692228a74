"""Puts the lines and columns of users' tables in order by their labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import floats, unmasked
from ._labels import brief, column_labels, column_names, has_run_index, is_pandas, numbered
from ._native import InputError


def by_labels(table: Any, label: str) -> Any:
    """A list of labelled runs as a dict of columns, and a dict of Series as a frame.

    NumPy would take both by place.
    """
    if isinstance(table, Mapping) and (own := [*filter(is_pandas, table.values())]):
        if any(not column.index.equals(own[0].index) for column in own):
            if len(own) < len(table) or not all(_same_labels(c.index, own[0].index) for c in own):
                raise InputError(f"the columns of {label} differ in their pandas index")
            table = {name: column.reindex(own[0].index) for name, column in table.items()}
        if all(np.shape(column) == (len(own[0]),) for column in table.values()):
            columns = {name: unmasked(column) for name, column in table.items()}
            return own[0].to_frame().iloc[:, :0].assign(**{str(k): v for k, v in columns.items()})
    if isinstance(table, list | tuple) and any(map(_run_labels, table)):
        names = next(filter(None, map(_run_labels, table)))
        runs = [_named_values(run, names, label) for run in table]
        return dict(zip(names, map(list, zip(*runs, strict=True)), strict=True))
    return table


def numbered_as_array(table: Any, stem: str) -> list[str] | None:
    """The names that release 0.1.0 gave the columns of a list of Series or named tuples."""
    if not isinstance(table, list | tuple) or any(isinstance(run, Mapping) for run in table):
        return None
    labels = next(filter(None, map(_run_labels, table)), None)
    return labels and numbered(stem, len(labels))


def in_order_of(points: Any, outputs: Any) -> Any:
    """The outputs with their lines in the order of the points, where a pandas index tells it.

    Whole numbers that pandas has moved apart are refused: they may or may not belong moved back.
    """
    if not is_pandas(outputs) or has_run_index(outputs) or "run" in (column_names(outputs) or ()):
        return outputs
    if is_pandas(points) and _names_lines(points.index) and _names_lines(outputs.index):
        if points.index.equals(outputs.index):
            return outputs
        if _same_labels(points.index, outputs.index):
            return outputs.loc[points.index]
        if len(points) == len(outputs) and points.index.isin(outputs.index).any():
            raise InputError(
                "X and Y have different lines by their pandas index; keep those that both have, "
                "or if the lines go together as they are, pass Y.to_numpy()"
            )
    if not np.array_equal(_moved_index(points), _moved_index(outputs)):
        raise InputError(
            "X and Y are in different orders by their pandas index. If it numbers the runs, name "
            'it with rename_axis("run"); if the lines go together as they are, pass Y.to_numpy()'
        )
    return outputs


def _run_labels(run: Any) -> list[str] | None:
    """The names in a dict, a Series or a named tuple."""
    labels = run.index if is_pandas(run, 1) else getattr(run, "_fields", None)
    return column_labels(list(run) if isinstance(run, Mapping) else labels)


def _named_values(run: Any, names: list[str], label: str) -> list[object]:
    own = _run_labels(run)
    if own is None and np.isnan(floats(run, f"a run of {label}")).all():
        return [np.nan] * len(names)
    if own is None or sorted(own) != sorted(names):
        raise InputError(f"every run of {label} must have the names of the first, {brief(names)}")
    values = dict(run) if isinstance(run, Mapping) else dict(zip(own, run, strict=True))
    return [values[name] for name in names]


def _names_lines(index: Any) -> bool:
    """Whether it holds labels, and not just the count from 0 or 1 that a new table gets."""
    if index.dtype.kind not in "iu" or len(index) == 0:
        return True
    return not (
        index.is_unique and index.min() in (0, 1) and index.max() - index.min() < len(index)
    )


def _same_labels(one: Any, other: Any) -> bool:
    return bool(
        one.is_unique and other.is_unique and len(one) == len(other) and one.isin(other).all()
    )


def _moved_index(table: Any) -> Any:
    """The index of a frame or a series, if that is whole numbers out of their order."""
    axes = getattr(table, "axes", None)
    is_moved = axes and axes[0].dtype.kind in "iu" and not axes[0].is_monotonic_increasing
    return axes[0] if axes and is_moved else ()
