"""Where the shop stands: the jobs left, and the wear just measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pydantic import Field

from hybridopt.errors import InputError, listed, suggest
from hybridopt.problem import Job, Problem
from hybridopt.problem.base import Frozen, Name, NonNegative


class _Report(Frozen):
    done: Sequence[Name] = ()
    wear: Mapping[Name, NonNegative] = Field(default_factory=dict)
    now: NonNegative | None = None


@dataclass(frozen=True)
class Situation:
    rest: Problem
    """The remaining jobs, timed from now, on the machine as measured; failed parts count as new."""
    failed: list[bool]
    waiting_job: Job | None
    """The job just run, if a stop now would still delay its completion."""
    notes: list[str]

    def names(self, chosen: Sequence[bool]) -> tuple[str, ...]:
        return tuple(
            part.name for part, yes in zip(self.rest.components, chosen, strict=True) if yes
        )


def situation_of(
    problem: Problem, done: Sequence[str], wear: Mapping[str, float], now: float | None
) -> Situation:
    report = _Report(done=done, wear=wear, now=now)
    finished, notes = _finished_jobs(problem, report.done), []
    measured = _measured_wear(problem, report.wear, is_stale=bool(finished))
    if (now := report.now) is None:
        now = sum(job.duration for job in finished)
        if finished and (problem.weights.tardiness or problem.arrays.release.any()):
            notes.append(
                f"The time now is taken as {now:g}, the running time of the jobs done. "
                "If the machine has stopped or waited, give the real time with --now."
            )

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
    if problem.weights.tardiness and all(job.due is None for job in jobs):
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
    parts = [part.replace(opportunity_penalty=0) for part in parts]
    waits = finished and problem.stop_delays_own_job
    # Advice is free to maintain anything, so it is not held to the model's strategy either.
    maintenance = problem.maintenance.replace(strategy="opportunistic")
    rest = problem.replace(jobs=jobs, components=parts, maintenance=maintenance)
    return Situation(rest, failed, from_now(finished[-1]) if waits else None, notes)


def _finished_jobs(problem: Problem, done: Sequence[str]) -> list[Job]:
    seen: dict[str, Job] = {}
    for name in done:
        if name not in problem.job_index:
            raise InputError(f"done: there is no job {name!r}. {suggest(name, problem.job_index)}")
        if name in seen:
            raise InputError(f"done: {name!r} is listed twice. List each job once.")
        seen[name] = problem.jobs[problem.job_index[name]]
    for job in seen.values():
        if skipped := [name for name in job.after if name not in seen]:
            raise InputError(f"done: {job.name!r} runs after {listed(skipped)}. List that too.")
    return list(seen.values())


def _measured_wear(problem: Problem, wear: Mapping[str, float], is_stale: bool) -> list[float]:
    names = [part.name for part in problem.components]
    for name in wear:
        if name not in names:
            raise InputError(f"wear: there is no component {name!r}. {suggest(name, names)}")
    if is_stale and (unread := [name for name in names if name not in wear]):
        raise InputError(
            f"wear: jobs have run, so a reading is needed for {listed(unread)}. "
            f"Give it as --wear {unread[0]}=LEVEL."
        )
    return [wear.get(part.name, part.initial) for part in problem.components]
