"""Limits that look ahead, in the form that a search changes them."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainccinv

from hybridopt.problem import Bools, Floats, Ints, PlanArrays, Problem

LOWEST_LIMIT = 1e-5  # of the failure level
_USUAL_SLOPES = (0.5, 1.0)
"""D_P leaves room for all of the next job's extra wear, and D_O for some of it."""
_LOWEST_CEILING = 0.3


class Lookahead(NamedTuple):
    """How the limits before each job differ from the thresholds, in shares of the failure level.

    They belong to the job that comes next, and so still suit it when the order changes.
    """

    slopes: Floats
    """[component, D_O | D_P]: how far a limit falls per extra wear that the next job brings."""
    offsets: Floats
    """[next job, component, D_O | D_P]: added to that. A last row is for the last job."""
    maintain_first: Bools
    ceilings: Floats
    """[component, 1]: the most that the thresholds after the last job may be."""

    @classmethod
    def none(cls, problem: Problem) -> "Lookahead":
        jobs, parts = len(problem.jobs), len(problem.components)
        return cls(
            slopes=np.zeros((parts, 2)),
            offsets=np.zeros((jobs + 1, parts, 2)),
            maintain_first=np.zeros(parts, dtype=bool),
            ceilings=np.ones((parts, 1)),
        )

    @classmethod
    def usual(cls, problem: Problem) -> "Lookahead":
        """Where a search starts."""
        slopes = np.tile(_USUAL_SLOPES, (len(problem.components), 1))
        return cls.none(problem)._replace(slopes=slopes, ceilings=_fit_for_more_work(problem))

    @classmethod
    def of(cls, problem: Problem, plan: PlanArrays) -> "Lookahead":
        lookahead = cls.none(problem)._replace(maintain_first=plan.maintain_first)
        changes = plan.limits - plan.levels
        lookahead.offsets[following(plan.order)] = changes / failure_levels(problem)
        return lookahead


def following(order: Ints) -> Ints:
    """[position]: the row of limits that holds after it."""
    return np.append(order[1:], len(order))


def failure_levels(problem: Problem) -> Floats:
    """[component, 1]."""
    return np.array([part.failure for part in problem.components])[:, None]


def mean_wear(problem: Problem) -> Floats:
    """[job, component]: the share of a life that the job uses."""
    per_shape = [part.scale / part.failure for part in problem.components]
    return problem.arrays.wear_shape.T * per_shape


def _fit_for_more_work(problem: Problem) -> Floats:
    """[component, 1]: the wear beyond which an average job risks more downtime than it saves.

    Left to itself, a search would let wear run at the last inspection, since nothing follows it.
    """
    ceilings = []
    for part, shapes in zip(problem.components, problem.arrays.wear_shape, strict=True):
        margin = 0.0
        if part.preventive_time < part.corrective_time and shapes.any():
            risk = part.preventive_time / part.corrective_time
            margin = part.scale * gammainccinv(shapes.mean(), risk)
        ceilings.append(max(1 - margin / part.failure, _LOWEST_CEILING))
    if problem.shares_thresholds:
        return np.full((len(ceilings), 1), np.mean(ceilings))
    return np.array(ceilings)[:, None]


def has_opportunities(problem: Problem) -> bool:
    """Whether D_O can differ from D_P."""
    return problem.maintenance.strategy == "opportunistic" and len(problem.components) > 1


def in_range(problem: Problem, limits: Floats) -> Floats:
    """Shares [..., D_O | D_P] brought to 0 < D_O <= D_P <= 1, as the strategy allows."""
    limits = limits.clip(LOWEST_LIMIT, 1)
    opportunistic, preventive = limits[..., 0], limits[..., 1]
    lowest = np.minimum(opportunistic, preventive) if has_opportunities(problem) else preventive
    limits[..., 0] = lowest
    return limits


def limits_by_next_job(problem: Problem, levels: Floats, lookahead: Lookahead | None) -> Floats:
    """[next job, component, D_O | D_P] in shares. A last row is for when no job is next."""
    thresholds = levels / failure_levels(problem)
    if lookahead is None:
        return np.tile(thresholds, (len(problem.jobs) + 1, 1, 1))
    limits = sloped(problem, thresholds, lookahead.slopes) + lookahead.offsets
    limits[-1] = np.minimum(limits[-1], lookahead.ceilings)
    return in_range(problem, limits)


def sloped(problem: Problem, thresholds: Floats, slopes: Floats) -> Floats:
    """The limits before their offsets: lower before a job that wears more than the average."""
    wear = mean_wear(problem).clip(max=1)
    extra = np.zeros((len(wear) + 1, wear.shape[1], 1))
    extra[:-1, :, 0] = wear - wear.mean(0)
    return thresholds - slopes * extra
