"""The problem that is left: the jobs not yet done, from the state that the history implies.

A setup begins when its machine is free, which may have been some time ago. No row records it, so
it is taken as begun for any next job that fits the facts: one that would not have started by now.
"""

from collections.abc import Collection, Mapping, Sequence
from graphlib import TopologicalSorter

import numpy as np

from hybridopt.errors import InputError
from hybridopt.model import Component, Floats, HeadStart, Job, Machine, Problem, ShopState
from hybridopt.model.progress.history import Event, back_from_outside
from hybridopt.model.progress.records import doubt_about
from hybridopt.model.progress.underway import Underway
from hybridopt.notices import warn

_ROUNDING = 1e-9


class AllDoneError(InputError):
    """There are no jobs left to plan."""

    def __init__(self, *message: str) -> None:
        super().__init__("every job is done, so there is nothing left to plan. Add the next jobs.")


def remaining(
    problem: Problem,
    history: Sequence[Event],
    now: float | None = None,
    also_done: Collection[str] = (),
    follows: Mapping[str, Sequence[str]] | None = None,
) -> Problem:
    """Return the problem that is left at `now`, which is by default the time of the last event.

    Events before the start leave the wear alone. `follows` gives each job's predecessors among
    `also_done`, which the problem no longer has.
    """
    finished = {event.job.name: event for event in history if event.job and event.ends_job}
    begun = [event.job.name for event in history if event.job]
    back = back_from_outside({job.name: job for job in problem.jobs}, begun)
    done = dict.fromkeys([*problem.past.done, *also_done, *finished, *back])
    if all(job.name in done for job in problem.jobs):
        raise AllDoneError
    now = _time_now(problem, _since_start(history), now)
    underway = Underway(problem, history, done, now)
    events = _since_start(underway.events)
    jobs, ready = _jobs_left(problem, done, finished, follows or {}, underway, now)
    conditions = _conditions_after(problem, events)
    past = ShopState(
        now=now,
        done=tuple(done),
        last_jobs=_last_jobs(problem, events),
        holds_last_job=_holds_last_job(problem, events, jobs, now),
        fresh=tuple(name for name, each in conditions.items() if each.is_fresh),
        failed=tuple(name for name, each in conditions.items() if each.has_failed),
        running=underway.running,
        down=underway.down,
    )
    left = problem.replace(
        jobs=jobs,
        components=[each.component for each in conditions.values()],
        machines=_machines_now(problem, events, past),
        past=past,
    )
    if left.shop.has_setups and (found := _head_starts(problem, left, events, ready)):
        return left.replace(past=past.replace(head_starts=found))
    return left


class _Condition:
    """A component's last reading and its running time since, followed from event to event."""

    def __init__(self, component: Component, has_failed: bool, is_fresh: bool) -> None:
        self._component = component
        self._reading, self._unmeasured = component.initial, list(component.unmeasured)
        self.has_failed, self.is_fresh = has_failed, is_fresh

    def run(self, running_time: float) -> None:
        self.has_failed = self.is_fresh = False  # A part that had failed must have been replaced.
        if self._unmeasured:
            self._unmeasured[-1] += running_time
        elif running_time:
            self._unmeasured = [running_time]

    def read(self, reading: float) -> None:
        self.has_failed = bool(self._component.degradation.has_failed(reading))
        self._reading = 0.0 if self.has_failed else reading
        self._unmeasured = []

    def replace(self) -> None:
        self.read(0.0)
        self.is_fresh = True

    def maintain(self) -> None:
        least, most = self._component.repair
        if not most or not (self._reading or self._unmeasured):
            self.replace()
        elif least == most and not self._unmeasured:
            degradation = self.component.degradation
            self.read(float(degradation.to_readings(most * degradation.mean_wear_now())))
        else:
            self._unmeasured = [*(self._unmeasured or [0.0]), 0.0]
        self.is_fresh = True

    @property
    def component(self) -> Component:
        return self._component.replace(initial=self._reading, unmeasured=self._unmeasured)


def _conditions_after(problem: Problem, events: Sequence[Event]) -> dict[str, _Condition]:
    past, components = problem.past, {component.name: component for component in problem.components}
    conditions = {
        name: _Condition(component, name in past.failed, name in past.fresh)
        for name, component in components.items()
    }
    doubts = {}
    for record, job, _, machine, duration, _ in events:
        for component in problem.components_on(machine):
            # A job that is seen to start or to finish shows that a failed part was replaced.
            goes_on = record.is_running and duration > 0
            if job is not None and not (goes_on and conditions[component.name].has_failed):
                conditions[component.name].run(duration * job.load_on(component.name))
        for name, reading in record.wear.items():
            conditions[name].read(reading)
            doubts[name] = doubt_about(components[name], reading)
        for name in record.maintained:
            conditions[name].maintain()
        for name in record.replaced:
            conditions[name].replace()
    for doubt in filter(None, doubts.values()):
        warn("The reading %s It is taken as a failure.", doubt)
    return conditions


def _since_start(events: Sequence[Event]) -> list[Event]:
    return [event for event in events if event.finished >= 0]


def _jobs_left(
    problem: Problem,
    done: Collection[str],
    finished: Mapping[str, Event],
    follows: Mapping[str, Sequence[str]],
    underway: Underway,
    now: float,
) -> tuple[list[Job], dict[str, float]]:
    """List the jobs that remain, and when each was or will be free of those that are done."""
    waits_for = _unfinished_predecessors(problem, done, underway.jobs)
    jobs, ready = [], {}
    for job in problem.jobs:
        if job.name in done:
            continue
        earlier = (*job.after, *follows.get(job.name, ()))
        completions = (finished[name].completion for name in earlier if name in finished)
        ready[job.name] = max([job.release, *completions])
        release = ready[job.name] if ready[job.name] > now else job.release
        if job.name in underway.jobs:
            job = underway.jobs[job.name]
        elif (release, waits_for[job.name]) != (job.release, job.after):
            job = job.replace(release=release, after=waits_for[job.name])
        jobs.append(job)
    return jobs, ready


def _unfinished_predecessors(
    problem: Problem, done: Collection[str], started: Collection[str]
) -> dict[str, tuple[str, ...]]:
    """Find what each job waits for. One that ran out of order passes on what it skipped."""
    after = {job.name: job.after for job in problem.jobs if job.after}
    waits_for: dict[str, tuple[str, ...]] = dict.fromkeys(problem.job_index, ())
    for name in TopologicalSorter(after).static_order():
        names: list[str] = []
        for earlier in after.get(name, ()):
            names += [] if earlier in done else [earlier]
            names += waits_for[earlier] if earlier in done or earlier in started else ()
        waits_for[name] = tuple(dict.fromkeys(names))
    return waits_for


def _last_jobs(problem: Problem, events: Sequence[Event]) -> dict[str, Job]:
    last_jobs, names = dict(problem.past.last_jobs), problem.shop.names
    for event in events:
        if event.job is not None and event.job.takes_machine and event.ends_job:
            last_jobs.pop(names[event.machine], None)
            last_jobs[names[event.machine]] = event.job
    return last_jobs


def _machines_now(problem: Problem, events: Sequence[Event], past: ShopState) -> list[Machine]:
    """Set each machine up for the last job that it began, and hold it while it is down."""
    needs_a_machine = problem.shop.has_setups or past.down
    machines = list(problem.machines or ([Machine(name="M1")] if needs_a_machine else []))
    families = {event.machine: event.job.family for event in events if event.job is not None}
    for number, machine in enumerate(machines):
        family, available = families.get(number, machine.family), machine.available
        if machine.name in past.down:
            available = max(available, past.down[machine.name])
        elif machine.name in past.busy:
            # No setup comes before a running job, even if its family needs one after itself.
            family, available = None, min(available, past.now)
        machines[number] = machine.replace(family=family, available=available)
    return machines


def _time_now(problem: Problem, events: Sequence[Event], now: float | None) -> float:
    recorded = [event.record.time or 0.0 for event in events]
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
    ran = [event for event in events if event.ends_job and event.machine != problem.shop.outside]
    if not ran:
        return problem.past.holds_last_job and now <= problem.past.now
    if ran[-1].record.has_maintenance:
        return False
    if now <= ran[-1].finished + _ROUNDING:
        return True
    # Stops may have delayed a job whose time is not known, but then the next would be waiting.
    return ran[-1].record.finished is None and any(job.release <= now for job in jobs)


def _head_starts(
    before: Problem, problem: Problem, events: Sequence[Event], ready: Mapping[str, float]
) -> dict[str, HeadStart]:
    """Find each machine's head start on its next setup.

    `events` have led from `before` to `problem`. `ready` is when each job could first start.
    """
    shop, past = problem.shop, problem.past
    free_since = _free_since(before, events)
    ready_at = np.array([past.now if job.after else ready[job.name] for job in problem.jobs])
    cannot_set_up = {*past.busy, *past.down}
    cannot_set_up |= {shop.names[each] for each in shop.machine_of_component[problem.has_failed]}
    found = {}
    for name, machine in shop.index.items():
        if name in cannot_set_up or machine not in free_since:
            continue
        if past.now == before.past.now and name in before.past.head_starts:
            found[name] = before.past.head_starts[name]
        elif head_start := _head_start(problem, machine, free_since[machine], ready_at):
            found[name] = head_start
    return found


def _free_since(problem: Problem, events: Sequence[Event]) -> dict[int, float]:
    """Find since when each machine is free, unless the time of its last work is an estimate."""
    available = problem.shop.available.clip(problem.past.now).tolist()
    back: dict[int, float] = {}
    last_work: dict[int, float | None] = dict(enumerate(available))
    for event in events:
        if event.job is not None or event.record.has_maintenance:
            last_work[event.machine] = event.record.time
        if event.record.down_until is not None:
            back[event.machine] = event.record.down_until
    return {
        machine: max(time, since, back.get(machine, 0.0))
        for machine, since in enumerate(available)
        if (time := last_work[machine]) is not None
    }


def _head_start(problem: Problem, machine: int, free: float, ready: Floats) -> HeadStart | None:
    shop, calendar = problem.shop, problem.shop.machine_calendars[machine]
    # These are in the machine's working time.
    freed, now = calendar.worked(np.array([free, problem.past.now])).tolist()
    jobs = np.flatnonzero(shop.can_run[machine] & (shop.first_setups[machine] > 0))
    if freed >= now or not len(jobs):
        return None
    starts = np.maximum(freed + shop.first_setups[machine, jobs], calendar.worked(ready[jobs]))
    for at in np.flatnonzero(~shop.may_pause[jobs]):
        starts[[at]] = calendar.unbroken_from(starts[[at]], shop.durations[machine, jobs[at]])
    would_have_started = jobs[starts < now * (1 - _ROUNDING)]
    if len(would_have_started) == len(jobs):
        return None
    names = tuple(problem.jobs[job].name for job in would_have_started)
    return HeadStart(time=now - freed, except_for=names)
