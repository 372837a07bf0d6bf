"""A problem restated with its time counted from now, which is how every search takes it."""

import numpy as np

from hybridopt.model import Bools, Floats, Job, Machine, Problem
from hybridopt.model.capabilities import is_plain_machine, pins_are_precedence
from hybridopt.simulation.simulate import first_stop_lengths


def from_now(problem: Problem) -> Problem:
    """Restate the problem so that now is time 0 and no replacement is due. The same plans fit."""
    if problem.past.now or problem.has_failed.any():
        problem = _after_replacing(counted_from_now(problem))
    if problem.arrays.rank.any() and pins_are_precedence(problem):
        problem = _with_pins_as_precedence(problem)
    has_speed_or_group = any(each.speed != 1 or each.group for each in problem.machines)
    if has_speed_or_group and not problem.shop.has_several:
        # The methods for a single machine take each duration as it is written.
        problem = problem.with_durations(problem.shop.durations)
    return problem


def counted_from_now(problem: Problem) -> Problem:
    """Shift every time in the problem, so that now is time 0."""
    past, now = problem.past, problem.past.now

    def shifted(job: Job) -> Job:
        due = None if job.due is None else job.due - now
        return job.replace(due=due, release=max(job.release - now, 0))

    jobs = [shifted(job) for job in problem.jobs]
    machines = [each.replace(available=max(each.available - now, 0)) for each in problem.machines]
    running = {job: each.replace(started=each.started - now) for job, each in past.running.items()}
    last_jobs = {machine: shifted(job) for machine, job in past.last_jobs.items()}
    down = {machine: until - now for machine, until in past.down.items()}
    past = past.replace(now=0, last_jobs=last_jobs, running=running, down=down)
    start = problem.calendar_time(now)
    return problem.replace(jobs=jobs, machines=machines, start=start, past=past)


def cost_until_now(problem: Problem) -> float:
    """Return what the objective charges for the time that has passed, whatever the plan."""
    per_time = problem.arrays.completion_weight.sum() + problem.weights.makespan
    return float(per_time * problem.past.now)


def first_stop_ends(problem: Problem, maintain_first: Bools) -> Floats:
    """Return when the stop before its first job ends, by machine."""
    lengths = first_stop_lengths(problem, maintain_first)
    pairs = zip(problem.shop.crew_calendars, lengths, strict=True)
    return np.concatenate([crew.after(np.array([problem.past.now]), each) for crew, each in pairs])


def _after_replacing(problem: Problem) -> Problem:
    """Turn the replacements that are due into a wait before the first job."""
    waits = first_stop_ends(problem, np.zeros(len(problem.components), bool)).tolist()
    past = problem.past.replace(last_jobs={}, holds_last_job=False, fresh=(), failed=())
    if is_plain_machine(problem):
        jobs = [job.replace(release=max(job.release, *waits)) for job in problem.jobs]
        return problem.replace(jobs=jobs, past=past)
    machines = [
        machine.replace(available=max(machine.available, wait))
        for machine, wait in zip(problem.machines or [Machine()], waits, strict=True)
    ]
    # The parts stay failed, to keep their price: other maintenance may share their stop.
    return problem.replace(machines=machines, past=past.replace(failed=problem.past.failed))


def _with_pins_as_precedence(problem: Problem) -> Problem:
    """State the pins as precedence, which every algorithm knows. On one machine they are equal."""
    ranks = problem.arrays.rank.tolist()
    by_rank: dict[int, list[str]] = {}
    for job, rank in zip(problem.jobs, ranks, strict=True):
        by_rank.setdefault(rank, []).append(job.name)
    jobs = [
        job.replace(first=0, after=[*job.after, *by_rank.get(rank - 1, ())])
        for job, rank in zip(problem.jobs, ranks, strict=True)
    ]
    return problem.replace(jobs=jobs)
