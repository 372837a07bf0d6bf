"""Dynamic programming over the set of remaining jobs, held as a bit mask."""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from hybridopt.model import Floats, Ints, Problem
from hybridopt.simulation.timing import job_costs

MOST_QUICK_JOBS = 14
"""Up to this many jobs, `best_order_by_subsets` takes about a tenth of a second."""
_NUMBERS_PER_BATCH = 30_000

_RunFirst = Callable[[int, Ints, Floats], Floats]
"""Given a job, sets, and their values without that job, it gives theirs if the job runs first."""


def _subset_sums(amounts: Floats) -> Floats:
    sums = np.zeros(1)
    for amount in amounts:
        sums = np.concatenate([sums, sums + amount])
    return sums


def subset_delay_weights(problem: Problem) -> Floats:
    """Return, for each set of jobs, what a unit of time costs while they remain."""
    weights = _subset_sums(problem.arrays.completion_weight)
    weights[1:] += problem.weights.makespan
    return weights


def predecessor_sets(problem: Problem) -> list[int]:
    sets = [0] * len(problem.jobs)
    for earlier, later in problem.arrays.arcs.tolist():
        sets[later] |= 1 << earlier
    return sets


def may_run_first(sets: Ints, job: int, predecessors: list[int]) -> Ints:
    """Return the indices of the sets that hold the job, and none of its predecessors."""
    return np.flatnonzero(sets & (1 << job | predecessors[job]) == 1 << job)


def subset_values(
    problem: Problem, states: int, run_first: _RunFirst, dtype: DTypeLike = float
) -> Floats:
    """Return the least cost by [set, state], if each job is chosen after seeing the state."""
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


def best_order_by_subsets(
    problem: Problem, before_layer: Callable[[], None] = lambda: None
) -> tuple[Ints, float]:
    """Return the best order without wear, and its objective. `before_layer` may raise to give up.

    Of two partial orders with the same jobs left, one that has waited no less and cost no less
    can be dropped. Without release dates that leaves one per set of jobs.
    """
    arrays, predecessors = problem.arrays, predecessor_sets(problem)
    jobs = range(len(predecessors))
    worked = _subset_sums(arrays.duration)[::-1]
    remaining, waited, cost = np.array([len(worked) - 1]), np.zeros(1), np.zeros(1)
    trail = []
    for _ in jobs:
        before_layer()
        parents = [may_run_first(remaining, job, predecessors) for job in jobs]
        job = np.repeat(jobs, [len(each) for each in parents])
        parent = np.concatenate(parents)
        waited = np.maximum(waited[parent], arrays.release[job] - worked[remaining[parent]])
        remaining = remaining[parent] ^ 1 << job
        cost = cost[parent] + job_costs(problem, job, worked[remaining] + waited)
        kept = _undominated(remaining, waited, cost)
        remaining, waited, cost = remaining[kept], waited[kept], cost[kept]
        trail.append((job[kept], parent[kept]))

    row, order = cost.argmin(), []
    for job, parent in reversed(trail):
        order.append(job[row])
        row = parent[row]
    return np.array(order[::-1]), float(cost.min())


def _undominated(sets: Ints, waited: Floats, cost: Floats) -> Ints:
    # With each set's ranks below the last set's, one running minimum serves them all.
    ranks = np.empty(len(cost), np.intp)
    ranks[cost.argsort()] = np.arange(len(cost))
    keys = ranks - sets * len(cost)
    if waited.any():
        order = np.lexsort((ranks, waited, sets))
    else:
        order = (ranks + sets * len(cost)).argsort()
    return order[keys[order] == np.minimum.accumulate(keys[order])]
