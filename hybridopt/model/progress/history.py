"""The history: each record completed with its job, its machine and its time."""

from collections.abc import Iterable, Mapping, Sequence
from math import nan
from typing import NamedTuple

import numpy as np

from hybridopt.errors import listed, suggest
from hybridopt.model import Component, Job, Machine, Problem
from hybridopt.model.progress.records import FAILED, Record, doubt_about
from hybridopt.notices import warn


class Event(NamedTuple):
    """A record, with what the model implies about it."""

    record: Record
    job: Job | None
    """This is None between jobs. A job that the model does not list counts as an average one."""
    is_listed: bool
    machine: int
    """This is `shop.outside` for a job that takes no machine."""
    duration: float
    """The running time that it accounts for: none, for a job that has only started."""
    finished: float
    """The time as recorded, or else the earliest that the rules allow. For a start, its time."""

    @property
    def ends_job(self) -> bool:
        return self.job is not None and not self.record.is_running

    @property
    def completion(self) -> float:
        """When the jobs after it can start. Pieces that are back have had their wait."""
        return self.finished + (self.job.wait if self.job and self.job.takes_machine else 0)


def history_of(
    problem: Problem, records: Sequence[Record], finished_jobs: Sequence[Job] = ()
) -> list[Event]:
    """Complete the records. What has happened is never refused, though it may bring a warning.

    `finished_jobs` are those that the problem no longer has.
    """
    jobs = {job.name: job for job in (*finished_jobs, *problem.jobs)}
    _warn_of_surprises(problem, records, jobs)
    shop, usual = problem.shop, problem.arrays.mean_duration
    clock = _Clock(problem)
    events, done = list[Event](), set()
    started_on: dict[str | None, int] = {}
    for record in records:
        job = None
        if record.job is not None and record.job not in done:
            job = jobs.get(record.job) or Job(name=record.job, duration=usual)
        machine = _place_of(problem, record, job, started_on.get(record.job))
        duration = 0.0
        if record.is_running:
            started_on[record.job] = machine
        elif job is not None:
            done.add(job.name)
            if job.takes_machine:
                duration = shop.work_centres.running_time(job, shop.names[machine])
        event = Event(record, job, record.job in jobs, machine, duration, finished=0.0)
        events.append(clock.timed(event))
    return events


def back_from_outside(jobs: Mapping[str, Job], begun: Iterable[str]) -> list[str]:
    """List the jobs of no duration that must be over, since a job after them has begun.

    Often nobody records a supplier's step, but the next step shows that the pieces are back.
    """
    back: dict[str, None] = {}
    to_visit = [name for name in begun if name in jobs]
    while to_visit:
        for name in jobs[to_visit.pop()].after:
            if name in jobs and name not in back and not jobs[name].takes_machine:
                back[name] = None
                to_visit.append(name)
    return list(back)


def machine_of(problem: Problem, record: Record, job: Job | None) -> int | None:
    """Find the machine that is named, that alone can run the job, or whose wear was recorded."""
    shop = problem.shop
    if not shop.has_several:
        return 0
    if record.machine is not None:
        return shop.index[record.machine]
    able = set(shop.work_centres.durations(job)) if job else set()
    looked_at = {each.machine for each in problem.components if each.name in record.components}
    for names in (able, looked_at):
        if len(names) == 1:
            return shop.index[str(next(iter(names)))]
    return None


def _place_of(problem: Problem, record: Record, job: Job | None, started_on: int | None) -> int:
    shop = problem.shop
    if job is not None and not job.takes_machine:
        return shop.outside
    if job is not None and record.machine is None and started_on is not None:
        return started_on
    if (machine := machine_of(problem, record, job)) is not None:
        return machine
    if job is None:
        return 0
    name = next(iter(shop.work_centres.durations(job) or shop.index))
    warn("Nothing says where %r ran, so it is taken to be on %r. Give its machine.", job.name, name)
    return shop.index[name]


def _warn_of_surprises(
    problem: Problem, records: Sequence[Record], jobs: Mapping[str, Job]
) -> None:
    begun = dict.fromkeys(record.job for record in records if record.job is not None)
    done = {record.job for record in records if not record.is_running}
    done.update(back_from_outside(jobs, begun))
    left = {name for name in problem.job_index if name not in done}
    current = (each.job for each in records if each.finished is None or each.finished >= 0)
    if unlisted := [name for name in dict.fromkeys(current) if name and name not in jobs]:
        hint = suggest(unlisted[0], left)
        warn(
            "The progress names %s, which the model lacks. Each counts as an average job.%s",
            *(listed(unlisted, 5), f" {hint}" if hint.startswith("Did") else ""),
        )
    for name in begun:
        if name in jobs and (skipped := [each for each in jobs[name].after if each in left]):
            state = "is done" if name in done else "has started"
            warn("%r %s, though it was to run after %s.", name, state, listed(skipped))


class _Clock:
    """A clock that times the records without a time, from when each machine was free."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._latest = problem, problem.past.now
        self._machines = problem.machines or [Machine()]
        self._free = problem.shop.available.clip(problem.past.now)
        self._families = [machine.family for machine in self._machines]
        self._completions, self._starts = dict[str, float](), dict[str, float]()

    def timed(self, event: Event) -> Event:
        """Give the event its time, and move the clock on."""
        time = event.record.time
        event = event._replace(finished=self._estimate(event) if time is None else time)
        if event.finished < 0:
            return event
        if event.job is not None and event.ends_job:
            self._completions[event.job.name] = event.completion
        elif event.job is not None:
            self._starts[event.job.name] = event.finished
        if event.machine != self._problem.shop.outside:
            self._occupy(event)
        self._latest = max(self._latest, event.finished)
        return event

    def _occupy(self, event: Event) -> None:
        free = event.finished  # Between jobs, the time is that of the work's end.
        if event.job is not None:
            free = self._stop_ends(event, event.finished)
            self._families[event.machine] = event.job.family
        self._free[event.machine] = max(free, event.record.down_until or 0.0)

    def _estimate(self, event: Event) -> float:
        job, machine = event.job, event.machine
        if job is None:
            is_breakdown = event.record.down_until is not None
            return self._latest if is_breakdown else self._stop_ends(event, self._free[machine])
        ready = max([job.release, *(self._completions.get(name, 0.0) for name in job.after)])
        if not job.takes_machine:
            return self._starts.get(job.name, max(ready, self._problem.past.now)) + job.wait
        calendar = self._problem.shop.machine_calendars[machine]
        if job.name in self._starts:
            return float(calendar.after(np.array([self._starts[job.name]]), event.duration)[0])
        setups = self._machines[machine].setups or self._problem.setups
        setup = setups.between(self._families[machine], job.family)
        may_pause = job.pause or event.duration > calendar.longest_interval
        free = self._free[[machine]]
        _, finish = calendar.run_job(free, setup, np.array([ready]), event.duration, may_pause)
        return float(finish[0])

    def _stop_ends(self, event: Event, begins: float) -> float:
        record, length = event.record, 0.0
        for each in self._problem.components if record.has_maintenance else ():
            if each.name in record.maintained or each.name in record.replaced:
                has_failed = each.degradation.has_failed(record.wear.get(each.name, 0))
                length = max(length, each.corrective_time if has_failed else each.preventive_time)
        crew_calendar = self._problem.shop.crew_calendars[event.machine]
        return float(crew_calendar.after(np.array([begins]), length)[0])


class Reading(NamedTuple):
    """A point in a component's history, for fitting its wear."""

    series: int
    """The number of its series. A new one begins wherever the running time is lost track of."""
    running_time: float
    """The running time × load since the series began."""
    wear: float
    """The reading, or NaN if the component was only worked on."""
    is_maintained: bool = False


def readings_of(problem: Problem, history: Sequence[Event], component: Component) -> list[Reading]:
    """List the component's readings, with the wear at the start and that of each new part."""
    machine = problem.shop.machine_of_component[problem.components.index(component)]
    found: list[Reading] = []
    series, time, has_started = 0, 0.0, False
    for event in history:
        if event.finished >= 0 and not has_started:
            has_started, series, time = True, series + 1, 0.0
            if not component.unmeasured:
                found.append(Reading(series, time, component.initial))
        if event.job is not None and event.machine == machine:
            time += event.duration * event.job.load_on(component.name)
            series += not event.is_listed
        record = event.record
        if component.name not in record.components:
            continue
        wear = record.wear.get(component.name, nan)
        is_replaced = component.name in record.replaced or component.degradation.has_failed(wear)
        is_maintained = component.name in record.maintained and not is_replaced
        if wear == FAILED or doubt_about(component, wear):
            wear = nan
        if is_replaced or (is_maintained and not component.repair[1]):
            found += [Reading(series, time, wear), Reading(series + 1, 0.0, 0.0)]
            series, time = series + 1, 0.0
        else:
            found.append(Reading(series, time, wear, is_maintained))
    return found
