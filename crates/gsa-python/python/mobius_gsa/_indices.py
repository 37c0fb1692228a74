"""The parts of a result, as numbers and arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Floats
from ._native import InputError, index_titles

Entry = Mapping[str, Any]

TITLES = dict(index_titles())
NUMBERS = ("estimate", "se", "low", "high", "p_value", "p_adjusted")


class NotGivenError(InputError, AttributeError):
    """The result has no such list. `hasattr` therefore tells whether it has."""


class Interval(NamedTuple):
    """An estimate, its standard error, and the ends of its interval."""

    estimate: float
    se: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Indices:
    """The indices of one kind and one output. Position k of each array belongs to `sets[k]`.

    In `variance_by_order` a "set" holds the order alone. Along a series each array has a line
    for each point.
    """

    sets: list[tuple[Any, ...]]
    estimate: Floats
    se: Floats
    low: Floats
    high: Floats
    p_value: Floats
    p_adjusted: Floats

    def __len__(self) -> int:
        return len(self.sets)


def indices_of(entries: Sequence[Entry]) -> Indices:
    sets = [tuple(entry.get("inputs") or [entry["order"]]) for entry in entries]
    # JSON's null becomes NaN.
    columns = (np.array([entry.get(key) for entry in entries], float) for key in NUMBERS)
    return Indices(sets, *columns)


def along(outputs: Sequence[Entry], kind: str) -> Indices:
    """One list of several outputs, with a line for each. It is NaN where an output lacks a set."""
    lines = [indices_of(lists_of(output).get(kind, ())) for output in outputs]
    sets = list({members: None for line in lines for members in line.sets})
    column_of = {members: column for column, members in enumerate(sets)}
    arrays = np.full((len(NUMBERS), len(lines), len(sets)), np.nan)
    for k, line in enumerate(lines):
        columns = [column_of[members] for members in line.sets]
        arrays[:, k, columns] = [getattr(line, key) for key in NUMBERS]
    return Indices(sets, *arrays)


def lists_of(output: Entry) -> dict[str, Sequence[Entry]]:
    """An output's lists by name: its indices, and then its other measures."""
    return {
        **{kind: output[kind] for kind in TITLES if kind in output},
        **output.get("measures", {}),
    }


def pair_matrix(indices: Indices, values: Floats, inputs: list[str]) -> Floats:
    """The `values` that belong to pairs, as a symmetric matrix that is NaN elsewhere."""
    place = {name: j for j, name in enumerate(inputs)}
    matrix = np.full((len(inputs), len(inputs)), np.nan)
    for members, value in zip(indices.sets, values, strict=True):
        if len(members) == 2:
            i, j = place[members[0]], place[members[1]]
            matrix[i, j] = matrix[j, i] = value
    return matrix
