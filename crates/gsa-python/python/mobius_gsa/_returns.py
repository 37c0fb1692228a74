"""Reads what a function returns: arrays by place, and dicts and pandas objects by their labels."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ._arrays import Floats, floats
from ._labels import column_labels, is_default, is_numeric, is_pandas
from ._layout import UNLABELLED, Block, Layout, Part
from ._native import InputError

RETURNED = "what the model returns"

# Some parts, and their values with a line for each run.
Columns = tuple[list[Part], Floats]


@dataclass(frozen=True)
class Reader:
    """Reads the outputs of runs.

    Attributes:
        takes_array: Whether the function takes an array, and not named arguments.
        numbers_runs: Whether an index that has the numbers from 0 in another order has been moved
            with its runs' lines, and is not one of a table in which the runs were looked up.
    """

    takes_array: bool
    numbers_runs: Callable[[], bool] = lambda: True

    def one(self, value: Any) -> Block:
        """The outputs of a single run."""
        if isinstance(value, float):
            # The commonest case, for which the checks below would take longer than many a model.
            return Block(UNLABELLED, np.array([[value]]))
        if isinstance(value, Mapping):
            return _block([_entry(name, entry) for name, entry in _items(value)])
        if is_pandas(value, 2):
            return _block(list(_frame_of_run("", value)))
        values = floats(value, RETURNED)
        if values.ndim > 1 or (values.size == 0 and not is_pandas(value, 1)):
            raise InputError(
                "with vectorized=False the model must return a number, a list of numbers, a dict "
                f"or a pandas object, not an array of shape {values.shape}"
            )
        labels = value.index if is_pandas(value, 1) else getattr(value, "_fields", None)
        return self._table(_own_name(value), labels, values.reshape(1, -1))

    def many(self, value: Any, count: int) -> list[Block]:
        """The outputs of `count` runs."""
        if isinstance(value, Mapping):
            entries = [self._entries(name, entry, count) for name, entry in _items(value)]
            if all(len(entry) == 1 for entry in entries):
                return [_block([entry[0] for entry in entries])]
            each_run = zip(*(_each_run(entry) for entry in entries), strict=True)
            return [_block(list(columns)) for columns in each_run]
        if _is_list_of_labelled_runs(value, count):
            return [self.one(run) for run in value]
        values = self._lines(value, count, RETURNED)
        if is_pandas(value, 1) and not self.takes_array:
            return [_block([([Part(_own_name(value))], values)])]
        return [self._table("y", getattr(value, "columns", None), values)]

    def _table(self, name: str, labels: Any, values: Floats) -> Block:
        """Numbers that are outside any dict, with these `labels` for their columns."""
        if (names := column_labels(labels)) and (
            len(set(names)) == len(names) or not self.takes_array
        ):
            block = _block([([Part(name) for name in names], values)])
        elif is_numeric(labels) and not self.takes_array:
            block = _block([_curve(name, labels, values)])
        elif is_numeric(labels) and not is_default(labels) and _is_axis(labels):
            block = _block([([_part("y", labels)], values)])
        else:
            # A copy, for the model may write to the same array again.
            return Block(UNLABELLED, np.array(values))
        return Block(replace(block.layout, is_array=self.takes_array), block.values)

    def _entries(self, name: str, value: Any, count: int) -> list[Columns]:
        """A dict's entry for `count` runs: one for all of them, or one for each."""
        if _is_list_of_labelled_runs(value, count):
            return [_entry(name, run) for run in value]
        values = self._lines(value, count, f"`{name}` of {RETURNED}")
        return [_columns(name, getattr(value, "columns", None), values)]

    def _lines(self, value: Any, count: int, what: str) -> Floats:
        """A line for each run, in the order of the runs."""
        values = floats(value, what)
        if values.size == 0 or not (
            (values.ndim in (1, 2) and len(values) == count) or values.size == count == 1
        ):
            raise InputError(
                f"for {count} runs the model must return shape ({count},) or ({count}, outputs), "
                f"not {values.shape}; join several outputs in a dict or with np.column_stack, or "
                "pass vectorized=False if it takes one run at a time"
                if what == RETURNED
                else f"for {count} runs {what} must have shape ({count},) or ({count}, points), "
                f"not {values.shape}; pass vectorized=False if it takes one run at a time"
            )
        values = values.reshape(count, -1)
        if _is_moved(value) and self.numbers_runs():
            return values[np.argsort(np.asarray(value.index))]
        return values


def _is_moved(value: Any) -> bool:
    """Whether it has a pandas index that holds the numbers from 0 in another order."""
    if not is_pandas(value) or value.index.dtype.kind not in "iu":
        return False
    in_order = np.array_equal(np.sort(np.asarray(value.index)), np.arange(len(value)))
    return in_order and not value.index.is_monotonic_increasing


def _items(outputs: Mapping[Any, Any]) -> list[tuple[str, Any]]:
    if not outputs or not all(isinstance(name, str) and name for name in outputs):
        raise InputError(
            f"the keys of a dict that the model returns must name its outputs, not {list(outputs)}"
        )
    return list(outputs.items())


def _is_list_of_labelled_runs(value: Any, count: int) -> bool:
    if not isinstance(value, list | tuple) or len(value) != count:
        return False
    return any(
        isinstance(run, Mapping) or is_pandas(run) or hasattr(run, "_fields") for run in value
    )


def _own_name(value: Any) -> str:
    name = getattr(value, "name", None)
    return name if isinstance(name, str) and name else "y"


def _entry(name: str, value: Any) -> Columns:
    """A dict's entry for one run."""
    if is_pandas(value, 2):
        return _side_by_side(list(_frame_of_run(f"{name}.", value)))
    values = floats(value, f"`{name}` of {RETURNED}")
    if values.ndim > 1:
        raise InputError(
            f"for one run `{name}` of {RETURNED} must be a number or a curve, not an array of "
            f"shape {values.shape}"
        )
    return _columns(name, value.index if is_pandas(value) else None, values.reshape(1, -1))


def _frame_of_run(prefix: str, frame: Any) -> Iterator[Columns]:
    """A curve for each column; or a number, if there is one line and no axis."""
    if frame.shape[1] == 0:
        raise InputError("the model returned a frame that has no columns")
    for place, column in enumerate(frame.columns):
        name = f"{prefix}{column}"
        values = floats(frame.iloc[:, place], f"`{name}` of {RETURNED}")
        yield _columns(name, frame.index, values.reshape(1, -1))


def _columns(name: str, labels: Any, values: Floats) -> Columns:
    """What goes by one `name`: a number, a curve, or numbers that have names of their own."""
    if names := column_labels(labels):
        return [Part(f"{name}.{own}") for own in names], values
    if values.shape[1] == 1 and (labels is None or is_default(labels)):
        return [Part(name)], values
    return _curve(name, labels, values)


def _curve(name: str, labels: Any, values: Floats) -> Columns:
    """Along a rising axis. Of values at one place, as a solver leaves at an event, the last."""
    if values.shape[1] == 0:
        # No point at all is a failed run.
        return [Part(name)], np.full((len(values), 1), np.nan)
    if labels is None or is_default(labels):
        return [Part(name, np.arange(float(values.shape[1])).tobytes(), is_counted=True)], values
    if not is_numeric(labels):
        raise InputError(
            f"the axis of `{name}` must be numbers, not {labels.dtype}; for dates, use the days or "
            "seconds since the start"
        )
    places = floats(labels, f"the axis of `{name}`")
    if not np.isfinite(places).all():
        raise InputError(f"the axis of `{name}` must be finite")
    if not (labels.is_unique or labels.is_monotonic_increasing or labels.is_monotonic_decreasing):
        raise InputError(f"the axis of `{name}` comes back to a place, so it is no single curve")
    _, from_end = np.unique(places[::-1], return_index=True)
    kept = len(places) - 1 - from_end
    return [_part(name, labels[kept])], values[:, kept]


def _is_axis(labels: Any) -> bool:
    places = floats(labels, "an axis")
    return len(places) > 1 and bool(np.isfinite(places).all())


def _part(name: str, labels: Any) -> Part:
    axis = labels.name if isinstance(labels.name, str) else None
    return Part(name, floats(labels, "an axis").tobytes(), axis)


def _each_run(entries: list[Columns]) -> Iterator[Columns]:
    return ((parts, line[None]) for parts, values in entries for line in values)


def _side_by_side(columns: list[Columns]) -> Columns:
    parts = [part for parts, _ in columns for part in parts]
    return parts, np.hstack([values for _, values in columns])


def _block(columns: list[Columns]) -> Block:
    parts, values = _side_by_side(columns)
    layout = Layout(tuple(parts))
    if len(set(layout.names)) < len(parts):
        raise InputError(f"the model's outputs must have different names, not {layout.names}")
    return Block(layout, values)
