"""A lower bound for a shop. It leaves out stops, which only ever delay jobs and cost money."""

import numpy as np

from hybridopt.algorithms.bounds.no_wear import no_wear_bound
from hybridopt.model import Floats, Job, Problem
from hybridopt.model.base import LARGEST
from hybridopt.search.dispatching.priority_rules import smith_ratio
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.timing import job_costs


def shop_bound(problem: Problem) -> float:
    """Return a lower bound that ignores wear, closed time, and every setup that can be avoided."""
    weights, arrays = problem.weights, problem.arrays
    heads, tails = _heads_and_tails(problem)
    earliest = heads + arrays.duration + arrays.wait
    bound = float(job_costs(problem, np.arange(len(heads)), earliest).sum())
    if weights.makespan:
        bound = max(float(earliest.max()), _workload_bound(problem, heads, tails))
    elif not problem.shop.has_several:
        bound = max(bound, _single_machine_bound(problem))
    elif weights.completion:
        bound = max(bound, _pooled_bound(problem))
    return bound + weights.money * problem.costs.setup * _least_setup_time(problem)


def _heads_and_tails(problem: Problem) -> tuple[Floats, Floats]:
    """Return the least time before each job starts, and the least after it leaves its machine."""
    arrays, precedence = problem.arrays, Precedence.of(problem)
    heads, tails = arrays.release.copy(), arrays.wait.copy()
    order = precedence.order_by(heads).tolist() if precedence.binds else []
    for job in order:
        later = precedence.successors[job]
        completion = heads[job] + arrays.duration[job] + arrays.wait[job]
        heads[later] = np.maximum(heads[later], completion)
    for job in reversed(order):
        later = precedence.successors[job]
        tails[job] += (arrays.duration[later] + tails[later]).max(initial=0)
    return heads, tails


def _workload_bound(problem: Problem, heads: Floats, tails: Floats) -> float:
    """Bound the makespan by an even share of all work, or by what only one machine can do."""
    shop, duration = problem.shop, problem.arrays.duration
    bound = (duration.sum() + _least_setup_time(problem)) / len(shop.index)
    for is_own in shop.can_run & (shop.can_run.sum(0) == 1):
        if is_own.any():
            bound = max(bound, heads[is_own].min() + duration[is_own].sum() + tails[is_own].min())
    return float(bound)


def _pooled_bound(problem: Problem) -> float:
    """Apply Smith's rule to one machine as fast as them all (Eastman, Even and Isaacs 1964)."""
    duration, weight = problem.arrays.duration, problem.arrays.completion_weight
    order, machines = smith_ratio(duration, weight).argsort(), len(problem.shop.index)
    pooled = weight[order] @ duration[order].cumsum() / machines
    on_machines = pooled + (machines - 1) / (2 * machines) * weight @ duration
    return float(on_machines + weight @ problem.arrays.wait)


def _single_machine_bound(problem: Problem) -> float:
    """Bound the jobs that take the machine, as if none waited for a job that takes none."""
    arrays = problem.arrays
    durations = dict(zip(problem.job_index, arrays.duration.tolist(), strict=True))
    jobs = [
        Job(
            name=job.name,
            duration=durations[job.name],
            weight=job.weight,
            due=None if job.due is None else max(job.due - job.wait, -LARGEST),
            release=job.release,
            after=[name for name in job.after if durations[name]],
        )
        for job in problem.jobs
        if job.takes_machine
    ]
    if not jobs or (problem.weights.tardiness and all(job.due is None for job in jobs)):
        return 0.0
    objective = "weighted_tardiness" if problem.weights.tardiness else problem.objective
    bound = no_wear_bound(Problem(jobs=jobs, objective=objective))
    return bound + float(arrays.completion_weight @ arrays.wait)


def _least_setup_time(problem: Problem) -> float:
    """Add up the shortest setup into each family that has jobs, since each needs at least one."""
    shop = problem.shop
    families, of_job = np.unique(shop.family[shop.takes_machine], return_inverse=True)
    between = shop.setups.min(0)[np.ix_(families, families)]
    least = np.where(np.eye(len(families), dtype=bool), np.inf, between).min(0, initial=np.inf)
    as_first = np.where(shop.can_run, shop.first_setups, np.inf).min(0)
    np.minimum.at(least, of_job, as_first[shop.takes_machine])
    return float(least.sum())
