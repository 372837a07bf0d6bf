"""Where the shop stands: the jobs left, and the wear just measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pydantic import Field

from hybridopt.errors import InputError, listed, suggest
from hybridopt.problem import Floats, Job, Plan, PlanArrays, Problem
from hybridopt.problem.base import Frozen, Name, NonNegative
from hybridopt.rules.maintenance import Action, inspect, longest_action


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
    last_job: str | None
    measured: Floats
    """[component]: the wear as read, failed parts included."""
    notes: list[str]

    @property
    def replacing_time(self) -> float:
        actions = np.where(self.failed, Action.CORRECTIVE, Action.NONE).astype(np.int8)
        return float(longest_action(self.rest.components, actions[:, None])[0])

    @cached_property
    def after_replacing(self) -> Problem:
        """The rest, in which no job starts until the failed parts have been replaced."""
        wait = self.replacing_time
        jobs = [job.replace(release=max(job.release, wait)) for job in self.rest.jobs]
        return self.rest.replace(jobs=jobs)

    def cost_to_waiting_job(self, stop: float) -> float:
        """What a stop of this length now adds to the cost of the job just run."""
        if self.waiting_job is None:
            return 0.0
        weights, due = self.rest.weights, self.waiting_job.due
        later = 0.0 if due is None else max(0.0, stop - max(due, 0))
        return self.waiting_job.weight * (weights.completion * stop + weights.tardiness * later)

    def continuation(self, plan: Plan) -> PlanArrays:
        """What the plan itself does from here: at this inspection, and at the later ones."""
        remaining, parts = self.rest.job_index, self.rest.components
        limits = {job: own for job, own in plan.limits.items() if job in remaining}
        sequence = [job for job in plan.sequence if job in remaining]
        arrays = plan.replace(sequence=sequence, limits=limits).arrays(self.rest)
        chosen = arrays.maintain_first
        if self.last_job is not None:
            here = plan.replace(thresholds=plan.limits_after(self.last_job)).levels(self.rest)
            chosen = inspect(parts, self.measured[:, None], here)[:, 0] != Action.NONE
        return arrays._replace(maintain_first=chosen & ~np.array(self.failed))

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
        now = sum(job.least_duration for job in finished)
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
    maintenance = problem.maintenance.replace(strategy="opportunistic", lookahead=False)
    rest = problem.replace(jobs=jobs, components=parts, maintenance=maintenance)
    waiting_job = from_now(finished[-1]) if waits else None
    last_job = finished[-1].name if finished else None
    return Situation(rest, failed, waiting_job, last_job, np.array(measured), notes)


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
