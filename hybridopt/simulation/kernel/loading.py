"""Getting the kernel ready before a search, and saying so if that means compiling it."""

import gc
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import cache
from typing import Any

from numba import typeof
from numba.core import event

from hybridopt.cancelling import raise_if_cancelled
from hybridopt.context import setting
from hybridopt.notices import note

Calls = Mapping[Any, tuple[Any, ...]]
"""Functions of the kernel, each with arguments of the types that it will be called with."""

_lock = threading.Lock()
_may_compile = ContextVar("may_compile", default=True)
_SECONDS_BETWEEN_LOOKS = 0.05


def load_kernel(calls: Calls) -> float:
    """Load these functions from the cache, or compile them. Return the seconds spent compiling."""
    began, loader = time.monotonic(), _Loader(_may_compile.get())
    # Python raises Ctrl-C in the main thread only. Within the compiler, it would have to wait for
    # LLVM, and could be lost in a callback or a destructor.
    thread = ThreadPoolExecutor(1)
    try:
        loading = thread.submit(copy_context().run, loader.load, calls)  # With our notices.
        while not loading.done():
            raise_if_cancelled()
            with suppress(TimeoutError):  # On Windows, Ctrl-C cannot end a wait without a limit.
                loading.exception(_SECONDS_BETWEEN_LOOKS)
        loading.result()
    finally:
        loader.may_compile = False
        thread.shutdown(wait=False)
    return time.monotonic() - began if loader.has_compiled else 0.0


@contextmanager
def unless_it_must_compile() -> Iterator[None]:
    """Leave the block as soon as it asks for a function of the kernel that is not compiled yet."""
    with setting(_may_compile, False), suppress(_GivenUp):
        yield


@cache
def announce_compiling() -> None:
    """Say that the kernel is being compiled, once in a process."""
    note("Compiling the search. This takes some seconds, and is needed only once.")


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause Python's collector, which would go through the compiler's objects again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _GivenUp(BaseException):
    """The signal that unwinds the compiler, which would take an `Exception` for a fault."""


class _Loader(event.Listener):
    """A loader of functions, which checks between the compiler's passes whether to go on."""

    def __init__(self, may_compile: bool) -> None:
        self.may_compile = may_compile
        self.has_compiled = False
        self._thread: int | None = None

    def load(self, calls: Calls) -> None:
        self._thread = threading.get_ident()
        with _lock, _without_garbage_collection(), event.install_listener("numba:run_pass", self):
            for function, arguments in calls.items():
                function.compile(tuple(map(typeof, arguments)))

    def on_start(self, event: Any) -> None:
        if threading.get_ident() != self._thread:
            return  # The caller's program is compiling something of its own.
        if not self.may_compile:
            raise _GivenUp
        self.has_compiled = True
        announce_compiling()

    def on_end(self, event: Any) -> None:
        pass
