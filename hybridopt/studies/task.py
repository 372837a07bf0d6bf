"""Running a study's tasks, on this machine's processes or on a Dask cluster."""

import sys
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from types import ModuleType
from typing import Any

from hybridopt.algorithms.solve import solve
from hybridopt.errors import InputError
from hybridopt.model import Algorithm, Problem
from hybridopt.processes import process_pool
from hybridopt.version import __version__

Record = dict[str, Any]
_KEPT = (
    "objective", "standard_error", "status", "bound", "gap", "runtime", "evaluations",
    "evaluator", "sequence", "machines", "thresholds", "limits", "maintain_first", "costs",
)  # fmt: skip
_MOST_SUBMITTED = 2_000
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Task:
    """One run, complete in itself, so that a worker needs none of the client's files."""

    key: str
    """A digest of all that the result depends on."""
    problem: Problem
    settings: Algorithm
    source: str | None = None
    """The text of a user's algorithm module, if it is a loose file."""
    version: str = __version__


_Finished = Generator[tuple[Task, Record], None, None]


def run_locally(tasks: Sequence[Task], workers: int) -> _Finished:
    """Yield tasks as they finish. Each process has its own pool, so a crash loses only one run."""
    waiting = list(reversed(tasks))
    running: dict[Any, tuple[Task, Any]] = {}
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
                yield task, future.result() if error is None else _failure(error)


def run_on_cluster(tasks: Sequence[Task], address: str) -> _Finished:
    """Yield tasks as they finish. Dask gives the task of a lost worker to another."""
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
                record = _failure(error)
            except BaseException as error:
                if isinstance(error, KeyboardInterrupt):
                    raise
                raise RuntimeError(
                    f"the cluster failed ({error!r}). Finished runs are kept: check that the "
                    "scheduler is up and the workers have hybridopt, then run the study again"
                ) from error
            yield running.pop(future), record
            submit(1)


def _failure(error: BaseException) -> Record:
    return {"status": "failed", "error": f"{type(error).__name__}: {error}"}


def perform(task: Task) -> Record:
    """Solve the task's problem, and return the record to store, even if the run fails."""
    try:
        if task.version != __version__:
            raise RuntimeError(f"the worker has hybridopt {__version__}, not {task.version}")
        problem = task.problem.replace(algorithm=task.settings)
        document = solve(problem, _shipped_algorithm(task)).to_dict()
    except (Exception, SystemExit) as error:
        return _failure(error)
    return {"version": __version__} | {key: document[key] for key in _KEPT if key in document}


def _shipped_algorithm(task: Task) -> Any:
    if task.source is None:
        return None
    name, _, function = task.settings.name.partition(":")
    # A fresh module each time: a long-lived worker must not keep an older version of it.
    alias = f"{name}_{task.key}"
    module = sys.modules[alias] = ModuleType(alias)
    try:
        exec(compile(task.source, f"{name}.py", "exec"), vars(module))
    finally:
        sys.modules.pop(alias, None)
    return getattr(module, function)
