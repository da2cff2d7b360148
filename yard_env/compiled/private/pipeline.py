"""numba's compiler, less the work that our own functions do not need. A user's functions get all of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType
from typing import Any

from numba.core import typed_passes, untyped_passes
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import PassManager
from numba.core.types.functions import BaseFunction

from yard_env.compiled.private.fingerprint import is_ours
from yard_env.compiled.private.linking import KernelLibrary, LinkOnlyLibrary, SeparateLibrary

_NEEDLESS = (
    # For `with`, nested functions, computed error messages and literal types.
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.RewriteDynamicRaises,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    # For making arrays and freeing them.
    typed_passes.NopythonRewrites,
    typed_passes.IRLegalization,
    # For explanations.
    typed_passes.AnnotateTypes,
    typed_passes.NoPythonSupportedFeatureValidation,
)

_call_type = BaseFunction.get_call_type
_signatures: dict[tuple, Any] = {}


def _remembered_call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    key = function, context, tuple(arguments), tuple(dict(keywords).items())
    if key not in _signatures:
        _signatures[key] = _call_type(function, context, arguments, keywords)
    return _signatures[key]


@contextmanager
def _remembering_signatures() -> Iterator[None]:
    """At each `a + b`, numba tries every meaning of `+`, several times over. Once for each type is enough.

    Nothing else is compiled meanwhile, as this thread holds numba's lock.
    """
    functions: Any = BaseFunction
    before, functions.get_call_type = functions.get_call_type, _remembered_call_type
    try:
        yield
    finally:
        functions.get_call_type = before


class _Passes(PassManager):
    """Without the timing and the checks around each pass."""

    def _runPass(self, index: int, step: Any, state: Any) -> None:
        step.analysis = self._analysis
        step.run_pass(state)

    def run(self, state: Any) -> None:
        with _remembering_signatures():
            super().run(state)


class KernelCompiler(Compiler):
    """Compiles into its kind of library, and by the lean passes if the function is one of ours."""

    library: type = KernelLibrary

    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = self.library(state.targetctx.codegen(), state.func_id.unique_name)
        (usual,) = super().define_pipelines()
        function = state.func_id.func
        if not is_ours(function) or any(isinstance(each, CodeType) for each in function.__code__.co_consts):
            return [usual]
        lean = _Passes(usual.pipeline_name)
        lean.passes = [step for step in usual.passes if step[0] not in _NEEDLESS]
        lean.finalize()
        return [lean]


class SeparateCompiler(KernelCompiler):
    library = SeparateLibrary


class LinkOnlyCompiler(KernelCompiler):
    library = LinkOnlyLibrary
