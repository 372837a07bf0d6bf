"""The best order of a few jobs on a machine that does not wear."""

from collections.abc import Callable

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.search.dynamic.subsets import may_run_first, predecessor_sets, subset_sums
from hybridopt.simulation.timing import job_costs

MOST_QUICK_JOBS = 14
"""Up to here it takes about a tenth of a second."""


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
