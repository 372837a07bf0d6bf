"""A plan as a search holds it."""

from math import inf
from typing import NamedTuple

import numpy as np

from hybridopt.model import Floats, Ints, Plan, PlanArrays, Problem
from hybridopt.search.lookahead import Lookahead, failure_levels, limits_by_next_job, next_jobs_of


class Candidate(NamedTuple):
    """A plan as arrays, with its cost, which is infinite until an oracle has evaluated it."""

    cost: float
    """What plans are ranked by: the objective and, under simulation, a little for downtime."""
    order: Ints
    thresholds: Floats
    """The thresholds, by [component, D_O | D_P]."""
    lookahead: Lookahead | None = None
    machines: Ints | None = None
    """Each job's machine. It may be None if there is only one."""

    @classmethod
    def of(cls, problem: Problem, plan: PlanArrays) -> "Candidate":
        """Convert a plan, without evaluating it. It keeps its limits only if the problem allows."""
        lookahead = Lookahead.of(problem, plan) if problem.looks_ahead else None
        return cls(inf, plan.order, plan.thresholds, lookahead, plan.machines)

    def arrays(self, problem: Problem) -> PlanArrays:
        """Return the plan as the simulation takes it, with the limits after each job."""
        plan = PlanArrays.threshold_only(
            self.order, _as_applied(problem, self.thresholds), self.machines
        )
        if self.lookahead is None:
            return plan
        by_next_job = limits_by_next_job(problem, self.thresholds, self.lookahead)
        limits = _as_applied(problem, by_next_job[next_jobs_of(plan)] * failure_levels(problem))
        thresholds = np.minimum(plan.thresholds, self.lookahead.ceilings * failure_levels(problem))
        # Rounding in the conversion must not turn a threshold into a limit of its own.
        limits = np.where(np.isclose(limits, thresholds, rtol=1e-9, atol=0), thresholds, limits)
        maintain_first = self.lookahead.maintain_first & problem.may_maintain_first
        return plan._replace(thresholds=thresholds, limits=limits, maintain_first=maintain_first)

    def plan(self, problem: Problem) -> Plan:
        return Plan.of(problem, self.arrays(problem))


def _as_applied(problem: Problem, thresholds: Floats) -> Floats:
    """Set D_O to D_P for a component that is alone on its machine, and so has no opportunities."""
    shop = problem.shop
    is_alone = np.bincount(shop.machine_of_component)[shop.machine_of_component] == 1
    return np.where(is_alone[:, None], thresholds[..., 1:], thresholds)


def by_cost(candidate: Candidate) -> float:
    return candidate.cost
