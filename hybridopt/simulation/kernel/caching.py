"""Keeping compiled functions on disk, in a way that can never stop a solve.

Numba's own cache fails on a damaged file or a full disk. On Windows its paths can be too long, and
its test of a folder can spin for good (Numba's issue 8755). So this one takes its place.
"""

import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from hybridopt.errors import InputError
from hybridopt.notices import warn
from hybridopt.outputs import atomic_output, check_output, make_folder

_log = logging.getLogger(__name__)
_HERE = Path(__file__).parent
_CHECKSUM_BYTES = 32


@cache
def cache_folder() -> Path | None:
    """Find the first folder that can be written: the user's choice, their cache or the package's.

    A function is compiled with all that it calls, so the folder is named by a digest of the kernel.
    """
    digest = hashlib.sha256()
    for source in sorted(_HERE.rglob("*.py")):
        digest.update(source.read_bytes())
    # Files in the package outlive `pip uninstall`, and their folder then hides an editable install.
    homes = [user_cache_path("hybridopt"), _HERE / "__pycache__"]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        homes.insert(0, Path(chosen).absolute())
    for home in homes:
        folder = home / f"kernel-{digest.hexdigest()[:12]}"
        try:
            make_folder(folder)
            # With a name as long as any, so that a folder too deep for the system is passed over.
            check_output(folder / _file_name(b""))
        except InputError:
            continue
        return folder
    return None


class DiskCache(NullCache):
    """The cache of one function: a file per signature, which begins with a checksum of the rest."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled function, or None to have Numba compile it and save it anew."""
        if (path := self._path(signature, context.codegen())) is None:
            return None
        context.refresh()
        try:
            return CompileResult._rebuild(context, *pickle.loads(_read_whole(path)))
        except Exception:  # Whatever is wrong with the file, compiling again mends it.
            _log.debug("Nothing usable is kept in %s.", path, exc_info=True)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep the compiled function, if that can be done."""
        if compiled.library.has_dynamic_globals:
            return  # It holds addresses, which another process cannot use.
        if (path := self._path(signature, compiled.codegen)) is None:
            _warn_once("no folder for it can be written")
            return
        content = dumps(compiled._reduce())
        try:
            make_folder(path.parent)
            with atomic_output(path) as draft:
                draft.write_bytes(_checksum(content) + content)
        except (InputError, OSError):
            _warn_once(f"{path.parent} is full, or cannot be written")

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        """Name the file by all that the machine code depends on, besides the kernel's source."""
        function, folder = self._function, cache_folder()
        if folder is None:
            return None
        name = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        platform = numba.__version__, sys.implementation.cache_tag, codegen.magic_tuple()
        key = repr((name, platform, [str(kind) for kind in signature])).encode()
        closure = dumps([cell.cell_contents for cell in function.__closure__ or ()])
        return folder / _file_name(key + closure)


def _file_name(key: bytes) -> str:
    return f"{hashlib.sha256(key).hexdigest()[:16]}.nbc"


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _read_whole(path: Path) -> bytes:
    """Read a file and check it, since damaged machine code could crash the process."""
    stored = path.read_bytes()
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    if checksum != _checksum(content):
        raise ValueError("the file is damaged")
    return content


@cache
def _warn_once(reason: str) -> None:
    warn("The compiled search cannot be kept: %s. Set NUMBA_CACHE_DIR to another folder.", reason)
