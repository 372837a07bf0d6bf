"""Compiling the kernel quickly, with `entry`, `inner`, `inlined` and `by_reference`.

Numba optimises every function three times over, with all that it calls, and makes machine code of
each. Only the functions that Python calls need that, and once is enough. If Numba ever stops
calling the methods that are replaced here, compiling is only slower.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba import types
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from hybridopt.simulation.kernel.caching import DiskCache

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without Numba's counting of references.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk, with all that it calls."""
    compiled = numba.njit(**_OPTIONS, pipeline_class=_EntryCompiler)(function)
    compiled._cache = DiskCache(function)  # Where `cache=True` would put Numba's own.
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return _callable_within(function)


def inlined(function: Function) -> Function:
    """Compile an inner function into its callers, where a call would take longer than the work."""
    return _callable_within(function, forceinline=True)


@intrinsic
def by_reference(typing: Any, values: Any) -> Any:
    """Return a stand-in for a named tuple that is passed by address, until the caller returns.

    Numba passes a tuple by value, and each array in it as seven numbers or more. With the kernel's
    tables that makes a call slow, and compiling slower still.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(values)(values), generate


def _callable_within(function: Function, **options: bool) -> Function:
    jit = numba.njit(**_OPTIONS, **options, no_cpython_wrapper=True, pipeline_class=_InnerCompiler)
    compiled = jit(function)
    template_for = compiled.get_call_template
    # Otherwise Numba compiles it anew for every constant that it is called with.
    compiled.get_call_template = lambda args, keys: template_for(tuple(map(_general, args)), keys)
    return cast(Function, compiled)


def _general(kind: Any) -> Any:
    if type(kind) in (types.Tuple, types.UniTuple):
        return types.BaseTuple.from_types([_general(each) for each in kind])
    return numba.intp if kind == numba.uint32 else types.unliteral(kind)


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
    """Numba's compiler, made to compile into a library of our own type."""

    library_type: type[_Library] = _InnerLibrary

    def compile_extra(self, function: Any) -> Any:
        library = self.library_type(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class _EntryCompiler(_InnerCompiler):
    library_type = _EntryLibrary


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target})")

    @property
    def mangling_args(self) -> tuple[str, list[Any]]:
        return "reference", [self.target]

    def field_type(self, name: str) -> Any:
        """Return the type of a field. A tuple within the tuple is again a reference."""
        kind = self.target[self.target.fields.index(name)]
        return _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field_type(name) if name in reference.target.fields else None


@lower_getattr_generic(_Reference)
def _field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, address, 0, reference.target.fields.index(name))
    return field if isinstance(reference.field_type(name), _Reference) else builder.load(field)
