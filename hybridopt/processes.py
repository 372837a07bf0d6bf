"""Sharing the processor: worker processes, and one BLAS thread in each."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from threadpoolctl import threadpool_limits

ONE_BLAS_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

MOST_DEFAULT_WORKERS = 8
_LEAST_SECONDS_FOR_WORKERS = 3.0
"""With less time than this, starting workers costs more than they gain."""

_lock = threading.Lock()
_limits: list[Any] = []


def default_workers(time_limit: float | None) -> int:
    """Choose how many workers a search gets when nobody has said."""
    if time_limit is None or time_limit < _LEAST_SECONDS_FOR_WORKERS:
        return 1
    from loky import cpu_count  # It heeds the process's affinity, and a container's quota.

    return min(cpu_count(), MOST_DEFAULT_WORKERS)


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Limit BLAS to one thread within the block.

    Our matrices are too small to gain from threads, and sums must not depend on their number.
    The setting is the whole process's, so only the last thread to leave restores it.
    """
    with _lock:
        _limits.append(_limits[0] if _limits else threadpool_limits(1, "blas"))
    try:
        yield
    finally:
        with _lock:
            limits = _limits.pop()
            if not _limits:
                limits.restore_original_limits()


@contextmanager
def process_pool(
    workers: int, prepare: Callable[..., None] | None = None, *arguments: Any
) -> Iterator[Any]:
    """Make an executor whose workers leave Ctrl-C to the parent, and never outlive it."""
    from multiprocessing import Pipe

    # Unlike multiprocessing, loky does not run the caller's script again in each worker.
    from loky import ProcessPoolExecutor

    # Only the parent holds the writing end, which any system closes when the parent dies.
    # Watching the parent's id would not do: on Windows it never changes.
    lifeline, parents_end = Pipe(duplex=False)
    with lifeline, parents_end:
        pool = ProcessPoolExecutor(
            workers,
            initializer=_start_worker,
            initargs=(lifeline, prepare, arguments),
            env=ONE_BLAS_THREAD,
        )
        try:
            yield pool
        finally:
            pool.shutdown(kill_workers=True)


def _start_worker(lifeline: Any, prepare: Callable[..., None] | None, arguments: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)  # The parent's stdout is for its result.
    threading.Thread(target=_exit_when_closed, args=[lifeline], daemon=True).start()
    if prepare is not None:
        prepare(*arguments)


def _exit_when_closed(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
