"""Improving the hybrid's children, in this process or in several."""

from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from hybridopt.algorithms.run import Run
from hybridopt.problem import Floats, Ints, Problem
from hybridopt.processes import process_pool
from hybridopt.search.clock import Clock
from hybridopt.search.oracles import Candidate, Oracle, by_cost, oracle_for
from hybridopt.search.thresholds.tuning import polish

_SAME_BASIN = 0.1  # of the failure level


@dataclass(frozen=True)
class Lesson:
    """One child to improve. It carries its own seed, so any process gives the same result."""

    order: Ints
    levels: Floats
    leader: Candidate | None
    effort: int
    seed: int
    clock: Clock
    without: Collection[str]


def educate(oracle: Oracle, lesson: Lesson) -> Candidate | None:
    """Rebuild the order, search it locally and polish the thresholds, keeping what helps."""
    clock, rng = lesson.clock, np.random.default_rng(lesson.seed)
    if clock.expired():
        return None
    best = given = oracle.judge(lesson.order, lesson.levels)
    if "rebuild" not in lesson.without:
        best = oracle.judge(oracle.rebuild(best, lesson.effort, rng, clock), best.levels)
    if "local_search" not in lesson.without and not clock.expired():
        best = oracle.descend(best, clock)
    best = min(given, best, key=by_cost)
    if "polish" not in lesson.without and _could_lead(oracle, best, lesson.leader):
        best = polish(oracle, best, clock, step=rng.uniform(0.02, 0.05))
    return best


def _could_lead(oracle: Oracle, child: Candidate, leader: Candidate | None) -> bool:
    """Polishing does not help a child far behind, or one that it would turn into the leader."""
    if leader is None or child.cost < leader.cost:
        return True
    if child.cost == leader.cost or child.cost >= leader.cost * (1 + oracle.polish_gains):
        return False
    failure = np.array([part.failure for part in oracle.problem.components])[:, None]
    nearby = (np.abs(child.levels - leader.levels) < _SAME_BASIN * failure).all()
    return not (nearby and np.array_equal(child.order, leader.order))


class School:
    """Educates children and records them with the run."""

    def __init__(self, run: Run, without: Collection[str], pool: Any) -> None:
        self._run, self._without, self._pool = run, without, pool

    def educate(self, children: Sequence[tuple[Ints, Floats]], effort: int) -> list[Candidate]:
        run = self._run
        leader = run.oracle.best if effort else None
        lessons = [
            Lesson(*child, leader, effort, int(run.rng.integers(2**63)), run.clock, self._without)
            for child in children
        ]
        if self._pool is None:
            educated = [educate(run.oracle, lesson) for lesson in lessons if not run.is_over()]
            return [child for child in educated if child is not None]
        graduates = []
        for future in [self._pool.submit(_educate_in_worker, lesson) for lesson in lessons]:
            while not wait([future], timeout=0.1).done:
                run.report_progress()
            child, evaluations = future.result()
            if child is not None:
                graduates.append(run.oracle.record(child, evaluations))
        return graduates


@contextmanager
def school_for(run: Run, without: Collection[str]) -> Iterator[School]:
    if run.workers == 1:
        yield School(run, without, None)
        return
    with process_pool(run.workers, _start_worker, run.problem) as pool:
        yield School(run, without, pool)


_worker_oracle: Oracle


def _start_worker(problem: Problem) -> None:
    global _worker_oracle
    _worker_oracle = oracle_for(problem, problem.algorithm.seed)


def _educate_in_worker(lesson: Lesson) -> tuple[Candidate | None, int]:
    before = _worker_oracle.evaluations
    return educate(_worker_oracle, lesson), _worker_oracle.evaluations - before
