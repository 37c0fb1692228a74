"""Users' tables of runs, as the native module takes them."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, floats
from ._native import InputError
from ._options import StrPath

Table: TypeAlias = ArrayLike | Mapping[str, ArrayLike] | StrPath | Sequence[StrPath]
# A file; or a label for messages, a line for each run, and the columns' names.
NativeTable = StrPath | tuple[str, Floats, list[str] | None]


def table_of(table: Any, label: str, names: list[str] | None = None) -> NativeTable:
    """`names` replace the table's own, but for `run`."""
    if isinstance(table, str | os.PathLike):
        return table
    values = _stacked(table, label) if isinstance(table, Mapping) else floats(table, label)
    if values.ndim not in (1, 2) or values.size == 0:
        raise InputError(f"{label} must have shape (runs,) or (runs, columns), not {values.shape}")
    values = values.reshape(len(values), -1)
    if values.shape[1] > len(values):
        raise InputError(f"{label} must have a line for each run, but has shape {values.shape}")
    own = _column_names(table)
    if names and own and "run" in own and "run" not in names:
        names = [*names[: own.index("run")], "run", *names[own.index("run") :]]
    names = names or own
    if not _has_run_index(table):
        return label, values, names
    values = np.column_stack([floats(table.index, f"the index of {label}"), values])
    return label, values, ["run", *(names or numbered(label.lower(), values.shape[1] - 1))]


def points_of(table: Any, inputs: list[str]) -> Floats:
    """A line for each point and a column for each of the `inputs`: by name, if the table has any."""
    names = None if getattr(table, "ndim", 2) == 1 else _column_names(table)
    if names is not None:
        if missing := [name for name in inputs if name not in names]:
            raise InputError(f"`x` has no column for the inputs {missing}")
        return _stacked({name: np.atleast_1d(table[name]) for name in inputs}, "`x`")
    if hasattr(table, "keys") and all(isinstance(name, str) for name in table.keys()):  # noqa: SIM118
        return points_of(dict(table), inputs)
    points = np.atleast_2d(floats(table, "`x`"))
    if points.ndim != 2 or points.shape[1] != len(inputs):
        raise InputError(
            f"`x` must have shape (points, {len(inputs)}), for the inputs {inputs}, not {points.shape}"
        )
    return points


def paths_of(table: Any) -> list[NativeTable]:
    """The files that it names, if it is a path or a list of them."""
    items = table if isinstance(table, list | tuple) else [table]
    return list(items) if all(isinstance(item, str | os.PathLike) for item in items) else []


def check_order(points: Any, outputs: Any) -> None:
    """Refuses frames whose lines pandas has moved apart: they may or may not belong moved back."""
    if _has_run_index(outputs) or "run" in (_column_names(outputs) or ()):
        return
    if hasattr(outputs, "axes") and not np.array_equal(_moved_index(points), _moved_index(outputs)):
        raise InputError(
            "X and Y are in different orders by their pandas index. If it numbers the runs, name "
            'it with rename_axis("run"); if the lines go together as they are, pass Y.to_numpy()'
        )


def numbered(stem: str, count: int) -> list[str]:
    """The names of columns that have none."""
    return [stem] if count == 1 else [f"{stem}{k + 1}" for k in range(count)]


def _stacked(columns: Mapping[str, Any], label: str) -> Floats:
    arrays = [floats(column, f"`{name}` of {label}") for name, column in columns.items()]
    shapes = {array.shape for array in arrays}
    if len(shapes) != 1 or arrays[0].ndim != 1:
        raise InputError(f"the columns of {label} must have one shape (runs,), not {shapes}")
    return np.column_stack(arrays)


def _column_names(table: Any) -> list[str] | None:
    """Of a dict, a frame or a series. The numbers that pandas puts for no names are none."""
    if isinstance(table, Mapping):
        return [str(name) for name in table]
    names = list(getattr(table, "columns", [getattr(table, "name", None)]))
    return [str(name) for name in names] if any(isinstance(n, str) for n in names) else None


def _has_run_index(table: Any) -> bool:
    return getattr(getattr(table, "index", None), "name", None) == "run"


def _moved_index(table: Any) -> Any:
    """The index of a frame or a series, if that is whole numbers out of their order."""
    axes = getattr(table, "axes", None)
    is_moved = axes and axes[0].dtype.kind in "iu" and not axes[0].is_monotonic_increasing
    return axes[0] if axes and is_moved else ()
