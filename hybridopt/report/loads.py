"""How much work each machine has in a plan, and how much of it is for orders at risk."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.files.plans.work_lists import WorkList, leaves_machine, work_lists
from hybridopt.model import Problem


@dataclass(frozen=True)
class MachineLoad:
    """The work that a plan gives one machine."""

    name: str
    group: str | None
    work_list: WorkList
    work: float
    """The time that its jobs and their setups take."""
    load: float
    """That work, as a share of its working time until the last machine is done."""
    busy_until: float | None
    """When its last job is likely to end, or None if it has no job."""
    jobs_at_risk: int
    """How many of its jobs belong to orders at risk."""

    @property
    def title(self) -> str:
        return self.name if self.group in (None, self.name) else f"{self.name} ({self.group})"


def machine_loads(evaluation: Evaluation) -> list[MachineLoad]:
    """Work out the load of each machine, with those of one work centre together."""
    problem, shop = evaluation.problem, evaluation.problem.shop
    lists = work_lists(evaluation)
    at_risk = with_earlier_steps(evaluation, lambda job: job.is_at_risk)
    ends = [leaves_machine(each.jobs[-1]) if each.jobs else None for each in lists]
    span = np.array([problem.past.now, max(filter(None, ends), default=problem.past.now)])
    loads = []
    for machine in chain(*machines_by_group(problem)):
        jobs = lists[machine].jobs
        numbers = [problem.job_index[job.name] for job in jobs]
        work = float(shop.durations[machine, numbers].sum()) + sum(job.setup for job in jobs)
        working_time = float(np.ptp(shop.machine_calendars[machine].worked(span)))
        loads.append(
            MachineLoad(
                name=shop.names[machine],
                group=problem.machines[machine].group if problem.machines else None,
                work_list=lists[machine],
                work=work,
                load=min(work / working_time, 1.0) if working_time else 0.0,
                busy_until=ends[machine],
                jobs_at_risk=sum(job.name in at_risk for job in jobs),
            )
        )
    return loads


def machines_by_group(problem: Problem) -> list[list[int]]:
    """Number the machines in the model's order, but with those of one work centre together."""
    groups: dict[str | int, list[int]] = {}
    for number, machine in enumerate(problem.machines):
        groups.setdefault(machine.group or number, []).append(number)
    return list(groups.values()) or [[0]]


def with_earlier_steps(evaluation: Evaluation, chosen: Callable[[ScheduledJob], bool]) -> set[str]:
    """Name the chosen jobs, and the steps before them that have no due date of their own."""
    problem = evaluation.problem
    names, awaited = set(), set[str]()
    for job in reversed(evaluation.jobs):
        if chosen(job) or (job.due is None and job.name in awaited):
            names.add(job.name)
            awaited.update(problem.jobs[problem.job_index[job.name]].after)
    return names
