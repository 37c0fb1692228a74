"""A study's outputs, and how the numbers of each run are put in their order and on their axes."""

from dataclasses import dataclass

import numpy as np

from ._arrays import Floats
from ._labels import brief, numbered, places_of
from ._layout import UNLABELLED, Block, Layout, Part
from ._native import InputError, axis_weights, point_names

# An axis that falls short by less than this share of a step has only been rounded.
ROUNDING = 1e-3
PARTLY_NAMED = "the model returns named outputs in some runs, but not in all"
LABELS_DIFFER = {
    "labels-differ": "The labels of what the model returns differ between runs, and its numbers "
    "were matched by place. To match a curve by its axis, return it in a dict."
}


@dataclass(frozen=True)
class Curve:
    """A series as Rust takes it: the name of each point's output, and its place on the axis."""

    name: str
    axis: str | None
    points: list[tuple[str, float]]


class Outputs:
    """They are those of the design's first run that succeeds, so no timing bears on them."""

    def __init__(self, stated: list[str] | None, are_known: bool = False) -> None:
        """Unless they `are_known`, the `stated` names may choose among what the model returns."""
        self._stated = stated
        self.names = stated if stated and are_known else []
        self.curves: list[Curve] = []
        self._layout, self._width = UNLABELLED, len(self.names)
        # The parts of the layout that are analysed, in the outputs' order.
        self._chosen: list[Part] = []
        # For each curve that was interpolated, the range that all its runs cover.
        self._covered: dict[Part, tuple[float, float]] = {}
        # The curves that some run takes further than their axis.
        self._cut_short: set[Part] = set()
        self._labels_vary = self._only_failed = False

    def may_lead(self, run: int) -> bool:
        """Whether the outputs may be learnt from the run of this number."""
        return True

    def learn(self, first: Block) -> None:
        """Takes them from a block of one run."""
        layout, stated = first.layout, self._stated
        self._layout, self._width = layout, first.values.shape[1]
        self._chosen = list(layout.parts)
        plain_names = stated or numbered("y", self._width)
        if layout.is_array and layout.parts[0].is_curve and len(plain_names) == self._width:
            self.names = plain_names
            # Along an uneven axis a series would weigh them otherwise than `aggregated` did.
            if _rises_evenly(layout.parts[0].places):
                self._add_curve(layout.parts[0], "y", plain_names)
        elif not layout.parts or (layout.is_array and not stated):
            check_width(self._width, len(plain_names))
            self.names = plain_names
        else:
            if stated:
                places = places_of(stated, layout.names, "outputs", "what the model returns")
                self._chosen = [layout.parts[place] for place in places]
            for part, name in zip(self._chosen, stated or layout.names, strict=True):
                names = point_names(name, part.places.tolist()) if part.is_curve else [name]
                self.names = self.names + names
                if part.is_curve:
                    self._add_curve(part, name, names)
        if len(set(self.names)) < len(self.names):
            raise InputError("an output has the name of a point of a series; rename one of them")

    def learn_of_failure(self, failed: Block | None) -> None:
        """Settles on names that serve to report that the first runs have `failed`."""
        width = 1 if failed is None or failed.layout.parts else failed.values.shape[1]
        self.names = self._stated or numbered("y", width)
        self._only_failed = True

    def arrange(self, block: Block) -> Floats:
        """The block's runs, with a column for each output. Failed ones are not finite."""
        layout, values = block.layout, block.values
        if not layout.parts and not self._layout.parts and values.shape[1] == len(self.names):
            return values
        arranged = np.full((len(values), len(self.names)), np.nan)
        if block.succeeded.any() and not self._only_failed:
            values = values[block.succeeded]
            if layout.parts and not self._layout.parts:
                self._adopt(layout)
            if not self._layout.parts or self._layout.is_array:
                check_width(values.shape[1], self._width)
                layout = self._as_array(layout)
            elif not layout.parts:
                raise InputError(PARTLY_NAMED)
            arranged[block.succeeded] = self._by_name(layout, values) if layout.parts else values
        return arranged

    def failure(self, block: Block, line: int) -> str | None:
        """Why the run of a `line` failed, unless its arranged outputs show that."""
        return block.failure(line) if block.layout.parts else None

    def notes(self) -> list[str]:
        notes = [
            f"The axis of `{part.name}` differs between runs. Each run was interpolated linearly "
            f"to that of the first that succeeded: {part.width} points from {part.places[0]:g} to "
            f"{part.places[-1]:g}."
            for part in self._chosen
            if part in self._covered
        ]
        if not self._layout.is_array or self._stated or self.curves:
            return notes
        if self._layout.parts[0].is_curve:
            notes.append(
                "To have the model's curve as a series along its axis, return it in a dict."
            )
        else:
            notes.append(
                f"The model's {brief(self._layout.names)} are called {brief(self.names)} here. To "
                "keep their names, give them as `outputs`, or return a dict."
            )
        return notes

    def warnings(self) -> dict[str, str]:
        """By their codes."""
        warnings = {}
        covered = [(part, self._covered[part]) for part in self._chosen if part in self._covered]
        if short := [part for part, ends in covered if _falls_short(*ends, part.places)]:
            warnings["extrapolated"] = " ".join(map(self._describe_shortfall, short))
        if cut := [part for part in self._chosen if part in self._cut_short]:
            warnings["curves-cut"] = " ".join(
                f"`{part.name}` is analysed only from {part.places[0]:g} to {part.places[-1]:g}, "
                "as in the first run that succeeded, though other runs go further."
                for part in cut
            )
        if self._labels_vary:
            warnings |= LABELS_DIFFER
        return warnings

    def _add_curve(self, part: Part, name: str, names: list[str]) -> None:
        points = list(zip(names, part.places.tolist(), strict=True))
        self.curves.append(Curve(name, part.axis, points))

    def _adopt(self, layout: Layout) -> None:
        """Takes a later run's labels where the first had none, as in a store of release 0.1."""
        if not layout.is_array:
            raise InputError(PARTLY_NAMED)
        if not layout.parts[0].is_curve:
            places = places_of(self.names, layout.names, "outputs", "what the model returns")
            if places != sorted(places):
                raise InputError(
                    f"the first runs have no labels, and were read as {brief(self.names)}, but the "
                    f"model now returns {brief(layout.names)}; if they came from the store, it has "
                    "learnt their order, so call again"
                )
        self._layout, self._chosen = layout, list(layout.parts)

    def _as_array(self, layout: Layout) -> Layout:
        """The layout by which to read a run, if the outputs go by place unless names say more."""
        own = self._layout
        if layout.parts and layout != own:
            is_named = not any(part.is_curve for part in (*own.parts, *layout.parts))
            if is_named and set(layout.names) == set(own.names):
                return layout
            self._labels_vary = True
        return own

    def _by_name(self, layout: Layout, values: Floats) -> Floats:
        if differing := sorted(set(layout.names) ^ set(self._layout.names)):
            raise InputError(f"the model returns {brief(differing)} in some runs, but not in all")
        found = {
            part.name: (part, span) for part, span in zip(layout.parts, layout.spans, strict=True)
        }
        columns = []
        for wanted in self._chosen:
            part, span = found[wanted.name]
            is_alike = part.packed_places == wanted.packed_places
            columns.append(
                values[:, span] if is_alike else self._moved(values[:, span], part, wanted)
            )
        return np.hstack(columns)

    def _moved(self, values: Floats, part: Part, wanted: Part) -> Floats:
        """The `values` of a `part`, interpolated to the places of the `wanted` one."""
        if not all(own.is_curve and not own.is_counted for own in (part, wanted)):
            raise InputError(
                f"`{part.name}` has {wanted.width} value(s) in one run and {part.width} in "
                "another, and no axis to match them by; return a pandas Series or frame whose "
                "index is the axis"
            )
        low, high = self._covered.get(wanted, (-np.inf, np.inf))
        self._covered[wanted] = max(low, part.places[0]), min(high, part.places[-1])
        if _falls_short(wanted.places[0], wanted.places[-1], part.places):
            self._cut_short.add(wanted)
        return np.array([np.interp(wanted.places, part.places, line) for line in values])

    def _describe_shortfall(self, part: Part) -> str:
        (low, high), places = self._covered[part], part.places
        low, high = max(low, places[0]), min(high, places[-1])
        shared = f"only {low:g} to {high:g}" if low <= high else "no part of it"
        return (
            f"The axis of `{part.name}` goes from {places[0]:g} to {places[-1]:g}, but all runs "
            f"cover {shared}. Beyond its ends a run keeps its first or last value, which bears on "
            "the indices there and on the aggregate."
        )


def _rises_evenly(places: Floats) -> bool:
    rises = bool((np.diff(places) > 0).all())
    return rises and np.allclose(axis_weights(places.tolist()), 1, rtol=1e-9, atol=0)


def _falls_short(low: float, high: float, places: Floats) -> bool:
    """Whether some of the `places` lie outside a range."""
    steps = np.diff(places) if len(places) > 1 else [0.0]
    return bool(low > places[0] + ROUNDING * steps[0] or high < places[-1] - ROUNDING * steps[-1])


def check_width(found: int, expected: int) -> None:
    if found != expected:
        raise InputError(
            f"the model returned {found} output(s) a run where {expected} were expected, from "
            "`outputs` or from its other runs; if they are a curve whose axis differs between "
            "runs, return a dict that holds it as a pandas Series"
        )
