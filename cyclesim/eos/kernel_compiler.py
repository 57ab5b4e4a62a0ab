"""Numba's compiler, made to optimise and generate machine code once for each entry point.

Left alone, it does both for every kernel together with all that the kernel calls, so the innermost
are compiled again at each level above them. Only the entry point's copy ever runs.
"""

from types import CodeType, SimpleNamespace
from typing import Any

from numba.core import codegen, compiler, typed_passes, untyped_passes


class _KernelLibrary(codegen.JITCodeLibrary):
    """A kernel's LLVM code alone. It is never linked, and so has no address."""

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda name, environment: None)


class _EntryPointLibrary(codegen.JITCodeLibrary):
    """An entry point with a private copy of each kernel that it reaches."""

    _linking_libraries: list[Any]

    def finalize(self) -> None:
        self._exported = {function.name for function in self.get_defined_functions()}
        reached = list(dict.fromkeys(self._linking_libraries))
        for library in reached:  # callers come first, or the linker would drop their callees
            if isinstance(library, _KernelLibrary):
                reached += [
                    c for c in dict.fromkeys(library._linking_libraries) if c not in reached
                ]
        self._linking_libraries = reached
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name not in self._exported:
                function.linkage = "internal"
        super()._optimize_final_module()


class KernelCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        library = _KernelLibrary if state.flags.no_cpython_wrapper else _EntryPointLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        needless = _needless_passes(state.func_id.code)
        pipeline.passes = [each for each in pipeline.passes if each[0] not in needless]
        pipeline.finalize()
        return [pipeline]


def _needless_passes(code: CodeType) -> list[Any]:
    passes = [typed_passes.NopythonRewrites]  # for array expressions, which would allocate
    if not any(isinstance(constant, CodeType) for constant in code.co_consts):
        passes.append(untyped_passes.InlineClosureLikes)
    return passes
