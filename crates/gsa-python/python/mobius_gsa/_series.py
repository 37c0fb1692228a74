"""The part of a result that belongs to one series."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Floats
from ._indices import NUMBERS, Entry, Indices, NotGivenError, along, indices_of, lists_of
from ._native import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class SeriesResult:
    """What a study found for a curve. `Result.series` has one for each.

    Its arrays have a line for each point of the axis, and a column for each input. A point that has
    no variance is NaN.

    Attributes:
        name: The series' name.
        axis: What its axis measures, if that is known.
        inputs: As in the result.
    """

    name: str
    axis: str | None
    inputs: list[str]
    _whole: Entry = field(repr=False)
    _points: list[Entry] = field(repr=False)

    @property
    def at(self) -> Floats:
        """Each point's place on the axis."""
        return np.array([point["at"] for point in self._points], float)

    @property
    def outputs(self) -> list[str]:
        """Each point's name among the result's outputs."""
        return [point["name"] for point in self._points]

    @property
    def mean(self) -> Floats:
        """The mean curve."""
        return np.array([point["mean"]["estimate"] for point in self._points], float)

    @property
    def variance(self) -> Floats:
        """The variance at each point."""
        return np.array([point["variance"]["estimate"] for point in self._points], float)

    @property
    def first_order(self) -> Floats:
        """What each input explains alone."""
        return self.indices("first_order").estimate

    @property
    def total(self) -> Floats:
        """What each input explains, alone and with others."""
        return self.indices("total").estimate

    @property
    def shapley(self) -> Floats:
        """Each input's Shapley effect."""
        return self.indices("shapley").estimate

    def indices(self, kind: str) -> Indices:
        """One list along the axis. Column k of each array belongs to `sets[k]`."""
        if not any(kind in lists_of(point) for point in self._points):
            given = list({name: None for point in self._points for name in lists_of(point)})
            raise NotGivenError(f"the series `{self.name}` has no `{kind}`, only {given}")
        return along(self._points, kind)

    def aggregate(self, kind: str = "total") -> Indices:
        """Each input's index for the whole curve. Points weigh by variance and spacing."""
        if kind not in (lists := lists_of(self._whole)):
            raise NotGivenError(
                f"the series `{self.name}` has no aggregate `{kind}`, only {[*lists]}"
            )
        return indices_of(lists[kind])

    def to_frame(self, kind: str = "total", value: str = "estimate") -> pd.DataFrame:
        """A pandas frame of one list, indexed by the axis, with a column for each input or set.

        `value` may also be `se`, `low`, `high`, `p_value` or `p_adjusted`.
        """
        import pandas as pd

        if value not in NUMBERS:
            raise InputError(f"`value` must be one of {list(NUMBERS)}, not {value!r}")
        indices = self.indices(kind)
        columns = [":".join(map(str, members)) for members in indices.sets]
        return pd.DataFrame(getattr(indices, value), pd.Index(self.at, name=self.axis), columns)

    def __repr__(self) -> str:
        at = self.at
        lines = [
            f"{self.name}: {len(at)} points, {self.axis or 'axis'} from {at[0]:g} to {at[-1]:g}"
        ]
        for kind, entries in lists_of(self._whole).items():
            indices = indices_of(entries)
            largest = np.argsort(-indices.estimate, kind="stable")[:8]
            listed = (f"{indices.sets[k][0]} {indices.estimate[k]:.3g}" for k in largest)
            lines.append(f"  {kind}: {', '.join(listed)}{', …' * (len(indices) > len(largest))}")
        return "\n".join(lines)


def points_by_series(document: Entry) -> dict[str, list[Entry]]:
    """The outputs that are the points of each series of a result."""
    points: dict[str, list[Entry]] = {series["name"]: [] for series in document.get("series", ())}
    for output in document["outputs"]:
        if "series" in output:
            points[output["series"]].append(output)
    return points
