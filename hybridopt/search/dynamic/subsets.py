"""Dynamic programming over the set of remaining jobs, held as a bit mask."""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from hybridopt.model import Floats, Ints, Problem
from hybridopt.simulation.timing import job_costs

_NUMBERS_PER_BATCH = 30_000

RunFirst = Callable[[int, Ints, Floats], Floats]
"""(job, sets, values of those sets without the job) → the sets' values if it runs first."""

MOST_QUICK_JOBS = 14
"""Up to here it takes about a tenth of a second."""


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


def best_order_by_subsets(
    problem: Problem, before_layer: Callable[[], None] = lambda: None
) -> tuple[Ints, float]:
    """The optimum of a weighted objective, and its value. `before_layer` may raise to give up.

    Of two partial orders with the same jobs left, one that has waited no less and cost no less
    can be dropped. Without release dates that leaves one per set of jobs.
    """
    arrays, predecessors = problem.arrays, predecessor_sets(problem)
    jobs = range(len(predecessors))
    worked = subset_sums(arrays.duration)[::-1]
    remaining, waited, cost = np.array([len(worked) - 1]), np.zeros(1), np.zeros(1)
    trail = []
    for _ in jobs:
        before_layer()
        parents = [may_run_first(remaining, job, predecessors) for job in jobs]
        job, parent = np.repeat(jobs, [len(each) for each in parents]), np.concatenate(parents)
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
    in_turn = (
        np.lexsort((ranks, waited, sets)) if waited.any() else (ranks + sets * len(cost)).argsort()
    )
    return in_turn[keys[in_turn] == np.minimum.accumulate(keys[in_turn])]
