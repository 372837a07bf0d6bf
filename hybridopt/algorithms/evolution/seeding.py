"""The hybrid's first orders: pure scheduling, with each job inflated by its expected downtime."""

from collections.abc import Collection

from hybridopt.algorithms.run import Run
from hybridopt.formulation.conditioning import Conditioned
from hybridopt.formulation.isolated import MipTask, solve_isolated
from hybridopt.model import Ints, Plan, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.dispatching.priority_rules import dispatch, rule_is_optimal
from hybridopt.search.dynamic.subsets import MOST_QUICK_JOBS, best_order_by_subsets
from hybridopt.search.exact.no_wear import IteratedLocalSearch

MOST_JOBS_FOR_MIP = 30
_LEAST_SECONDS_FOR_MIP = 10
_TICKS_PER_JOB = 6
# A limit on nodes rather than seconds, so that a run without a time limit repeats exactly.
_MIP_OPTIONS = {"mip_max_nodes": 20, "mip_rel_gap": 0.01}


def seed_orders(run: Run, first: Candidate, without: Collection[str]) -> list[Ints]:
    """Return good orders for jobs that carry the downtime of the plan `first`."""
    problem = run.problem
    if "inflation" in without or not problem.components:
        stand_in = problem.without_wear()
    else:
        stand_in = run.oracle.inflated(first)

    # In these two cases the MIP's answer is known without it.
    if rule_is_optimal(stand_in):
        return [dispatch(stand_in)]
    if len(problem.jobs) <= MOST_QUICK_JOBS:
        return [best_order_by_subsets(stand_in)[0]]

    searched = IteratedLocalSearch(stand_in).solve(20, run.rng, run.clock.share(0.15))
    affordable = len(searched) <= MOST_JOBS_FOR_MIP and run.clock.limit >= _LEAST_SECONDS_FOR_MIP
    if "mip" in without or not problem.components or not affordable:
        return [searched]
    run.oracle.evaluate_order(searched, first.thresholds)
    return [searched, _mip_order(run, stand_in, searched)]


def _mip_order(run: Run, stand_in: Problem, start: Ints) -> Ints:
    """Solve the MIP on rounded times. They are estimates anyway, and it keeps the model small."""
    stand_in = Conditioned.of(stand_in).problem
    arrays = stand_in.arrays
    tick = (arrays.duration.sum() + arrays.release.max()) / (_TICKS_PER_JOB * len(start))
    jobs = [
        job.replace(
            duration=max(1, round(job.least_duration / tick)),
            release=round(job.release / tick),
            due=None if job.due is None else job.due / tick,
        )
        for job in stand_in.jobs
    ]
    names = [stand_in.jobs[job].name for job in start]
    task = MipTask(stand_in.replace(jobs=jobs), names, run.clock.share(0.15), options=_MIP_OPTIONS)
    solution, interrupted = solve_isolated(task, run.report_progress)
    if interrupted:
        raise KeyboardInterrupt
    return Plan(sequence=solution.sequence or names).order(stand_in)
