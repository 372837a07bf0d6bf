"""Running tasks on this machine's processes."""

from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import ExitStack
from importlib.util import find_spec
from itertools import islice
from typing import Any

from hybridopt.errors import InputError, missing_extra
from hybridopt.processes import process_pool
from hybridopt.studies.task import Record, Task, failure, perform

_MOST_SUBMITTED = 2_000
_CONNECT_SECONDS = 10


def run_locally(tasks: Sequence[Task], workers: int) -> Generator[tuple[Task, Record], None, None]:
    """In order of finishing. Each process has its own pool, so a crash takes only its own run."""
    waiting, running = list(reversed(tasks)), dict[Any, tuple[Task, Any]]()
    with ExitStack() as pools:
        idle: list[Any] = []
        while waiting or running:
            while waiting and len(running) < workers:
                pool = idle.pop() if idle else pools.enter_context(process_pool(1))
                task = waiting.pop()
                running[pool.submit(perform, task)] = task, pool
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                task, pool = running.pop(future)
                if (error := future.exception()) is None:
                    idle.append(pool)
                yield task, future.result() if error is None else failure(error)


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise missing_extra("Running on a cluster", "distributed", "dask")


def run_on_cluster(
    tasks: Sequence[Task], address: str
) -> Generator[tuple[Task, Record], None, None]:
    """In order of finishing. Dask gives the task of a lost worker to another."""
    from distributed import Client, KilledWorker, as_completed

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address!r} ({error}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from None
    with client:
        waiting, running = iter(tasks), dict[Any, Task]()
        finished = as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for task in islice(waiting, count):
                future = client.submit(perform, task, pure=False)
                running[future] = task
                finished.add(future)

        submit(_MOST_SUBMITTED)
        for future in finished:
            try:
                record = future.result()
            except KilledWorker as error:  # The same run has brought down several workers.
                record = failure(error)
            except BaseException as error:
                if isinstance(error, KeyboardInterrupt):
                    raise
                raise RuntimeError(
                    f"the cluster failed ({error!r}). Finished runs are kept: check that the "
                    "scheduler is up and the workers have hybridopt, then run the study again"
                ) from error
            yield running.pop(future), record
            submit(1)
