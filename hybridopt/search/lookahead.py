"""Limits that look ahead, in the form that a search changes them."""

from typing import NamedTuple

import numpy as np

from hybridopt.problem import Bools, Floats, Ints, PlanArrays, Problem

LOWEST_LIMIT = 1e-5  # of the failure level


class Lookahead(NamedTuple):
    """How the limits before each job differ from the thresholds, in shares of the failure level.

    They belong to the job that comes next, and so still suit it when the order changes.
    """

    slopes: Floats
    """[component, D_O | D_P]: how far a limit falls per extra wear that the next job brings."""
    offsets: Floats
    """[next job, component, D_O | D_P]: added to that. A last row is for the last job."""
    maintain_first: Bools

    @classmethod
    def none(cls, problem: Problem) -> "Lookahead":
        jobs, parts = len(problem.jobs), len(problem.components)
        return cls(
            np.zeros((parts, 2)), np.zeros((jobs + 1, parts, 2)), np.zeros(parts, dtype=bool)
        )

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
    return in_range(problem, sloped(problem, thresholds, lookahead.slopes) + lookahead.offsets)


def sloped(problem: Problem, thresholds: Floats, slopes: Floats) -> Floats:
    """The limits before their offsets: lower before a job that wears more than the average."""
    wear = mean_wear(problem).clip(max=1)
    extra = np.zeros((len(wear) + 1, wear.shape[1], 1))
    extra[:-1, :, 0] = wear - wear.mean(0)
    return thresholds - slopes * extra
