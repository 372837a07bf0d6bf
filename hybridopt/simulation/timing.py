"""What completion times cost, and those times on a lone machine that does not wear."""

import numpy as np

from hybridopt.model import Floats, Ints, Problem

_ROUNDING = 1e-12


def finish_times(duration: Floats, release: Floats, free_from: float = 0.0) -> Floats:
    """For jobs in running order along the last axis."""
    worked = duration.cumsum(-1)
    waited = np.maximum.accumulate(release - (worked - duration), axis=-1)
    return worked + np.maximum(waited, free_from)


def tardiness(completion: Floats, due: Floats | float) -> Floats:
    """Tardiness, with rounding noise around an exactly met due date taken as on time."""
    late = completion - due
    return np.where(late > _ROUNDING * completion, late, 0.0)


def job_costs(problem: Problem, jobs: Ints | int, completion: Floats) -> Floats:
    """What the objective charges each of `jobs` for completing at these times."""
    arrays = problem.arrays
    costs = arrays.completion_weight[jobs] * completion
    if problem.weights.tardiness:
        costs += arrays.tardiness_weight[jobs] * tardiness(completion, arrays.due[jobs])
    return costs


def objective_of(problem: Problem, jobs: Ints, completion: Floats) -> Floats:
    """The objective of `jobs` completing at these times, along the last axis."""
    makespan = completion[..., -1]
    return job_costs(problem, jobs, completion).sum(-1) + problem.weights.makespan * makespan


def as_tardiness(problem: Problem) -> tuple[Floats, Floats]:
    """Weights and due dates for methods that know only tardiness: completion is due at time 0."""
    arrays = problem.arrays
    if problem.weights.tardiness:
        return arrays.tardiness_weight, arrays.due
    return arrays.completion_weight, np.zeros(len(arrays.due))


def no_wear_objective(problem: Problem, order: Ints) -> float:
    """Eqs. 4 and 5, and their like for the other objectives."""
    arrays = problem.arrays
    finish = finish_times(arrays.duration[order], arrays.release[order])
    return float(objective_of(problem, order, finish))
