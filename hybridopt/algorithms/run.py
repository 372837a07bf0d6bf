"""The one signature: an algorithm takes a `Problem` and a `Run`, and returns a plan."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from hybridopt.algorithms.result import Progress
from hybridopt.bounds.with_wear import lower_bound
from hybridopt.problem import Plan, Problem
from hybridopt.search.clock import Clock
from hybridopt.search.oracles import Candidate, Oracle, oracle_for

_SECONDS_BETWEEN_REPORTS = 0.1
_QUICK_BOUND_BELOW_SECONDS = 2


@dataclass(frozen=True)
class Outcome:
    """An algorithm's plan, with what it can claim for it."""

    plan: Plan
    status: str = "finished"
    bound: float = 0.0
    """A proven lower bound on the objective of every plan."""


class Run:
    """An algorithm's settings and services.

    For users' algorithms: `rng`, `options`, `start`, `workers`, `objective`, `should_stop`,
    `seconds_left` and `best_plan`. The rest serves the built-in ones and may change.
    """

    def __init__(
        self,
        problem: Problem,
        start: Plan | None,
        clock: Clock,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.problem, self.start, self.clock = problem, start, clock
        self.rng = np.random.default_rng(problem.algorithm.seed)
        self.options: Mapping[str, Any] = problem.algorithm.options
        self.workers = problem.algorithm.workers
        self.history: list[Progress] = []
        self._on_progress, self._reported_at = on_progress, -inf

    def objective(self, plan: Plan) -> float:
        """The plan's expected objective, at search accuracy. The best plan seen is kept."""
        return self.judge(plan).cost

    def should_stop(self) -> bool:
        """Whether the time limit has passed."""
        self.report_progress()
        return self.clock.expired()

    @property
    def seconds_left(self) -> float:
        """Infinite if there is no time limit."""
        return self.clock.left

    @property
    def best_plan(self) -> Plan | None:
        """The best plan valued so far, which is what Ctrl-C returns."""
        return self._plan_of(self.oracle.best) if self.history else None

    @cached_property
    def oracle(self) -> Oracle:
        oracle = oracle_for(self.problem, self.problem.algorithm.seed)
        oracle.on_record = self._note_record
        return oracle

    @cached_property
    def bound(self) -> float:
        return lower_bound(self.problem, quick=self.clock.limit < _QUICK_BOUND_BELOW_SECONDS)

    def judge(self, plan: Plan) -> Candidate:
        return self.oracle.judge(plan.order(self.problem), plan.levels(self.problem))

    def is_over(self) -> bool:
        """Whether time is up or, without wear, the best plan already meets the bound."""
        proven = not self.problem.components and self.oracle.best.cost <= self.bound * (1 + 1e-12)
        return proven or self.should_stop()

    def outcome(self, status: str = "finished", bound: float = 0.0) -> Outcome:
        """The best plan so far. `status` holds unless the time ran out."""
        status = "time_limit" if self.clock.expired() else status
        return Outcome(self._plan_of(self.oracle.best), status, bound)

    def report_progress(self) -> None:
        now = self.clock.elapsed
        if self._on_progress and now - self._reported_at >= _SECONDS_BETWEEN_REPORTS:
            self._reported_at = now
            self._on_progress(Progress(now, self.oracle.evaluations, self.oracle.best.cost))

    def _plan_of(self, candidate: Candidate) -> Plan:
        return Plan.from_arrays(self.problem, candidate.order, candidate.levels)

    def _note_record(self) -> None:
        cost = self.oracle.best.cost
        if not self.history or cost < self.history[-1].objective:
            self.history.append(Progress(self.clock.elapsed, self.oracle.evaluations, cost))
        self.report_progress()


AlgorithmFunction = Callable[[Problem, Run], Plan | Outcome]
