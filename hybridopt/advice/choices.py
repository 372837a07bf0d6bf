"""The choices of what to maintain now, weighed by simulation where no recursion applies."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from hybridopt.advice.decision_point import DecisionPoint
from hybridopt.advice.result import Alternative
from hybridopt.evaluation.monte_carlo import default_runs
from hybridopt.evaluation.statistics import standard_error
from hybridopt.model import Bools, Floats, PlanArrays
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.ties import downtime_weight
from hybridopt.simulation.from_now import first_stop_ends
from hybridopt.simulation.scenarios import Stream, seeded_scenarios
from hybridopt.simulation.simulate import first_stop_lengths, objective_without_wear, totals

_MOST_CHOICES, _MOST_URGENT = 8, 20
_DRAWS = 2e6
_STOPPING_NOW = 0.05
"""Among ties, downtime now counts for this much more than downtime that may never come."""


class SimulatedChoice(NamedTuple):
    """A choice, and its cost in each scenario: the objective, and a little for downtime."""

    alternative: Alternative
    costs: Floats


class ChoiceSimulator:
    """A simulator of plans on one set of scenarios. Each plan's first stop is the stop now."""

    def __init__(
        self, decision: DecisionPoint, seed: int, stream: Stream, draws: float = _DRAWS
    ) -> None:
        self._decision = decision
        rest = decision.rest
        self._scenarios = cache(seeded_scenarios(rest, default_runs(rest, draws), seed, stream))

    def simulate(self, plan: PlanArrays) -> SimulatedChoice:
        decision, rest = self._decision, self._decision.rest
        objectives, downtime, _ = totals(rest, plan, self._scenarios)
        objectives += decision.cost_to_waiting_job(first_stop_ends(rest, plan.maintain_first))
        downtime += _STOPPING_NOW * first_stop_lengths(rest, plan.maintain_first).sum()
        alternative = Alternative(
            maintain=decision.names((plan.maintain_first | rest.has_failed).tolist()),
            next_job=decision.next_job(plan),
            objective=float(objectives.mean()),
            standard_error=standard_error(objectives),
        )
        return SimulatedChoice(alternative, objectives + downtime_weight(rest) * downtime)


def simulate_choices(
    decision: DecisionPoint, plans: Sequence[PlanArrays], seed: int
) -> list[Alternative]:
    """Rank the choices, each under the plan that suits it, and report them on fresh scenarios."""
    trials = ChoiceSimulator(decision, seed, Stream.SEARCH)
    ranked = []
    for chosen in choices_for_now(decision, plans):
        variants = [plan._replace(maintain_first=chosen) for plan in plans]
        costs = [trials.simulate(each).costs.mean() for each in variants]
        ranked.append((min(costs), variants[int(np.argmin(costs))]))
    ranked.sort(key=lambda pair: pair[0])
    trials = ChoiceSimulator(decision, seed, Stream.REPORT)
    return [trials.simulate(plan).alternative for _, plan in ranked]


def choices_for_now(decision: DecisionPoint, plans: Sequence[PlanArrays]) -> list[Bools]:
    """List the sets of components that might be maintained now, with the plans' own first."""
    choices = [*(plan.maintain_first for plan in plans), *_plausible_choices(decision, plans[0])]
    return list({each.tobytes(): each for each in choices}.values())


def _plausible_choices(decision: DecisionPoint, plan: PlanArrays) -> list[Bools]:
    """List every set of a few worn components; or, of more, the most urgent one, two and so on.

    They are for the machine in question, if there is one. The others keep to the plan.
    """
    rest = decision.rest
    urgency = np.array([component.degradation.mean_wear_now() for component in rest.components])
    urgency /= plan.thresholds[:, 1]
    is_open = np.ones(len(urgency), bool)
    if decision.machine is not None:
        is_open = rest.shop.machine_of_component == decision.machine
    is_open &= rest.may_maintain_first
    urgency *= is_open & [component.name not in rest.past.fresh for component in rest.components]
    worn = (-urgency).argsort(kind="stable")[: np.count_nonzero(urgency)].tolist()
    if 2 ** len(worn) <= _MOST_CHOICES:
        codes = range(2 ** len(worn))
        sets = [[each for bit, each in enumerate(worn) if code >> bit & 1] for code in codes]
    else:
        sets = [worn[:count] for count in range(min(len(worn), _MOST_URGENT) + 1)]
    elsewhere = plan.maintain_first & ~is_open
    return [elsewhere | np.isin(range(len(urgency)), chosen) for chosen in sets]


def choice_without_wear(decision: DecisionPoint, kept: Sequencing) -> Alternative:
    """Return the only choice that there is when nothing wears: to run the next job."""
    plan = PlanArrays.threshold_only(kept.order, np.empty((0, 2)), kept.machines)
    objective = objective_without_wear(decision.rest, plan)
    return Alternative(maintain=(), next_job=decision.next_job(plan), objective=objective)
