"""One moment or length of time that a user gives, such as the time now."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.jobs.times import with_plain_times
from hybridopt.files.tables.dates import is_date
from hybridopt.model import SECONDS_PER_UNIT, Problem, Timeline
from hybridopt.model.base import LARGEST
from hybridopt.notices import warn

_MOST_DAYS_SINCE_LAST = 31
"""If the clock is further on than this, the model is taken to be of another time."""
_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|[-+]\d\d(:?\d\d)?)$")


def read_moment(
    given: Any,
    place: str,
    problem: Problem,
    latest: Callable[[], float] = lambda: 0.0,
    may_precede_start: bool = False,
) -> float:
    """Read a time since the start, a date and time, or the word "now", as a time since the start.

    `latest` gives the last time that is known to have passed, for `settle_repeated_hour`.
    """
    if given == "now":
        if problem.timeline is None:
            raise InputError(f"{place}: the clock needs a start and a time_unit in the model.")
        return max(_wall_clock(problem.timeline), 0.0)
    if problem.timeline and re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?", str(given).strip()):
        raise InputError(
            f"{place}: {str(given)!r} is a time of day. Give its date too, as in "
            f'"{problem.timeline.start:%Y-%m-%d} {given}".'
        )
    time = _as_number("due", given, place, problem, "a number, or a date and time")
    if problem.timeline is not None:
        if problem.timeline.moment(time) is None:
            raise InputError(f"{place}: {str(given)!r} is past the year 9999. Give a nearer time.")
        time = settle_repeated_hour(given, time, place, problem.timeline, latest)
    if time < 0 and not may_precede_start:
        raise InputError(f"{place}: {str(given)!r} is before the model's start. Give a later time.")
    return time


def read_length(given: Any, place: str, problem: Problem) -> float:
    """Read a length of time, such as 1.5, "1:30" or "90 min", in the model's unit."""
    if isinstance(given, timedelta):
        given = f"{given.total_seconds():f} s"
    return _as_number("duration", given, place, problem, 'a length, such as 1.5 or "90 min"')


def settle_repeated_hour(
    typed: Any, time: float, place: str, timeline: Timeline, latest: Callable[[], float]
) -> float:
    """Choose between the two moments that a time can mean on the night when clocks go back.

    `time` is the earlier one. The later one is taken if only that follows `latest()`. A warning
    says which it is, and how to write the other.
    """
    later = timeline.second_pass(time)
    if later is None or not _lacks_an_offset(typed):
        return time
    taken, other = (later, time) if time < latest() <= later else (time, later)
    warn(
        "%s: the clocks go back, so this time comes twice. It is taken as the %s one, %s. "
        "If you mean the other, write %s.",
        place,
        "later" if taken == later else "earlier",
        timeline.moment(taken),
        timeline.moment(other),
    )
    return taken


def clock_if_current(problem: Problem, latest: float) -> float | None:
    """Read the clock, unless it is before the latest time that the model knows, or long after."""
    if problem.timeline is None:
        return None
    now = _wall_clock(problem.timeline)
    days = (now - latest) * problem.timeline.seconds_per_unit / SECONDS_PER_UNIT["days"]
    return now if 0 <= days <= _MOST_DAYS_SINCE_LAST else None


def _wall_clock(timeline: Timeline) -> float:
    """Read the time since the start, to the minute."""
    return timeline.time_of(datetime.now(timeline.zone).replace(second=0, microsecond=0))


def _as_number(field: str, given: Any, place: str, problem: Problem, wanted: str) -> float:
    """Read a time just as this field of a job would be read."""
    try:
        (item,) = with_plain_times([{field: given}], problem.time_unit, problem.timeline)
    except InputError as error:
        raise InputError(f"{place}: {str(error).partition(': ')[2]}") from None
    time = item[field]
    if isinstance(time, bool) or not isinstance(time, int | float) or not abs(time) <= LARGEST:
        raise InputError(f"{place}: {given!r} is not a time. Give {wanted}.")
    return float(time)


def _lacks_an_offset(typed: Any) -> bool:
    if isinstance(typed, date):
        return getattr(typed, "tzinfo", None) is None
    return is_date(typed) and not _OFFSET.search(typed)
