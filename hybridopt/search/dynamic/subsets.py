"""Dynamic programming over the set of remaining jobs, held as a bit mask."""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from hybridopt.model import Floats, Ints, Problem

_NUMBERS_PER_BATCH = 30_000

RunFirst = Callable[[int, Ints, Floats], Floats]
"""(job, sets, values of those sets without the job) → the sets' values if it runs first."""


def subset_sums(amounts: Floats) -> Floats:
    sums = np.zeros(1)
    for amount in amounts:
        sums = np.concatenate([sums, sums + amount])
    return sums


def subset_delay_weights(problem: Problem) -> Floats:
    """[set]: what a unit of time costs while these jobs remain."""
    weights = subset_sums(problem.arrays.completion_weight)
    weights[1:] += problem.weights.makespan
    return weights


def predecessor_sets(problem: Problem) -> list[int]:
    sets = [0] * len(problem.jobs)
    for earlier, later in problem.arrays.arcs.tolist():
        sets[later] |= 1 << earlier
    return sets


def may_run_first(sets: Ints, job: int, predecessors: list[int]) -> Ints:
    """Where among `sets` the job remains and none of its predecessors does."""
    return np.flatnonzero(sets & (1 << job | predecessors[job]) == 1 << job)


def subset_values(
    problem: Problem, states: int, run_first: RunFirst, dtype: DTypeLike = float
) -> Floats:
    """[set, state]: the least cost of the remaining jobs, choosing each after seeing the state."""
    jobs, predecessors = len(problem.jobs), predecessor_sets(problem)
    values = np.full((1 << jobs, states), np.inf, dtype)
    values[0] = 0
    sizes = np.bitwise_count(np.arange(1 << jobs))
    length = max(1, _NUMBERS_PER_BATCH // states)
    for size in range(1, jobs + 1):
        layer = np.flatnonzero(sizes == size)
        for job in range(jobs):
            open_sets = layer[may_run_first(layer, job, predecessors)]
            for first in range(0, len(open_sets), length):
                sets = open_sets[first : first + length]
                found = run_first(job, sets, values[sets ^ 1 << job])
                values[sets] = np.minimum(values[sets], found)
    return values
