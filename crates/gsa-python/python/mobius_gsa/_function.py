"""A Python function as a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Seeds
from ._labels import is_pandas
from ._layout import Block
from ._returns import Reader
from ._signature import SEED, Signature

# The labels that so many runs look up in a table will not by chance be the numbers from 0.
RUNS_BEYOND_CHANCE = 16


@dataclass(frozen=True)
class Function:
    function: Callable[..., Any]
    vectorized: bool
    signature: Signature
    # The answer of `_looks_up`, which costs two runs.
    _known: list[bool] = field(default_factory=list)

    @property
    def takes_array(self) -> bool:
        return self.signature.columns is None

    def __call__(self, points: NDArray[Any], seeds: Seeds | None) -> list[Block]:
        """The outputs of the points' runs. Unless vectorized, there is one point."""
        if not self.vectorized:
            return [Reader(self.takes_array).one(self._call(points, seeds))]
        if len(points) >= RUNS_BEYOND_CHANCE:
            return Reader(self.takes_array).many(self._call(points, seeds), len(points))
        # The model may spoil its argument.
        twins = points[[0, 0]], None if seeds is None else seeds[[0, 0]]
        reader = Reader(self.takes_array, lambda: not self._looks_up(*twins))
        return reader.many(self._call(points, seeds), len(points))

    def _looks_up(self, twins: NDArray[Any], seeds: Seeds | None) -> bool:
        """Whether two runs at one point get one label, which then cannot be a run's number."""
        if not self._known:
            returned = self._call(twins, seeds)
            entries = returned.values() if isinstance(returned, Mapping) else [returned]
            self._known.append(any(is_pandas(own) and not own.index.is_unique for own in entries))
        return self._known[0]

    def _call(self, points: NDArray[Any], seeds: Seeds | None) -> Any:
        keywords: dict[str, object] = {}
        if seeds is not None:
            keywords[SEED] = seeds if self.vectorized else int(seeds[0])
        if self.signature.columns is None:
            arguments = [points if self.vectorized else points[0]]
        else:
            for name, column in self.signature.columns.items():
                keywords[name] = (
                    np.array(points[:, column]) if self.vectorized else points.item(0, column)
                )
            arguments = [keywords.pop(*own) for own in self.signature.by_place.items()]
        try:
            return self.function(*arguments, **keywords)
        except Exception as error:
            if add_note := getattr(error, "add_note", None):
                add_note(self._describe(points, seeds))
            raise

    def _describe(self, points: NDArray[Any], seeds: Seeds | None) -> str:
        """What the model was given."""
        columns = self.signature.columns
        if self.vectorized:
            given = (
                f"an array of shape {points.shape}, with a line for each run"
                if columns is None
                else f"an array for each input, with {len(points)} runs"
            )
            return (
                f"The model was given {given}. If it takes one run at a time, pass "
                "vectorized=False."
            )
        point = points[0].tolist()
        if columns is not None:
            point = ", ".join(f"{name}={point[column]!r}" for name, column in columns.items())
        seed = "" if seeds is None else f" and the seed {seeds[0]}"
        return f"The model was given {point}{seed}."
