"""What completion times cost, and what they are on a single plain machine that does not wear."""

import numpy as np

from hybridopt.model import Floats, Ints, Problem

_ROUNDING = 1e-12


def finish_times(duration: Floats, release: Floats, free_from: float = 0.0) -> Floats:
    """Return when each job finishes, for jobs in running order along the last axis."""
    worked = duration.cumsum(-1)
    waited = np.maximum.accumulate(release - (worked - duration), axis=-1)
    return worked + np.maximum(waited, free_from)


def tardiness(completion: Floats, due: Floats | float) -> Floats:
    """Return how late each completion is. A due date missed only by rounding counts as met."""
    late = completion - due
    return np.where(late > _ROUNDING * completion, late, 0.0)


def job_costs(problem: Problem, jobs: Ints | int, completion: Floats) -> Floats:
    """Return what the objective charges each of `jobs` for completing at these times."""
    arrays = problem.arrays
    costs = arrays.completion_weight[jobs] * completion
    if problem.weights.tardiness:
        costs += arrays.tardiness_weight[jobs] * tardiness(completion, arrays.due[jobs])
    return costs


def objective_of(problem: Problem, jobs: Ints, completion: Floats) -> Floats:
    """Return the objective of `jobs`, in running order along the last axis, at these times."""
    makespan = completion[..., -1]
    return job_costs(problem, jobs, completion).sum(-1) + problem.weights.makespan * makespan


def as_tardiness(problem: Problem) -> tuple[Floats, Floats]:
    """Return weights and due dates that state the objective as tardiness, from 0 if need be."""
    arrays = problem.arrays
    if problem.weights.tardiness:
        return arrays.tardiness_weight, arrays.due
    return arrays.completion_weight, np.zeros(len(arrays.due))


def no_wear_objective(problem: Problem, order: Ints) -> float:
    """Return the objective of this order without wear: eqs. 4 and 5, or their like."""
    arrays = problem.arrays
    finish = finish_times(arrays.duration[order], arrays.release[order])
    return float(objective_of(problem, order, finish))
