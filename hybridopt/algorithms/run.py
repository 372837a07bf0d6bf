"""What an algorithm works with: it takes a `Problem` and a `Run`, and returns a plan.

The `Run` holds the clock, the random generator and the oracle, which is the fast evaluator that
a search uses as its fitness function. It also keeps the best plan so far, and reports progress.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from hybridopt.algorithms.bounds.with_wear import lower_bound
from hybridopt.algorithms.result import LiveProgress, Progress
from hybridopt.errors import InputError
from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.oracle import Oracle

_SECONDS_BETWEEN_REPORTS = 0.1
_QUICK_BOUND_BELOW_SECONDS = 2


@dataclass(frozen=True)
class Outcome:
    """An algorithm's plan, with what it can claim for it.

    Parameters
    ----------
    plan
        The plan found.
    status
        How the search ended. Say "optimal" only with a proof.
    bound
        A proven lower bound on the objective of every plan. `solve` raises `InputError` if the
        plan is below it.
    """

    plan: Plan
    status: str = "finished"
    bound: float = 0.0


class Run:
    """One run of an algorithm: its settings, its clock, and the means to evaluate plans.

    Users' algorithms may rely on the attributes below, and on `objective`, `should_stop`,
    `seconds_left` and `best_plan`. The rest serves the built-in ones and may change.

    Attributes
    ----------
    rng
        A NumPy generator from the seed. Use no other, and runs will repeat.
    options
        The further keys of `[algorithm]`.
    start
        The plan to start from, or None.
    workers
        How many processes the algorithm may use.
    """

    def __init__(
        self,
        problem: Problem,
        start: Plan | None,
        clock: Clock,
        on_progress: Callable[[LiveProgress], None] | None = None,
    ) -> None:
        self.problem = problem
        self.start = start
        self.clock = clock
        self.rng = np.random.default_rng(problem.algorithm.seed)
        self.options: Mapping[str, Any] = problem.algorithm.options
        self.workers = problem.algorithm.workers
        self.start_needs_only_repair = False
        """Whether the start was a good plan until the jobs changed, and needs only mending."""
        self.sunk_cost = 0.0
        """What the time before now costs every plan. The searched problem leaves it out."""
        self.history: list[Progress] = []
        self._on_progress = on_progress
        self._reported_at = -inf
        self._best: Candidate | None = None
        self._oracles: list[Oracle] = []
        self._root = self  # The run that keeps the records: see `without_lookahead`.

    def objective(self, plan: Plan) -> float:
        """Return the plan's expected objective, at search accuracy. The best plan seen is kept.

        Raises `InputError` if the plan does not fit the problem.
        """
        return self.oracle.objective(self.evaluate(plan))

    def should_stop(self) -> bool:
        """Tell whether the time limit has passed."""
        self.report_progress()
        return self.clock.expired()

    @property
    def seconds_left(self) -> float:
        """The time that is left, which is infinite if there is no time limit."""
        return self.clock.left

    @property
    def best_plan(self) -> Plan | None:
        """The best plan evaluated so far, which is what Ctrl-C returns."""
        return None if self._best is None else self._best.plan(self.problem)

    @cached_property
    def oracle(self) -> Oracle:
        """The fast evaluator for this problem. The run hears of every plan that it evaluates."""
        oracle = oracle_for(self.problem, self.clock)
        oracle.on_record = lambda: self._root._keep_best(oracle)
        self._root._oracles.append(oracle)
        return oracle

    @property
    def evaluations(self) -> int:
        return sum(oracle.evaluations for oracle in self._oracles)

    @cached_property
    def bound(self) -> float:
        """A lower bound on the objective of every plan."""
        return lower_bound(self.problem, quick=self.clock.limit < _QUICK_BOUND_BELOW_SECONDS)

    def without_lookahead(self, share: float = 1.0) -> "Run":
        """Return a run for threshold-only plans, with a share of the time. It reports to this."""
        start = self.start and self.start.replace(limits={}, maintain_first=())
        stage = Run(self.problem.without_lookahead(), start, self.clock.share(share))
        stage._root = self
        return stage

    def load_kernel(self, calls: Mapping[Any, tuple[Any, ...]]) -> None:
        """Load the compiled functions for these calls. The clock stands still for any compiling."""
        from hybridopt.simulation.kernel.loading import load_kernel  # Loads Numba.

        seconds = load_kernel(calls)
        for run in {self, self._root}:
            run.clock.started += seconds

    def new_seed(self) -> int:
        return int(self.rng.integers(2**63))

    def arrays_of(self, plan: Plan) -> PlanArrays:
        """Return the plan as arrays, or raise `InputError` if a search may not choose it."""
        arrays = plan.arrays(self.problem)
        if arrays.looks_ahead and not self.problem.looks_ahead:
            raise InputError("it has limits or maintain_first. Set maintenance.lookahead = true.")
        return arrays

    def evaluate(self, plan: Plan) -> Candidate:
        """Evaluate a plan with the oracle, and return it in the form that a search holds."""
        return self.oracle.evaluate(Candidate.of(self.problem, self.arrays_of(plan)))

    def is_over(self) -> bool:
        """Tell whether time is up or, without wear, the best plan already meets the bound."""
        proven = not self.problem.components and self.oracle.best.cost <= self.bound * (1 + 1e-12)
        return proven or self.should_stop()

    def outcome(self, status: str = "finished", bound: float = 0.0) -> Outcome:
        """Return the best plan so far, with this `status` unless the time ran out."""
        status = "time_limit" if self.clock.expired() else status
        return Outcome(self.oracle.best.plan(self.problem), status, bound)

    def report_progress(self) -> None:
        """Call `on_progress`, unless it was called a moment ago."""
        run = self._root
        now = run.clock.elapsed
        if run._on_progress and now - run._reported_at >= _SECONDS_BETWEEN_REPORTS:
            run._reported_at = now
            best = run.history[-1].objective if run.history else inf
            progress = LiveProgress(now, run.evaluations, best)
            if time_limit := run.problem.algorithm.time_limit:
                progress.share_of_time = min(1, now / time_limit)
            run._on_progress(progress)

    def _keep_best(self, oracle: Oracle) -> None:
        if oracle.best.cost < (inf if self._best is None else self._best.cost):
            self._best = oracle.best
            objective = oracle.objective(oracle.best) + self.sunk_cost
            if not self.history or objective < self.history[-1].objective:
                self.history.append(Progress(self.clock.elapsed, self.evaluations, objective))
        self.report_progress()


AlgorithmFunction = Callable[[Problem, Run], Plan | Outcome]


class MaxIterations:
    """A stopping criterion, called once per iteration. It is true after `most` of them."""

    def __init__(self, most: int | None) -> None:
        self._left = inf if most is None else most

    def __call__(self, best: float) -> bool:
        self._left -= 1
        return self._left < 0


class NoImprovement:
    """A stopping criterion: `patience` iterations together have gained less than `tolerance`."""

    def __init__(self, patience: int | None, tolerance: float) -> None:
        self._patience = inf if patience is None else patience
        self._tolerance = tolerance
        self._to_beat = inf
        self._waited = 0

    def __call__(self, best: float) -> bool:
        self._waited += 1
        if best < self._to_beat * (1 - self._tolerance):
            self._to_beat, self._waited = best, 0
        return self._waited >= self._patience
