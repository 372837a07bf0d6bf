"""Where the shop stands: the jobs left, and the wear just measured."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
from pydantic import Field

from hybridopt.capabilities import is_shop
from hybridopt.errors import InputError, listed, suggest
from hybridopt.policy.history import history_of
from hybridopt.problem import Bools, Floats, Job, Machine, Plan, PlanArrays, Problem
from hybridopt.problem.base import Frozen, Name, NonNegative
from hybridopt.rules.maintenance import Action, first_actions, inspect, longest_action
from hybridopt.rules.money import stop_money


class StopsNow(NamedTuple):
    lengths: Floats
    ends: Floats
    """[machine]."""
    money: float


class _Report(Frozen):
    done: Sequence[Name] = ()
    wear: Mapping[Name, NonNegative] = Field(default_factory=dict)
    now: NonNegative | None = None


@dataclass(frozen=True)
class Situation:
    rest: Problem
    """The remaining jobs, timed from now, with the wear as measured; failed parts count as new."""
    failed: list[bool]
    last_jobs: Mapping[int, Job]
    """By machine: the job that it ran last, timed from now."""
    last_machine: int | None
    """That of the job just run."""
    measured: Floats
    """[component]: the wear as read, failed parts included."""
    notes: list[str]

    def stops(self, maintained: Bools) -> StopsNow:
        """Those in which these components are maintained, and the failed ones replaced."""
        actions = (
            np.where(self.failed, Action.CORRECTIVE, first_actions(maintained).T).astype(np.int8).T
        )
        lengths, ends, money = np.zeros((3, len(self.rest.shop.index)))
        for machine, numbers in enumerate(self.rest.shop.parts):
            parts, own = self.rest.parts_on(machine), actions[numbers]
            length = longest_action(parts, own)
            lengths[machine] = length[0]
            ends[machine] = self.rest.shop.crew_time[machine].after(np.zeros(1), length)[0]
            money[machine] = np.sum(
                stop_money(self.rest.costs, parts, own, length).besides_lateness
            )
        return StopsNow(lengths, ends, float(money.sum()))

    @cached_property
    def after_replacing(self) -> Problem:
        """The rest, in which no machine does anything until its failed parts have been replaced."""
        rest, waits = self.rest, self.stops(np.zeros(len(self.failed), bool)).ends.tolist()
        if not is_shop(rest):
            return rest.replace(
                jobs=[job.replace(release=max(job.release, *waits)) for job in rest.jobs]
            )
        machines = [
            machine.replace(available=max(machine.available, wait))
            for machine, wait in zip(rest.machines, waits, strict=True)
        ]
        return rest.replace(machines=machines)

    def cost_to_waiting_job(self, ends: Floats) -> float:
        """What stops that end at `ends[machine]` add to the cost of the job just run."""
        if self.last_machine is None or not self.rest.stop_delays_own_job:
            return 0.0
        job, stop = self.last_jobs[self.last_machine], float(ends[self.last_machine])
        weights = self.rest.weights
        later = 0.0 if job.due is None else max(0.0, stop - max(job.due, 0))
        return job.weight * (weights.completion * stop + weights.tardiness * later)

    def remainder(self, plan: Plan) -> Plan:
        """The plan without the jobs that are done."""
        remaining = self.rest.job_index
        return plan.replace(
            sequence=[job for job in plan.sequence if job in remaining],
            limits={job: own for job, own in plan.limits.items() if job in remaining},
            machines={job: name for job, name in plan.machines.items() if job in remaining},
        )

    def continuation(self, plan: Plan) -> PlanArrays:
        """What the plan itself does from here: at this inspection, and at the later ones."""
        arrays = self.remainder(plan).arrays(self.rest)
        chosen = arrays.maintain_first.copy()
        for machine, job in self.last_jobs.items():
            own = self.rest.shop.parts[machine]
            here = plan.replace(thresholds=plan.limits_after(job.name)).levels(self.rest)
            actions = inspect(self.rest.parts_on(machine), self.measured[own, None], here[own])
            chosen[own] = actions[:, 0] != Action.NONE
        return arrays._replace(maintain_first=chosen & ~np.array(self.failed))

    def next_job(self, plan: PlanArrays) -> str:
        """On the machine that has just run, if it has more to do; or else on any."""
        own = plan.order[plan.machines[plan.order] == self.last_machine]
        return self.rest.jobs[own[0] if len(own) else plan.order[0]].name

    def names(self, chosen: Sequence[bool]) -> tuple[str, ...]:
        return tuple(
            part.name for part, yes in zip(self.rest.components, chosen, strict=True) if yes
        )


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
