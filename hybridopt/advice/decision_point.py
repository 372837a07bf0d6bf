"""The shop's state at the moment of advice, and how the user's report brings it up to date."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import compress

import numpy as np
from pydantic import Field

from hybridopt.algorithms.replanning.carrying_over import carried_over
from hybridopt.errors import InputError, listed, suggest
from hybridopt.model import Floats, Plan, PlanArrays, Problem
from hybridopt.model.base import Frozen, Name, NonNegative
from hybridopt.model.component import mean_reading_now, steady_thresholds
from hybridopt.model.progress.history import history_of, machine_of
from hybridopt.model.progress.records import FAILED, Record
from hybridopt.model.progress.remaining import remaining
from hybridopt.model.remainder import with_only
from hybridopt.model.timeline import time_of
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.simulation.from_now import counted_from_now
from hybridopt.simulation.maintenance import Action, inspect


@dataclass(frozen=True)
class DecisionPoint:
    """The moment at which advice is given."""

    problem: Problem
    """What is left to do, in the model's own time."""
    rest: Problem
    """The same, timed from now. It has no strategy or penalty, as advice may maintain anything."""
    notes: list[str]
    machine: int | None
    """The machine that the advice is about: by default, that of the job just run."""

    @classmethod
    def of(cls, problem: Problem, machine: str | None = None) -> "DecisionPoint":
        components = [component.replace(opportunity_penalty=0) for component in problem.components]
        maintenance = problem.maintenance.replace(strategy="opportunistic", lookahead=False)
        rest = counted_from_now(problem).replace(components=components, maintenance=maintenance)
        name = machine or next(reversed(list(rest.past.last_jobs)), "")
        return cls(problem, rest, _assumptions(problem), rest.shop.index.get(name))

    def cost_to_waiting_job(self, ends: Floats) -> float:
        """Return what stops that end at `ends[machine]` add to the cost of the job just run."""
        past, weights = self.rest.past, self.rest.weights
        if not past.holds_last_job:
            return 0.0
        machine, job = list(past.last_jobs.items())[-1]
        delay = self.rest.completion.leaves(0.0, float(ends[self.rest.shop.index[machine]]))
        later = 0.0 if job.due is None else max(0.0, delay - max(job.due, 0))
        return job.weight * (weights.completion * delay + weights.tardiness * later)

    def following(self, plan: Plan) -> tuple[Sequencing, PlanArrays | None]:
        """Return the plan's order for the jobs that are left, and its maintenance if it has any."""
        rest = self.rest
        carried = carried_over(rest, plan)
        if carried.added:
            self.notes.append(
                f"The plan lacks {listed(carried.added)}, so that was slotted in by due date. "
                "To place it well, solve with `start`."
            )
        kept = Sequencing(carried.plan.order(rest), carried.plan.assignment(rest))
        if not (plan.thresholds and rest.components):
            return kept, None
        whole = carried.plan.replace(
            sequence=[*carried.done, *carried.plan.sequence],
            limits={**plan.limits, **carried.plan.limits},
        )
        return kept, self.continuation(whole, self.problem.maintenance.strategy)

    def continuation(self, plan: Plan, strategy: str = "opportunistic") -> PlanArrays:
        """Return what the plan does from here: at the inspections now, and at the later ones.

        The plan must have every job that is left. If it lacks a machine's last job, it was made
        after that job's inspection, and has decided that one already.
        """
        maintenance = self.rest.maintenance.replace(strategy=strategy)
        rest = self.rest.replace(maintenance=maintenance)
        arrays = with_only(plan, rest.job_index).arrays(rest)
        chosen = arrays.maintain_first.copy()
        wear = [component.degradation.mean_wear_now() for component in rest.components]
        # A failure stops the machine, which is an opportunity for its other components.
        wear_read = np.where(rest.has_failed, np.inf, wear)[:, None]
        for name, job in rest.past.last_jobs.items():
            if job.name not in plan.sequence:
                continue
            machine = rest.shop.index[name]
            own, components = rest.shop.components[machine], rest.components_on(machine)
            readings = plan.replace(thresholds=plan.limits_after(job.name)).threshold_array(rest)
            limits = steady_thresholds(rest.components, readings)[own]
            chosen[own] |= inspect(components, wear_read[own], limits)[:, 0] != Action.NONE
        is_fresh = [component.name in rest.past.fresh for component in rest.components]
        chosen &= rest.may_maintain_first & ~rest.has_failed & ~np.array(is_fresh)
        return arrays._replace(maintain_first=chosen)

    def next_job(self, plan: PlanArrays) -> str:
        """Name the job to start next: on the machine in question, or else on any."""
        rest, machines = self.rest, plan.machines[plan.order]
        is_to_start = np.array([rest.jobs[job].name not in rest.past.running for job in plan.order])
        is_to_start &= machines != rest.shop.outside
        choices = (plan.order[is_to_start & (machines == self.machine)], plan.order[is_to_start])
        return rest.jobs[np.concatenate([*choices, plan.order])[0]].name

    def names(self, chosen: Sequence[bool]) -> tuple[str, ...]:
        """Name the components for which `chosen` is true."""
        return tuple(component.name for component in compress(self.rest.components, chosen))


def _assumptions(problem: Problem) -> list[str]:
    notes = []
    if any(component.opportunity_penalty for component in problem.components):
        notes.append(
            "Advice has no thresholds, so it carries no opportunity penalty. To compare it with a "
            "plan, solve with components.opportunity_penalty set to 0."
        )
    if problem.past.last_jobs and problem.shop.has_several:
        notes.append("A machine is taken to be free, unless a job is recorded as started on it.")
    if problem.parts_differ:
        notes.append("The own pace of each part with a variation is taken as unknown.")
    estimates = [
        f"{component.name} {mean_reading_now(component):.3g}"
        for component in problem.components
        if component.unmeasured
    ]
    if estimates:
        notes.append(f"Carried on from the last reading, wear is about: {', '.join(estimates)}.")
    return notes


class _Observations(Frozen):
    done: Sequence[Name] = ()
    wear: Mapping[Name, NonNegative] = Field(default_factory=dict)
    now: NonNegative | None = None


def updated_state(
    problem: Problem,
    done: Sequence[str],
    wear: Mapping[str, float],
    now: float | datetime | None,
    plan: Plan | None = None,
) -> Problem:
    """Return what is left after these jobs and readings. The plan says where the jobs have run."""
    if isinstance(now, datetime):
        now = max(time_of("now", now, problem.timeline), 0.0)
    failure = {component.name: component.end_of_life for component in problem.components}
    wear = {
        name: failure.get(name, 0) if level == FAILED else level for name, level in wear.items()
    }
    seen = _Observations(done=[done] if isinstance(done, str) else done, wear=wear, now=now)
    if seen == _Observations():
        return problem
    check_components(problem, seen.wear, "wear")
    records = _records(problem, seen.done, plan)
    history = history_of(problem, [*records, Record(wear=seen.wear)])
    _check_readings(problem, seen.wear, {event.machine for event in history[:-1]})
    return remaining(problem, history, seen.now)


def _records(problem: Problem, done: Sequence[str], plan: Plan | None) -> list[Record]:
    records: dict[str, Record] = {}
    for name in done:
        if name in problem.past.done:
            continue
        if name not in problem.job_index:
            raise InputError(f"done: there is no job {name!r}. {suggest(name, problem.job_index)}")
        if name in records:
            raise InputError(f"done: {name!r} is listed twice. List each job once.")
        planned = None if plan is None else plan.machines.get(name)
        if name in problem.past.running:
            planned = problem.past.running[name].machine
        records[name] = Record(name, machine=planned if planned in problem.shop.index else None)
        job = problem.jobs[problem.job_index[name]]
        if job.takes_machine and machine_of(problem, records[name], job) is None:
            raise InputError(
                f"done: {name!r} can run on several machines. Give the plan that says where it "
                "did, with `plan`."
            )
    return list(records.values())


def check_components(problem: Problem, names: Iterable[str], place: str) -> None:
    """Raise `InputError`, with `place` as its prefix, if a name is not a component's."""
    known = [component.name for component in problem.components]
    for name in names:
        if name not in known:
            raise InputError(f"{place}: there is no component {name!r}. {suggest(name, known)}")


def _check_readings(problem: Problem, wear: Mapping[str, float], used: Iterable[int]) -> None:
    """Require new readings where jobs have run: a list of jobs does not say what was maintained."""
    stale = (component.name for machine in used for component in problem.components_on(machine))
    if unread := [name for name in stale if name not in wear]:
        raise InputError(
            f"wear: jobs have run, so a reading is needed for {listed(unread)}. "
            f"Give it as `wear` {unread[0]}=LEVEL, or keep a progress table."
        )
