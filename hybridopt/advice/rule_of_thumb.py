"""A plan without a search: a priority rule's order, and limits that look one job ahead."""

import numpy as np
from scipy.special import gammainccinv

from hybridopt.model import Component, Floats, PlanArrays, Problem
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.lookahead import failure_levels, following, in_range, mean_wear
from hybridopt.search.ties import typical_weight

_OPPORTUNISTIC_SHARE = 0.75
_LEAST_RISK, _MOST_RISK = 1e-4, 0.999


def with_usual_limits(problem: Problem, plan: Sequencing) -> PlanArrays:
    """A part runs on while the life that the next job uses is worth more than its risk."""
    lives = mean_wear(problem)
    lives = np.vstack([lives, lives.mean(0)])  # After a machine's last job, an average one.
    risks = lives * [_odds_worth_taking(problem, part) for part in problem.components]
    shares = 1 - _wear_at_risk(problem, lives, risks.clip(_LEAST_RISK, _MOST_RISK))
    limits = in_range(problem, shares[..., None] * [_OPPORTUNISTIC_SHARE, 1])
    limits *= failure_levels(problem)
    flat = PlanArrays.flat(plan.order, limits[-1], plan.machines)
    return flat._replace(limits=limits[following(flat)])


def _odds_worth_taking(problem: Problem, part: Component) -> float:
    """What maintenance costs, over what a failure costs more."""
    money, costs = problem.weights.money, problem.costs
    per_time = typical_weight(problem) + money * costs.downtime
    planned = per_time * part.preventive_time + money * (part.preventive_cost + costs.stop)
    failure = per_time * part.corrective_time + money * (part.corrective_cost + costs.stop)
    return planned / (failure - planned) if failure > planned else 1 / _LEAST_RISK


def _wear_at_risk(problem: Problem, lives: Floats, risks: Floats) -> Floats:
    """[job, component]: the share of a life that the job exceeds with this chance."""
    scales = np.array([part.scale / part.failure for part in problem.components])
    # Parts that differ are taken as one gamma law with the same mean and variance.
    differing = np.array([part.variation**2 for part in problem.components])
    scales = scales + differing * (lives + scales)
    return np.where(lives > 0, scales * gammainccinv(np.maximum(lives / scales, 1e-9), risks), 0)
