"""The labels of pandas objects, read without importing pandas, and how they match names."""

from collections.abc import Mapping
from typing import Any

from ._native import InputError, match_names


def is_pandas(value: Any, ndim: int | None = None) -> bool:
    """Whether it is a Series, which has one dimension, or a frame, which has two."""
    return hasattr(value, "iloc") and ndim in (None, value.ndim)


def is_default(index: Any) -> bool:
    """Whether it is what pandas puts for no labels."""
    span = getattr(index, "start", None), getattr(index, "step", None)
    return span == (0, 1) and index.name is None


def is_numeric(index: Any) -> bool:
    return getattr(getattr(index, "dtype", None), "kind", "O") in "iuf"


def column_labels(labels: Any) -> list[str] | None:
    """The labels, if all of them are names."""
    if labels is None or is_numeric(labels) or not all(isinstance(name, str) for name in labels):
        return None
    return list(labels)


def places_of(names: list[str], labels: list[str], keyword: str, owner: str) -> list[int]:
    """Where each of the `names` of a `keyword` is among the `labels` that an `owner` has.

    Names that are labels choose and order them. Other names rename all of them by place, unless a
    label would then pass to another column.
    """
    found = match_names(names, labels)
    if None not in found:
        return [place for place in found if place is not None]
    if len(names) == len(labels) and all(place in (None, k) for k, place in enumerate(found)):
        return list(range(len(names)))
    raise InputError(
        f"`{keyword}` is {brief(names)}, but {owner} has {brief(labels)}; give names from among "
        "those, or a new name for each in their order"
    )


def brief(names: list[str]) -> str:
    """A list for a message."""
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return ", ".join(f"`{name}`" for name in names[:6]) + more


def numbered(stem: str, count: int) -> list[str]:
    """The names of columns that have none."""
    return [stem] if count == 1 else [f"{stem}{k + 1}" for k in range(count)]


def column_names(table: Any) -> list[str] | None:
    """Of a dict, a frame or a series. The numbers that pandas puts for no names are none."""
    if isinstance(table, Mapping):
        return [str(name) for name in table]
    names = list(getattr(table, "columns", [getattr(table, "name", None)]))
    return [str(name) for name in names] if any(isinstance(n, str) for n in names) else None


def has_run_index(table: Any) -> bool:
    return getattr(getattr(table, "index", None), "name", None) == "run"
