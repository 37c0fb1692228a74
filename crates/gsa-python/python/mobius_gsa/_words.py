"""Categories: words in Python, and their places in a list for the native module."""

from collections.abc import Collection, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, floats, is_masked
from ._native import InputError


class Mixed(np.ndarray[Any, np.dtype[np.object_]]):
    """Points of numbers and words. A part with only one kind is a plain array of that kind."""

    def __getitem__(self, key: Any) -> Any:
        return narrowed(np.asarray(self)[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        # NumPy would assign to what `__getitem__` gives, which may be a copy.
        np.asarray(self)[key] = value


def narrowed(part: Any) -> Any:
    """A `part` of some points as floats or as strings, if it is an array of only those."""
    if not isinstance(part, np.ndarray) or part.dtype != object:
        return part
    kinds = set(map(type, part.flat))
    return part.astype(kinds.pop()) if len(kinds) == 1 else part.view(Mixed)


def with_words(points: Floats, categories: Sequence[Sequence[str]]) -> NDArray[Any]:
    """The points, with the words of the inputs that have `categories`."""
    if not any(categories):
        return points
    mixed = points.astype(object)
    for column, words in enumerate(categories):
        if words:
            mixed[:, column] = np.array(words, dtype=object)[points[:, column].astype(int)]
    return mixed.view(Mixed)


def places(column: Any, words: Sequence[str], what: str) -> Floats:
    """The place of each cell of a `column` among an input's `words`."""
    place_of = {word: place for place, word in enumerate(words)}
    try:
        return np.array([place_of[cell] for cell in column], dtype=float)
    except KeyError as error:
        raise InputError(f"{what} must be one of {list(words)}, not {error}") from None


def encoded(column: Any, what: str, missing: Collection[str]) -> tuple[Floats, list[str] | None]:
    """A column's numbers; or if it holds text, the places of its cells among its words, and those.

    An empty cell is NaN, and so is one of the `missing` among numbers. Among words it stays, since
    there it fails the whole run.
    """
    if np.ndim(column) != 1 or np.asarray(column).dtype.kind not in "OUSMm":
        return floats(column, what), None
    cells = [np.nan if _is_empty(cell, missing) else cell for cell in column]
    texts = [cell for cell in cells if not isinstance(cell, Real | np.bool_)]
    marks = [_is_empty(c, missing) and not (_is_empty(c, ()) or is_number(c)) for c in column]
    # A status may be empty for the runs that went well.
    is_status = any(marks) and not all(marks) and all(cell != cell for cell in cells)
    if not texts and not is_status:
        return np.array(cells, dtype=float), None
    numbers = sum(is_number(cell) for cell in cells)
    if numbers > len(texts) - sum(map(is_number, texts)):
        raise InputError(
            f"{what} must be real numbers, not {type(texts[0]).__name__} such as {texts[0]!r}; if "
            "that marks a failed run, give it to `missing`"
        )
    cells = [own if mark else cell for own, cell, mark in zip(column, cells, marks, strict=True)]
    names = [None if cell != cell else str(cell) for cell in cells]
    place_of = {word: place for place, word in enumerate(sorted(set(names) - {None}, key=str))}
    return np.array([place_of.get(name, np.nan) for name in names]), list(map(str, place_of))


def _is_empty(cell: object, missing: Collection[str]) -> bool:
    if isinstance(cell, str):
        return not cell.strip() or cell.strip().lower() in missing
    return cell is None or is_masked(cell) or type(cell).__name__ == "NaTType"


def is_number(cell: Any) -> bool:
    try:
        return bool(np.isfinite(float(cell)))
    except (TypeError, ValueError):
        return False
