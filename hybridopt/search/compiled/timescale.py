"""The kernel's unit of time, and calendars in it."""

from dataclasses import dataclass

import numpy as np

from hybridopt.model import Floats, Problem
from hybridopt.model.working_calendar import ROUNDING, WorkingCalendar
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.kernel.layout import Records
from hybridopt.simulation.kernel.shop import layout
from hybridopt.simulation.maintenance import action_times

_TICKS_PER_UNIT = (1, 10, 60, 100, 300, 1_000, 1_440, 3_000, 3_600, 7_200, 18_000, 86_400)
_ON_THE_GRID = 1e-7  # ticks
_SLACK = 2.0
"""For work that is shared unevenly, and again for waiting."""


@dataclass(frozen=True)
class Timescale:
    """Ticks in which the problem's times are whole numbers, where there are such.

    Single precision then adds them exactly, and so sees when a job ends just at closing time.
    """

    per_unit: float
    origin: float
    """Tick 0. It is later than time 0 only if nothing can happen for long."""

    @classmethod
    def of(cls, problem: Problem) -> "Timescale":
        shop, release = problem.shop, problem.arrays.release
        stops = np.array(
            [0, *(time for component in problem.components for time in action_times(component))]
        )
        lead = stops.max() + shop.setups.max() + shop.available.max()
        origin = 0.0 if shop.ever_closes else max(0.0, float(np.floor(release.min() - lead)))
        times = [shop.durations[shop.can_run], shop.setups.ravel(), stops, shop.available]
        times += [problem.arrays.wait, shop.first_setups[shop.can_run]]
        times += [
            each.intervals(0, 0).ravel() for each in shop.machine_calendars if each.ever_closes
        ]
        distinct = np.unique(np.concatenate(times))
        for per_unit in _TICKS_PER_UNIT:
            if np.abs(distinct * per_unit - (distinct * per_unit).round()).max() < _ON_THE_GRID:
                return cls(per_unit, origin)
        return cls(1 / problem.arrays.mean_duration, origin)

    def length(self, times: Floats) -> Floats:
        ticks = times * self.per_unit
        whole = np.round(ticks)
        return np.where(np.isclose(ticks, whole, rtol=0, atol=_ON_THE_GRID), whole, ticks)

    def moment(self, times: Floats) -> Floats:
        return self.length(times - self.origin)


class CalendarTable:
    """A calendar in ticks, up to a horizon. From there on it counts as open."""

    def __init__(self, working_calendar: WorkingCalendar, horizon: float, scale: Timescale) -> None:
        opens, closes = scale.length(working_calendar.intervals(horizon, 0)).T
        # A first stretch of no length, so that every time has one at or before it.
        self.opens = np.append(0, opens)
        self.worked_before = np.append([0, 0], (closes - opens).cumsum())[:-1]
        self._worked_after = np.append(self.worked_before[1:], np.inf)
        self._closed_for = self.opens - self.worked_before

    def worked_by(self, ticks: Floats) -> Floats:
        """Times before the start stay as they are."""
        interval = self.opens[1:].searchsorted(ticks, side="right")
        return np.minimum(ticks - self._closed_for[interval], self._worked_after[interval])

    def records(self, first: int) -> tuple[tuple[float, float, int, int], Records]:
        """Its `CALENDAR` record and its stretches, if those are to begin at this row."""
        count = len(self.opens)
        intervals = np.zeros(count + 1, layout.INTERVAL)
        intervals["opens"] = np.append(self.opens, np.inf)
        intervals["worked_before"] = np.append(self.worked_before * (1 + ROUNDING), np.inf)
        paces = []
        for guess, edges in (
            ("guess_by_time", self.opens),
            ("guess_by_worked", self.worked_before),
        ):
            paces.append(count / max(edges[-1], 1))
            middles = (np.arange(count + 1) + 0.5) / paces[-1]
            intervals[guess] = first + edges.searchsorted(middles) - 1
        return (paces[0], paces[1], first, first + count - 1), intervals


def calendar_horizon(problem: Problem) -> float:
    """A time by which any fair plan has ended, even if it waits for the scarcest calendar."""
    shop = problem.shop
    ready = float(max(problem.arrays.release.max(), shop.available.max()))
    ready = horizon = ready + _SLACK * _longest_chain(problem, problem.arrays.wait)
    for working_calendar in dict.fromkeys((*shop.machine_calendars, *shop.crew_calendars)):
        if working_calendar.ever_closes:
            intervals = working_calendar.intervals(ready, _SLACK * _most_work(problem))
            horizon = max(horizon, float(intervals[-1, 0]))
    return horizon


def _longest_chain(problem: Problem, lengths: Floats) -> float:
    """Return the most that these lengths add up to along `after`."""
    if not lengths.any():
        return 0.0
    return float((lengths + Precedence.of(problem).longest_chain_after(lengths)).max())


def _most_work(problem: Problem) -> float:
    """The open time that a machine could need, with a stop after every job that it can run."""
    shop = problem.shop
    stop = max((action_times(component).max() for component in problem.components), default=0.0)
    work = np.where(shop.can_run, shop.durations + shop.setups.max() + stop, 0)
    fair_share, longest = (work / shop.places.sum(0)).sum(1).max(), work.max(0)
    if len(problem.arrays.arcs):
        return float(min(_SLACK * (fair_share + _longest_chain(problem, longest)), longest.sum()))
    return float(min(_SLACK * fair_share + work.max(), work.sum(1).max()))
