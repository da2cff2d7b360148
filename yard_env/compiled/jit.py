"""How the suite compiles its hot loops. With `NUMBA_DISABLE_JIT=1` they all run as Python instead.

The quick way, in `private/`, needs private parts of numba. Where they are missing or have changed, numba's
public interface gives the same results more slowly, and nothing is cached.
"""

import logging
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

_TESTED_NUMBA = "0.68"


def kernel(function: F) -> F:
    """Compile a function that Python or compiled code may call. Use it as a decorator.

    A kernel skips numba's reference counting, and releases the GIL while it runs.

    Args:
        function: A function that numba can compile, and that makes no new arrays.

    Returns:
        The function, which is compiled at its first call or loaded from the cache.
    """
    return _compile(function, "Kernel", numba.njit(error_model="numpy", nogil=True))


def inner(function: F) -> F:
    """Compile a function that only compiled code may call. It compiles faster than a `kernel`.

    Args:
        function: A function that numba can compile, and that makes no new arrays.

    Returns:
        The compiled function.
    """
    return _compile(function, "Inner", numba.njit(error_model="numpy"))


def separate(function: F) -> F:
    """An `inner` function with machine code of its own, for large ones that several kernels call.

    It is compiled once and cached, where each kernel would compile a copy. It is never merged into a caller.
    """
    return _compile(function, "Separate", numba.njit(error_model="numpy"))


def inlined(function: F) -> F:
    """Compile an `inner` function that is merged into its callers, for small ones in the hottest loops.

    Args:
        function: A function that numba can compile, and that makes no new arrays.

    Returns:
        The compiled function.
    """
    return _compile(function, "Inlined", numba.njit(error_model="numpy"))


def expanded(function: F) -> F:
    """Merge a function into its callers before types are found, so it can return a tuple with a record.

    Args:
        function: A function that numba can compile, and that makes no new arrays.

    Returns:
        The function. Python may call it too, and then runs it as it is written.
    """
    return _compile(function, "Expanded", _expanded_publicly)


def primitive(function: F) -> F:
    """A function of `primitives.py`, in a form that both Python and compiled code can call."""
    return function if _dispatchers or numba.config.DISABLE_JIT else _expanded_publicly(function)


def _compile(function: Any, dispatcher: str, public: Callable[[Any], Any]) -> Any:
    if numba.config.DISABLE_JIT:
        return np.errstate(over="ignore")(function)  # The random numbers overflow on purpose.
    return getattr(_dispatchers, dispatcher)(function) if _dispatchers else public(function)


def _expanded_publicly(function: Any) -> Any:
    dispatcher: Any = numba.njit(error_model="numpy", inline="always")(function)
    dispatcher.__class__ = type("Expanded", (type(dispatcher),), {"__call__": staticmethod(function)})
    return dispatcher


def _private_dispatchers() -> ModuleType | None:
    try:
        from yard_env.compiled.private import dispatchers, trial

        trial.run()
    except Exception as error:  # Nobody knows how a later numba will fail.
        log = logging.getLogger("yard_env")
        log.warning(
            "yard-env cannot use its quick way of compiling with numba %s (%s), so it runs more slowly, "
            "and compiles anew in each process. To cure this, install numba %s.",
            numba.__version__,
            type(error).__name__,
            _TESTED_NUMBA,
        )
        log.debug("The trial of numba's private parts failed.", exc_info=True)
        return None
    return dispatchers


_dispatchers = None if numba.config.DISABLE_JIT else _private_dispatchers()
