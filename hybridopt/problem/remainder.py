"""What is left of a plan."""

from collections.abc import Collection

from hybridopt.problem.plan import Plan
from hybridopt.problem.problem import Problem


def remainder(plan: Plan, problem: Problem) -> Plan:
    """Without the jobs that are done, nor any first maintenance whose time has gone."""
    past, shop = problem.past, problem.shop
    if not past.done and not past.fresh:
        return plan
    planned, gone = set(plan.sequence), set(past.fresh)
    for machine, job in past.last_jobs.items():
        if job.name in planned and machine in shop.index:
            gone |= {part.name for part in problem.parts_on(shop.index[machine])}
    first = [name for name in plan.maintain_first if name not in gone]
    return with_only(plan, planned - set(past.done)).replace(maintain_first=first)


def with_only(plan: Plan, jobs: Collection[str]) -> Plan:
    return plan.replace(
        sequence=[job for job in plan.sequence if job in jobs],
        limits={job: own for job, own in plan.limits.items() if job in jobs},
        machines={job: name for job, name in plan.machines.items() if job in jobs},
    )
