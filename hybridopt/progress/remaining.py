"""The problem that is left: the jobs not yet done, from the state that the history implies."""

import logging
from collections.abc import Collection, Sequence

from hybridopt.errors import InputError
from hybridopt.problem import Job, Machine, Past, Problem
from hybridopt.progress.condition import Condition
from hybridopt.progress.history import Event
from hybridopt.progress.records import doubt_about

_log = logging.getLogger(__name__)

_ROUNDING = 1e-9


class AllDoneError(InputError):
    def __init__(self, *message: str) -> None:
        super().__init__("every job is done, so there is nothing left to plan. Add the next jobs.")


def remaining(
    problem: Problem,
    history: Sequence[Event],
    now: float | None = None,
    also_done: Collection[str] = (),
) -> Problem:
    """By default at the time of the last event. Those before the start leave the wear alone."""
    names = [*problem.past.done, *also_done, *(event.job.name for event in history if event.job)]
    done = dict.fromkeys(names)
    jobs = [_without(done, job) for job in problem.jobs if job.name not in done]
    if not jobs:
        raise AllDoneError
    events = [event for event in history if event.finished >= 0]
    now = _time_now(problem, events, now)
    conditions = conditions_after(problem, events)
    last_jobs = dict(problem.past.last_jobs)
    for event in events:
        if event.job is not None:
            last_jobs.pop(name := problem.shop.names[event.machine], None)
            last_jobs[name] = event.job
    past = Past(
        now=now,
        done=tuple(done),
        last_jobs=last_jobs,
        holds_last_job=_holds_last_job(problem, events, jobs, now),
        fresh=tuple(name for name, each in conditions.items() if each.is_fresh),
        failed=tuple(name for name, each in conditions.items() if each.has_failed),
    )
    return problem.replace(
        jobs=jobs,
        components=[each.component for each in conditions.values()],
        machines=[
            machine.replace(family=last_jobs.get(machine.name, machine).family)
            for machine in problem.machines or [Machine(name="M1")] * _changes_over(problem)
        ],
        past=past,
    )


def conditions_after(problem: Problem, events: Sequence[Event]) -> dict[str, Condition]:
    past, parts = problem.past, {part.name: part for part in problem.components}
    conditions = {
        name: Condition(part, name in past.failed, name in past.fresh)
        for name, part in parts.items()
    }
    doubts = {}
    for record, job, _, machine, duration, _ in events:
        for part in problem.parts_on(machine):
            if job is not None:
                conditions[part.name].run(duration * job.load_on(part.name))
        for name, reading in record.wear.items():
            conditions[name].read(reading)
            doubts[name] = doubt_about(parts[name], reading)
        for name in record.maintained:
            conditions[name].maintain()
        for name in record.replaced:
            conditions[name].replace()
    for doubt in filter(None, doubts.values()):
        _log.warning("The reading %s It is taken as a failure.", doubt)
    return conditions


def _changes_over(problem: Problem) -> bool:
    return bool(problem.setups.default or problem.setups.times)


def _without(done: Collection[str], job: Job) -> Job:
    waits_for = [name for name in job.after if name not in done]
    return job if len(waits_for) == len(job.after) else job.replace(after=waits_for)


def _time_now(problem: Problem, events: Sequence[Event], now: float | None) -> float:
    recorded = [event.record.finished or 0.0 for event in events]
    if now is None:
        took_time = (each for each in events if each.job or each.record.has_maintenance)
        by_machine = {event.machine: event.finished for event in took_time}
        return max([problem.past.now, *by_machine.values(), *recorded])
    if problem.start is not None and problem.calendar_time(now) is None:
        raise InputError(f"now: {now:g} is past the year 9999. Give the time since the start.")
    if now < max([problem.past.now, *recorded]) - _ROUNDING:
        raise InputError("now: this is before the last row of the progress. Give a later time.")
    return now


def _holds_last_job(
    problem: Problem, events: Sequence[Event], jobs: Sequence[Job], now: float
) -> bool:
    ran = [event for event in events if event.job is not None]
    if not ran:
        return problem.past.holds_last_job and now <= problem.past.now
    if ran[-1].record.has_maintenance:
        return False
    if now <= ran[-1].finished + _ROUNDING:
        return True
    # Stops may have delayed a job whose time is not known, but then the next would be waiting.
    return ran[-1].record.finished is None and any(job.release <= now for job in jobs)
