"""Improving the hybrid's plans, in this process or in several."""

import multiprocessing
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from math import inf
from typing import Any

from hybridopt.algorithms.run import Run
from hybridopt.model import Problem
from hybridopt.processes import process_pool
from hybridopt.search.candidate import Candidate
from hybridopt.search.choice import oracle_for
from hybridopt.search.exact.oracle import ExactOracle

Improve = Callable[[Any], Candidate | None]
"""A task that takes an oracle. Its result must not depend on what that has evaluated before."""

Improver = Callable[[Sequence[Improve]], list[Candidate]]


@contextmanager
def improver_for(run: Run) -> Iterator[Improver]:
    """Provide a function that carries improvements out, and records their plans with the run."""
    # A Dask worker is a daemon, which may not have children. The plan is the same without them.
    if run.workers == 1 or multiprocessing.current_process().daemon:
        yield partial(_improve_here, run)
        return
    has_time_limit = run.clock.limit < inf
    with process_pool(run.workers - has_time_limit, _start_worker, run.oracle.problem) as pool:
        if has_time_limit:
            yield partial(_improve_together, run, pool, pool.submit(int))
        else:
            yield partial(_improve_in_pool, run, pool)


def _improve_here(run: Run, improvements: Sequence[Improve]) -> list[Candidate]:
    improved = [improve(run.oracle) for improve in improvements if not run.is_over()]
    return [plan for plan in improved if plan is not None]


def _improve_in_pool(run: Run, pool: Any, improvements: Sequence[Improve]) -> list[Candidate]:
    """Leave all to the workers, so that plans are recorded in the same order in every run."""
    return _collected(run, [pool.submit(_improve_in_worker, each) for each in improvements])


def _improve_together(
    run: Run, pool: Any, started: Future[Any], improvements: Sequence[Improve]
) -> list[Candidate]:
    """Let this process work too. The others take seconds to start, and join once they have."""
    waiting, futures, lock = deque(improvements[1:]), list[Future[Any]](), threading.RLock()

    def hand_out(done: Future[Any]) -> None:
        with lock:
            if waiting and done.exception() is None:
                futures.append(pool.submit(_improve_in_worker, waiting.popleft()))
                futures[-1].add_done_callback(hand_out)

    def take(most: int) -> list[Improve]:
        with lock:
            return [waiting.popleft() for _ in range(min(most, len(waiting)))]

    for _ in range(run.workers - 1):
        started.add_done_callback(hand_out)
    improved, own = [], improvements[:1]
    try:
        while own:
            improved += _improve_here(run, own)
            own = take(1)
    finally:
        take(len(improvements))  # After a Ctrl-C, nothing more may be handed out.
    return improved + _collected(run, futures)


def _collected(run: Run, futures: Sequence[Future[Any]]) -> list[Candidate]:
    """Wait for the workers' plans, and record them."""
    improved = []
    for future in futures:
        while not wait([future], timeout=0.1).done:
            run.should_stop()  # It reports the progress, and heeds a cancellation.
        plan, evaluations = future.result()
        if plan is not None:
            improved.append(run.oracle.record(plan, evaluations))
    return improved


_worker_oracle: Any


def _start_worker(problem: Problem) -> None:
    global _worker_oracle
    _worker_oracle = oracle_for(problem)
    if not isinstance(_worker_oracle, ExactOracle):
        # These load Numba, which exact problems never need.
        from hybridopt.search.compiled.improvement import kernel_calls
        from hybridopt.simulation.kernel.loading import load_kernel

        load_kernel(kernel_calls(_worker_oracle))


def _improve_in_worker(improve: Improve) -> tuple[Candidate | None, int]:
    before = _worker_oracle.evaluations
    return improve(_worker_oracle), _worker_oracle.evaluations - before
