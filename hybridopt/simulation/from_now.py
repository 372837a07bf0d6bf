"""A problem restated with its time counted from now, which is how every search takes it."""

import numpy as np

from hybridopt.model import Bools, Floats, Job, Machine, Problem
from hybridopt.model.capabilities import is_plain_machine, pins_are_precedence
from hybridopt.simulation.simulate import first_stop_lengths


def from_now(problem: Problem) -> Problem:
    """The same plans fit it. Replacements that are due become waits."""
    if problem.past.now or problem.has_failed.any():
        problem = _after_replacing(counted_from_now(problem))
    if problem.arrays.rank.any() and pins_are_precedence(problem):
        problem = _with_pins_as_precedence(problem)
    if not problem.shop.has_several and any(
        each.speed != 1 or each.group for each in problem.machines
    ):
        # The methods for a lone machine take each duration as it is written.
        problem = problem.with_durations(problem.shop.durations)
    return problem


def counted_from_now(problem: Problem) -> Problem:
    now = problem.past.now

    def shifted(job: Job) -> Job:
        due = None if job.due is None else job.due - now
        return job.replace(due=due, release=max(job.release - now, 0))

    past = problem.past.replace(
        now=0,
        last_jobs={machine: shifted(job) for machine, job in problem.past.last_jobs.items()},
        running={
            job: each.replace(started=each.started - now)
            for job, each in problem.past.running.items()
        },
        down={machine: until - now for machine, until in problem.past.down.items()},
    )
    return problem.replace(
        jobs=[shifted(job) for job in problem.jobs],
        machines=[
            machine.replace(available=max(machine.available - now, 0))
            for machine in problem.machines
        ],
        start=problem.calendar_time(now),
        past=past,
    )


def cost_until_now(problem: Problem) -> float:
    """What the objective charges for the time that has passed, whatever the plan."""
    per_time = problem.arrays.completion_weight.sum() + problem.weights.makespan
    return float(per_time * problem.past.now)


def first_stop_ends(problem: Problem, maintain_first: Bools) -> Floats:
    """[machine]."""
    now, lengths = np.array([problem.past.now]), first_stop_lengths(problem, maintain_first)
    pairs = zip(problem.shop.crew_calendars, lengths, strict=True)
    return np.concatenate([crew.after(now, length) for crew, length in pairs])


def _after_replacing(problem: Problem) -> Problem:
    waits = first_stop_ends(problem, np.zeros(len(problem.components), bool)).tolist()
    past = problem.past.replace(last_jobs={}, holds_last_job=False, fresh=(), failed=())
    if is_plain_machine(problem):
        jobs = [job.replace(release=max(job.release, *waits)) for job in problem.jobs]
        return problem.replace(jobs=jobs, past=past)
    machines = [
        machine.replace(available=max(machine.available, wait))
        for machine, wait in zip(problem.machines or [Machine()], waits, strict=True)
    ]
    # They keep their price, since other maintenance may share their stop.
    return problem.replace(machines=machines, past=past.replace(failed=problem.past.failed))


def _with_pins_as_precedence(problem: Problem) -> Problem:
    """On one machine the two are the same, and every algorithm knows precedence."""
    ranks = problem.arrays.rank.tolist()
    by_rank: dict[int, list[str]] = {}
    for job, rank in zip(problem.jobs, ranks, strict=True):
        by_rank.setdefault(rank, []).append(job.name)
    jobs = [
        job.replace(first=0, after=[*job.after, *by_rank.get(rank - 1, ())])
        for job, rank in zip(problem.jobs, ranks, strict=True)
    ]
    return problem.replace(jobs=jobs)
