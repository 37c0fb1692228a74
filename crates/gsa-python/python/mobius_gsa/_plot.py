"""Per-input lists as a matplotlib figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ._arrays import Floats
from ._indices import TITLES, Entry, Indices, along, indices_of, lists_of
from ._native import (
    axis_weights,
    is_logarithmic,
    measure_title,
    numbers_in,
    per_input_kinds,
    ranking_kind,
)
from ._series import points_by_series

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = {"first_order": "#56b4e9", "shapley": "#e69f00"}
OTHER_COLOUR = "#0072b2"
INPUT_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
# More outputs than this share a panel.
MOST_PANELS = 8
MOST_LABELS = 40
# The room for a point's label, as parts of a panel's width and height.
LABEL_SIZE = (0.11, 0.04)


class Panel(Protocol):
    @property
    def title(self) -> str: ...

    def height(self, top: int) -> float:
        """In inches."""

    def draw(self, axes: Axes, top: int) -> None:
        """Draws the `top` inputs."""


@dataclass(frozen=True)
class Lists:
    """Lists that share their units: of one output, or with a line for each of several."""

    title: str
    unit: str
    lists: dict[str, Indices]
    ranked_by: str

    @property
    def ranked(self) -> Indices:
        return self.lists[self.ranked_by]

    def leading(self, top: int, weights: Floats | float = 1.0) -> list[int]:
        """The places of the largest indices, summed with these `weights` over any lines."""
        sizes = np.atleast_2d(self.ranked.estimate)
        # A negative index is noise, but a negative measure can be a strong effect.
        sizes = sizes if self.ranked_by in TITLES else abs(sizes)
        sums = np.nansum(sizes.T * weights, axis=1)
        return list(np.argsort(-sums, kind="stable")[:top])

    def labels(self, shown: list[int]) -> list[str]:
        return [_literal(" × ".join(self.ranked.sets[j])) for j in shown]


class Bars(Lists):
    """One output."""

    def height(self, top: int) -> float:
        return 1.4 + 0.16 * min(top, len(self.ranked)) * len(self.lists)

    def draw(self, axes: Axes, top: int) -> None:
        shown = self.leading(top)
        height, lines = 0.8 / len(self.lists), np.arange(len(shown))
        for k, (kind, indices) in enumerate(self.lists.items()):
            places, colour = lines - 0.4 + (k + 0.5) * height, COLOURS.get(kind, OTHER_COLOUR)
            axes.barh(places, indices.estimate[shown], height, color=colour, label=_title(kind))
            axes.hlines(places, indices.low[shown], indices.high[shown], color="black", linewidth=1)
        axes.set_yticks(lines, self.labels(shown))
        axes.set_ylim(len(shown) - 0.5, -0.5)
        if self.ranked_by in TITLES:
            axes.legend(frameon=False, loc="lower right")
        axes.set(title=_literal(self.title), xlabel=_literal(self.unit))


class Effects(Lists):
    """Morris's μ* against σ, for one output."""

    def height(self, top: int) -> float:
        return 4.0

    def draw(self, axes: Axes, top: int) -> None:
        size, spread, shown = self.ranked, self.lists["sigma"], self.leading(top)
        x, y = size.estimate, spread.estimate
        thin: dict[str, Any] = {"color": OTHER_COLOUR, "alpha": 0.4, "linewidth": 1}
        axes.hlines(y[shown], size.low[shown], size.high[shown], **thin)
        axes.vlines(x[shown], spread.low[shown], spread.high[shown], **thin)
        axes.scatter(x, y, 20, OTHER_COLOUR, zorder=3, clip_on=False)
        reach = 1.1 * np.nanmax([x, size.high])
        axes.plot([0, reach], [0, reach / 2], ":", color="grey", label="σ = μ*/2")
        axes.set(xlim=(0, reach), ylim=(0, None))
        self._name_points(axes, np.column_stack([x, y]), top)
        axes.legend(frameon=False, loc="upper left")
        axes.set(title=_literal(self.title), xlabel=self.unit, ylabel=_title("sigma"))

    def _name_points(self, axes: Axes, points: Floats, top: int) -> None:
        """Points that lie too close for a label each share that of the largest."""
        places = points / (axes.get_xlim()[1], axes.get_ylim()[1])
        clusters: dict[int, list[int]] = {}
        for j in self.leading(len(points)):
            near = (k for k in clusters if (abs(places[j] - places[k]) < LABEL_SIZE).all())
            clusters.setdefault(next(near, j), []).append(j)
        for j, members in list(clusters.items())[:top]:
            names = self.labels(members)
            text = ", ".join(names) if len(names) < 3 else f"{names[0]} +{len(names) - 1}"
            axes.annotate(text, tuple(points[j]), (4, 4), textcoords="offset points")


@dataclass(frozen=True)
class Curves(Lists):
    """A line for each input along an axis, in the band of its intervals."""

    axis: str
    at: Floats
    weights: Floats

    def height(self, top: int) -> float:
        return 3.2

    def draw(self, axes: Axes, top: int) -> None:
        shown, ranked = self.leading(min(top, len(INPUT_COLOURS)), self.weights), self.ranked
        alone = self.lists.get("first_order") if self.ranked_by != "first_order" else None
        keys = []
        for j, label, colour in zip(shown, self.labels(shown), INPUT_COLOURS, strict=False):
            axes.fill_between(
                self.at, ranked.low[:, j], ranked.high[:, j], color=colour, alpha=0.2, linewidth=0
            )
            keys += axes.plot(self.at, ranked.estimate[:, j], color=colour, label=label)
            if alone is not None:
                axes.plot(self.at, alone.estimate[:, j], color=colour, linestyle=":", linewidth=1)
        if alone is not None:
            keys.append(Line2D([], [], color="grey", label=_title(self.ranked_by)))
            keys.append(Line2D([], [], color="grey", linestyle=":", label=_title("first_order")))
        part = f"{len(shown)} of {len(ranked)} inputs" if len(shown) < len(ranked) else None
        axes.legend(
            handles=keys, title=part, frameon=False, loc="upper left", bbox_to_anchor=(1, 1)
        )
        axes.set_xscale("log" if is_logarithmic(self.at.tolist()) else "linear")
        axes.margins(x=0)
        if self.ranked_by in TITLES:
            axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
        axes.set(title=_literal(self.title), xlabel=_literal(self.axis), ylabel=_literal(self.unit))


@dataclass(frozen=True)
class HeatMap(Lists):
    """Many outputs that lie along no axis."""

    outputs: list[str]

    def height(self, top: int) -> float:
        return 1.8 + 0.16 * min(len(self.outputs), MOST_LABELS)

    def draw(self, axes: Axes, top: int) -> None:
        shown = self.leading(top)
        least = 0 if self.ranked_by in TITLES else None
        values = self.ranked.estimate[:, shown]
        image = axes.imshow(values, "Blues", aspect="auto", interpolation="nearest", vmin=least)
        axes.figure.colorbar(image, ax=axes, label=_literal(self.unit))
        step = -(-len(self.outputs) // MOST_LABELS)
        axes.set_yticks(range(0, len(self.outputs), step), map(_literal, self.outputs[::step]))
        axes.set_xticks(range(len(shown)), self.labels(shown), rotation=45, ha="right")
        axes.set_title(_title(self.ranked_by))


def panels_of(result: Entry, name: str | None) -> Iterator[Panel]:
    """Those of the output or series of a `name`, or of all."""
    plain = [output for output in result["outputs"] if "series" not in output]
    if name is not None:
        plain = [output for output in result["outputs"] if output["name"] == name]
    if len(plain) <= MOST_PANELS:
        for output in plain:
            for unit, kinds, ranked_by in _groups(result, [output]):
                lists = {kind: indices_of(lists_of(output)[kind]) for kind in kinds}
                spread = indices_of(lists_of(output).get("sigma", ()))
                # Groups and categories have no σ, and would be missed in a figure of it.
                if ranked_by == "mu_star" and len(spread) and np.isfinite(spread.estimate).all():
                    yield Effects(output["name"], unit, lists | {"sigma": spread}, ranked_by)
                else:
                    yield Bars(output["name"], unit, lists, ranked_by)
    elif numbered := numbers_in([output["name"] for output in plain]):
        yield from _curves(result, numbered[0], "output", plain, numbered[1])
    else:
        for unit, _, kind in _groups(result, plain):
            yield HeatMap(
                "", unit, {kind: along(plain, kind)}, kind, [own["name"] for own in plain]
            )
    for series, points in zip(
        result.get("series", ()), points_by_series(result).values(), strict=True
    ):
        if name in (None, series["name"]):
            at = [point["at"] for point in points]
            yield from _curves(result, series["name"], series.get("axis") or "", points, at)


def figure_of(panels: list[Panel], top: int, ax: Axes | None) -> Figure:
    """The `top` inputs of each panel; of the first alone, if it is to go on an `ax`."""
    if ax is None:
        heights = [panel.height(top) for panel in panels]
        _, grid = plt.subplots(
            len(panels),
            figsize=(6.4, sum(heights)),
            height_ratios=heights,
            squeeze=False,
            layout="constrained",
        )
    for axes, panel in zip([ax] if ax else grid.flat, panels, strict=False):
        panel.draw(axes, top)
    figure: Figure = axes.figure.figure
    return figure


def _groups(result: Entry, outputs: list[Entry]) -> Iterator[tuple[str, list[str], str]]:
    """For the per-input indices and for each measure: a unit, its lists, and which one ranks."""
    kinds = [kind for kind in per_input_kinds() if any(kind in output for output in outputs)]
    if ranked_by := ranking_kind(result["dependent"], kinds):
        yield (
            "share of the variance" if result["scale"] == "share" else "variance",
            kinds,
            ranked_by,
        )
    measures = (own for output in outputs for own in output.get("measures", {}).items())
    for name in {name: None for name, entries in measures if entries}:
        # Of Morris's measures, only μ* ranks the inputs.
        if name not in ("mu", "sigma"):
            yield measure_title(name), [name], name


def _curves(
    result: Entry, title: str, axis: str, points: list[Entry], at: list[float]
) -> Iterator[Curves]:
    points = [points[k] for k in np.argsort(at, kind="stable")]
    variances = np.array([point["variance"]["estimate"] for point in points], float)
    for unit, kinds, ranked_by in _groups(result, points):
        # Inputs are ranked as the aggregate ranks them.
        is_share = ranked_by in TITLES and result["scale"] == "share"
        weights = np.array(axis_weights(sorted(at))) * (variances if is_share else 1)
        lists = {kind: along(points, kind) for kind in kinds}
        yield Curves(title, unit, lists, ranked_by, axis, np.sort(at), weights)


def _title(kind: str) -> str:
    return _literal(TITLES.get(kind) or measure_title(kind))


def _literal(name: str) -> str:
    """Keeps matplotlib from reading a name as mathematics."""
    return name.replace("$", r"\$")
