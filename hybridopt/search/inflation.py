"""Wear folded into durations, which turns the joint problem into pure scheduling."""

import numpy as np

from hybridopt.model import Floats, Ints, Job, Problem
from hybridopt.model.base import LARGEST
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.search.lookahead import mean_wear


def share_by_wear(problem: Problem, jobs: Ints, power: float = 1.0) -> Floats:
    """Return each job's share of the blame for downtime, by the component life that it uses up."""
    life_used = np.array([each.degradation.life_per_exposure for each in problem.components])
    wear = (life_used @ problem.arrays.exposure[:, jobs]) ** power
    return wear / max(wear.sum(), 1e-300)


def inflated(problem: Problem, downtime: Floats, margin: float = 0.0) -> Problem:
    """Drop the wear, and make each job longer by its `downtime` and due later by `margin`."""
    plain, jobs = in_working_time(problem), []
    for job, extra in zip(plain.jobs, downtime.tolist(), strict=True):
        grace = margin + problem.completion.after_leaving(extra)
        due = None if job.due is None else min(job.due + grace, LARGEST)
        jobs.append(job.replace(duration=min(job.least_duration + extra, LARGEST), due=due, load=1))
    return plain.replace(jobs=jobs, components=())


def in_working_time(problem: Problem) -> Problem:
    """Restate a shop of one machine, less its wear and setups, as one that is always open.

    Lateness then counts only while the machine is open, which is near enough for a first order.
    """
    if is_plain_machine(problem):
        return problem
    calendar, arrays = problem.shop.machine_calendars[0], problem.arrays
    ready = calendar.worked(problem.shop.available)[0]
    has_due = np.isfinite(arrays.due)
    due = np.where(has_due, calendar.worked(np.where(has_due, arrays.due, 0).clip(0)), LARGEST)
    releases = (calendar.worked(arrays.release) - ready).clip(0)
    rows = zip(problem.jobs, arrays.duration, (due - ready).clip(0), releases, strict=True)
    jobs = [
        Job(name=job.name, weight=job.weight, after=job.after, duration=p, due=d, release=r)
        for job, p, d, r in rows
    ]
    objective = "weighted_tardiness" if problem.weights.money else problem.objective
    return Problem(jobs=jobs, objective=objective)


def inflated_shop(problem: Problem, machines: Ints, downtime: float) -> Problem:
    """Drop a shop's wear, and share the `downtime` of a plan on these machines among its jobs."""
    shop, wear = problem.shop, mean_wear(problem)
    used = np.array([wear[:, components].sum(1) for components in shop.components])
    jobs = np.flatnonzero(shop.takes_machine)
    used_in_plan = used[machines[jobs], jobs].sum()
    durations = (shop.durations + used * downtime / max(used_in_plan, 1e-300)).clip(max=LARGEST)
    return problem.without_wear().with_durations(durations)
