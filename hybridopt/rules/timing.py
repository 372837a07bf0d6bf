"""Completion times and the objective when nothing is random."""

import numpy as np

from hybridopt.problem import Floats, Ints, Problem


def finish_times(duration: Floats, release: Floats, free_from: float = 0.0) -> Floats:
    """For jobs in running order along the last axis."""
    worked = duration.cumsum(-1)
    waited = np.maximum.accumulate(release - (worked - duration), axis=-1)
    return worked + np.maximum(waited, free_from)


def tardiness(completion: Floats, due: Floats | float) -> Floats:
    """Tardiness, with rounding noise around an exactly met due date taken as on time."""
    late = completion - due
    return np.where(late > 1e-12 * completion, late, 0.0)


def objective_of(problem: Problem, jobs: Ints, completion: Floats) -> Floats:
    """The objective of `jobs` completing at these times, along the last axis."""
    if problem.objective == "makespan":
        return completion[..., -1]
    if problem.objective == "weighted_tardiness":
        completion = tardiness(completion, problem.arrays.due[jobs])
    return np.vecdot(completion, problem.arrays.weight[jobs])


def no_wear_objective(problem: Problem, order: Ints) -> float:
    """Eqs. 4 and 5, and their like for the other objectives."""
    arrays = problem.arrays
    finish = finish_times(arrays.duration[order], arrays.release[order])
    return float(objective_of(problem, order, finish))
