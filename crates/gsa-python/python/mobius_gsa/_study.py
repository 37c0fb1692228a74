"""From Python's ways of stating inputs to a study."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np

from ._arrays import floats
from ._distributions import Quantiles, has_quantiles
from ._native import Draft, InputError
from ._options import StrPath, distinct_names

Inputs = Mapping[str, Any] | StrPath
Tables = dict[str, Any]
Tests = Iterable[Mapping[str, object]]


@dataclass(frozen=True)
class Recipe:
    """All that it takes to build a study, in any process."""

    tables: Tables
    directory: Path
    quantiles: dict[str, Quantiles] = field(default_factory=dict)

    def draft(self) -> Draft:
        return Draft(to_json(self.tables), self.directory, self.quantiles)

    def asking(
        self, analysis: Mapping[str, object], dependence: object = None, tests: Tests | None = None
    ) -> "Recipe":
        """The same study, with a call's keywords laid over it."""
        if dependence is not None and not isinstance(dependence, Mapping):
            dependence = {"correlation": dependence}
        if isinstance(tests, Mapping):
            raise InputError("`tests` must be a list of dicts, even if there is only one")
        keys = {**self.tables.get("analysis", {}), **_stated(analysis)}
        more = _stated({"analysis": keys or None, "dependence": dependence, "tests": tests})
        # Copied now, for the caller may change its dicts later, and an iterator reads only once.
        return replace(self, tables=json.loads(to_json(self.tables | more)))


def read(
    source: Inputs,
    analysis: Mapping[str, object],
    dependence: object = None,
    tests: Tests | None = None,
) -> tuple[Draft, Recipe]:
    """The study that a file, its tables, a SALib problem or plain inputs state."""
    if isinstance(source, str | os.PathLike):
        draft = Draft.open(source, to_json(_stated(analysis)))
        recipe = Recipe(json.loads(draft.build().tables), Path(source).absolute().parent)
        if dependence is None and tests is None:
            # The file's own draft can point at the line that an error is about.
            return draft, recipe
    else:
        recipe = _recipe_of(source)
    recipe = recipe.asking(analysis, dependence, tests)
    return recipe.draft(), recipe


def _recipe_of(source: Mapping[str, Any]) -> Recipe:
    if not isinstance(source, Mapping):
        raise InputError(
            'inputs are a dict such as {"x": (0, 1)}, a SALib problem or the path of a study, '
            f"not {type(source).__name__}"
        )
    tables = dict(source) if _is_whole_study(source) else {"inputs": source}
    for key in ("inputs", "model", "analysis"):
        if not isinstance(tables.get(key, {}), Mapping):
            raise InputError(f"a study's `{key}` must be a dict, not {type(tables[key]).__name__}")
    inputs = tables.get("inputs", {})
    if is_salib_problem(inputs):
        inputs = _salib_inputs(inputs)
    tables["inputs"], quantiles = _split_quantiles(inputs)
    return Recipe(tables, Path.cwd(), quantiles)


def _stated(keys: Mapping[str, object]) -> Tables:
    return {key: value for key, value in keys.items() if value is not None}


def _is_whole_study(source: Mapping[str, Any]) -> bool:
    """An input may be called `model` too, but if it is a table then it has a `dist`."""
    tables = [source.get("inputs"), source.get("model")]
    return any(isinstance(table, Mapping) and "dist" not in table for table in tables)


def is_salib_problem(source: object) -> TypeGuard[Mapping[str, Any]]:
    keys = source.keys() if isinstance(source, Mapping) else set()
    return "bounds" in keys and ("names" in keys or "num_vars" in keys)


def output_names(stated: str | Iterable[str] | None, inputs: object) -> list[str] | None:
    """Those of the `outputs` keyword, or else of a SALib problem."""
    if stated is None and is_salib_problem(inputs):
        stated = inputs.get("outputs")
    return None if stated is None else distinct_names("outputs", stated)


def _salib_inputs(problem: Mapping[str, Any]) -> Tables:
    count = len(problem["bounds"])

    def column(key: str, default: list[Any]) -> list[Any]:
        values = default if problem.get(key) is None else list(problem[key])
        if len(values) != count:
            raise InputError(f"the problem has {count} `bounds` but {len(values)} `{key}`")
        return values

    if problem.get("num_vars", count) != count:
        raise InputError(f"the problem has {count} `bounds` but num_vars = {problem['num_vars']}")
    names = distinct_names("names", column("names", [f"x{j + 1}" for j in range(count)]))
    columns = column("dists", ["unif"] * count), problem["bounds"], column("groups", [None] * count)
    inputs = {}
    for name, dist, bounds, group in zip(names, *columns, strict=True):
        try:
            numbers = floats(bounds, "its bounds").ravel()
            if np.isnan(numbers).any():
                raise InputError("its bounds hold NaN")
            table = Draft.salib_input(dist, numbers.tolist(), None if group is None else str(group))
        except InputError as error:
            raise InputError(f"input `{name}`: {error}") from None
        inputs[name] = json.loads(table)
    return inputs


def _split_quantiles(inputs: Mapping[str, Any]) -> tuple[Tables, dict[str, Quantiles]]:
    """Puts a description in the place of each distribution that JSON cannot hold."""
    tables, quantiles = dict(inputs), {}
    for name, stated in inputs.items():
        table = stated if isinstance(stated, Mapping) else {"dist": stated}
        if not has_quantiles(table.get("dist")):
            continue
        if others := sorted(table.keys() - {"dist", "group"}):
            raise InputError(f"input `{name}`: only `group` can stand beside a ppf, not {others}")
        custom = quantiles[name] = Quantiles(name, table["dist"])
        tables[name] = {**table, "dist": "custom", "description": custom.describe()}
    return tables, quantiles


def to_json(tables: Mapping[str, object]) -> str:
    return json.dumps(_plain(tables, ()))


def _plain(value: object, path: tuple[str, ...]) -> object:
    """The value in JSON's types. `path` leads to it."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    match value:
        case float() if not math.isfinite(value):
            if (path[-1], value) in (("min", -math.inf), ("max", math.inf)):
                return None
            raise InputError(f"`{'.'.join(path)}` must be finite, not {value}")
        case None | str() | int() | float():
            return value
        case os.PathLike():
            return os.fspath(value)
        case Mapping() if all(isinstance(key, str) for key in value):
            return {key: _plain(entry, (*path, key)) for key, entry in value.items()}
        case Mapping():
            raise InputError(f"the names in `{'.'.join(path)}` must be strings")
        case _ if hasattr(value, "columns"):
            raise InputError(
                f"`{'.'.join(path)}` is read by position, not by a frame's labels; order the "
                "frame as the inputs and pass its `to_numpy()`"
            )
        case Iterable() if not isinstance(value, set | frozenset):
            return [_plain(item, path) for item in value]
    raise InputError(f"`{'.'.join(path)}` cannot be a {type(value).__name__}")
