"""Compiled code on disk, under a digest of all that went into it.

numba's own cache watches only the function's file, and so misses a changed callee or constant in another.
"""

import hashlib
import logging
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.core.dispatcher import Dispatcher


class ContentCache(NullCache):
    """Lies wherever numba would put its own. If no folder is writable, each process compiles anew."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        with suppress(RuntimeError, OSError):
            if (found := self._entry(signature).load_overload(signature, target_context)) is not None:
                return found
        _announce()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(RuntimeError, OSError):
            self._entry(signature).save_overload(signature, result)

    def _entry(self, signature: Any) -> FunctionCache:
        entry = FunctionCache(self._dispatcher.py_func)
        digest = _digest(_fingerprint(self._dispatcher), *map(_describe_type, signature))
        entry._cache_file = IndexDataCacheFile(
            entry.cache_path, f"{self._dispatcher.py_func.__name__}-{digest}", 0
        )
        entry._index_key = lambda signature, codegen: codegen.magic_tuple()  # The digest has the rest.
        return entry


@cache
def _announce() -> None:
    """Once in a process. Unless the program has set up its logging, this goes to stderr."""
    logging.getLogger("yard_env").warning(
        "yard-env is compiling for its first use, which takes some seconds. Later runs load the result."
    )


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


@cache
def _fingerprint(dispatcher: Dispatcher) -> str:
    """A digest of a function's code and options, and of each value that it names."""
    function = dispatcher.py_func
    names = sorted(set(_names_in(function.__code__)))
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    values = [function.__code__, function.__defaults__, *cells, *map(function.__globals__.get, names)]
    described = (_describe(value, names) for value in values if value is not dispatcher)
    return _digest(function.__module__, function.__qualname__, dispatcher.targetoptions, *described)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _describe(value: Any, names: list[str], within: tuple[ModuleType, ...] = ()) -> object:
    """What compiled code can tell of a value. Of a module, that is its attributes among `names`."""
    match value:
        case Dispatcher():
            return _fingerprint(value)
        case CodeType():
            return value.co_code, value.co_names, _describe(value.co_consts, names)
        case ModuleType() if value not in within:
            return [_describe(vars(value).get(name), names, (*within, value)) for name in names]
        case tuple():
            return getattr(value, "_fields", None), [_describe(item, names) for item in value]
        case np.ndarray():
            return value.dtype, value.shape, _digest(value.tobytes())
        case None | int() | float() | str() | bytes() | np.generic() | np.dtype():
            return value
    traits = ("__module__", "__name__", "_fields", "_field_defaults")
    return [getattr(value, trait, None) for trait in traits]


def _describe_type(kind: Any) -> object:
    """An argument's type, with the fields of any named tuples in it."""
    named = _describe(getattr(kind, "instance_class", None), [])
    return str(kind), named, [_describe_type(part) for part in getattr(kind, "types", ())]
