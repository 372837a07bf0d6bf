"""A machine's work list as a form to print. Filled in, it is read back as progress."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from hybridopt.evaluation.result import Evaluation, ScheduledJob
from hybridopt.files.plans.work_lists import (
    FirstStop,
    WorkList,
    jobs_away,
    leaves_machine,
    likely_completion,
    likely_start,
    limit_texts,
    limits_key,
    work_lists,
)
from hybridopt.model import Problem

Cell = str | int | float | datetime | None

TIME_BLANKS = ("started", "finished")
_AWAY = "Away"


class WorkForm(NamedTuple):
    machine: str | None
    """None if the model names none."""
    times_note: str
    limits_note: str
    """Empty if nothing wears."""
    blanks_note: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    blanks: Sequence[str]
    """The headers of the empty columns that follow."""

    @property
    def title(self) -> str:
        return "Work list" if self.machine is None else f"Work list: {self.machine}"


def work_forms(evaluation: Evaluation) -> list[WorkForm]:
    return [_form(evaluation, work) for work in work_lists(evaluation)]


def away_form(evaluation: Evaluation) -> WorkForm | None:
    """List the jobs that take no machine, if there are any, in the order in which they leave."""
    problem, jobs = evaluation.problem, jobs_away(evaluation)
    if not jobs:
        return None
    header = ["#", "job", "planned start", "planned end"]
    header += ["due"] if any(job.due is not None for job in jobs) else []
    rows = [_job_cells(problem, number, job) for number, job in enumerate(jobs, 1)]
    return WorkForm(
        machine=_AWAY,
        times_note=_times_note(problem, has_setups=False),
        limits_note="",
        blanks_note=(
            "These steps take no machine. Each starts when its parts leave, and ends when they are "
            f'back. Write the {_when(problem)} of those under "started" and "finished".'
        ),
        header=header,
        rows=[[row.get(key) for key in header] for row in rows],
        blanks=TIME_BLANKS,
    )


def on_the_wall(problem: Problem, time: float | None) -> float | datetime | None:
    """As the shop's clock shows it, if the model has a calendar."""
    moment = None if time is None else problem.calendar_time(time)
    return time if moment is None else moment.replace(tzinfo=None)


def _form(evaluation: Evaluation, work: WorkList) -> WorkForm:
    problem, names = evaluation.problem, [component.name for component in work.components]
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
    header += [_limit_header(name) for name in names]
    rows = [] if work.first_stop is None else [_stop_cells(problem, work.first_stop)]
    for number, job in enumerate(work.jobs, 1):
        limits = zip(names, limit_texts(evaluation.plan, work, job.name), strict=True)
        cells = _job_cells(problem, number, job)
        rows.append(cells | {_limit_header(name): text for name, text in limits})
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


def _limit_header(component: str) -> str:
    return f"limit: {component}"


def _stop_cells(problem: Problem, stop: FirstStop) -> dict[str, Cell]:
    """It has no job, which is how a reader knows it."""
    cells: dict[str, Cell] = {
        "planned start": on_the_wall(problem, problem.past.now),
        "planned end": on_the_wall(problem, stop.ends),
    }
    cells |= {_limit_header(name): "replace first" for name in stop.replace}
    cells |= {_limit_header(name): "maintain first" for name in stop.maintain}
    return cells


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
    now, unit = problem.calendar_time(problem.past.now), problem.time_unit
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
    failures = ", ".join(
        f"{component.name} at {component.end_of_life:g}" for component in work.components
    )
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
