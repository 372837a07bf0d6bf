"""Advice where the recursion does not apply: new limits, and each choice for now simulated."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybridopt.evaluation.simulation import default_runs
from hybridopt.evaluation.statistics import standard_error
from hybridopt.policy.advice import Alternative
from hybridopt.policy.situation import Situation
from hybridopt.problem import Bools, PlanArrays
from hybridopt.problem.steady_scale import initial_wear
from hybridopt.rules.play import totals
from hybridopt.rules.scenarios import Stream, seeded_scenarios
from hybridopt.search.ties import downtime_weight

_MOST_CHOICES, _MOST_URGENT = 8, 20
_DRAWS = 2e6
_STOPPING_NOW = 1.05
"""Among ties, downtime now counts for a little more than downtime that may never come."""


class Trial(NamedTuple):
    objective: float
    standard_error: float
    rank: float


def simulate_choices(
    situation: Situation, plans: Sequence[PlanArrays], seed: int
) -> list[Alternative]:
    """Best first, each under the plan that suits it. Ranks and figures use different scenarios."""
    choices = {each.tobytes(): each for each in (plan.maintain_first for plan in plans)}
    choices |= {each.tobytes(): each for each in _plausible_choices(situation, plans[0])}
    ranked = []
    for chosen in choices.values():
        trials = [plan._replace(maintain_first=chosen) for plan in plans]
        ranks = [simulate(situation, each, seed, Stream.SEARCH).rank for each in trials]
        ranked.append((min(ranks), trials[int(np.argmin(ranks))]))
    ranked.sort(key=lambda pair: pair[0])
    return [alternative(situation, plan, seed) for _, plan in ranked]


def alternative(situation: Situation, plan: PlanArrays, seed: int) -> Alternative:
    trial = simulate(situation, plan, seed, Stream.REPORT)
    return Alternative(
        maintain=situation.names((plan.maintain_first | situation.failed).tolist()),
        next_job=situation.next_job(plan),
        objective=trial.objective,
        standard_error=trial.standard_error,
    )


def simulate(situation: Situation, plan: PlanArrays, seed: int, stream: Stream) -> Trial:
    """The plan's first stop is the stop now, in which failed parts are replaced too."""
    problem = situation.after_replacing
    scenarios = seeded_scenarios(problem, default_runs(problem, _DRAWS), seed, stream)
    objectives, downtime, _ = totals(problem, plan, scenarios)
    # The play knows of the maintenance, but of the replacements only that the machines wait.
    stops = situation.stops(plan.maintain_first)
    as_played = replace(situation, failed=[False] * len(situation.failed)).stops(
        plan.maintain_first
    )
    objective = float(objectives.mean()) + situation.cost_to_waiting_job(stops.ends)
    objective += problem.weights.money * (stops.money - as_played.money)
    all_downtime = float(
        downtime.mean() - as_played.lengths.sum() + _STOPPING_NOW * stops.lengths.sum()
    )
    rank = objective + downtime_weight(problem) * all_downtime
    return Trial(objective, standard_error(objectives), rank)


def _plausible_choices(situation: Situation, plan: PlanArrays) -> list[Bools]:
    """All of them for a few worn parts; for more, the most urgent one, two and so on.

    They are for the machine that has just run, if one has. The others keep to the plan.
    """
    rest = situation.rest
    urgency = np.array([initial_wear(part) for part in rest.components])
    urgency /= plan.levels[:, 1]
    is_open = np.ones(len(urgency), bool)
    if situation.last_machine is not None:
        is_open = rest.shop.machine_of_part == situation.last_machine
    urgency *= is_open
    worn = (-urgency).argsort(kind="stable")[: np.count_nonzero(urgency)].tolist()
    if 2 ** len(worn) <= _MOST_CHOICES:
        sets = [
            [p for bit, p in enumerate(worn) if code >> bit & 1] for code in range(2 ** len(worn))
        ]
    else:
        sets = [worn[:count] for count in range(min(len(worn), _MOST_URGENT) + 1)]
    elsewhere = plan.maintain_first & ~is_open
    return [elsewhere | np.isin(range(len(urgency)), chosen) for chosen in sets]
