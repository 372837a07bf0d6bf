"""From what a planner reports to the situation that advice starts from."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime

import numpy as np
from pydantic import Field

from hybridopt.errors import InputError, listed, suggest
from hybridopt.policy.history import history_of
from hybridopt.policy.situation import Situation
from hybridopt.problem import Job, Machine, Plan, Problem
from hybridopt.problem.base import Frozen, Name, NonNegative


class _Report(Frozen):
    done: Sequence[Name] = ()
    wear: Mapping[Name, NonNegative] = Field(default_factory=dict)
    now: NonNegative | None = None


def situation_of(
    problem: Problem,
    done: Sequence[str],
    wear: Mapping[str, float],
    now: float | None,
    plan: Plan | None = None,
) -> Situation:
    """The plan, if any, says where the jobs that are done have run."""
    report = _Report(done=done, wear=wear, now=now)
    past, notes = history_of(problem, report.done, plan), []
    measured = _measured_wear(problem, report.wear, stale_machines=past.last_jobs.keys())
    if (now := report.now) is None:
        now = past.running_time
        if past.last_jobs and _time_matters(problem):
            notes.append(
                f"The time now is taken as {now:g}, the running time of the jobs done. "
                "If the machine has stopped or waited, give the real time with --now."
            )
    if past.last_jobs and problem.shop.has_several:
        notes.append("Every machine is taken to be free now, with no job half done.")

    def from_now(job: Job) -> Job:
        return job.replace(
            due=None if job.due is None else job.due - now,
            release=max(job.release - now, 0),
            after=[name for name in job.after if name not in names_done],
        )

    names_done = set(report.done)
    jobs = [from_now(job) for job in problem.jobs if job.name not in names_done]
    if not jobs:
        raise InputError("done: every job is done, so there is nothing left to plan.")
    if problem.weights.needs_due_dates and all(job.due is None for job in jobs):
        jobs[0] = jobs[0].replace(due=1e12)  # Nothing can be late, but the objective needs a date.
    failed = [
        level >= part.failure for part, level in zip(problem.components, measured, strict=True)
    ]
    parts = [
        part.replace(initial=0 if gone else level)
        for part, level, gone in zip(problem.components, measured, failed, strict=True)
    ]
    if any(part.opportunity_penalty for part in parts):
        notes.append(
            "Advice has no thresholds, so it carries no opportunity penalty. To compare it with a "
            "plan, solve with --set components.opportunity_penalty=0."
        )
    if problem.parts_differ:
        notes.append(
            "One reading does not tell a fast part from a slow one, so the own pace of each part "
            "with a variation is taken as unknown."
        )
    rest = problem.replace(
        jobs=jobs,
        components=[part.replace(opportunity_penalty=0) for part in parts],
        # Advice is free to maintain anything, so it is not held to the model's strategy either.
        maintenance=problem.maintenance.replace(strategy="opportunistic", lookahead=False),
        machines=_machines_now(problem, past.last_jobs, now),
        start=_start_now(problem, now),
    )
    last_jobs = {machine: from_now(job) for machine, job in past.last_jobs.items()}
    return Situation(rest, failed, last_jobs, past.last_machine, np.array(measured), notes)


def _time_matters(problem: Problem) -> bool:
    return bool(
        problem.weights.tardiness or problem.arrays.release.any() or problem.shop.ever_closes
    )


def _machines_now(problem: Problem, last_jobs: Mapping[int, Job], now: float) -> list[Machine]:
    return [
        machine.replace(
            family=last_jobs.get(number, machine).family, available=max(machine.available - now, 0)
        )
        for number, machine in enumerate(problem.machines or [Machine()])
    ]


def _start_now(problem: Problem, now: float) -> datetime | None:
    if problem.start is not None and (moment := problem.calendar_time(now)) is None:
        raise InputError(f"now: {now:g} is past the year 9999. Give the time since the start.")
    return None if problem.start is None else moment


def _measured_wear(
    problem: Problem, wear: Mapping[str, float], stale_machines: Collection[int]
) -> list[float]:
    names = [part.name for part in problem.components]
    for name in wear:
        if name not in names:
            raise InputError(f"wear: there is no component {name!r}. {suggest(name, names)}")
    stale = (part.name for machine in stale_machines for part in problem.parts_on(machine))
    if unread := [name for name in stale if name not in wear]:
        raise InputError(
            f"wear: jobs have run, so a reading is needed for {listed(unread)}. "
            f"Give it as --wear {unread[0]}=LEVEL."
        )
    return [wear.get(part.name, part.initial) for part in problem.components]
