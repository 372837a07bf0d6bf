"""What is left of a plan, given the shop state."""

from collections.abc import Collection

from hybridopt.model.plan import Plan
from hybridopt.model.problem import Problem


def remainder(plan: Plan, problem: Problem) -> Plan:
    """Put the running jobs first, and drop the jobs and the first maintenance that are past."""
    past, shop = problem.past, problem.shop
    plan = _with_running_jobs_first(plan, problem)
    if not past.done and not past.fresh:
        return plan
    planned, gone = set(plan.sequence), set(past.fresh)
    for machine, job in past.last_jobs.items():
        if job.name in planned and machine in shop.index:
            gone |= {component.name for component in problem.components_on(shop.index[machine])}
    first = [name for name in plan.maintain_first if name not in gone]
    return with_only(plan, planned - set(past.done)).replace(maintain_first=first)


def with_only(plan: Plan, jobs: Collection[str]) -> Plan:
    """Return the plan without any jobs but these."""
    return plan.replace(
        sequence=[job for job in plan.sequence if job in jobs],
        limits={job: own for job, own in plan.limits.items() if job in jobs},
        machines={job: name for job, name in plan.machines.items() if job in jobs},
    )


def with_stand_ins(problem: Problem, plan: Plan) -> Problem:
    """Let a job run where the plan has pinned it, if that is in the group of a machine it names."""
    shop, moved = problem.shop, {}
    for job in problem.jobs if shop.groups else ():
        machine = plan.machines.get(job.name, "")
        is_bound = problem.past.is_under_way(job.name)
        if is_bound or machine in shop.work_centres.durations(job):
            continue
        if machine in shop.work_centres.stand_ins(job):
            moved[job.name] = shop.work_centres.confined(job, [machine])
    if not moved:
        return problem
    return problem.replace(jobs=[moved.get(job.name, job) for job in problem.jobs])


def _with_running_jobs_first(plan: Plan, problem: Problem) -> Plan:
    """Put each running job first where it runs, whatever the plan says, unless that is down."""
    past, machines, limits = problem.past, dict(plan.machines), dict(plan.limits)
    first = set()
    for machine, job in past.busy.items():
        planned = machines.get(job, machine) if problem.shop.has_several else machine
        able = problem.shop.work_centres.stand_ins(problem.jobs[problem.job_index[job]])
        if planned != machine and past.is_interrupted(job) and planned in able:
            continue
        first.add(job)
        if problem.shop.has_several and job in plan.sequence:
            machines[job] = machine
        if planned != machine:
            limits.pop(job, None)
    if not first:
        return plan
    sequence = sorted(plan.sequence, key=lambda job: job not in first)
    return plan.replace(sequence=sequence, machines=machines, limits=limits)
