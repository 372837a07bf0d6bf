"""`hybridopt.model.working_calendar` for a block of scenarios.

The lanes of a block lie in a few neighbouring stretches, so each function walks through those.
"""

from typing import Any

from hybridopt.simulation.kernel.compiling import inner
from hybridopt.simulation.kernel.lanes import Lanes, first_lane, in_any_lane, minimum, where
from hybridopt.simulation.kernel.layout import Records


@inner
def _table_row(calendar: Any, place: float) -> int:
    return int(calendar.first) + int(min(place, int(calendar.last) - int(calendar.first)))


@inner
def _first_stretch_for(calendar: Any, stretches: Records, worked: Lanes) -> int:
    """One that no lane's working time is before, nor at the very start of."""
    guess = _table_row(calendar, first_lane(worked) * calendar.per_worked)
    stretch = int(stretches[guess].guess_by_worked)
    while stretch > calendar.first and in_any_lane(stretches[stretch].worked_before >= worked):
        stretch -= 1
    return stretch


@inner
def end_at(calendar: Any, stretches: Records, worked: Lanes) -> Lanes:
    stretch = _first_stretch_for(calendar, stretches, worked)
    time = worked + (stretches[stretch].opens - stretches[stretch].worked_before)
    while in_any_lane(worked > stretches[stretch + 1].worked_before):
        stretch += 1
        closed_for = stretches[stretch].opens - stretches[stretch].worked_before
        time = where(worked > stretches[stretch].worked_before, worked + closed_for, time)
    return time


@inner
def worked_by(calendar: Any, stretches: Records, time: Lanes) -> Lanes:
    guess = _table_row(calendar, first_lane(time) * calendar.per_time)
    stretch = int(stretches[guess].guess_by_time)
    while stretch > calendar.first and in_any_lane(time < stretches[stretch].opens):
        stretch -= 1
    worked = time
    while in_any_lane(time >= stretches[stretch].opens):
        has_opened = time >= stretches[stretch].opens
        closed_for = stretches[stretch].opens - stretches[stretch].worked_before
        stretch += 1
        within = minimum(time - closed_for, stretches[stretch].worked_before)
        worked = where(has_opened, within, worked)
    return worked


@inner
def unbroken_from(calendar: Any, stretches: Records, worked: Lanes, length: float) -> Lanes:
    stretch = _first_stretch_for(calendar, stretches, worked) + 1
    while in_any_lane(worked + length > stretches[stretch].worked_before):
        closes = stretches[stretch].worked_before
        worked = where(worked + length > closes, where(worked < closes, closes, worked), worked)
        stretch += 1
    return worked
