"""Holds a worker to the driver's model.

Pickle sends a function or a class as its name, and a worker looks that up in its own modules. It
may have imported them before an edit, or been forked before a global was set. So both sides take a
digest of each global that the model reaches, and the worker compares them.
"""

import importlib
import random
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import resolve_name
from numbers import Number
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from ._fingerprint import Walk, globals_read, is_opaque, members_of, resolve, steps_of, version_of
from ._labels import brief
from ._native import InputError

# A module, and a name in it.
Key = tuple[str, str]

_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)
_FILLING_METHODS = {"add", "append", "extend", "insert", "setdefault", "update"}


@dataclass(frozen=True)
class Definition:
    digest: str
    # Whether a worker that has another is refused, and not only warned of.
    is_binding: bool


Definitions = dict[Key, Definition]


def definitions_of(model: object, is_stored: bool) -> Definitions:
    """All are binding if the runs are stored; otherwise those that surely are the model's."""
    survey, definitions = _Survey(model), {}
    changes = {module: _Changes(scope) for module, scope in survey.scopes.items()}
    for (module, name), value in survey.found.items():
        changed = changes.get(module) or _Changes({})
        if changed.is_state(name, value) or not (is_stored or name in survey.mentioned):
            continue
        is_sure = _is_plain(value) and not changed.is_filled(name, value)
        definitions[module, name] = Definition(_Shallow.digest(value), is_stored or is_sure)
    return definitions


def check_definitions(model: object, definitions: Definitions) -> list[str]:
    """Refuses a worker's copy of the model if it differs, or returns the names of what may."""
    for module in {module for module, _ in definitions}:
        # One that is not here has come by value, inside the function.
        with suppress(ImportError):
            importlib.import_module(module)
    survey, doubts = _Survey(model), []
    for (module, name), definition in definitions.items():
        if (module, name) in survey.found:
            differs = _Shallow.digest(survey.found[module, name]) != definition.digest
        else:
            scope = survey.scopes.get(module)
            differs = scope is not None and name.partition(".")[0] not in scope
        if differs and definition.is_binding:
            raise InputError(
                f"a worker has another `{module}.{name}` than the driver, and so another model. "
                "Workers keep what they imported or were forked with: restart them, or pass the "
                "value with functools.partial. If the difference is meant, pass `version`"
            )
        if differs:
            doubts.append(f"{module}.{name}")
    return doubts


def warnings_of(doubts: set[str]) -> dict[str, str]:
    """By their codes."""
    message = (
        f"Workers have another {brief(sorted(doubts))} than the driver. If that bears on the "
        "outputs, restart them; if not, pass `version`."
    )
    return {"worker-differs": message} if doubts else {}


class _Tolerant(Walk):
    """Passes over what cannot be read, and what differs between processes that agree."""

    def _parts(self, value: Any) -> tuple[object, ...]:
        if isinstance(value, _GENERATORS):
            return ("generator",)
        if isinstance(value, np.memmap):
            return "mapped", value.shape, str(value.dtype)
        try:
            parts = super()._parts(value)
        except Exception:
            return "unreadable", type(value).__qualname__
        if parts[0] == "named":
            # Its pickle names the script, which a spawned process has under another name.
            return "named", getattr(value, "__qualname__", None) or type(value).__qualname__
        if parts[0] == "class":
            return tuple(part for part in parts if not _is_module_entry(part))
        return parts


class _Shallow(_Tolerant):
    """Stops at other globals, which have digests of their own."""

    @classmethod
    def digest(cls, value: object) -> str:
        try:
            return super().digest(value)
        except RecursionError:
            return "too deep"

    def _surroundings(self, function: FunctionType) -> tuple[object, ...]:
        return ()

    def _module_parts(self, module: ModuleType) -> tuple[object, ...]:
        return _name(module.__name__), is_opaque(module) and version_of(module)


class _Survey(_Tolerant):
    """Finds the globals that a model reaches, in the modules that this process has imported."""

    def __init__(self, model: object) -> None:
        super().__init__()
        self.found: dict[Key, object] = {}
        self.scopes: dict[str, dict[str, Any]] = {}
        # A module is walked whole, but its other names are unlikely to bear on the model.
        self.mentioned: set[str] = set()
        with suppress(RecursionError):
            self.add(model)

    def _write(self, label: str, content: bytes) -> None:
        pass

    def _set_parts(self, members: Iterable[object]) -> tuple[object, ...]:
        return tuple(members)

    def _parts(self, value: Any) -> tuple[object, ...]:
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return ()
        with suppress(Exception):
            module, name = sys.modules[value.__module__], value.__qualname__
            if resolve(module, name) is value and not is_opaque(module):
                self._note(vars(module), {name: value})
                self.mentioned.add(name)
        return super()._parts(value)

    def _surroundings(self, function: FunctionType) -> tuple[object, ...]:
        steps, scope = steps_of(function), function.__globals__
        self.mentioned |= {step.argval for step in steps if isinstance(step.argval, str)}
        read = globals_read(steps, scope)
        # A function that came by value has brought the driver's globals, in a scope of no module.
        if "__spec__" in scope:
            self._note(scope, {k: v for k, v in read.items() if not k.startswith("__")})
        return read, list(_loaded_imports(steps, scope))

    def _module_parts(self, module: ModuleType) -> tuple[object, ...]:
        if is_opaque(module):
            return ("library",)
        members = members_of(module)
        if sys.modules.get(module.__name__) is module:
            # A package gains a member for each of its modules that anything imports.
            own = {k: v for k, v in members.items() if f"{module.__name__}.{k}" not in sys.modules}
            self._note(vars(module), own)
        return "module", *members.values()

    def _note(self, scope: dict[str, Any], members: dict[str, object]) -> None:
        module = _name(scope["__name__"])
        self.scopes[module] = scope
        self.found |= {(module, name): value for name, value in members.items()}


class _Changes:
    """What the functions of a module may do to its globals."""

    def __init__(self, scope: dict[str, Any]) -> None:
        self._set: set[str] = set()
        self._updated: set[str] = set()
        self._filled: set[str] = set()
        for function in _functions(scope):
            steps = steps_of(function)
            read = globals_read(steps, scope).keys()
            written = {step.argval for step in steps if step.opname == "STORE_GLOBAL"}
            self._set |= written
            self._updated |= written & read
            if any(
                step.opname == "STORE_SUBSCR"
                or (step.opname in ("LOAD_METHOD", "LOAD_ATTR") and step.argval in _FILLING_METHODS)
                for step in steps
            ):
                self._filled |= read

    def is_filled(self, name: str, value: object) -> bool:
        return name in self._filled and isinstance(value, dict | list | set)

    def is_state(self, name: str, value: object) -> bool:
        """Whether each process has its own: a counter, a cache, or data that a worker loads."""
        awaits_loading = value is None and name in self._set
        return (
            name in self._updated or awaits_loading or (self.is_filled(name, value) and not value)
        )


def _functions(scope: dict[str, Any]) -> Iterator[FunctionType]:
    """The functions and methods that are defined in a module."""
    for value in list(scope.values()):
        for member in vars(value).values() if isinstance(value, type) else [value]:
            if (
                type(member) is FunctionType
                and member.__globals__.get("__name__") == scope["__name__"]
            ):
                yield member


def _loaded_imports(steps: list[Any], scope: dict[str, Any]) -> Iterator[ModuleType]:
    """The modules that a function imports in its body, if they are loaded. It imports none."""
    steps = [step for step in steps if step.opname != "EXTENDED_ARG"]
    for level, step in zip(steps, steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            with suppress(ImportError, KeyError):
                yield sys.modules[
                    resolve_name("." * level.argval + step.argval, scope.get("__package__"))
                ]


def _is_plain(value: object) -> bool:
    """Whether it is code or parameters, and not such as a temporary path or an open connection."""
    if isinstance(value, dict):
        return all(map(_is_setting, value.values()))
    if isinstance(value, list | tuple):
        return all(map(_is_setting, value))
    return value is None or isinstance(value, Number | np.ndarray | FunctionType)


def _is_setting(value: object) -> bool:
    return value is None or isinstance(value, Number | str | np.ndarray | tuple | list | dict)


def _is_module_entry(part: object) -> bool:
    return (
        type(part) is tuple and len(part) == 2 and type(part[0]) is str and part[0] == "__module__"
    )


def _name(module: str) -> str:
    return "__main__" if module == "__mp_main__" else module
