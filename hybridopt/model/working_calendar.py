"""Working calendars: the arithmetic of work that counts only while a calendar is open."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from hybridopt.errors import InputError
from hybridopt.model.base import Bools, Floats
from hybridopt.model.calendar import DAYS, Calendar, whole_day
from hybridopt.model.timeline import SECONDS_PER_UNIT, Timeline

_WEEK = len(DAYS)
_MONDAY_TO_FRIDAY = slice(5)
_ANY_MONDAY = datetime(2024, 1, 1)
_DAYS_TO_COMPARE_HOLIDAYS = 3653

MAX_YEARS = 500
ROUNDING = 1e-11
"""Work that would end past closing time by no more than this share ends at closing time."""
_FIRST_DAYS, _GROWTH = 64, 4


def _availability_intervals(calendar: Calendar, timeline: Timeline, days: int) -> Floats:
    """List when the calendar opens and closes, from time 0 until a little after this many days."""
    first_day = timeline.start.date()
    # A day either side, for night shifts.
    dates = [first_day + timedelta(days=number) for number in range(-1, days + 2)]
    holidays = region.holidays(dates[0], dates[-1]) if (region := calendar.region) else {}
    regular = _difference(
        _in_model_time(_shifts(calendar, dates), timeline),
        _in_model_time(map(whole_day, holidays), timeline),
    )
    overtime = [period.span for period in calendar.open if period.span[0].date() <= dates[-1]]
    closed = [period.span for period in calendar.closed]
    before_the_start = [[-inf, 0]]
    return _difference(
        np.vstack([regular, _in_model_time(overtime, timeline)]),
        np.vstack([before_the_start, _in_model_time(closed, timeline)]),
    )


def _shifts(calendar: Calendar, dates: Sequence[date]) -> list[tuple[datetime, datetime]]:
    """List the shifts that start on these dates, on the wall clock."""
    if calendar.shifts is None:
        return [(whole_day(dates[0])[0], whole_day(dates[-1])[1])]
    by_weekday = [tuple(shift for shift in calendar.shifts if day in shift.days) for day in DAYS]
    spans = [shift.on(day) for day in dates for shift in by_weekday[day.weekday()]]
    if region := calendar.region:
        # Which day a working weekend stands in for is not listed, so take the most usual.
        hours = [frozenset(shift.replace(days=DAYS) for shift in day) for day in by_weekday]
        [(usual, _)] = Counter(hours[_MONDAY_TO_FRIDAY]).most_common(1)
        made_up = region.working_weekends(dates[0], dates[-1])
        spans += [shift.on(day) for day in made_up for shift in usual]
    return spans


def _in_model_time(spans: Iterable[tuple[datetime, datetime]], timeline: Timeline) -> Floats:
    times = np.array([timeline.time_of(moment) for span in spans for moment in span]).reshape(-1, 2)
    return times[times[:, 1] > times[:, 0]]  # The start of summer time can swallow a span.


def _difference(kept: Floats, removed: Floats) -> Floats:
    """Subtract one list of (first, last) spans from another, joining what touches or overlaps."""
    edges = np.unique(np.concatenate([kept, removed]))

    def covers(spans: Floats) -> Bools:
        begun, ended = (np.sort(side).searchsorted(edges, side="right") for side in spans.T)
        return begun > ended

    is_open = covers(kept) & ~covers(removed)
    return edges[np.diff(is_open, prepend=False)].reshape(-1, 2)


class WorkingCalendar:
    """When a machine or a crew works. This base class is open round the clock.

    *Working time* is how long it has been open since time 0, and an *availability interval* is one
    unbroken span of that.
    """

    ever_closes = False
    longest_interval = inf

    def worked(self, time: Floats) -> Floats:
        """Convert times to working time."""
        return time

    def start_at(self, worked: Floats) -> Floats:
        """Return when work begins at this working time: the last moment that has it."""
        return worked

    def end_at(self, worked: Floats) -> Floats:
        """Return when work ends at this working time: the first moment that has it."""
        return worked

    def unbroken_from(self, worked: Floats, length: float) -> Floats:
        """Find the first working time from here that is followed by this much without a break."""
        return worked

    def after(self, time: Floats, work: Floats | float) -> Floats:
        """Return when work that may begin at these times ends. With none, that is at once."""
        return time + work

    def run_job(
        self, free: Floats, setup: float, ready: Floats, duration: float, may_pause: bool
    ) -> tuple[Floats, Floats]:
        """Find when a job starts and ends, on a machine that is free for its setup at `free`."""
        begun = np.maximum(self.worked(free) + setup, self.worked(ready))
        if not may_pause:
            begun = self.unbroken_from(begun, duration)
        return self.start_at(begun), self.end_at(begun + duration)

    def between(self, first: float, last: float) -> float:
        """Measure the working time between two moments. Either may be before time 0."""
        return last - first

    def intervals(self, time: float, work: float) -> Floats:
        """List (opens, closes) up to this time and for this much more work, or `MAX_YEARS`."""
        return np.array([[0, inf]])


class _KnownIntervals(NamedTuple):
    """The first intervals. They hold up to `until`, and to `most_worked` in working time."""

    days: int
    opens: Floats
    closes: Floats
    worked_before: Floats
    worked_after: Floats
    until: float
    most_worked: float


class _OnCalendar(WorkingCalendar):
    """A calendar that closes. It writes out more intervals whenever a time lies beyond them."""

    ever_closes = True

    def __init__(self, key: str, calendar: Calendar, timeline: Timeline) -> None:
        self._key, self._calendar, self._timeline = key, calendar, timeline
        self._day = SECONDS_PER_UNIT["days"] / timeline.seconds_per_unit
        self._most_days = 365 * min(MAX_YEARS, 9998 - timeline.origin.year)
        self._known = self._written_out(min(_FIRST_DAYS, self._most_days))

    @cached_property
    def longest_interval(self) -> float:  # type: ignore[override]
        """The longest interval that keeps coming back, which a job can wait for from any moment.

        Overtime does not count: a job that fitted nothing else, and missed it, would wait for ever.
        """
        calendar = self._calendar
        plain = Timeline(_ANY_MONDAY, None, self._timeline.seconds_per_unit)
        weekly = _availability_intervals(Calendar(shifts=calendar.shifts), plain, 2 * _WEEK)
        if len(weekly) > 1:
            return float(np.ptp(weekly, axis=1).max())
        if calendar.holidays is None:
            return inf
        recurring = calendar.replace(closed=(), open=())
        yearly = _availability_intervals(recurring, self._timeline, _DAYS_TO_COMPARE_HOLIDAYS)
        year = 365 * SECONDS_PER_UNIT["days"] / self._timeline.seconds_per_unit
        return min(float(np.ptp(yearly, axis=1).max()), year)

    def worked(self, time: Floats) -> Floats:
        known = self._reaching(time=float(np.max(time)))
        interval = known.opens.searchsorted(time, side="right").clip(1) - 1
        opens, closes = known.opens[interval], known.closes[interval]
        return known.worked_before[interval] + (np.clip(time, opens, closes) - opens)

    def start_at(self, worked: Floats) -> Floats:
        return self._time_at(worked, worked * (1 + ROUNDING), "right")

    def end_at(self, worked: Floats) -> Floats:
        return self._time_at(worked, worked * (1 - ROUNDING), "left")

    def unbroken_from(self, worked: Floats, length: float) -> Floats:
        while True:
            known = self._reaching(worked=float(np.max(worked)) + length)
            room = known.worked_after[known.worked_after.searchsorted(worked, side="right")]
            fits = (worked + length) * (1 - ROUNDING) <= room
            if fits.all():
                return worked
            worked = np.where(fits, worked, room)

    def after(self, time: Floats, work: Floats | float) -> Floats:
        if not np.any(work):
            return time
        return np.where(work > 0, np.maximum(self.end_at(self.worked(time) + work), time), time)

    def between(self, first: float, last: float) -> float:
        if first >= 0:
            return float(np.ptp(self.worked(np.array([first, last]))))
        timeline = self._timeline
        origin = timeline.origin + timedelta(seconds=first * timeline.seconds_per_unit)
        earlier = _OnCalendar(self._key, self._calendar, replace(timeline, origin=origin))
        return earlier.between(0, last - first)

    def intervals(self, time: float, work: float) -> Floats:
        with suppress(InputError):
            self._reaching(time=time)
            self._reaching(worked=float(self.worked(np.array(time))) + work)
        known = self._known
        worked = np.minimum(known.closes, time) - np.minimum(known.opens, time)
        count = known.worked_after.searchsorted(worked.sum() + work, side="right") + 1
        return np.column_stack([known.opens, known.closes])[:count]

    def _time_at(self, worked: Floats, nudged: Floats, side: Literal["left", "right"]) -> Floats:
        known = self._reaching(worked=float(np.max(nudged)))
        interval = known.worked_after.searchsorted(nudged, side)
        time = known.opens[interval] + (worked - known.worked_before[interval])
        return np.clip(time, known.opens[interval], known.closes[interval])

    def _reaching(self, time: float = 0.0, worked: float = 0.0) -> _KnownIntervals:
        known = self._known  # Read once, since another thread may replace it.
        while time >= known.until or worked >= known.most_worked:
            if known.days >= self._most_days or max(time, worked) > self._most_days * self._day:
                raise self._out_of_time(known)
            known = self._known = self._written_out(min(_GROWTH * known.days, self._most_days))
        return known

    def _written_out(self, days: int) -> _KnownIntervals:
        opens, closes = _availability_intervals(self._calendar, self._timeline, days).T.copy()
        worked = np.append(0, (closes - opens).cumsum())
        until = days * self._day
        most_worked = float((closes.clip(max=until) - opens).clip(0).sum())
        return _KnownIntervals(days, opens, closes, worked[:-1], worked[1:], until, most_worked)

    def _out_of_time(self, known: _KnownIntervals) -> InputError:
        if known.days >= self._most_days and not known.most_worked:
            return InputError(f"{self._key}: it is never open. Add shifts, or remove closures.")
        return InputError(
            f"{self._key}: the work would run past the limit of {self._most_days // 365} years. "
            "Check time_unit, the releases and durations, and the calendar's shifts and closures."
        )


ROUND_THE_CLOCK = WorkingCalendar()


@lru_cache(maxsize=256)
def working_calendar(key: str, calendar: Calendar, timeline: Timeline) -> WorkingCalendar:
    """Build the calendar that has this key in the model. Copies of a problem share it."""
    return ROUND_THE_CLOCK if calendar == Calendar() else _OnCalendar(key, calendar, timeline)
