"""The per-input indices as a matplotlib figure."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._indices import Indices

LABELS = {"first_order": "first order", "shapley": "Shapley", "total": "total"}
# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = {"first_order": "#56b4e9", "shapley": "#e69f00", "total": "#0072b2"}


def figure_of(
    panels: dict[str, dict[str, Indices]], ranked_by: str, unit: str, top: int, ax: Axes | None
) -> Figure:
    """One panel an output, each with the `top` inputs of its lists."""
    if ax is None:
        bars = max(min(top, len(lists[ranked_by])) * len(lists) for lists in panels.values())
        size = 6.4, len(panels) * (1.4 + 0.16 * bars)
        _, grid = plt.subplots(len(panels), figsize=size, squeeze=False, layout="constrained")
    for axes, (output, lists) in zip([ax] if ax else grid.flat, panels.items(), strict=True):
        _draw(axes, lists, np.argsort(-lists[ranked_by].estimate, kind="stable")[:top].tolist())
        axes.set_title(_literal(output))
        axes.set_xlabel(unit)
    figure: Figure = axes.figure.figure
    return figure


def _draw(axes: Axes, lists: dict[str, Indices], shown: list[int]) -> None:
    height, lines = 0.8 / len(lists), np.arange(len(shown))
    for k, (kind, indices) in enumerate(lists.items()):
        places = lines - 0.4 + (k + 0.5) * height
        axes.barh(places, indices.estimate[shown], height, color=COLOURS[kind], label=LABELS[kind])
        axes.hlines(places, indices.low[shown], indices.high[shown], color="black", linewidth=1)
    axes.set_yticks(lines, [_literal(indices.sets[j][0]) for j in shown])
    axes.set_ylim(len(shown) - 0.5, -0.5)
    axes.legend(frameon=False, loc="lower right")


def _literal(name: str) -> str:
    """Keeps matplotlib from reading a name as mathematics."""
    return name.replace("$", r"\$")
