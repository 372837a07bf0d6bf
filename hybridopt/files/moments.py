"""One moment that a user gives, such as the time now."""

import re
from datetime import datetime
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.jobs.times import with_plain_times
from hybridopt.problem import Problem
from hybridopt.problem.base import LARGEST


def read_moment(given: Any, place: str, problem: Problem) -> float:
    """As a time since the start, from that or a date, or from the word "now"."""
    if given == "now":
        if problem.timeline is None:
            raise InputError(f"{place}: the clock needs a start and a time_unit in the model.")
        return max(wall_clock(problem), 0.0)
    if problem.timeline and re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?", str(given).strip()):
        raise InputError(
            f"{place}: {str(given)!r} is a time of day. Give its date too, as in "
            f'"{problem.timeline.start:%Y-%m-%d} {given}".'
        )
    try:
        (item,) = with_plain_times([{"due": given}], problem.time_unit, problem.timeline)
    except InputError as error:
        raise InputError(f"{place}: {str(error).partition(': ')[2]}") from None
    time = item["due"]
    if isinstance(time, bool) or not isinstance(time, int | float) or not abs(time) <= LARGEST:
        raise InputError(f"{place}: {given!r} is not a time. Give a number, or a date and time.")
    if time < 0:
        raise InputError(f"{place}: {str(given)!r} is before the model's start. Give a later time.")
    return float(time)


def wall_clock(problem: Problem) -> float:
    """The time since the start, to the minute, for a problem that has one."""
    assert problem.timeline is not None
    now = datetime.now(problem.timeline.zone).replace(second=0, microsecond=0)
    return problem.timeline.time_of(now)
