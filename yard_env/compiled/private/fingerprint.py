"""A digest of all that goes into a kernel's machine code.

It is made from the bytecode and the values in memory, which are what numba compiles, so paths, dates and
later edits to a file do not matter. A kernel that uses a value of an unknown kind has no fingerprint.
"""

import dis
import hashlib
import os
import sys
from collections.abc import Iterator
from enum import Enum, EnumType
from functools import cache
from importlib import resources
from types import BuiltinFunctionType, CodeType, EllipsisType, FunctionType, ModuleType
from typing import Any, NamedTuple

import llvmlite
import numba
import numpy as np
from numba import types
from numba.core.dispatcher import Dispatcher
from numba.core.typing.templates import builtin_registry

from yard_env.compiled import primitives
from yard_env.compiled.private.references import Reference

# The versions in `toolchain` say what the functions of these modules do, so their names are enough.
_LIBRARIES = ("builtins", "cmath", "math", "numpy", "operator", "_operator", "random", "numba.misc")
_SUITE = ("yard_env.", "yard_baselines.", "yard_agents.")
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE", "USING_SVML")
_PLAIN_TYPES = (types.Number, types.Boolean, types.Array, types.Record, types.NoneType, types.Omitted)
_TEXT_TYPES = (types.UnicodeType, types.StringLiteral)


class _UnknownValueError(ValueError):
    """Compiled code may depend on this value in ways that cannot be seen, as with `numba.extending`."""


class _Summary(NamedTuple):
    digest: str
    """Of one function's code, options and constants."""
    callees: list[Any]


_first_summaries: dict[Any, _Summary | None] = {}


def fingerprint(kernel: Any, signature: Any, processor: object) -> str | None:
    """The cache key of a kernel with all that it calls, or None if it must not be cached."""
    numbers, reached, parts = {kernel: 0}, [kernel], []
    for function in reached:
        summary = observe(function)
        if summary is None:
            return None
        for callee in summary.callees:
            if callee not in numbers:
                numbers[callee] = len(reached)
                reached.append(callee)
        parts.append((summary.digest, [numbers[callee] for callee in summary.callees]))
    is_users = not all(map(is_ours, reached))
    if is_users and _numba_is_extended():
        return None
    try:
        arguments = [_describe_type(kind) for kind in signature]
    except ValueError:
        return None
    settings = [getattr(numba.config, name, None) for name in _SETTINGS]
    return _digest(toolchain(), processor, settings, arguments, parts)


def observe(function: Any) -> _Summary | None:
    """A compiled function's summary, or None if it may differ from the one that was compiled.

    numba freezes the globals when it compiles. Once one has changed, as it may in a notebook, nobody can say
    which value the machine code holds. So this must see each function before it is compiled.
    """
    try:
        summary = _summarise(function)
    except ValueError:  # Also for a closure's empty cell, or a dtype whose fields overlap.
        summary = None
    if function not in _first_summaries:
        # What `numba.njit(cache=True)` loads may be stale.
        compiled_unseen = function.signatures or function.stats.cache_path
        _first_summaries[function] = None if compiled_unseen else summary
        for callee in summary.callees if summary else ():  # An expanded one is never compiled by itself.
            if callee not in _first_summaries:
                observe(callee)
    elif _first_summaries[function] != summary:
        _first_summaries[function] = None
    return _first_summaries[function]


@cache
def toolchain() -> str:
    """A digest of what does the compiling: Python, the libraries and this package."""
    package = resources.files(__package__)
    files = [file for file in package.iterdir() if file.name.endswith(".py")]
    sources = sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
    versions = [library.__version__ for library in (numba, llvmlite, np)]
    return _digest(sys.version, versions, sources, primitives.LANES)


def is_ours(function: Any) -> bool:
    return str(function.__module__).startswith(_SUITE)


def is_importable(kind: type) -> bool:
    """Whether a class is pickled by its name. That of a script or a function comes back as a copy."""
    module = sys.modules.get(kind.__module__)
    return kind.__module__ != "__main__" and getattr(module, kind.__qualname__, None) is kind


def _numba_is_extended() -> bool:
    """Whether an `overload` from outside numba may have given a meaning to some operator or method."""
    overloads = (getattr(template, "_overload_func", None) for template in builtin_registry.functions)
    files = {overload.__code__.co_filename for overload in overloads if overload}
    return any(not file.startswith(numba.__path__[0] + os.sep) for file in files)


def _summarise(dispatcher: Any) -> _Summary:
    function, code = dispatcher.py_func, dispatcher.py_func.__code__
    names = _names_in(code)
    describer = _Describer(names)
    cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
    parts = [_digest_of_code(code), describer.describe((function.__defaults__, cells))]
    parts.append(describer.describe(tuple((function.__kwdefaults__ or {}).items())))
    for name in filter(function.__globals__.__contains__, names):
        try:
            parts.append((name, describer.describe(function.__globals__[name])))
        except _UnknownValueError:
            if name in _globals_in(code):  # Otherwise it is an attribute that shares a global's name.
                raise
    options = dispatcher.targetoptions, dispatcher.locals
    return _Summary(_digest(function.__module__, function.__qualname__, options, parts), describer.callees)


class _Describer:
    """Turns values into plain data, and collects the compiled functions among them."""

    def __init__(self, attributes: tuple[str, ...] = ()) -> None:
        self.callees: list[Any] = []
        self._attributes = attributes
        self._modules: list[ModuleType] = []

    def describe(self, value: Any) -> object:
        match value:
            case Dispatcher():
                self.callees.append(value)
                return ["callee"]
            case Enum():
                return ["member", value.name, self.describe(type(value))]
            case np.ndarray() | np.generic():
                return ["array", _describe_dtype(value.dtype), value.shape, value.strides, _bytes_of(value)]
            case None | int() | float() | complex() | str() | bytes() | EllipsisType():
                return value
            case tuple():
                return ["tuple", self.describe(type(value)), *map(self.describe, value)]
            case np.dtype():
                return ["dtype", _describe_dtype(value)]
            case slice() | range():
                return [type(value).__name__, self.describe((value.start, value.stop, value.step))]
            case frozenset():
                return ["set", *sorted(repr(self.describe(item)) for item in value)]
            case CodeType():
                return ["code", _digest_of_code(value)]
            case types.Type():
                return ["type", _describe_type(value)]
            case ModuleType():
                return ["module", value.__name__, self._describe_module(value)]
            case EnumType():
                members: Any = value.__members__
                values = tuple((name, member.value) for name, member in members.items())
                return ["enum", _name_of(value), issubclass(value, int), self.describe(values)]
            case type() if issubclass(value, tuple) and hasattr(value, "_fields"):
                defaults = self.describe(value.__new__.__defaults__)
                return ["named tuple", _name_of(value), value._fields, defaults]
            case _ if _is_known_by_name(value):
                return ["name", _name_of(value)]
        raise _UnknownValueError

    def _describe_module(self, module: ModuleType) -> object:
        """Those of its attributes that the function names."""
        if module is numba or _is_library(module.__name__):
            return None
        if module in self._modules:
            return self._modules.index(module)
        self._modules.append(module)
        found = [name for name in self._attributes if hasattr(module, name)]
        if not found:  # The function passes the module on, so any attribute may be used.
            raise _UnknownValueError
        return [(name, self.describe(getattr(module, name))) for name in found]


def _describe_type(kind: Any) -> object:
    """A numba type. Its name lacks the fields of a named tuple and the values of an enum."""
    if isinstance(kind, _PLAIN_TYPES + _TEXT_TYPES):
        return str(kind)
    if isinstance(kind, types.BaseTuple | Reference | types.EnumMember):
        named = _Describer().describe(getattr(kind, "instance_class", None))
        return str(kind), named, [_describe_type(part) for part in getattr(kind, "types", ())]
    raise _UnknownValueError


def _is_known_by_name(value: Any) -> bool:
    if isinstance(value, np.ufunc):
        return True
    if not isinstance(value, type | FunctionType | BuiltinFunctionType | type(np.sum)):
        return False
    if isinstance(value, type) and issubclass(value, Exception):
        return is_importable(value)
    return value.__module__ == primitives.__name__ or _is_library(value.__module__ or "")


@cache
def _is_library(module: str) -> bool:
    return any(f"{module}.".startswith(f"{library}.") for library in _LIBRARIES)


def _name_of(value: Any) -> tuple[str | None, str]:
    return getattr(value, "__module__", None), value.__name__


def _bytes_of(array: Any) -> tuple[str, str]:
    return type(array).__name__, hashlib.sha256(array.tobytes()).hexdigest()


@cache
def _describe_dtype(dtype: np.dtype) -> str:
    return _digest(dtype.descr)


@cache
def _digest_of_code(code: CodeType) -> str:
    """Without its file and line numbers."""
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return _digest(
        code.co_code, code.co_exceptiontable, arguments, names, _Describer().describe(code.co_consts)
    )


@cache
def _names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and the attributes that the code uses. To tell them apart would slow every start."""
    return tuple(sorted({name for part in _with_nested(code) for name in part.co_names}))


@cache
def _globals_in(code: CodeType) -> set[str]:
    steps = (step for part in _with_nested(code) for step in dis.get_instructions(part))
    return {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
