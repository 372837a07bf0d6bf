"""A calendar written out: the stretches of model time in which it is open."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from math import inf

import numpy as np

from hybridopt.model.base import Bools, Floats
from hybridopt.model.calendar import DAYS, Calendar, whole_day
from hybridopt.model.timeline import SECONDS_PER_UNIT, Timeline

_WEEK = len(DAYS)
_MONDAY_TO_FRIDAY = slice(5)
_ANY_MONDAY = datetime(2024, 1, 1)
_DAYS_TO_COMPARE_HOLIDAYS = 3653


def open_stretches(calendar: Calendar, timeline: Timeline, days: int) -> Floats:
    """[stretch, opens | closes], from time 0, and cut off a little after this many days."""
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


def longest_stretch(calendar: Calendar, timeline: Timeline) -> float:
    """Find the longest stretch that keeps coming back, which a job can wait for from any moment.

    Overtime does not count: a job that fitted nothing else, and missed it, would wait for ever.
    """
    plain = Timeline(_ANY_MONDAY, None, timeline.seconds_per_unit)
    weekly = open_stretches(Calendar(shifts=calendar.shifts), plain, 2 * _WEEK)
    if len(weekly) > 1:
        return float(np.ptp(weekly, axis=1).max())
    if calendar.holidays is None:
        return inf
    recurring = calendar.replace(closed=(), open=())
    yearly = open_stretches(recurring, timeline, _DAYS_TO_COMPARE_HOLIDAYS)
    year = 365 * SECONDS_PER_UNIT["days"] / timeline.seconds_per_unit
    return min(float(np.ptp(yearly, axis=1).max()), year)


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
    """Both are [span, first | last], in any order. What touches or overlaps becomes one stretch."""
    edges = np.unique(np.concatenate([kept, removed]))

    def covers(spans: Floats) -> Bools:
        begun, ended = (np.sort(side).searchsorted(edges, side="right") for side in spans.T)
        return begun > ended

    is_open = covers(kept) & ~covers(removed)
    return edges[np.diff(is_open, prepend=False)].reshape(-1, 2)
