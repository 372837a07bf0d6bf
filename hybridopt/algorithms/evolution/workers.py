"""Improving the hybrid's plans, in this process or in several."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager
from functools import partial
from typing import Any

from hybridopt.algorithms.run import Run
from hybridopt.problem import Problem
from hybridopt.processes import process_pool
from hybridopt.search.candidate import Candidate
from hybridopt.search.choice import oracle_for
from hybridopt.search.oracle import Oracle

Improvement = Callable[[Any], Candidate | None]
"""Takes an oracle. Its result must not depend on what that oracle has valued before."""

Improver = Callable[[Sequence[Improvement]], list[Candidate]]


@contextmanager
def improver_for(run: Run) -> Iterator[Improver]:
    """Carries improvements out, and records their plans with the run."""
    # A Dask worker is a daemon, which may not have children. The plan is the same without them.
    if run.workers == 1 or multiprocessing.current_process().daemon:
        yield partial(_improve_here, run)
        return
    with process_pool(run.workers, _start_worker, run.oracle.problem) as pool:
        yield partial(_improve_in_pool, run, pool)


def _improve_here(run: Run, improvements: Sequence[Improvement]) -> list[Candidate]:
    improved = [improve(run.oracle) for improve in improvements if not run.is_over()]
    return [plan for plan in improved if plan is not None]


def _improve_in_pool(run: Run, pool: Any, improvements: Sequence[Improvement]) -> list[Candidate]:
    improved = []
    for future in [pool.submit(_improve_in_worker, each) for each in improvements]:
        while not wait([future], timeout=0.1).done:
            run.report_progress()
        plan, evaluations = future.result()
        if plan is not None:
            improved.append(run.oracle.record(plan, evaluations))
    return improved


_worker_oracle: Oracle


def _start_worker(problem: Problem) -> None:
    global _worker_oracle
    _worker_oracle = oracle_for(problem)


def _improve_in_worker(improve: Improvement) -> tuple[Candidate | None, int]:
    before = _worker_oracle.evaluations
    return improve(_worker_oracle), _worker_oracle.evaluations - before
