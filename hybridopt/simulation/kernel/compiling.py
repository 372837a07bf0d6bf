"""Compiling the kernel once, and keeping the result."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from hybridopt.simulation.kernel.caching import DiskCache
from hybridopt.simulation.kernel.optimising import EntryCompiler, InnerCompiler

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
    compiled = numba.njit(**_OPTIONS, **wrappers, **options, pipeline_class=InnerCompiler)(function)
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
    compiled = numba.njit(**_OPTIONS, no_cfunc_wrapper=True, pipeline_class=EntryCompiler)(function)
    compiled._cache = DiskCache(function)  # Where `cache=True` would put Numba's own.
    return cast(Function, compiled)
