"""A calendar written out: the stretches of model time in which it is open."""

from collections.abc import Iterable
from datetime import datetime, time, timedelta
from math import inf

import numpy as np

from hybridopt.problem.base import Bools, Floats
from hybridopt.problem.calendar import DAYS, Calendar, Closure
from hybridopt.problem.timeline import SECONDS_PER_UNIT, Timeline

_WEEK = len(DAYS)
_ANY_MONDAY = datetime(2024, 1, 1)
_DAYS_TO_COMPARE_HOLIDAYS = 3653


def open_stretches(calendar: Calendar, timeline: Timeline, days: int) -> Floats:
    """[stretch, opens | closes], from time 0, and cut off a little after this many days."""
    first_day = timeline.start.date()
    # A day either side, for night shifts.
    dates = [first_day + timedelta(days=number) for number in range(-1, days + 2)]
    if calendar.shifts is None:
        shifts = [Closure(start=dates[0], end=dates[-1]).span]
    else:
        by_weekday = [[shift for shift in calendar.shifts if day in shift.days] for day in DAYS]
        shifts = [shift.on(day) for day in dates for shift in by_weekday[day.weekday()]]
    midnights = [
        datetime.combine(day, time())
        for day in calendar.holidays_in(range(dates[0].year, dates[-1].year + 1))
    ]
    closed = [(midnight, midnight + timedelta(days=1)) for midnight in midnights]
    closed += [closure.span for closure in calendar.closed]
    before_the_start = [[-inf, 0]]
    return _difference(
        _in_model_time(shifts, timeline),
        np.vstack([before_the_start, _in_model_time(closed, timeline)]),
    )


def longest_stretch(calendar: Calendar, timeline: Timeline) -> float:
    """The longest that keeps coming back, so that a job can wait for it from any moment."""
    plain = Timeline(_ANY_MONDAY, None, timeline.seconds_per_unit)
    weekly = open_stretches(Calendar(shifts=calendar.shifts), plain, 2 * _WEEK)
    if len(weekly) > 1:
        return float(np.ptp(weekly, axis=1).max())
    if calendar.holidays is None:
        return inf
    yearly = open_stretches(calendar.replace(closed=()), timeline, _DAYS_TO_COMPARE_HOLIDAYS)
    year = 365 * SECONDS_PER_UNIT["days"] / timeline.seconds_per_unit
    return min(float(np.ptp(yearly, axis=1).max()), year)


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
