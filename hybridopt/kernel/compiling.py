"""Compiling the kernel once, and keeping the result."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_HERE = Path(__file__).parent
# The kernel allocates nothing, so it can do without Numba's counting of references.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written: the user's choice, the package's or the user's own.

    Numba notices a change only in a function's own file, so the name is a digest of them all.
    """
    digest = hashlib.sha256()
    for source in sorted(_HERE.rglob("*.py")):
        digest.update(source.read_bytes())
    homes = [_HERE / "__pycache__", user_cache_path("hybridopt")]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        homes.insert(0, Path(chosen))
    for home in homes:
        folder = home / f"kernel-{digest.hexdigest()[:12]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def inner(function: Function) -> Function:
    """For a function that only other compiled functions call."""
    return _callable_within(function)


def inlined(function: Function) -> Function:
    """As `inner`, where passing the arguments would take longer than the work."""
    return _callable_within(function, forceinline=True)


def _callable_within(function: Function, **options: bool) -> Function:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(**_OPTIONS, **wrappers, **options)(function)
    template_for = compiled.get_call_template
    # Otherwise Numba compiles it anew for every constant that it is called with.
    compiled.get_call_template = lambda args, keys: template_for(tuple(map(_general, args)), keys)
    return cast(Function, compiled)


def _general(kind: Any) -> Any:
    if type(kind) in (numba.types.Tuple, numba.types.UniTuple):
        return numba.types.BaseTuple.from_types([_general(each) for each in kind])
    return numba.types.unliteral(kind)


def entry(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, with all that it calls."""
    config: Any = numba.config
    folder, usual = cache_folder(), config.CACHE_DIR
    config.CACHE_DIR = str(folder)  # Numba reads this here, and not later.
    try:
        options = {"cache": folder is not None, "no_cfunc_wrapper": True}
        return cast(Function, numba.njit(**_OPTIONS, **options)(function))
    finally:
        config.CACHE_DIR = usual
