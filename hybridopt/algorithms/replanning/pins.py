"""Jobs that a search may not move."""

from collections.abc import Mapping, Sequence

from hybridopt.errors import InputError, listed, suggest
from hybridopt.model import Job, Plan, Problem


def with_pins(problem: Problem, first: Sequence[str], machines: Mapping[str, str]) -> Problem:
    """Pin jobs first, and to machines or groups.

    `first` are in their order: behind the running jobs, and ahead of any that are pinned already.
    """
    for name in (*first, *machines):
        if name in problem.past.done:
            raise InputError(f"{name!r} is done already, so it cannot be pinned.")
        if name not in problem.job_index:
            raise InputError(f"there is no job {name!r} to pin. {suggest(name, problem.job_index)}")
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(first), 1)}

    def pinned(job: Job) -> Job:
        rank = ranks.get(job.name) or (job.first and job.first + len(ranks))
        if job.name in machines:
            job = _placed(problem, job, machines[job.name])
        return job if rank == job.first else job.replace(first=rank)

    return problem.replace(jobs=[pinned(job) for job in problem.jobs])


def _placed(problem: Problem, job: Job, place: str) -> Job:
    """Confine the job to a machine or a group. A machine may stand in for others of its group."""
    shop, centres, past = problem.shop, problem.shop.work_centres, problem.past
    if not job.takes_machine:
        raise InputError(f"{job.name!r} has no duration, so it takes no machine. Do not pin it.")
    if past.is_under_way(job.name):
        if (machine := past.running[job.name].machine) not in centres.machines_named(place):
            raise InputError(
                f"{job.name!r} is running on {machine!r}, so it stays there. To move it, record "
                "that machine as down, or the job as started on the other."
            )
        return job
    named, can_run = centres.durations(job), shop.can_run[:, problem.job_index[job.name]]
    able = [
        machine
        for machine in centres.stand_ins(job)
        if machine not in named or can_run[shop.index[machine]]
    ]
    chosen = [machine for machine in centres.machines_named(place) if machine in able]
    if not chosen:
        raise InputError(f"{job.name!r} cannot run on {place!r}. Choose from {listed(able)}.")
    return centres.confined(job, chosen) if shop.has_several else job


def in_pinned_order(problem: Problem, plan: Plan) -> Plan:
    if not problem.arrays.rank.any():
        return plan
    order = problem.arrays.pinned(plan.order(problem))
    return plan.replace(sequence=[problem.jobs[job].name for job in order])
