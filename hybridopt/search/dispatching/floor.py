"""What the dispatching rule knows of a shop, worked out once for all its tries."""

from bisect import bisect_left, bisect_right
from math import inf

import numpy as np

from hybridopt.model import Floats, Problem
from hybridopt.model.working_calendar import ROUNDING
from hybridopt.search.precedence import Precedence

_USUAL_THRESHOLD = 0.7
"""The share of its life at which a part is taken to be maintained."""
_HORIZON = 4
"""Calendars are written out for this many times the least that the work could take."""


class Shifts:
    """A fast `WorkingCalendar` for one time at a time, whose last shift never ends."""

    def __init__(self, intervals: Floats) -> None:
        # A first shift of no length, so that every time has one at or before it.
        opens, closes = np.vstack([(0, 0), intervals]).T
        closes[-1] = inf
        worked_after = (closes - opens).cumsum()
        self._opens: list[float] = opens.tolist()
        self._worked_after: list[float] = worked_after.tolist()
        self._closed_before: list[float] = (opens - np.append(0, worked_after[:-1])).tolist()

    def worked(self, time: float) -> float:
        """Find the working time at this time. Times before the start stay as they are."""
        shift = bisect_right(self._opens, time, lo=1) - 1
        return min(time - self._closed_before[shift], self._worked_after[shift])

    def worked_at_each(self, times: Floats) -> Floats:
        """Do as `worked` does, for many times."""
        shift = np.searchsorted(self._opens[1:], times, side="right")
        closed_before = np.take(self._closed_before, shift)
        return np.minimum(times - closed_before, np.take(self._worked_after, shift))

    def start_at(self, worked: float) -> float:
        """Find when work begins at this working time."""
        shift = bisect_right(self._worked_after, worked * (1 + ROUNDING))
        return worked + self._closed_before[shift]

    def end_at(self, worked: float) -> float:
        """Find when work ends at this working time."""
        shift = bisect_left(self._worked_after, worked * (1 - ROUNDING))
        return worked + self._closed_before[shift]

    def unbroken_from(self, worked: float, length: float) -> float:
        """Find the first working time from here that is followed by this much without a break."""
        shift = bisect_right(self._worked_after, worked)
        while (worked + length) * (1 - ROUNDING) > self._worked_after[shift]:
            worked = self._worked_after[shift]
            shift += 1
        return worked


class Floor:
    """A shop in which each job takes longer by the downtime that its wear is expected to cause."""

    def __init__(self, problem: Problem) -> None:
        shop = problem.shop
        self.problem = problem
        self.precedence = Precedence.of(problem)
        self.busy = shop.durations + _expected_downtime(problem)
        """How long each job occupies each machine, by [machine, job]."""
        self.least_busy = np.where(shop.takes_machine, self.busy.min(0), 0)
        self.mean_busy = float(self.least_busy.sum() / max(shop.takes_machine.sum(), 1)) or 1.0
        self.alternatives = [_fastest_first(busy) for busy in self.busy.T]
        """For each job, the machines that can run it, the fastest first."""
        self.jobs_for = [np.flatnonzero(can_run) for can_run in shop.can_run]
        """For each machine, the jobs that it can run."""
        self.work_after = self.precedence.longest_chain_after(self.least_busy)
        self.time_after = self.precedence.longest_chain_after(self.least_busy + problem.arrays.wait)
        self.shifts = self._write_out_calendars()
        """Each machine's working calendar."""

    def _write_out_calendars(self) -> list[Shifts]:
        shop, arrays = self.problem.shop, self.problem.arrays
        work = np.where(shop.can_run, self.busy + shop.setups.max(), 0)
        heaviest_load = (work / shop.places.sum(0)).sum(1).max()
        longest_chain = (self.least_busy + arrays.wait + self.time_after).max()
        all_ready = max(arrays.release.max(), shop.available.max()) + longest_chain
        working_time = _HORIZON * (heaviest_load + self.work_after.max() + work.max())
        shifts = {
            calendar: Shifts(calendar.intervals(all_ready, working_time))
            for calendar in set(shop.machine_calendars)
        }
        return [shifts[calendar] for calendar in shop.machine_calendars]


def _fastest_first(busy: Floats) -> list[int]:
    return busy.argsort(kind="stable")[: np.isfinite(busy).sum()].tolist()


def _expected_downtime(problem: Problem) -> Floats:
    """Estimate the downtime that each job causes by the life it uses up, by [machine, job]."""
    shop = problem.shop
    downtime = np.zeros(shop.durations.shape)
    for number, component in enumerate(problem.components):
        life_used = problem.arrays.exposure[number] * component.degradation.life_per_exposure
        if problem.maintenance.strategy == "corrective":
            stops_per_life, length = 1.0, component.corrective_time
        else:
            life_restored = _USUAL_THRESHOLD * (1 - sum(component.repair) / 2)
            stops_per_life, length = 1 / max(life_restored, 1e-9), component.preventive_time
        # However much a job wears a part, only one stop follows it.
        stops = np.minimum(stops_per_life * life_used, 1)
        downtime[shop.machine_of_component[number]] += stops * length
    return downtime
