"""Jobs that a search may not move."""

from collections import Counter
from collections.abc import Mapping, Sequence

from hybridopt.algorithms.replanning.carrying_over import CarriedOver
from hybridopt.errors import InputError, listed, suggest
from hybridopt.problem import Job, Plan, Problem


def with_pins(problem: Problem, first: Sequence[str], machines: Mapping[str, str]) -> Problem:
    """`first` are in their order, and go ahead of any that the problem pins already."""
    for name in (*first, *machines):
        if name in problem.past.done:
            raise InputError(f"{name!r} is done already, so it cannot be pinned.")
        if name not in problem.job_index:
            raise InputError(f"there is no job {name!r} to pin. {suggest(name, problem.job_index)}")
    for name, machine in machines.items():
        can_run = problem.shop.can_run[:, problem.job_index[name]]
        able = [each for each, yes in zip(problem.shop.index, can_run, strict=True) if yes]
        if machine not in able:
            raise InputError(f"{name!r} cannot run on {machine!r}. Choose from {listed(able)}.")
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(first), 1)}

    def pinned(job: Job) -> Job:
        rank = ranks.get(job.name) or (job.first and job.first + len(ranks))
        is_placed = job.name in machines and problem.shop.has_several
        if rank == job.first and not is_placed:
            return job
        return job.replace(first=rank, machines=[machines[job.name]] if is_placed else job.machines)

    return problem.replace(jobs=[pinned(job) for job in problem.jobs])


def with_next_jobs_held(problem: Problem, carried: CarriedOver, count: int) -> Problem:
    """So many of the old plan's on each machine, unless they can no longer run there."""
    old, machines = carried.old, carried.plan.machines
    seen, held = Counter[str | None](), set()
    for name in old.sequence:
        machine = machines.get(name)
        if machine is None or old.machines.get(name, machine) == machine:
            seen[machine] += 1
            held |= {name} if seen[machine] <= count else set()
    first = [name for name in carried.plan.sequence if name in held]
    return with_pins(problem, first, {name: machines[name] for name in held if machines})


def in_pinned_order(problem: Problem, plan: Plan) -> Plan:
    if not problem.arrays.rank.any():
        return plan
    order = problem.arrays.pinned(plan.order(problem))
    return plan.replace(sequence=[problem.jobs[job].name for job in order])
