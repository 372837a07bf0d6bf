"""Fitness during a search: quick, and of the kind that suits the problem."""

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
    """Values plans, and remembers the best it has seen."""

    tolerance = 1e-5
    """Relative gains below this are not worth searching on for."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.precedence = Precedence.of(problem)
        self.evaluations = 0
        self.best = Candidate(inf, np.empty(0, np.intp), np.empty((0, 2)))
        self.on_record: Callable[[], None] = lambda: None

    def evaluate_order(
        self, order: Ints, levels: Floats, machines: Ints | None = None
    ) -> Candidate:
        """Value and record the plan with this order and these thresholds."""
        return self.evaluate(self.unrefined(Candidate(inf, order, levels, machines=machines)))

    def evaluate(self, plan: Candidate) -> Candidate:
        """The plan with its cost, recorded."""
        plan = self.pinned(plan)
        return self.record(plan._replace(cost=self.cost(plan)), 1)

    def pinned(self, plan: Candidate) -> Candidate:
        return plan._replace(order=self.problem.arrays.pinned(plan.order))

    def record(self, candidate: Candidate, evaluations: int) -> Candidate:
        self.evaluations += evaluations
        if candidate.cost < self.best.cost:
            self.best = candidate
        self.on_record()
        return candidate

    def objective(self, plan: Candidate) -> float:
        """Its cost, without anything that only breaks ties. It is not recorded."""
        return plan.cost if plan.cost < inf else self.cost(plan)

    def rough_costs(self, plans: Sequence[Candidate]) -> Floats:
        """Enough to choose among many. They are not recorded."""
        return np.array([self.cost(plan) for plan in plans])

    def retuned(self, plan: Candidate, clock: Clock) -> Candidate:
        """A valued plan, with its maintenance adjusted to a problem that has changed a little."""
        return self.tune(plan.order, clock, plan, plan.machines)._replace(machines=plan.machines)

    def unrefined(self, plan: Candidate) -> Candidate:
        """The plan with the usual look-ahead, if any is allowed, and no limits of a job's own."""
        if not self.problem.looks_ahead:
            return plan
        usual = Lookahead.usual(self.problem)
        lookahead = (plan.lookahead or usual)._replace(
            offsets=usual.offsets, ceilings=usual.ceilings
        )
        return plan._replace(cost=inf, lookahead=lookahead)

    def inflated(self, plan: Candidate, stretch: float = 1.0) -> Problem:
        """The pure scheduling problem in which jobs carry this plan's expected downtime."""
        shares = share_by_wear(self.problem, np.arange(len(plan.order)))
        return inflated(self.problem, stretch * self.total_downtime(plan) * shares)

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
        """The best maintenance that can be found for this order, and no worse than `start`'s."""
