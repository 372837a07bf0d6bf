"""Precedences that some optimal order is known to have, which make the MIP far smaller."""

import numpy as np

from hybridopt.model import Problem
from hybridopt.model.capabilities import DOMINANCE

_MOST_JOBS = 120


def with_dominance(problem: Problem) -> Problem:
    """Add the precedences of Rinnooy Kan, Lageweg and Lenstra (1975) for weighted tardiness.

    They hold only without wear or other constraints, so a model that users may change gets none.
    """
    arrays, jobs = problem.arrays, len(problem.jobs)
    if not DOMINANCE.handles(problem) or jobs > _MOST_JOBS:
        return problem
    duration, due = arrays.duration, arrays.due
    shorter = duration[:, None] <= duration
    heavier = arrays.weight[:, None] >= arrays.weight
    before = np.eye(jobs, dtype=bool)  # [j, k]: j is k, or runs before it.
    while True:
        earliest_end = duration @ before
        latest_end = (duration.sum() - before @ duration + duration)[:, None]
        dominates = (
            (heavier & shorter & (due[:, None] <= np.maximum(due, earliest_end)))
            | (heavier & (due[:, None] <= due) & (due + duration >= latest_end))
            | (due >= latest_end)
        )
        if not len(found := np.argwhere(dominates & ~before & ~before.T)):
            break
        for first, second in found.tolist():
            if not before[first, second] and not before[second, first]:
                before |= before[:, [first]] & before[second]

    strictly = before & ~np.eye(jobs, dtype=bool)
    directly = strictly & ~(strictly @ strictly)
    names = np.array([job.name for job in problem.jobs], dtype=object)
    pairs = zip(problem.jobs, directly.T, strict=True)
    return problem.replace(jobs=[job.replace(after=names[earlier]) for job, earlier in pairs])
