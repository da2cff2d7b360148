"""What the decorators of `jit.py` make of a function."""

from typing import Any, ClassVar

import numba
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from yard_env.compiled.private.cache import DiskCache
from yard_env.compiled.private.fingerprint import observe
from yard_env.compiled.private.pipeline import KernelCompiler, LinkOnlyCompiler, SeparateCompiler

_OPTIONS = {
    "nopython": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
    "forceinline": False,  # Else a function inherits it from its caller, and is copied into every call.
}


class _Dispatcher(CPUDispatcher):
    options: ClassVar[dict[str, Any]]
    pipeline = Compiler

    def __init__(self, function: Any, *unpickled: Any) -> None:
        """Unpickling passes the options too, but they are those of the class."""
        super().__init__(function, {}, _OPTIONS | self.options, pipeline_class=self.pipeline)

    def compile(self, signature: Any) -> Any:
        observe(self)
        return super().compile(signature)

    def get_call_template(self, arguments: tuple, keywords: dict) -> Any:
        """Pass signed integers as 64 bits. numba would compile a callee anew for each width and constant."""
        return super().get_call_template(tuple(map(_wide, arguments)), keywords)


class _Cached(_Dispatcher):
    def __init__(self, function: Any, *unpickled: Any) -> None:
        super().__init__(function)
        self._cache = DiskCache(self)

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock, self._cache.until_compiled:
            return super().compile(signature)


class Kernel(_Cached):
    options: ClassVar = {"nogil": True}
    pipeline = KernelCompiler


class Inner(_Dispatcher):
    options: ClassVar = {"no_cpython_wrapper": True}
    pipeline = LinkOnlyCompiler

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError(f"{self.__name__} can be called only by compiled code; call it from a @kernel")


class Separate(_Cached, Inner):
    pipeline = SeparateCompiler


class Inlined(Inner):
    options: ClassVar = Inner.options | {"forceinline": True}


class Expanded(_Dispatcher):
    options: ClassVar = {"inline": "always"}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.py_func(*arguments, **keywords)


def _wide(kind: Any) -> Any:
    is_signed = isinstance(kind, numba.types.Integer) and kind.signed
    return numba.int64 if is_signed else numba.types.unliteral(kind)
