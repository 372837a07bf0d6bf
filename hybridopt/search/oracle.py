"""The oracle: the fast evaluator that a search uses as its fitness function.

choice.py picks the kind that suits a problem, from those in exact/ and compiled/.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from math import inf

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.inflation import inflated, share_by_wear
from hybridopt.search.lookahead import Lookahead
from hybridopt.search.precedence import Precedence


class Oracle(ABC):
    """An evaluator of plans that remembers the best one it has seen."""

    tolerance = 1e-5
    """Relative gains below this are not worth searching on for."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.precedence = Precedence.of(problem)
        self.evaluations = 0
        self.best = Candidate(inf, np.empty(0, np.intp), np.empty((0, 2)))
        self.on_record: Callable[[], None] = lambda: None

    def evaluate_order(
        self, order: Ints, thresholds: Floats, machines: Ints | None = None
    ) -> Candidate:
        """Evaluate and record the plan with this order and these thresholds."""
        return self.evaluate(self.unrefined(Candidate(inf, order, thresholds, machines=machines)))

    def evaluate(self, plan: Candidate) -> Candidate:
        """Return the plan with its pinned jobs first and its cost filled in, and record it."""
        plan = self.pinned(plan)
        return self.record(plan._replace(cost=self.cost(plan)), 1)

    def pinned(self, plan: Candidate) -> Candidate:
        return plan._replace(order=self.problem.arrays.pinned(plan.order))

    def record(self, candidate: Candidate, evaluations: int) -> Candidate:
        """Count the evaluations that a candidate took, and keep it if it is the best so far."""
        self.evaluations += evaluations
        if candidate.cost < self.best.cost:
            self.best = candidate
        self.on_record()
        return candidate

    def objective(self, plan: Candidate) -> float:
        """Return the plan's cost without anything that only breaks ties. It is not recorded."""
        return plan.cost if plan.cost < inf else self.cost(plan)

    def rough_costs(self, plans: Sequence[Candidate]) -> Floats:
        """Return costs that are good enough to choose among many plans. They are not recorded."""
        return np.array([self.cost(plan) for plan in plans])

    def retuned(self, plan: Candidate, clock: Clock) -> Candidate:
        """Adjust an evaluated plan's maintenance to a problem that has changed a little."""
        return self.tune(plan.order, clock, plan, plan.machines)._replace(machines=plan.machines)

    def unrefined(self, plan: Candidate) -> Candidate:
        """Give the plan the usual look-ahead, if any is allowed, and no limits of a job's own."""
        if not self.problem.looks_ahead:
            return plan
        usual = Lookahead.usual(self.problem)
        given = plan.lookahead or usual
        lookahead = given._replace(offsets=usual.offsets, ceilings=usual.ceilings)
        return plan._replace(cost=inf, lookahead=lookahead)

    def inflated(self, plan: Candidate, factor: float = 1.0) -> Problem:
        """Return the problem without wear whose jobs carry `factor` times the plan's downtime."""
        shares = share_by_wear(self.problem, np.arange(len(plan.order)))
        return inflated(self.problem, factor * self.total_downtime(plan) * shares)

    @abstractmethod
    def cost(self, plan: Candidate) -> float: ...

    @abstractmethod
    def total_downtime(self, plan: Candidate) -> float: ...

    @abstractmethod
    def tune(
        self,
        order: Ints,
        clock: Clock,
        start: Candidate | None = None,
        machines: Ints | None = None,
    ) -> Candidate:
        """Find the best maintenance for this order. It is no worse than that of `start`."""
