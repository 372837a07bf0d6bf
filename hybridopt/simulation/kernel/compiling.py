"""Compiling the kernel once, and keeping the result.

Numba optimises every function three times over, with all that it calls, and makes machine code of
each. Only the functions that Python calls need that, and once is enough. If Numba ever stops
calling the methods that are replaced here, compiling is only slower.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from hybridopt.simulation.kernel.caching import DiskCache

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without Numba's counting of references.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def inner(function: Function) -> Function:
    """For a function that only other compiled functions call."""
    return _callable_within(function)


def inlined(function: Function) -> Function:
    """As `inner`, where passing the arguments would take longer than the work."""
    return _callable_within(function, forceinline=True)


def _callable_within(function: Function, **options: bool) -> Function:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(**_OPTIONS, **wrappers, **options, pipeline_class=_InnerCompiler)(
        function
    )
    template_for = compiled.get_call_template
    # Otherwise Numba compiles it anew for every constant that it is called with.
    compiled.get_call_template = lambda args, keys: template_for(tuple(map(_general, args)), keys)
    return cast(Function, compiled)


def _general(kind: Any) -> Any:
    if type(kind) in (numba.types.Tuple, numba.types.UniTuple):
        return numba.types.BaseTuple.from_types([_general(each) for each in kind])
    return numba.intp if kind == numba.uint32 else numba.types.unliteral(kind)


def entry(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, with all that it calls."""
    compiled = numba.njit(**_OPTIONS, no_cfunc_wrapper=True, pipeline_class=_EntryCompiler)(
        function
    )
    compiled._cache = DiskCache(function)  # Where `cache=True` would put Numba's own.
    return cast(Function, compiled)


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout


class _InnerLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """Keep a copy for callers to link in, and leave nothing to make machine code of."""
        self._shared_module = self._final_module.clone()
        pairs = zip(self._shared_module.functions, self._final_module.functions, strict=True)
        for shared, own in pairs:
            if not own.is_declaration and own.linkage.name in ("external", "linkonce_odr"):
                shared.linkage, own.linkage = "linkonce_odr", "available_externally"


class _EntryLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """Optimise once. The kernel's loops are short, and its lanes are vectors already."""
        options = llvm.create_pipeline_tuning_options(speed_level=2)
        options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _InnerCompiler(Compiler):
    """Numba's compiler, for a function that only compiled functions call."""

    library_type: type[_Library] = _InnerLibrary

    def compile_extra(self, function: Any) -> Any:
        """Compile a function into a library of this compiler's type."""
        library = self.library_type(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class _EntryCompiler(_InnerCompiler):
    """Numba's compiler, for a function that Python calls."""

    library_type = _EntryLibrary
