"""A plan, machine by machine, as the terminal, the report and the workbook all show it."""

from collections.abc import Sequence
from math import floor, log10
from typing import NamedTuple

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.model import Component, Plan, Thresholds
from hybridopt.simulation.from_now import first_stop_ends
from hybridopt.simulation.simulate import first_stop_lengths

# A threshold this close to the next is, to a planner, the same.
_SAME = 0.999


class FirstStop(NamedTuple):
    """What is done to a machine's components now, before its first job."""

    replace: Sequence[str]
    maintain: Sequence[str]
    length: float
    ends: float


class WorkList(NamedTuple):
    machine: str | None
    """None if it is the only one."""
    jobs: Sequence[ScheduledJob]
    components: Sequence[Component]
    first_stop: FirstStop | None


def work_lists(evaluation: Evaluation) -> list[WorkList]:
    problem = evaluation.problem
    names = problem.shop.names if problem.shop.has_several else [None]
    queues: dict[str | None, list[ScheduledJob]] = {name: [] for name in names}
    for job in evaluation.jobs:
        if problem.shop.takes_machine[problem.job_index[job.name]]:
            queues[job.machine].append(job)
    stops = _first_stops(evaluation)
    return [
        WorkList(name, jobs, problem.components_on(number), stops[number])
        for number, (name, jobs) in enumerate(queues.items())
    ]


def likely_start(job: ScheduledJob) -> float:
    return job.start if job.median_start is None else job.median_start


def likely_completion(job: ScheduledJob) -> float:
    return job.completion if job.median_completion is None else job.median_completion


def jobs_away(evaluation: Evaluation) -> list[ScheduledJob]:
    """List the jobs that take no machine, in the order in which they leave."""
    problem = evaluation.problem
    takes_machine = problem.shop.takes_machine
    away = [job for job in evaluation.jobs if not takes_machine[problem.job_index[job.name]]]
    return sorted(away, key=likely_start)


def leaves_machine(job: ScheduledJob) -> float:
    """Tell when a job is likely to be off its machine, which is before its wait."""
    return likely_completion(job) - job.wait


def _first_stops(evaluation: Evaluation) -> list[FirstStop | None]:
    problem, stops = evaluation.problem, list[FirstStop | None]()
    maintain_first = evaluation.plan.arrays(problem).maintain_first
    lengths = first_stop_lengths(problem, maintain_first).tolist()
    ends = first_stop_ends(problem, maintain_first).tolist()
    for machine, (length, end) in enumerate(zip(lengths, ends, strict=True)):
        names = [component.name for component in problem.components_on(machine)]
        replace = [name for name in names if name in problem.past.failed]
        working = [name for name in names if name not in replace]
        maintain = [name for name in working if name in evaluation.maintain_first]
        stops.append(FirstStop(replace, maintain, length, end) if replace or maintain else None)
    return stops


def stops_before_failure(component: Component, levels: Thresholds) -> bool:
    return levels.preventive < _SAME * component.end_of_life


def takes_opportunities(levels: Thresholds, work: WorkList) -> bool:
    return len(work.components) > 1 and levels.opportunistic < _SAME * levels.preventive


def limit_texts(plan: Plan, work: WorkList, job: str) -> list[str]:
    """One for each component of the machine."""
    limits = plan.limits_after(job)
    return [_text(component, limits[component.name], work) for component in work.components]


def limits_key(plan: Plan, lists: Sequence[WorkList]) -> str:
    """How to read the `limit_texts` of these lists."""
    limits = [
        (component, own[component.name], work)
        for work in lists
        for own in (plan.limits_after(job.name) for job in work.jobs)
        for component in work.components
    ]
    sentences = ["Stop and maintain at the limit or above."]
    if any(takes_opportunities(limit, work) for _, limit, work in limits):
        sentences.append("In brackets: from where to maintain if the machine stops anyway.")
    if not all(stops_before_failure(component, limit) for component, limit, _ in limits):
        sentences.append("A dash: stop only for a failure.")
    return " ".join(sentences)


def _text(component: Component, limit: Thresholds, work: WorkList) -> str:
    decimals = max(0, 2 - floor(log10(component.end_of_life)))  # three digits of the failure level
    text = f"{limit.preventive:.{decimals}f}" if stops_before_failure(component, limit) else "-"
    if takes_opportunities(limit, work):
        text += f" ({limit.opportunistic:.{decimals}f})"
    return text
