"""Names a Python model by its content, so that a store never gives it another model's outputs.

The walk follows all that the function can reach by name. It goes through the user's own code, and
stops at installed libraries. Where it must guess, it sees too much: that only costs runs.
"""

import copyreg
import dis
import hashlib
import os
import pickle
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ._function import Function
from ._native import InputError
from ._watched import Watched, digest_of

_ATOMS = (type(None), type(...), bool, int, float, complex, str, range)
# Py_TPFLAGS_IMMUTABLETYPE, which only compiled classes have.
_IMMUTABLE_TYPE = 1 << 8
# What Python keeps in a class that has no bearing on what it computes.
_CLASS_LEDGER = {
    "__annotate_func__",
    "__annotations__",
    "__annotations_cache__",
    "__dict__",
    "__doc__",
    "__firstlineno__",
    "__slotnames__",
    "__weakref__",
    "_abc_impl",
}


class Fingerprint(NamedTuple):
    """The key of a model's runs in a store, and whether the model was seen to use pandas."""

    text: str
    uses_pandas: bool


def fingerprint(
    model: Function, inputs: list[str], version: str | None, watched: Watched
) -> Fingerprint:
    """A `version` stands for the function's content."""
    walk, function = Walk(), model.function
    walk.add((model.vectorized, inputs, watched.contents))
    if not model.takes_array:
        walk.add(model.signature.columns)
    if version is not None:
        walk.add((getattr(function, "__qualname__", type(function).__qualname__), str(version)))
    else:
        try:
            walk.add((sys.implementation.cache_tag, function))
        except Exception as error:
            raise InputError(
                f"`store` needs to know when the model changes, but cannot read all that it uses "
                f'({error}); pass version="1", and change that whenever the model changes'
            ) from error
    return Fingerprint(f"python {walk.hash.hexdigest()[:32]}", "pandas" in walk.libraries)


class Walk:
    """Hashes values, and all that they reach. Stored runs depend on every byte that it writes."""

    def __init__(self) -> None:
        self.hash = hashlib.sha256()
        self.libraries: set[str] = set()
        # By id. The object is held too, so that its id is not used again.
        self._seen: dict[int, tuple[int, object]] = {}

    @classmethod
    def digest(cls, value: object) -> str:
        walk = cls()
        walk.add(value)
        return walk.hash.hexdigest()

    def add(self, value: Any) -> None:
        kind = type(value)
        if kind in _ATOMS:
            self._write(kind.__name__, repr(value).encode())
        elif kind in (bytes, bytearray):
            self._write("bytes", value)
        elif kind is tuple:
            self._write("tuple", str(len(value)).encode())
            for item in value:
                self.add(item)
        elif kind in (set, frozenset):
            self.add(self._set_parts(value))
        elif id(value) in self._seen:
            self._write("again", str(self._seen[id(value)][0]).encode())
        else:
            self._seen[id(value)] = (len(self._seen), value)
            self.add(self._parts(value))

    def _write(self, label: str, content: bytes) -> None:
        self.hash.update(f"{label} {len(content)} ".encode())
        self.hash.update(content)

    def _set_parts(self, members: Iterable[object]) -> tuple[object, ...]:
        return "set", *sorted(map(self.digest, members))

    def _parts(self, value: Any) -> tuple[object, ...]:
        kind = type(value)
        if kind is list:
            return "list", *value
        if kind in (dict, MappingProxyType):
            return "dict", *value.items()
        if kind in (np.ndarray, np.memmap):
            content = value.tolist() if value.dtype.hasobject else value.tobytes()
            return "array", str(value.dtype), value.shape, content
        if kind is CodeType:
            return _code_parts(value)
        if kind is FunctionType:
            return self._function_parts(value)
        if isinstance(value, ModuleType):
            return self._module_parts(value)
        if isinstance(value, type):
            return _class_parts(value)
        if isinstance(value, staticmethod | classmethod):
            return kind.__name__, value.__func__
        if isinstance(value, property):
            return "property", value.fget, value.fset
        if isinstance(value, cached_property):
            return "cached property", value.func
        return _object_parts(value)

    def _function_parts(self, function: FunctionType) -> tuple[object, ...]:
        code, scope = function.__code__, function.__globals__
        module = sys.modules.get(scope.get("__name__", ""))
        is_named = resolve(module, function.__qualname__) is function
        in_library = _is_library(code.co_filename)
        if in_library and is_named:
            return "library function", module, function.__qualname__
        cells = []
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # The variable has no value yet.
                cells.append(cell.cell_contents)
        state = code, function.__defaults__, function.__kwdefaults__, cells, vars(function)
        if in_library:
            # Made by a decorator or a factory, and what it was made from is in its state.
            return "library closure", module, state
        return "function", state, *self._surroundings(function)

    def _surroundings(self, function: FunctionType) -> tuple[object, ...]:
        """The globals that it reads, and the modules that it imports."""
        steps, scope = steps_of(function), function.__globals__
        return globals_read(steps, scope), list(_imports(steps, scope))

    def _module_parts(self, module: ModuleType) -> tuple[object, ...]:
        name, file = module.__name__, getattr(module, "__file__", None)
        if is_opaque(module):
            self.libraries.add(name.partition(".")[0])
            return "library", name, version_of(module), _loaded_content(file)
        return "module", *sorted(members_of(module).items())


def steps_of(function: FunctionType) -> list[dis.Instruction]:
    """Its instructions, and those of the functions and comprehensions in it."""
    return [step for code in _nested(function.__code__) for step in dis.get_instructions(code)]


def globals_read(steps: list[dis.Instruction], scope: dict[str, Any]) -> dict[str, object]:
    loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    return {name: scope[name] for name in sorted(loaded & scope.keys())}


def members_of(module: ModuleType) -> dict[str, object]:
    return {key: value for key, value in vars(module).items() if not key.startswith("__")}


def version_of(library: ModuleType) -> str:
    package = sys.modules.get(library.__name__.partition(".")[0])
    return str(getattr(package, "__version__", None))


def _code_parts(code: CodeType) -> tuple[object, ...]:
    """Without the file and the line numbers, so that comments and moves change nothing."""
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    names = code.co_names, code.co_varnames, code.co_freevars
    handlers = getattr(code, "co_exceptiontable", None)
    return "code", code.co_code, code.co_consts, arguments, names, handlers


def _class_parts(kind: type) -> tuple[object, ...]:
    module = sys.modules.get(kind.__module__)
    is_named = resolve(module, kind.__qualname__) is kind
    if kind.__flags__ & _IMMUTABLE_TYPE or (module and is_named and is_opaque(module)):
        return "library class", module, kind.__qualname__
    members = [member for member in vars(kind).items() if member[0] not in _CLASS_LEDGER]
    return "class", kind.__qualname__, kind.__bases__, *members


def _object_parts(value: Any) -> tuple[object, ...]:
    """What pickle would keep of it."""
    if value is np.random.mtrand._rand:
        # Every SciPy distribution holds this generator, which is seeded anew in each process.
        return ("NumPy's generator",)
    if hasattr(value, "__wrapped__") and hasattr(value, "cache_info"):
        return "cached", value.__wrapped__
    reducer = copyreg.dispatch_table.get(type(value))
    reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        # Pickle makes sure that the name leads to this very object.
        module = sys.modules.get(getattr(value, "__module__", None) or "")
        return "named", pickle.dumps(value, 4), module
    return "object", *(list(part) if isinstance(part, Iterator) else part for part in reduced)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _imports(steps: list[dis.Instruction], scope: dict[str, Any]) -> Iterator[ModuleType]:
    """The modules that a function imports in its body, as far as this machine has them."""
    steps = [step for step in steps if step.opname != "EXTENDED_ARG"]
    for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            with suppress(ImportError):
                yield __import__(step.argval, scope, None, names.argval, level.argval)


def resolve(module: object, qualified_name: str) -> object:
    for name in qualified_name.split("."):
        module = getattr(module, name, None)
    return module


def is_opaque(module: ModuleType) -> bool:
    """Whether it is installed or compiled, so that its version and its file stand for it."""
    # Under a debugger or a test runner, the user's `__main__` can have a library's file.
    if module.__name__ == "__main__":
        return False
    package = sys.modules.get(module.__name__.partition(".")[0])
    for home in (module, package):
        if place := getattr(home, "__file__", None) or next(
            iter(getattr(home, "__path__", ())), ""
        ):
            return _is_library(place) or place.endswith(tuple(EXTENSION_SUFFIXES))
    return module.__name__ in sys.stdlib_module_names


@cache
def _is_library(file: str) -> bool:
    path = Path(file).resolve()
    # By name, since a cluster's software modules and layered environments each bring their own.
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    is_standard = path.is_relative_to(Path(sysconfig.get_path("stdlib")).resolve())
    return is_installed or is_standard or file.startswith("<frozen ")


@cache
def _loaded_content(file: str | None) -> object:
    """Read once, as a library is."""
    return digest_of(Path(file)) if file and os.path.isfile(file) else None
