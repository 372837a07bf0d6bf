"""List scheduling: time moves from event to event, and each free machine is given a job."""

from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from hybridopt.model import Ints
from hybridopt.search.dispatching.atcs import Parameters, Priority
from hybridopt.search.dispatching.floor import Floor
from hybridopt.simulation.timing import job_costs

# Of two events at one time, a machine's comes first.
_MACHINE_IS_FREE, _JOB_IS_READY = 0, 1
_SHORTLIST = 12
"""The most other machines that are compared in full with the one that has chosen a job."""


class Schedule(NamedTuple):
    """A list schedule. Its cost omits the price of maintenance, which hardly depends on it."""

    cost: float
    order: Ints
    machines: Ints


class _Slot(NamedTuple):
    """Where a job could run next."""

    machine: int
    setup: float
    worked: float
    """The machine's working time at the job's end."""
    end: float


def list_schedule(floor: Floor, parameters: Parameters) -> Schedule:
    """Schedule every job by the rule with these parameters."""
    rank = floor.problem.arrays.rank
    scheduler = _Scheduler(floor, parameters)
    # No job is placed before all of a lower rank are, so every machine keeps to the pins.
    for each in np.unique(rank):
        scheduler.place_all(np.flatnonzero(rank == each).tolist())
    return scheduler.schedule()


class _Scheduler:
    """A schedule under way. Each machine has an event to come, or idles until a job wakes it."""

    def __init__(self, floor: Floor, parameters: Parameters) -> None:
        shop, arrays = floor.problem.shop, floor.problem.arrays
        self._floor, self._shop = floor, shop
        self._parameters = parameters
        self._priority = Priority(floor, parameters)
        self._events: list[tuple[float, int, int]] = []

        self._idle = set(range(len(shop.index)))
        self._free: list[float] = shop.available.tolist()
        self._worked = [each.worked(at) for each, at in zip(floor.shifts, self._free, strict=True)]
        self._last_job: list[int | None] = [None] * len(shop.index)

        self._ready: list[float] = arrays.release.tolist()
        # Each job waits for its predecessors, and for `place_all` to reach its rank.
        self._waiting_on: list[int] = (floor.precedence.predecessor_counts + 1).tolist()
        self._queued_from = np.full(len(self._ready), inf)
        """When each job is ready; or infinity, if that is not yet known or it has been placed."""

        self._order: list[int] = []
        self._machines = np.full(len(self._ready), shop.outside)
        self._completion = arrays.wait.copy()
        self._setup_time = 0.0

    def place_all(self, jobs: list[int]) -> None:
        """Place these jobs, which wait only for each other and for jobs that are placed."""
        for job in jobs:
            self._count_down(job)
        while self._events:
            now, kind, subject = heappop(self._events)
            if kind == _MACHINE_IS_FREE:
                self._give_work(subject, now)
            elif not self._floor.alternatives[subject]:
                self._complete(subject, now)
            elif self._queued_from[subject] < inf:
                self._wake_machine_for(subject, now)

    def schedule(self) -> Schedule:
        """Return what has been placed, with its cost."""
        problem, completion = self._floor.problem, self._completion
        cost = job_costs(problem, np.arange(len(completion)), completion).sum()
        cost += problem.weights.makespan * completion.max()
        cost += problem.weights.money * problem.costs.setup * self._setup_time
        return Schedule(float(cost), np.array(self._order, np.intp), self._machines)

    def _count_down(self, job: int) -> None:
        """Note that the job waits for one thing less, and queue it if that was the last."""
        self._waiting_on[job] -= 1
        if not self._waiting_on[job]:
            self._queued_from[job] = self._ready[job]
            heappush(self._events, (self._ready[job], _JOB_IS_READY, job))

    def _wake_machine_for(self, job: int, now: float) -> None:
        if not self._idle:
            return
        for machine in self._floor.alternatives[job]:
            if machine in self._idle:
                self._call_when_open(machine, max(now, self._free[machine]))
                # That machine may prefer another job, and then the next is woken.
                heappush(self._events, (now, _JOB_IS_READY, job))
                return

    def _call_when_open(self, machine: int, time: float) -> None:
        shifts = self._floor.shifts[machine]
        opens = max(time, shifts.start_at(shifts.worked(time)))
        self._idle.discard(machine)
        heappush(self._events, (opens, _MACHINE_IS_FREE, machine))

    def _give_work(self, machine: int, now: float) -> None:
        """Place the job that is most urgent for this machine: here, unless elsewhere is better."""
        if now < self._free[machine]:
            return  # It was given a job after this event was set.
        job = self._most_urgent(machine, now)
        if job is None:
            self._idle.add(machine)
            return
        slot = self._best_slot(job, self._shortlist(job, machine))
        self._place(job, slot)
        if slot.machine != machine:
            heappush(self._events, (now, _MACHINE_IS_FREE, machine))

    def _most_urgent(self, machine: int, now: float) -> int | None:
        """Choose among the jobs that are ready or on their way, provided that one is ready."""
        jobs = self._floor.jobs_for[machine]
        queued_from = self._queued_from[jobs]
        (queue,) = (queued_from < inf).nonzero()
        idle = queued_from[queue] - now
        if not len(queue) or idle[idle.argmin()] > 0:
            return None
        if len(queue) == 1:
            return int(jobs[queue[0]])
        last_job = self._last_job[machine]
        shop = self._shop
        family = shop.first_family[machine] if last_job is None else shop.family[last_job]
        worked = self._floor.shifts[machine].worked(now)
        return int(jobs[self._priority.most_urgent(machine, queue, worked, family, idle)])

    def _shortlist(self, job: int, chooser: int) -> list[int]:
        """List the job's machines or, if they are many, those that could end it soonest."""
        machines = self._floor.alternatives[job]
        if len(machines) <= _SHORTLIST:
            return machines
        ends = np.maximum(self._free, self._ready[job]) + self._floor.busy[:, job]
        return [chooser, *ends.argsort(kind="stable")[:_SHORTLIST].tolist()]

    def _best_slot(self, job: int, machines: list[int]) -> _Slot:
        """Find the machine that ends the job first, with a charge for the time that it spends."""
        best, least_charge, ready = None, inf, self._ready[job]
        thrift, frugality = self._parameters.thrift, self._parameters.frugality
        for machine in machines:
            busy = self._floor.busy.item(machine, job)
            at_best = max(self._free[machine], ready) + (1 + thrift) * busy
            if at_best >= least_charge:
                continue
            slot = self._slot(job, machine, busy)
            charge = slot.end + thrift * (slot.setup + busy) + frugality * slot.setup
            if charge < least_charge:
                best, least_charge = slot, charge
        assert best is not None
        return best

    def _slot(self, job: int, machine: int, busy: float) -> _Slot:
        shop, shifts = self._shop, self._floor.shifts[machine]
        setup = shop.setup_before(job, machine, self._last_job[machine]) if shop.has_setups else 0.0
        begun = max(self._worked[machine] + setup, shifts.worked(self._ready[job]))
        if not shop.may_pause[job]:
            begun = shifts.unbroken_from(begun, float(shop.durations[machine, job]))
        return _Slot(machine, setup, begun + busy, shifts.end_at(begun + busy))

    def _place(self, job: int, slot: _Slot) -> None:
        machine = slot.machine
        self._machines[job] = machine
        self._setup_time += slot.setup
        self._free[machine] = slot.end
        self._worked[machine] = slot.worked
        self._last_job[machine] = job
        self._call_when_open(machine, slot.end)
        self._complete(job, slot.end)

    def _complete(self, job: int, leaves: float) -> None:
        self._order.append(job)
        self._queued_from[job] = inf
        self._completion[job] += leaves
        completion = float(self._completion[job])
        for later in self._floor.precedence.successors[job]:
            self._ready[later] = max(self._ready[later], completion)
            self._count_down(later)
