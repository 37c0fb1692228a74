"""Users' tables of runs, as the native module takes them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._alignment import by_labels
from ._arrays import Floats, floats, unmasked
from ._labels import column_names, has_run_index, numbered, places_of
from ._native import InputError, match_names
from ._options import StrPath
from ._words import encoded, places

Table: TypeAlias = ArrayLike | Mapping[str, ArrayLike] | StrPath | Sequence[StrPath]
Columns: TypeAlias = str | int | Iterable[str | int]
# A file; or a label for messages, a line for each run, the columns' names, and the words of those
# that hold text.
NativeTable = StrPath | tuple[str, Floats, list[str] | None, dict[int, list[str]]]


@dataclass(frozen=True)
class Choices:
    """Which parts of the tables to use, as the command's flags would say it."""

    input_columns: list[str]
    output_columns: list[str]
    ignore_columns: list[str]
    missing: list[str]
    sheets: list[str]


def listed(entries: Any, table: Any = None) -> list[str]:
    """One entry or several, as text. A whole number that labels a column of a frame means that."""
    if entries is None:
        return []
    labels = list(getattr(table, "columns", ()))

    def as_text(entry: object) -> str:
        is_label = isinstance(entry, Integral) and entry in labels and not column_names(table)
        return str(labels.index(entry) + 1 if is_label else entry)

    is_one = isinstance(entries, str) or not isinstance(entries, Iterable)
    return [as_text(entry) for entry in ([entries] if is_one else entries)]


def names_columns_of(names: Any, table: Any) -> bool:
    """Whether `names` is a name or a list of names that are meant for the columns of a `table`."""
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        return False
    found = match_names(list(names), column_names(table) or [])
    return any(place is not None for place in found) and not any(map(os.path.isfile, names))


def table_of(
    table: Any, label: str, choices: Choices, names: list[str] | None = None
) -> NativeTable:
    """`names` choose among the table's own or else replace them, but for `run`."""
    if isinstance(table, str | os.PathLike):
        return table
    if names and (own := column_names(table)) and getattr(table, "ndim", 2) == 2:
        table = _chosen(table, own, names, label)
    values, words = _numbers_and_words(table, label, choices)
    if values.ndim not in (1, 2) or values.size == 0:
        raise InputError(f"{label} must have shape (runs,) or (runs, columns), not {values.shape}")
    values = values.reshape(len(values), -1)
    own = column_names(table)
    if values.shape[1] > len(values) and not own:
        raise InputError(f"{label} must have a line for each run, but has shape {values.shape}")
    if names and own and "run" in own and "run" not in names:
        names = [*names[: own.index("run")], "run", *names[own.index("run") :]]
    names = names or own
    if not has_run_index(table):
        return label, values, names, words
    # The index comes last, so that the columns keep their numbers.
    names = [*(names or numbered(label.lower(), values.shape[1])), "run"]
    values = np.column_stack([values, floats(table.index, f"the index of {label}")])
    return label, values, names, words


def points_of(table: Any, inputs: list[str], categories: list[list[str]]) -> Floats:
    """A line for each point and a column for each of the `inputs`, by name if it can."""
    if getattr(table, "ndim", 2) == 1 and hasattr(table, "keys"):
        table = dict(table) if all(isinstance(key, str) for key in table.index) else table.values
    table = by_labels(table, "`x`")
    if names := column_names(table):
        found, keys = match_names(inputs, names), list(getattr(table, "columns", table))
        if missing := [name for name, place in zip(inputs, found, strict=True) if place is None]:
            raise InputError(f"`x` has no column for the inputs {missing}")
        columns = [
            np.atleast_1d(unmasked(table[keys[place]])) for place in found if place is not None
        ]
    else:
        has_words = any(categories)
        points = np.atleast_2d(
            np.array(unmasked(table), dtype=object) if has_words else floats(table, "`x`")
        )
        if points.ndim != 2 or points.shape[1] != len(inputs):
            raise InputError(
                f"`x` must have shape (points, {len(inputs)}), for {inputs}, not {points.shape}"
            )
        columns = list(points.T)
    arrays = [
        places(column, words, f"`{name}` of `x`") if words else floats(column, f"`{name}` of `x`")
        for name, column, words in zip(inputs, columns, categories, strict=True)
    ]
    return _stacked(arrays, "`x`")


def paths_of(table: Any) -> list[NativeTable]:
    """The files that it names, if it is a path or a list of them."""
    items = table if isinstance(table, list | tuple) else [table]
    return list(items) if all(isinstance(item, str | os.PathLike) for item in items) else []


def _chosen(table: Any, own: list[str], names: list[str], label: str) -> Any:
    """The columns that these `names` stand for, in their order, and any that numbers the runs."""
    others = [place for place, name in enumerate(own) if name != "run" or name in names]
    found = places_of(names, [own[place] for place in others], "outputs", label)
    places = [others[k] for k in found] + [k for k in range(len(own)) if k not in others]
    if isinstance(table, Mapping):
        columns = list(table.items())
        return dict(columns[place] for place in places)
    return getattr(table, "iloc", table)[:, places]


def _numbers_and_words(
    table: Any, label: str, choices: Choices
) -> tuple[Floats, dict[int, list[str]]]:
    if isinstance(table, Mapping):
        columns = list(table.items())
    elif hasattr(table, "columns"):
        # By place if it can, since names may be repeated.
        by_place = getattr(table, "iloc", table)
        columns = [(name, by_place[:, k]) for k, name in enumerate(table.columns)]
    elif getattr(getattr(table, "dtype", None), "kind", "") == "O" and np.ndim(table) in (1, 2):
        columns = list(enumerate(np.asarray(unmasked(table)).reshape(len(table), -1).T, 1))
    else:
        return floats(table, label), {}
    missing = {word.strip().lower() for word in choices.missing}
    arrays, words = [], {}
    for place, (name, column) in enumerate(columns):
        if str(name) in choices.ignore_columns:
            arrays.append(np.zeros(len(column)))
            continue
        values, found = encoded(unmasked(column), f"`{name}` of {label}", missing)
        arrays.append(values)
        if found is not None:
            words[place] = found
    return _stacked(arrays, label), words


def _stacked(arrays: list[Floats], label: str) -> Floats:
    shapes = {array.shape for array in arrays}
    if len(shapes) != 1 or arrays[0].ndim != 1:
        raise InputError(f"the columns of {label} must have one shape (runs,), not {shapes}")
    return np.column_stack(arrays)
