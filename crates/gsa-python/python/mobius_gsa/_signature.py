"""How a function takes its inputs: as one array, or as named arguments."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from inspect import Parameter
from typing import Any

from ._labels import brief
from ._native import InputError, match_names

SEED = "seed"
_BY_PLACE = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_STARRED = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


@dataclass(frozen=True)
class Signature:
    """What to pass to a function.

    Attributes:
        columns: The column of each parameter that is an input; None if it takes them as an array.
        by_place: The parameters that cannot be given by name, with their defaults.
        takes_seed: Whether it gets its runs' seeds.
        warnings: What the user may not have meant, by code.
    """

    columns: dict[str, int] | None = None
    by_place: dict[str, object] = field(default_factory=dict)
    takes_seed: bool = False
    warnings: dict[str, str] = field(default_factory=dict)


def signature_of(function: Callable[..., Any], inputs: list[str], is_noisy: bool) -> Signature:
    listed = _parameters(function)
    parameters = {own.name: own for own in listed if own.kind not in _STARRED}
    required = [name for name, own in parameters.items() if own.default is Parameter.empty]
    if not _takes_names(listed, required, inputs):
        return _of_array(listed, required, inputs, is_noisy)

    takes_seed = is_noisy and SEED in parameters and SEED not in inputs
    columns = {name: inputs.index(name) for name in parameters if name in inputs}
    # A parameter cannot be spelt as the input `K (m/s)` is.
    given = {*columns, SEED} if takes_seed else set(columns)
    lacking = [name for name in required if name not in given]
    spare = [name for name in inputs if name not in columns]
    for name, place in zip(lacking, match_names(lacking, spare), strict=True):
        if place is None:
            raise _unknown(name, inputs)
        columns[name] = inputs.index(spare[place])
    unused = [name for column, name in enumerate(inputs) if column not in columns.values()]
    warnings = {}
    if any(own.kind == Parameter.VAR_KEYWORD for own in listed):
        columns |= {name: inputs.index(name) for name in unused}
    elif unused:
        warnings["unused-input"] = f"The function has no parameter for {brief(unused)}."
    by_place = {own.name: own.default for own in listed if own.kind == Parameter.POSITIONAL_ONLY}
    return Signature(columns, by_place, takes_seed, warnings)


def _parameters(function: Callable[..., Any]) -> list[Parameter]:
    """Its own, unless it is a decorator's that passes everything on."""
    own: list[Parameter] = []
    # `np.vectorize` keeps what it wraps under a name of its own.
    inner = getattr(function, "pyfunc", function)
    for layer, follows in ((function, False), (inner, True)):
        # Compiled functions need not have a signature.
        with suppress(TypeError, ValueError):
            own = list(inspect.signature(layer, follow_wrapped=follows).parameters.values())
        if not all(parameter.kind in _STARRED for parameter in own):
            break
    return own


def _takes_names(parameters: list[Parameter], required: list[str], inputs: list[str]) -> bool:
    """One that can be called with just an array is, unless all its inputs are optional keywords."""
    if not parameters:
        return False
    first = parameters[0]
    if first.kind not in (*_BY_PLACE, Parameter.VAR_POSITIONAL):
        return True
    others = [name for name in required if name != first.name]
    if others == [SEED] and SEED not in inputs:
        return inputs == [first.name]
    if others:
        return True
    return not required and len(inputs) > 1 and {own.name for own in parameters} >= set(inputs)


def _of_array(
    parameters: list[Parameter], required: list[str], inputs: list[str], is_noisy: bool
) -> Signature:
    names = [own.name for own in parameters]
    has_seed = any(
        own.name == SEED and own.kind in (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
        for own in parameters[1:]
    )
    if has_seed and SEED in required and not is_noisy:
        raise _unknown(SEED, inputs)
    warnings = {}
    if len(inputs) > 1 and set(names) >= set(inputs):
        warnings["array-argument"] = (
            f"The function needs only `{names[0]}`, so it got all inputs there as one array. To "
            f"get them by name, begin its parameters with a star, as in `def f(*, {names[0]}, …)`."
        )
    return Signature(takes_seed=has_seed and is_noisy, warnings=warnings)


def _unknown(parameter: str, inputs: list[str]) -> InputError:
    if parameter == SEED:
        return InputError("the function needs a `seed`, which only a study with noisy=True gives")
    return InputError(
        f"the function's parameter `{parameter}` is none of the inputs {brief(inputs)}; name it "
        "after one, give it a default, or take all inputs as one array"
    )
