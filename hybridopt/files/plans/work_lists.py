"""A plan split by machine, as the terminal, the report and the workbook all show it.

A `WorkList` holds one machine's jobs. A `WorkForm` lays that list out for the operator.
"""

from collections.abc import Sequence
from datetime import datetime
from math import floor, log10
from typing import NamedTuple

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.model import Component, Plan, Problem, Thresholds
from hybridopt.simulation.from_now import first_stop_ends
from hybridopt.simulation.simulate import first_stop_lengths

_SAME = 0.999
"""A threshold that is at least this share of the next one up is, to a planner, the same."""

Cell = str | int | float | datetime | None

TIME_BLANKS = ("started", "finished")


class FirstStop(NamedTuple):
    """What is done to a machine's components now, before its first job."""

    replace: Sequence[str]
    maintain: Sequence[str]
    length: float
    ends: float


class WorkList(NamedTuple):
    """One machine's jobs, in order, with its components and any stop before the first job."""

    machine: str | None
    """The machine's name, or None if it is the only one."""
    jobs: Sequence[ScheduledJob]
    components: Sequence[Component]
    first_stop: FirstStop | None


class WorkForm(NamedTuple):
    """A work list as a form to print. Once it is filled in, it can be read back as progress."""

    machine: str | None
    """The machine's name, or None if the model does not give one."""
    times_note: str
    limits_note: str
    """How to read the limits. It is empty if nothing wears."""
    blanks_note: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    blanks: Sequence[str]
    """The headers of the empty columns that the operator fills in."""

    @property
    def title(self) -> str:
        return "Work list" if self.machine is None else f"Work list: {self.machine}"


def work_lists(evaluation: Evaluation) -> list[WorkList]:
    """Split a plan into a list for each machine, in the model's order."""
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


def work_forms(evaluation: Evaluation) -> list[WorkForm]:
    """Make a form for each machine, and one more for any jobs that take no machine."""
    forms = [_machine_form(evaluation, work) for work in work_lists(evaluation)]
    away = jobs_away(evaluation)
    return [*forms, _away_form(evaluation.problem, away)] if away else forms


def likely_start(job: ScheduledJob) -> float:
    """Return a job's median start if that is known, and otherwise its expected start."""
    return job.start if job.median_start is None else job.median_start


def likely_completion(job: ScheduledJob) -> float:
    """Return a job's median completion if that is known, and otherwise its expected one."""
    return job.completion if job.median_completion is None else job.median_completion


def jobs_away(evaluation: Evaluation) -> list[ScheduledJob]:
    """List the jobs that take no machine, in the order in which they leave."""
    problem = evaluation.problem
    takes_machine = problem.shop.takes_machine
    away = [job for job in evaluation.jobs if not takes_machine[problem.job_index[job.name]]]
    return sorted(away, key=likely_start)


def leaves_machine(job: ScheduledJob) -> float:
    """Return when a job is likely to leave its machine, which is before any wait."""
    return likely_completion(job) - job.wait


def on_the_wall(problem: Problem, time: float | None) -> float | datetime | None:
    """Return a time as the shop's clock shows it, or unchanged if the model has no dates."""
    moment = None if time is None else problem.calendar_time(time)
    return time if moment is None else moment.replace(tzinfo=None)


def stops_before_failure(component: Component, thresholds: Thresholds) -> bool:
    return thresholds.preventive < _SAME * component.end_of_life


def takes_opportunities(thresholds: Thresholds, on_machine: Sequence[Component]) -> bool:
    """Tell whether a component is ever maintained early because another stops its machine."""
    return len(on_machine) > 1 and thresholds.opportunistic < _SAME * thresholds.preventive


def limit_texts(plan: Plan, work: WorkList, job: str) -> list[str]:
    """Write the limits after a job, such as "8.5 (6.0)", for each of the machine's components."""
    limits = plan.limits_after(job)
    return [_limit_text(each, limits[each.name], work) for each in work.components]


def limits_key(plan: Plan, lists: Sequence[WorkList]) -> str:
    """Explain how to read the `limit_texts` of these lists."""
    limits = [
        (component, own[component.name], work)
        for work in lists
        for own in (plan.limits_after(job.name) for job in work.jobs)
        for component in work.components
    ]
    sentences = ["Stop and maintain at the limit or above."]
    if any(takes_opportunities(limit, work.components) for _, limit, work in limits):
        sentences.append("In brackets: from where to maintain if the machine stops anyway.")
    if not all(stops_before_failure(component, limit) for component, limit, _ in limits):
        sentences.append("A dash: stop only for a failure.")
    return " ".join(sentences)


def _first_stops(evaluation: Evaluation) -> list[FirstStop | None]:
    problem = evaluation.problem
    maintain_first = evaluation.plan.arrays(problem).maintain_first
    lengths = first_stop_lengths(problem, maintain_first).tolist()
    ends = first_stop_ends(problem, maintain_first).tolist()
    stops = []
    for machine, (length, end) in enumerate(zip(lengths, ends, strict=True)):
        names = [component.name for component in problem.components_on(machine)]
        replace = [name for name in names if name in problem.past.failed]
        working = [name for name in names if name not in replace]
        maintain = [name for name in working if name in evaluation.maintain_first]
        stops.append(FirstStop(replace, maintain, length, end) if replace or maintain else None)
    return stops


def _limit_text(component: Component, limit: Thresholds, work: WorkList) -> str:
    decimals = max(0, 2 - floor(log10(component.end_of_life)))  # three digits of the failure level
    text = f"{limit.preventive:.{decimals}f}" if stops_before_failure(component, limit) else "-"
    if takes_opportunities(limit, work.components):
        text += f" ({limit.opportunistic:.{decimals}f})"
    return text


def _machine_form(evaluation: Evaluation, work: WorkList) -> WorkForm:
    problem = evaluation.problem
    names = [component.name for component in work.components]
    is_wanted = {
        "#": True,
        "job": True,
        "machine": work.machine is not None,
        "planned start": True,
        "planned end": True,
        "due": any(job.due is not None for job in work.jobs),
        "setup": any(job.setup for job in work.jobs),
    }
    header = [key for key, wanted in is_wanted.items() if wanted]
    limit_headers = [f"limit: {name}" for name in names]
    header += limit_headers
    rows = [] if work.first_stop is None else [_stop_cells(problem, work.first_stop)]
    for number, job in enumerate(work.jobs, 1):
        limits = zip(limit_headers, limit_texts(evaluation.plan, work, job.name), strict=True)
        rows.append(_job_cells(problem, number, job) | dict(limits))
    rows = [row | {"machine": work.machine} for row in rows]
    return WorkForm(
        machine=work.machine or (problem.machines[0].name if problem.machines else None),
        times_note=_times_note(problem, problem.shop.has_setups) + _outage_note(problem, work),
        limits_note=_limits_note(evaluation, work) if names else "",
        blanks_note=_blanks_note(problem, work),
        header=header,
        rows=[[row.get(key) for key in header] for row in rows],
        blanks=[*TIME_BLANKS, *names, "maintained"],
    )


def _away_form(problem: Problem, jobs: Sequence[ScheduledJob]) -> WorkForm:
    header = ["#", "job", "planned start", "planned end"]
    header += ["due"] if any(job.due is not None for job in jobs) else []
    rows = [_job_cells(problem, number, job) for number, job in enumerate(jobs, 1)]
    return WorkForm(
        machine="Away",
        times_note=_times_note(problem, has_setups=False),
        limits_note="",
        blanks_note=(
            "These steps take no machine. Each starts when its pieces leave, and ends when they "
            f'are back. Write the {_when(problem)} of those under "started" and "finished".'
        ),
        header=header,
        rows=[[row.get(key) for key in header] for row in rows],
        blanks=TIME_BLANKS,
    )


def _stop_cells(problem: Problem, stop: FirstStop) -> dict[str, Cell]:
    """Return the first stop's row. It names no job, so it is read back as a row between jobs."""
    return {
        "planned start": on_the_wall(problem, problem.past.now),
        "planned end": on_the_wall(problem, stop.ends),
        **{f"limit: {name}": "replace first" for name in stop.replace},
        **{f"limit: {name}": "maintain first" for name in stop.maintain},
    }


def _job_cells(problem: Problem, number: int, job: ScheduledJob) -> dict[str, Cell]:
    takes_machine = problem.jobs[problem.job_index[job.name]].takes_machine
    start: Cell = on_the_wall(problem, likely_start(job))
    if problem.past.is_under_way(job.name):
        start = "running" if takes_machine else "away"
    end = leaves_machine(job) if takes_machine else likely_completion(job)
    return {
        "#": number,
        "job": job.name,
        "planned start": start,
        "planned end": on_the_wall(problem, end),
        "due": on_the_wall(problem, job.due),
        "setup": job.setup or None,
    }


def _times_note(problem: Problem, has_setups: bool) -> str:
    now = problem.calendar_time(problem.past.now)
    unit = problem.time_unit
    if now is None or problem.timeline is None:
        return f"From time {problem.past.now:g}{f', in {unit}' if unit else ''}."
    clock = problem.timeline.clock_name
    note = f"From {now:%a %d %b %Y %H:%M}{f', on the clock of {clock}' if clock else ''}."
    return f"{note} Setups are in {unit}." if has_setups else note


def _outage_note(problem: Problem, work: WorkList) -> str:
    until = on_the_wall(problem, problem.past.down.get(work.machine or problem.shop.names[0]))
    if until is None:
        return ""
    when = f"{until:%a %d %b %H:%M}" if isinstance(until, datetime) else f"time {until:g}"
    return f" The machine is down until {when}."


def _when(problem: Problem) -> str:
    return "date and time" if problem.timeline else "time"


def _limits_note(evaluation: Evaluation, work: WorkList) -> str:
    failures = ", ".join(f"{each.name} at {each.end_of_life:g}" for each in work.components)
    return f"{limits_key(evaluation.plan, [work])} Replace {failures}."


def _blanks_note(problem: Problem, work: WorkList) -> str:
    times = (
        f'When a job starts, write the {_when(problem)} under "started". When it ends, do so '
        'under "finished", or just write an x there.'
    )
    readings = (
        'Then write each component\'s reading, taken before any maintenance, or "failed". '
        'Under "maintained", name any that you maintained.'
    )
    return f"{times} {readings}" if work.components else times
