"""How the suite compiles its hot loops: numba, cached on disk wherever that is possible."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])

_modules: set[str] = set()
_SHARED_LAYOUTS = (Path(__file__), Path(__file__).parent / "engine" / "state.py")


def kernel(function: F) -> F:
    """Compile a function that makes no arrays. It skips reference counting, which dominates small calls."""
    return _compile(function, _nrt=False)


def inner(function: F) -> F:
    """A `kernel` that only compiled code may call. Without an entry for Python it compiles faster."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def inlined(function: F) -> F:
    """An `inner` function that is merged into its callers, for small ones in the hottest loops."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def expanded(function: F) -> F:
    """Like `inlined`, but merged before types are found. Only so can it return a tuple with a record."""
    return _compile(function, _nrt=False, inline="always")


def _compile(function: F, **options: bool | str) -> F:
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}
    # numba's cache misses changes to a callee in another file, so each set of sources has its own folder.
    _modules.add(function.__module__)
    configured = numba.config.CACHE_DIR
    root = Path(configured or Path(function.__code__.co_filename).parent / "__pycache__")
    numba.config.CACHE_DIR = str(root / f"numba-{_fingerprint(function.__module__)}")
    try:
        return _widened(numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable: compile anew in each process.
        return _widened(numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = configured


def _widened(dispatcher: Any) -> Any:
    """Pass every signed integer as 64 bits. numba would compile a callee anew for each width and constant."""
    if template := getattr(dispatcher, "get_call_template", None):  # There is none with NUMBA_DISABLE_JIT.
        dispatcher.get_call_template = lambda args, keywords: template(tuple(map(_wide, args)), keywords)
    return dispatcher


def _wide(kind: Any) -> Any:
    return (
        numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else numba.types.unliteral(kind)
    )


@cache
def _fingerprint(name: str) -> str:
    """A digest of a module's source and of the compiled modules that it imports from."""
    module = sys.modules[name]
    digest = hashlib.sha256()
    for source in (*_SHARED_LAYOUTS, Path(getattr(module, "__file__", ""))):
        digest.update(source.read_bytes() if source.is_file() else b"")
    used = {
        value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        for value in vars(module).values()
    }
    for other in sorted((_modules & used) - {name}):
        digest.update(_fingerprint(other).encode())
    return digest.hexdigest()[:12]
