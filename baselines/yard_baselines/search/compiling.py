"""Decorators for functions that only compiled code calls.

They get no entry point for Python. Unpacking a `Draft` in each would be much of the time spent compiling.
"""

from yard_env.jit import F, _compile


def inner(function: F) -> F:
    """Like `yard_env.jit.kernel`."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def merged(function: F) -> F:
    """Like `yard_env.jit.inlined`."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)
