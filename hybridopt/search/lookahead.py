"""Limits that look ahead, in the form that a search changes them."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainccinv

from hybridopt.model import Bools, Floats, Ints, PlanArrays, Problem
from hybridopt.model.component import gamma_wear

_LOWEST_LIMIT = 1e-5  # of the failure level
_USUAL_SLOPES = (0.5, 1.0)
"""D_P leaves room for all of the next job's extra wear, and D_O for some of it."""
_LOWEST_CEILING = 0.3


class Lookahead(NamedTuple):
    """How the limits before each job differ from the thresholds, in shares of the failure level.

    They belong to the job that comes next, and so still suit it when the order changes.
    """

    slopes: Floats
    """How far a limit falls per extra wear that the next job brings, by [component, D_O | D_P]."""
    offsets: Floats
    """What is then added, by [next job, component, D_O | D_P]. A last row is for no next job."""
    maintain_first: Bools
    ceilings: Floats
    """The most that the thresholds after the last job may be, by [component, 1]."""

    @classmethod
    def none(cls, problem: Problem) -> "Lookahead":
        """Return the look-ahead under which every limit equals its threshold."""
        jobs, components = len(problem.jobs), len(problem.components)
        return cls(
            slopes=np.zeros((components, 2)),
            offsets=np.zeros((jobs + 1, components, 2)),
            maintain_first=np.zeros(components, dtype=bool),
            ceilings=np.ones((components, 1)),
        )

    @classmethod
    def usual(cls, problem: Problem) -> "Lookahead":
        """Return the look-ahead that a search starts from."""
        slopes = np.tile(_USUAL_SLOPES, (len(problem.components), 1))
        return cls.none(problem)._replace(slopes=slopes, ceilings=_fit_for_more_work(problem))

    @classmethod
    def of(cls, problem: Problem, plan: PlanArrays) -> "Lookahead":
        """Express a plan's limits as offsets from its thresholds."""
        lookahead = cls.none(problem)._replace(maintain_first=plan.maintain_first)
        changes = (plan.limits - plan.thresholds) / failure_levels(problem)
        is_inspected = plan.machines[plan.order, None] == problem.shop.machine_of_component
        np.add.at(lookahead.offsets, next_jobs_of(plan), changes * is_inspected[..., None])
        return lookahead


def next_jobs_of(plan: PlanArrays) -> Ints:
    """Return the next job on the same machine for each position, or the job count if none is."""
    machines = plan.machines[plan.order]
    by_machine = machines.argsort(kind="stable")
    earlier, later = by_machine[:-1], by_machine[1:]
    rows = np.full(len(machines), len(machines))
    rows[earlier] = np.where(machines[earlier] == machines[later], plan.order[later], len(rows))
    return rows


def failure_levels(problem: Problem) -> Floats:
    """Return the wear at which each component fails, by [component, 1]."""
    return np.array([component.end_of_life for component in problem.components])[:, None]


def mean_wear(problem: Problem) -> Floats:
    """Return the share of a life that each job uses on average, by [job, component]."""
    life_used = [component.degradation.life_per_exposure for component in problem.components]
    return problem.arrays.exposure.T * life_used


def _average(problem: Problem, by_job: Floats) -> Floats:
    """Average `by_job[job, component]` over the jobs that each component's machine can run."""
    counts = problem.shop.can_run.sum(1)[problem.shop.machine_of_component]
    return by_job.sum(0) / counts.clip(1)


def _fit_for_more_work(problem: Problem) -> Floats:
    """Find the ceilings: the wear beyond which an average job risks more downtime than it saves.

    Left to itself, a search would let wear run at the last inspection, since nothing follows it.
    """
    ceilings = []
    shapes = _average(problem, problem.arrays.exposure.T)
    for component, shape in zip(problem.components, shapes, strict=True):
        law, margin = gamma_wear(component), 0.0
        if component.preventive_time < component.corrective_time and shape > 0:
            risk = component.preventive_time / component.corrective_time
            margin = law.scale * gammainccinv(shape, risk)
        ceilings.append(max(1 - margin / law.failure, _LOWEST_CEILING))
    if problem.shares_thresholds:
        return np.full((len(ceilings), 1), np.mean(ceilings))
    return np.array(ceilings)[:, None]


def has_opportunities(problem: Problem) -> bool:
    """Tell whether D_O can differ from D_P."""
    has_company = any(len(components) > 1 for components in problem.shop.components)
    return problem.maintenance.strategy == "opportunistic" and has_company


def in_range(problem: Problem, limits: Floats) -> Floats:
    """Bring limits, as shares of the failure level, to 0 < D_O <= D_P <= 1 and the strategy."""
    limits = limits.clip(_LOWEST_LIMIT, 1)
    opportunistic, preventive = limits[..., 0], limits[..., 1]
    lowest = np.minimum(opportunistic, preventive) if has_opportunities(problem) else preventive
    limits[..., 0] = lowest
    return limits


def limits_by_next_job(problem: Problem, thresholds: Floats, lookahead: Lookahead | None) -> Floats:
    """Return the limits as shares of the failure level, laid out as `Lookahead.offsets` is."""
    shares = thresholds / failure_levels(problem)
    if lookahead is None:
        return np.tile(shares, (len(problem.jobs) + 1, 1, 1))
    limits = sloped(problem, shares, lookahead.slopes) + lookahead.offsets
    limits[-1] = np.minimum(limits[-1], lookahead.ceilings)
    return in_range(problem, limits)


def sloped(problem: Problem, thresholds: Floats, slopes: Floats) -> Floats:
    """Return the limits without offsets: lower before a job that wears more than the average."""
    wear = mean_wear(problem).clip(max=1)
    extra = np.zeros((len(wear) + 1, wear.shape[1], 1))
    extra[:-1, :, 0] = wear - _average(problem, wear)
    return thresholds - slopes * extra
