"""The jobs that have started and not finished, and the machines that are down."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import nextafter

from hybridopt.errors import listed
from hybridopt.model import Job, Problem, Running
from hybridopt.model.progress.history import Event
from hybridopt.model.progress.records import Record
from hybridopt.notices import warn

_LEFT_WHEN_OVERDUE = 0.1
_ROUNDING = 1e-9
"""A negligible share of a job. At least this is left, since a job of none takes no machine."""
_BEFORE_THE_START = nextafter(0, -1)


@dataclass
class _Started:
    """How far a started job has got."""

    job: Job
    machine: int
    started: float
    counted_until: float
    """The time up to which `share_done` is known."""
    share_done: float = 0.0
    remaining: float | None = None
    """The time that is left, if the shop has stated it."""


class Underway:
    """What is under way now, found by following a history.

    Attributes
    ----------
    events
        The history, with the running time of a started job shared out over the moments at which
        its machine was looked at. A reading in the middle of a job then counts for what it saw.
    jobs
        What is left of each job that has started, by name.
    running, down
        As in `ShopState`.
    """

    def __init__(
        self, problem: Problem, history: Sequence[Event], done: Collection[str], now: float
    ) -> None:
        self._problem, self._shop, self._now = problem, problem.shop, now
        self.events: list[Event] = []
        self._started: dict[str, _Started] = {}
        self._on_machine: dict[int, _Started] = {}
        self._down_until = {self._shop.index[name]: at for name, at in problem.past.down.items()}
        self._down_since: dict[int, float | None] = {}
        self._displaced_by: dict[str, str] = {}
        self._take_over_running_jobs()
        for event in history:
            self._follow(event)

        names = self._shop.names
        self.down = {names[machine]: at for machine, at in self._down_until.items() if at > now}
        self.jobs: dict[str, Job] = {}
        self.running: dict[str, Running] = {}
        self._overdue: list[str] = []
        for name, started in self._started.items():
            if name in problem.job_index and name not in done:
                settle = self._settle if started.job.takes_machine else self._settle_away
                settle(started)
            elif name not in done and self._on_machine.get(started.machine) is started:
                warn(
                    "%r is running on %r, but the model lacks it, so that machine is taken as "
                    "free. Add the job, or record the machine as down until it ends.",
                    *(name, names[started.machine]),
                )
        if self._overdue:
            warn(
                "%s should have finished by now, so a tenth of the duration is taken to be left. "
                "Record the finish, or what is remaining.",
                listed(self._overdue),
            )

    def _take_over_running_jobs(self) -> None:
        """Begin from what an earlier history left, which is the whole of the problem's job."""
        problem, shop = self._problem, self._shop
        for name, running in problem.past.running.items():
            job = problem.jobs[problem.job_index[name]]
            machine = shop.outside if running.machine is None else shop.index[running.machine]
            self._started[name] = _Started(job, machine, running.started, problem.past.now)
            if job.takes_machine:
                self._on_machine[machine] = self._started[name]

    def _follow(self, event: Event) -> None:
        if event.job is None:
            self._prolong_outage(event)
            self._run_until(event.machine, event.finished)
            self.events.append(event)
        else:
            self._clear_machine_for(event.job, event)
            enter = self._finish if event.ends_job else self._start
            enter(event.job, event)
        if event.record.down_until is not None:
            self._down_until[event.machine] = event.record.down_until
            self._down_since[event.machine] = event.record.time

    def _prolong_outage(self, event: Event) -> None:
        """Take a machine that is reported as back to have been down until then, however late."""
        back = event.record.down_until
        if back is not None and back <= event.finished and event.machine in self._down_until:
            self._down_until[event.machine] = back

    def _clear_machine_for(self, job: Job, event: Event) -> None:
        """Note that the job's machine works, and that any other job on it has been put aside."""
        machine, time = event.machine, event.record.time
        other, began = self._on_machine.get(machine), self._began(job, event)
        # A finish that was only recorded late has displaced nothing.
        if other is not None and other.job.name != job.name and began >= other.started:
            self._run_until(machine, began)
            del self._on_machine[machine]
            self._displaced_by[other.job.name] = job.name
        self._run_until(machine, event.finished)
        since = self._down_since.get(machine)
        if since is not None and time is not None and since < time < self._down_until[machine]:
            self._down_until[machine] = time

    def _began(self, job: Job, event: Event) -> float:
        if event.record.started is not None:
            return event.record.started
        if job.name in self._started:
            return self._started[job.name].started
        return event.finished - event.duration

    def _start(self, job: Job, event: Event) -> None:
        earlier = self._started.get(job.name)
        goes_on = not job.takes_machine or self._on_machine.get(event.machine) is earlier
        if earlier is not None and goes_on:
            earlier.remaining = event.record.remaining  # The row only says what is left.
            self.events.append(event._replace(job=None))
            return
        time = event.finished
        share_done = self._take_off(job, time)
        started = _Started(job, event.machine, time, time, share_done, event.record.remaining)
        self._started[job.name] = started
        if job.takes_machine:
            self._on_machine[event.machine] = started
        self.events.append(event)

    def _finish(self, job: Job, event: Event) -> None:
        share_done = self._take_off(job, event.finished)
        self.events.append(event._replace(duration=(1 - share_done) * event.duration))

    def _take_off(self, job: Job, time: float) -> float:
        """Take the job off the machine that it was on, and return the share of it that is done."""
        if (started := self._started.pop(job.name, None)) is None:
            return 0.0
        if self._on_machine.get(started.machine) is started:
            self._run_until(started.machine, time)
            del self._on_machine[started.machine]
        return started.share_done

    def _run_until(self, machine: int, time: float) -> None:
        """Count the working time for which the machine has run its job, unless it was down."""
        started = self._on_machine.get(machine)
        if started is None or time <= started.counted_until:
            return
        if started.counted_until < _BEFORE_THE_START < time:
            self._run_until(machine, _BEFORE_THE_START)  # That wear is in `initial` already.
        since = started.counted_until
        since = max(since, min(self._down_until.get(machine, since), time))
        ran_for = self._shop.machine_calendars[machine].between(since, time)
        self._advance(started, started.share_done + ran_for / self._whole_time(started), time)

    def _advance(self, started: _Started, share_done: float, time: float) -> None:
        more = min(share_done, 1) - started.share_done
        started.counted_until = time
        if more > 0:
            started.share_done += more
            record = Record(started.job.name, started=started.started)
            running_time = more * self._whole_time(started)
            event = Event(record, started.job, True, started.machine, running_time, time)
            self.events.append(event)

    def _whole_time(self, started: _Started) -> float:
        return self._shop.work_centres.running_time(started.job, self._shop.names[started.machine])

    def _settle(self, started: _Started) -> None:
        """Work out what is left of a job on a machine, and where it may go on."""
        job, centres, whole = started.job, self._shop.work_centres, self._whole_time(started)
        machine = self._shop.names[started.machine]
        is_there = self._on_machine.get(started.machine) is started
        if is_there and started.remaining is None:
            self._run_until(started.machine, self._now)
        share_left = self._share_left(started, 1 - started.share_done, whole)
        if is_there:
            self._advance(started, 1 - share_left, self._now)
            self.running[job.name] = Running(
                machine=machine, started=started.started, remaining=share_left * whole
            )
        else:
            warn(
                "%r has not finished, though %r has run on its machine since. The rest of it is "
                "planned anew. If it is done, record that.",
                *(job.name, self._displaced_by[job.name]),
            )
        may_move = not is_there or machine in self.down
        machines = dict.fromkeys([machine, *(centres.durations(job) if may_move else ())])
        rest = centres.confined(job, machines, share_left)
        if not self._problem.machines:
            rest = rest.replace(duration=rest.least_duration)
        self.jobs[job.name] = rest.replace(release=0, after=(), pause=True)

    def _settle_away(self, started: _Started) -> None:
        """Work out how much longer the pieces of a job of no duration are away."""
        job, left = started.job, started.remaining or 0.0
        if job.wait and started.remaining is None:
            share_left = 1 - (self._now - started.counted_until) / job.wait
            left = job.wait * self._share_left(started, share_left, job.wait)
        self.running[job.name] = Running(machine=None, started=started.started, remaining=left)
        self.jobs[job.name] = job.replace(wait=left, release=0, after=())

    def _share_left(self, started: _Started, by_the_clock: float, whole: float) -> float:
        if started.remaining is not None:
            return max(started.remaining / whole, _ROUNDING)
        if by_the_clock > _ROUNDING:
            return by_the_clock
        self._overdue.append(started.job.name)
        return _LEFT_WHEN_OVERDUE
