"""A Python function as a model."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Floats, Seeds, floats
from ._native import InputError


@dataclass(frozen=True)
class Function:
    function: Callable[..., Any]
    vectorized: bool

    def takes_seed(self) -> bool:
        """Whether it has a parameter `seed`, beside the first, that can be given by name."""
        try:
            _, *others = inspect.signature(self.function).parameters.values()
        except (TypeError, ValueError):
            return False
        return any(
            other.name == "seed" and other.kind in (other.POSITIONAL_OR_KEYWORD, other.KEYWORD_ONLY)
            for other in others
        )

    def __call__(self, points: Floats, seeds: Seeds | None) -> Floats:
        """The outputs, with a line for each point. Unless vectorized, there is one point."""
        outputs = floats(self._call(points, seeds), "what the model returns")
        count = len(points)
        if not self.vectorized:
            if outputs.ndim > 1 or outputs.size == 0:
                raise InputError(
                    "with vectorized=False the model must return a number or a list of numbers, "
                    f"not an array of shape {outputs.shape}"
                )
        elif outputs.size == 0 or not (
            (outputs.ndim in (1, 2) and len(outputs) == count) or outputs.size == count == 1
        ):
            raise InputError(
                f"for points of shape {points.shape}, a line a run, the model must return shape "
                f"({count},) or ({count}, outputs), not {outputs.shape}; join several outputs with "
                "np.column_stack, or pass vectorized=False if it takes one run at a time"
            )
        # A copy, for the model may write to the same array again.
        return np.array(outputs).reshape(count, -1)

    def _call(self, points: Floats, seeds: Seeds | None) -> object:
        keywords = {} if seeds is None else {"seed": seeds if self.vectorized else int(seeds[0])}
        try:
            return self.function(points if self.vectorized else points[0], **keywords)
        except Exception as error:
            if add_note := getattr(error, "add_note", None):
                add_note(
                    f"The model was given an array of shape {points.shape}, with a line for each "
                    "run. If it takes one run at a time, pass vectorized=False."
                    if self.vectorized
                    else f"The model was given {points[0].tolist()}"
                    + ("." if seeds is None else f" and the seed {seeds[0]}.")
                )
            raise


def check_width(found: int, expected: int) -> None:
    if found != expected:
        raise InputError(
            f"the model returned {found} output(s) a run where {expected} were expected, from "
            "`outputs` or from its other runs"
        )
