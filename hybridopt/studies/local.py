"""Running tasks on this machine's processes."""

from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import ExitStack
from typing import Any

from hybridopt.processes import process_pool
from hybridopt.studies.task import Record, Task, failure, perform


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
