"""How the suite compiles its hot loops. With `NUMBA_DISABLE_JIT=1` they all run as Python instead.

This file and `cache.py` use private parts of numba, which is why its allowed versions are few.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.registry import CPUDispatcher

from yard_env.compiled.cache import ContentCache
from yard_env.compiled.linking import LinkOnlyCompiler

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: F) -> F:
    """Compile a function that makes no arrays. It skips reference counting, which dominates small calls."""
    return _compile(_Kernel, function)


def inner(function: F) -> F:
    """A `kernel` that only compiled code may call. Without an entry for Python it compiles faster."""
    return _compile(_Inner, function, no_cpython_wrapper=True)


def inlined(function: F) -> F:
    """An `inner` function that is merged into its callers, for small ones in the hottest loops."""
    return _compile(_Inner, function, no_cpython_wrapper=True, forceinline=True)


def expanded(function: F) -> F:
    """Merged into its callers before types are found, so it can return a tuple with a record.

    Python may call it too, and then runs it as it is written.
    """
    return _compile(_Expanded, function, inline="always")


def _compile(kind: type, function: Any, **options: bool | str) -> Any:
    if numba.config.DISABLE_JIT:
        return np.errstate(over="ignore")(function)  # The random numbers overflow on purpose.
    if kind is _Inner:
        return kind(function, {}, _OPTIONS | options, pipeline_class=LinkOnlyCompiler)
    dispatcher = kind(function, {}, _OPTIONS | options)
    dispatcher._cache = ContentCache(dispatcher)
    return dispatcher


class _Kernel(CPUDispatcher):
    def get_call_template(self, arguments: tuple, keywords: dict) -> Any:
        """Pass signed integers as 64 bits. numba would compile a callee anew for each width and constant."""
        return super().get_call_template(tuple(map(_wide, arguments)), keywords)


class _Inner(_Kernel):
    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError(f"{self.__name__} can be called only by compiled code; call it from a @kernel")


class _Expanded(_Kernel):
    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.py_func(*arguments, **keywords)


def _wide(kind: Any) -> Any:
    is_signed = isinstance(kind, numba.types.Integer) and kind.signed
    return numba.int64 if is_signed else numba.types.unliteral(kind)
