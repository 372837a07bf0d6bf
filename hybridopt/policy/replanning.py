"""Advice where the recursion does not apply: a new plan, and each choice for now simulated."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridopt.evaluation.simulation import default_runs, standard_error
from hybridopt.policy.advice import Alternative
from hybridopt.policy.situation import Situation
from hybridopt.problem import Plan
from hybridopt.rules.play import first_stop, totals
from hybridopt.rules.scenarios import Stream, seeded_scenarios

_MOST_CHOICES = 8


class _Trial(NamedTuple):
    cost: float
    error: float


def simulate_choices(situation: Situation, plan: Plan, seed: int) -> list[Alternative]:
    """Best first. The ranking and the figures come from different scenarios."""
    choices = _plausible_choices(situation, plan)
    choices.sort(key=lambda chosen: _try(situation, plan, chosen, seed, Stream.SEARCH).cost)
    return [
        Alternative(
            maintain=situation.names(chosen),
            next_job=plan.sequence[0],
            objective=trial.cost,
            standard_error=trial.error,
        )
        for chosen in choices
        for trial in [_try(situation, plan, chosen, seed, Stream.REPORT)]
    ]


def _plausible_choices(situation: Situation, plan: Plan) -> list[tuple[bool, ...]]:
    """All of them for a few worn parts; for more, the most urgent one, two and so on."""
    parts, failed = situation.rest.components, np.array(situation.failed)
    urgency = np.array([part.initial / plan.thresholds[part.name].preventive for part in parts])
    worn = (-urgency).argsort(kind="stable")[: np.count_nonzero(urgency)].tolist()
    if 2 ** len(worn) <= _MOST_CHOICES:
        sets = [
            [p for bit, p in enumerate(worn) if code >> bit & 1] for code in range(2 ** len(worn))
        ]
    else:
        sets = [worn[:count] for count in range(len(worn) + 1)]
    return [tuple((failed | np.isin(range(len(parts)), chosen)).tolist()) for chosen in sets]


def _try(
    situation: Situation, plan: Plan, chosen: Sequence[bool], seed: int, stream: Stream
) -> _Trial:
    problem = situation.rest
    arrays = plan.arrays(problem)._replace(maintain_first=np.array(chosen))
    failed = zip(problem.components, situation.failed, strict=True)
    replacing = max((part.corrective_time for part, gone in failed if gone), default=0.0)
    arrays.maintain_first[situation.failed] = False
    stop = max(replacing, first_stop(problem, arrays))
    jobs = [job.replace(release=max(job.release, replacing)) for job in problem.jobs]
    scenarios = seeded_scenarios(problem, default_runs(problem, draws=2e6), seed, stream)
    costs = totals(problem.replace(jobs=jobs), arrays, scenarios).objective
    return _Trial(
        float(costs.mean()) + _cost_to_waiting_job(situation, stop), standard_error(costs)
    )


def _cost_to_waiting_job(situation: Situation, stop: float) -> float:
    if (job := situation.waiting_job) is None:
        return 0.0
    weights = situation.rest.weights
    later = 0.0 if job.due is None else max(0.0, stop - max(job.due, 0))
    return job.weight * (weights.completion * stop + weights.tardiness * later)
