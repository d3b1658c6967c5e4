"""Numba's compiler, without the work that kernels do not need.

Numba optimises every function twice and makes machine code for it, and then does so again in each of its callers.
Here a callee stays LLVM text until an entry takes it in, so each piece of code is optimised once.
"""

from functools import cache
from types import SimpleNamespace
from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering

from precast_cli.engine.compiling.internals.lowering import KernelLower

# For language that kernels do not use. Each would analyse the whole function again.
_NEEDLESS_PASSES = {
    "WithLifting",
    "InlineClosureLikes",
    "RewriteSemanticConstants",
    "DeadBranchPrune",
    "RewriteDynamicRaises",
    "MakeFunctionToJitFunction",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "InlineOverloads",
    "NopythonRewrites",
}


@register_pass(mutates_CFG=True, analysis_only=False)
class _KernelLowering(NativeLowering):  # type: ignore[misc]
    _name = "precast_kernel_lowering"
    lowering_class = KernelLower


class _CalleeLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Numba hands it the callee's Python environment, for which only machine code has a place."""
        return SimpleNamespace(set_env=lambda *_: None)


class _RareLibrary(_CalleeLibrary):
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.update(("cold", "noinline"))
        super().add_ir_module(module)


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._linking_libraries = list(_all_callees(self, {}))
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr and not function.is_declaration:
                function.linkage = binding.Linkage.internal
        # Loops are short and are vectorised by hand, so LLVM's own unrolling and vectorising would only cost time.
        options = binding.create_pipeline_tuning_options(speed_level=2)
        options.loop_unrolling = options.loop_vectorization = options.loop_interleaving = False
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


def _all_callees(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    for callee in library._linking_libraries:
        if callee not in found:
            found[callee] = None
            if isinstance(callee, _CalleeLibrary):
                _all_callees(callee, found)
    return found


class _Remembering:
    """A typing context that answers each question once. Numba asks again in every round of its inference."""

    def __init__(self, context: Any) -> None:
        self._context = context
        self._calls: dict[Any, Any] = {}
        self.resolve_setitem = cache(context.resolve_setitem)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, args: Any, keywords: Any) -> Any:
        if keywords:
            return self._context.resolve_function_type(function, args, keywords)
        if (key := (function, *args)) not in self._calls:
            self._calls[key] = self._context.resolve_function_type(function, args, keywords)
        return self._calls[key]


@cache
def _remembering(context: Any) -> _Remembering:
    return context if isinstance(context, _Remembering) else _Remembering(context)


class CalleeCompiler(Compiler):  # type: ignore[misc]
    library_class = _CalleeLibrary

    def define_pipelines(self) -> Any:
        state = self.state
        state.typingctx = _remembering(state.typingctx)
        state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_KernelLowering if each is NativeLowering else each, text)
            for each, text in pipeline.passes
            if each.__name__ not in _NEEDLESS_PASSES
        ]
        pipeline.finalize()
        return [pipeline]


class EntryCompiler(CalleeCompiler):
    library_class = _EntryLibrary


class RareCompiler(CalleeCompiler):
    library_class = _RareLibrary
