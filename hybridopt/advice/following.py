"""Advice that keeps to a given order."""

import numpy as np

from hybridopt.advice.decision_point import DecisionPoint
from hybridopt.advice.result import Alternative
from hybridopt.algorithms.replanning.carrying_over import carried_over
from hybridopt.errors import listed
from hybridopt.model import Plan, PlanArrays
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.simulation.simulate import objective_without_wear


def following(
    decision: DecisionPoint, plan: Plan, strategy: str
) -> tuple[Sequencing, PlanArrays | None]:
    """The plan's order for the jobs that are left; and its maintenance too, if it has any."""
    rest = decision.rest
    carried = carried_over(rest, plan)
    if carried.added:
        decision.notes.append(
            f"The plan lacks {listed(carried.added)}, so that was slotted in by due date. "
            "To place it well, solve with `start`."
        )
    kept = Sequencing(carried.plan.order(rest), carried.plan.assignment(rest))
    if not (plan.thresholds and rest.components):
        return kept, None
    whole = carried.plan.replace(
        sequence=[*carried.done, *carried.plan.sequence],
        limits={**plan.limits, **carried.plan.limits},
    )
    return kept, decision.continuation(whole, strategy)


def without_wear(decision: DecisionPoint, kept: Sequencing) -> Alternative:
    plan = PlanArrays.flat(kept.order, np.empty((0, 2)), kept.machines)
    objective = objective_without_wear(decision.rest, plan)
    return Alternative(maintain=(), next_job=decision.next_job(plan), objective=objective)
