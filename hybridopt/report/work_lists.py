"""A plan, machine by machine."""

from collections.abc import Sequence
from typing import NamedTuple

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.problem import Component


class WorkList(NamedTuple):
    machine: str | None
    """None if it is the only one."""
    jobs: Sequence[ScheduledJob]
    parts: Sequence[Component]


def work_lists(evaluation: Evaluation) -> list[WorkList]:
    problem = evaluation.problem
    if not problem.shop.has_several:
        return [WorkList(None, evaluation.jobs, problem.components)]
    queues: dict[str | None, list[ScheduledJob]] = {name: [] for name in problem.shop.index}
    for job in evaluation.jobs:
        queues[job.machine].append(job)
    return [
        WorkList(name, jobs, problem.parts_on(number))
        for number, (name, jobs) in enumerate(queues.items())
    ]
