"""Per-input lists as a matplotlib figure."""

from collections.abc import Iterator
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._indices import TITLES, Entry, Indices, indices_of
from ._native import per_input_kinds, ranking_kind

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = {"first_order": "#56b4e9", "shapley": "#e69f00"}
OTHER_COLOUR = "#0072b2"


class Panel(NamedTuple):
    """Lists of one output that share their units."""

    output: str
    unit: str
    lists: dict[str, Indices]
    ranked_by: str


def panels_of(result: Entry, output: Entry) -> Iterator[Panel]:
    """One panel for an output's per-input indices, and one for each of its other measures."""
    lists = {kind: indices_of(output[kind]) for kind in per_input_kinds() if kind in output}
    if ranked_by := ranking_kind(result["dependent"], list(lists)):
        unit = "share of the variance" if result["scale"] == "share" else "variance"
        yield Panel(output["name"], unit, lists, ranked_by)
    for name, entries in output.get("measures", {}).items():
        if entries:
            yield Panel(output["name"], name, {name: indices_of(entries)}, name)


def figure_of(panels: list[Panel], top: int, ax: Axes | None) -> Figure:
    """The `top` inputs of each panel; of the first alone, if it is to go on an `ax`."""
    if ax is None:
        bars = max(min(top, len(p.lists[p.ranked_by])) * len(p.lists) for p in panels)
        size = 6.4, len(panels) * (1.4 + 0.16 * bars)
        _, grid = plt.subplots(len(panels), figsize=size, squeeze=False, layout="constrained")
    for axes, panel in zip([ax] if ax else grid.flat, panels, strict=False):
        sizes = panel.lists[panel.ranked_by].estimate
        # A negative index is noise, but a negative measure can be a strong effect.
        order = np.argsort(-(sizes if panel.ranked_by in TITLES else abs(sizes)), kind="stable")
        _draw(axes, panel.lists, order[:top].tolist())
        axes.set_title(_literal(panel.output))
        axes.set_xlabel(_literal(panel.unit))
    figure: Figure = axes.figure.figure
    return figure


def _draw(axes: Axes, lists: dict[str, Indices], shown: list[int]) -> None:
    height, lines = 0.8 / len(lists), np.arange(len(shown))
    for k, (kind, indices) in enumerate(lists.items()):
        places = lines - 0.4 + (k + 0.5) * height
        colour, label = COLOURS.get(kind, OTHER_COLOUR), _literal(TITLES.get(kind, kind))
        axes.barh(places, indices.estimate[shown], height, color=colour, label=label)
        axes.hlines(places, indices.low[shown], indices.high[shown], color="black", linewidth=1)
    axes.set_yticks(lines, [_literal(" × ".join(indices.sets[j])) for j in shown])
    axes.set_ylim(len(shown) - 0.5, -0.5)
    axes.legend(frameon=False, loc="lower right")


def _literal(name: str) -> str:
    """Keeps matplotlib from reading a name as mathematics."""
    return name.replace("$", r"\$")
