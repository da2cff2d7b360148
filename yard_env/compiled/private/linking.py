"""Libraries of LLVM code, linked so that each function is optimised as seldom as possible.

numba would optimise every function and turn it into machine code, each time with all that it calls. Here a
function that is only for linking stays as it was lowered. A kernel gathers those, and does both steps once.
"""

import copy
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary, RuntimeLinker


class _Library(JITCodeLibrary):
    def own_code(self) -> Any:
        """Its LLVM module, without the code of the libraries that it is linked to."""
        return super()._get_module_for_linking()

    def _get_module_for_linking(self) -> Any:
        """For a caller that plain numba compiles, which expects a copy of all the code that is reached."""
        module = self.own_code().clone()
        _link(module, _reached(self, lambda library: True))
        return module

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class LinkOnlyLibrary(_Library):
    """Of a function that is copied into the kernels that call it."""

    @property
    def codegen(self) -> Any:
        """There is no machine code to tell where its Python objects are, so these functions can use none."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def finalize(self) -> None:
        for function in _defined(self._final_module):
            if function.linkage == llvm.Linkage.external:
                function.linkage = llvm.Linkage.linkonce_odr
        self._shared_module, self._finalized = self._final_module, True


class KernelLibrary(_Library):
    """Of a function with machine code. Once it is finished, it is linked only to `SeparateLibrary`s."""

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self.enable_object_caching()

    def finalize(self) -> None:
        module = self._final_module
        entries = {function.name for function in _defined(module)}
        reached = _reached(self, lambda library: not isinstance(library, SeparateLibrary))
        separate = [library for library in reached if isinstance(library, SeparateLibrary)]
        _link(module, [library for library in reached if library not in separate])
        # Functions that call each other in a circle do so through a global with the callee's address.
        # Only this process fills it in, so it counts as a dynamic global, which keeps code out of the cache.
        names = (each.name for each in module.global_variables)
        circular = [name for name in names if name.startswith(RuntimeLinker.PREFIX)]
        self._dynamic_globals += circular
        for function in _defined(module):
            if function.name in entries:
                continue
            # LLVM can do more with an internal function, but drops it when it sees no caller.
            is_circular = RuntimeLinker.PREFIX + function.name in circular
            function.linkage = llvm.Linkage.weak_odr if is_circular else llvm.Linkage.internal
        self._linking_libraries = []
        super().finalize()
        self._linking_libraries = separate
        self._dynamic_globals += [name for library in separate for name in library._dynamic_globals]

    def _optimize_final_module(self) -> None:
        """Our loops are short. To unroll them would take LLVM half as long again, and gain little."""
        options = llvm.create_pipeline_tuning_options(speed_level=min(numba.config.OPT, 2))
        options.loop_unrolling = options.loop_interleaving = False
        options.loop_vectorization = bool(numba.config.LOOP_VECTORIZE)
        options.slp_vectorization = bool(numba.config.SLP_VECTORIZE)
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)

    def serialize_using_object_code(self) -> Any:
        """With the machine code that it calls, so that one file of the cache needs no other."""
        if not hasattr(self, "_state"):
            code = self._get_compiled_object(), self.own_code().as_bitcode()
            callees = [library.serialize_using_object_code() for library in self._linking_libraries]
            self._state = type(self), (self.name, "object", code), callees
        return self._state


class SeparateLibrary(KernelLibrary):
    """Of a function whose callers all call the same machine code."""

    def finalize(self) -> None:
        super().finalize()
        _separate[self.name] = self


_separate: dict[str, SeparateLibrary] = {}
"""Those that this process holds, by their unique names. None may be loaded twice."""


def restoring(context: Any) -> Any:
    """A target context with which numba can load what a `KernelLibrary` has serialised."""
    codegen = copy.copy(context.codegen())
    codegen.unserialize_library = partial(_restore, context.codegen())
    return context.subtarget(_internal_codegen=codegen)


def _restore(codegen: Any, state: Any) -> Any:
    kind, own, callees = state
    if known := _separate.get(own[0]):
        return known
    separate = [_restore(codegen, callee) for callee in callees]
    library = codegen.unserialize_library(own)
    library.__class__, library._linking_libraries, library._state = kind, separate, state
    if kind is SeparateLibrary:
        _separate[library.name] = library
    return library


def _reached(root: _Library, is_entered: Callable[[Any], bool]) -> list[Any]:
    """The libraries that `root` leads to, each once and after all its callers."""
    finished: dict[Any, None] = {}

    def visit(library: Any) -> None:
        if isinstance(library, _Library) and (library is root or is_entered(library)):
            for callee in library._linking_libraries:
                if callee not in finished:
                    visit(callee)
        finished[library] = None

    visit(root)
    return list(reversed(finished))[1:]


def _link(module: Any, libraries: list[Any]) -> None:
    """LLVM takes only the functions that the module already calls, so callers must come first."""
    for library in libraries:
        code = library.own_code() if isinstance(library, _Library) else library._get_module_for_linking()
        module.link_in(code, preserve=True)


def _defined(module: Any) -> list[Any]:
    return [function for function in module.functions if not function.is_declaration]
