"""`sample`: the points of a study, for runs that are made elsewhere."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Seeds
from ._native import InputError, with_keywords
from ._options import Analysis, with_surrogate
from ._result import issue
from ._study import Inputs, Recipe, read
from ._words import narrowed, with_words

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Points are made so many values at a time, so that Ctrl-C is heard and no second copy is held.
BLOCK_VALUES = 1 << 18


class Sample(np.ndarray[Any, np.dtype[np.float64]]):
    """An array of points, with a line for each run, that remembers its study for `analyze`.

    Copies and pickles remember too. Slices and what is computed from it are plain arrays. If
    an input has categories it holds objects, and each column is an array of floats or of strings.

    Attributes:
        names: The columns' names, constants included.
        notes: Which design was chosen, and why.
        seeds: A seed for each run of a noisy model; otherwise None.
    """

    names: list[str]
    notes: list[str]
    seeds: Seeds | None = None
    _recipe: Recipe

    def __array_finalize__(self, source: Any) -> None:
        if isinstance(source, Sample) and source.shape == self.shape:
            vars(self).update(vars(source))

    def __getitem__(self, key: Any) -> Any:
        return narrowed(np.asarray(self)[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        # NumPy would assign to what `__getitem__` gives, which may be a copy.
        np.asarray(self)[key] = value

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # The result of `X *= 2` is X itself.
        if isinstance(array, Sample):
            return array
        return array[()] if array.ndim == 0 else array

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return np.ndarray.view, (np.asarray(self), Sample), vars(self)

    def __setstate__(self, state: Any) -> None:
        vars(self).update(state)


def sample(
    inputs: Inputs,
    *,
    dependence: object = None,
    surrogate: bool = False,
    **analysis: Unpack[Analysis],
) -> Sample:
    """The points at which to run a model. `analyze` takes them back with their outputs.

    Args:
        inputs, dependence, surrogate: As for `run`.
        **analysis: The keys of `[analysis]`, such as `n`, `design` and `seed`. Unless they or the
            study's model say otherwise, the design is chosen for at most 20,000 runs.

    Raises:
        InputError: If the study could not be analysed as stated, has `precision` or `screen`, or
            its points would take more than `max_memory`.
    """
    draft, recipe = read(inputs, with_surrogate(analysis, surrogate), dependence)
    study = draft.build()
    (plan, notes, warnings), names = study.sample(), study.input_names
    if (size := 8 * plan.runs * len(names)) > plan.max_memory:
        raise InputError(
            f"the {plan.runs:,} points would take {size / 1e9:.3g} GB, and `max_memory` is "
            f"{plan.max_memory / 1e9:.3g} GB; raise it, lower `n`, or use `run`, which holds few"
        )
    categories, block = study.categories, BLOCK_VALUES // len(names)
    points = Sample((plan.runs, len(names)), object if any(categories) else float)
    for start in range(0, plan.runs, block):
        values = plan.points(start, min(start + block, plan.runs))
        points[start : start + block] = with_words(values, categories)
    points.names, points.notes, points._recipe = names, list(map(with_keywords, notes)), recipe
    points.seeds = plan.seeds(0, plan.runs) if study.is_noisy else None
    issue(json.loads(warnings), depth=1)
    return points


def recipe_of(points: object) -> Recipe | None:
    """The study that made the points, if they know it."""
    return getattr(points, "_recipe", None) if isinstance(points, Sample) else None
