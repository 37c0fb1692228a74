"""What the numbers of a run are: the names of its outputs, and the axes of its curves."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats


@dataclass(frozen=True)
class Part:
    """One number, or a curve with a number at each of its `places`."""

    name: str
    # As bytes, which are quick to compare and to hash.
    packed_places: bytes | None = None
    axis: str | None = None
    # Whether the places only count the values, as for a plain array.
    is_counted: bool = False

    @property
    def is_curve(self) -> bool:
        return self.packed_places is not None

    @property
    def places(self) -> Floats:
        return np.frombuffer(self.packed_places or b"")

    @property
    def width(self) -> int:
        return len(self.places) if self.is_curve else 1


@dataclass(frozen=True)
class Layout:
    """The parts of a line of outputs, in order. A line without labels has none."""

    parts: tuple[Part, ...] = ()
    # Whether it is also an array, from a function of an array. Its outputs are then `y1`, `y2` and
    # so on whatever their labels, and are never interpolated, as in release 0.1.0.
    is_array: bool = False

    @cached_property
    def names(self) -> list[str]:
        return [part.name for part in self.parts]

    @cached_property
    def spans(self) -> list[slice]:
        """Each part's columns."""
        edges = accumulate((part.width for part in self.parts), initial=0)
        return [slice(start, stop) for start, stop in pairwise(edges)]


UNLABELLED = Layout()


@dataclass(frozen=True)
class Block:
    """Consecutive runs of one layout, with a line of `values` for each."""

    layout: Layout
    values: Floats

    @cached_property
    def succeeded(self) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(self.values).all(axis=1) & (self.values.size > 0))

    def failure(self, line: int) -> str:
        """Why the run of a `line` counts as failed."""
        values = self.values[line]
        for part, span in zip(self.layout.parts, self.layout.spans, strict=True):
            for place in np.flatnonzero(~np.isfinite(values[span])):
                where = f" at {part.places[place]:g}" if part.is_curve else ""
                return f"the model returned {values[span][place]} for `{part.name}`{where}"
        return f"the model returned {values.tolist()}"


def joined(blocks: list[Block]) -> list[Block]:
    """The same runs in as few blocks as they fit in."""
    alike = groupby(blocks, lambda block: (block.layout, block.values.shape[1]))
    return [
        Block(layout, np.concatenate([block.values for block in group]))
        for (layout, _), group in alike
    ]
