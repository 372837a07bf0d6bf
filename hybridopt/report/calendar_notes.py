"""The days within a plan on which public holidays change the shifts, for a planner to check."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from hybridopt.evaluation.result import Evaluation
from hybridopt.files.plans.work_lists import likely_completion
from hybridopt.model import Calendar, Problem
from hybridopt.model.calendar import whole_day
from hybridopt.model.public_holidays import Region
from hybridopt.model.timeline import Timeline
from hybridopt.model.working_calendar import working_calendar
from hybridopt.report.words import some

_MOST_DAYS, _MOST_SUBDIVISIONS = 10, 8
_LONGEST_LOOK = timedelta(days=730)


def calendar_notes(evaluation: Evaluation) -> list[str]:
    """Say which holidays were closed, which weekends were opened, and who else closes when."""
    problem = evaluation.problem
    first = problem.calendar_time(problem.past.now)
    last = problem.calendar_time(max(map(likely_completion, evaluation.jobs)))
    if problem.timeline is None or first is None or last is None:
        return []
    span = first.date(), first.date() + min(last.date() - first.date(), _LONGEST_LOOK)
    notes = []
    for region, calendars in _calendars_by_region(problem).items():
        notes += _holiday_notes(region, calendars, problem.timeline, *span)
        notes += _subdivision_notes(region, calendars, problem.timeline, *span)
    return notes


def _calendars_by_region(problem: Problem) -> dict[Region, list[Calendar]]:
    """Group the calendars that a machine or the maintenance crew keeps to."""
    names = [machine.calendar for machine in problem.machines] or [None]
    names += [problem.maintenance.calendar] if problem.maintenance.calendar else []
    by_region: dict[Region, list[Calendar]] = {}
    for name in dict.fromkeys(names):
        calendar = problem.calendar if name is None else problem.calendars.get(name)
        if calendar is not None and (region := calendar.region):
            by_region.setdefault(region, []).append(calendar)
    return by_region


def _holiday_notes(
    region: Region, calendars: Sequence[Calendar], timeline: Timeline, first: date, last: date
) -> list[str]:
    without_holidays = [calendar.replace(holidays=None) for calendar in calendars]

    def time_gained(day: date) -> float:
        return _open_on(day, calendars, timeline) - _open_on(day, without_holidays, timeline)

    holidays = region.holidays(first, last).items()
    closed = [_named(day, name) for day, name in holidays if time_gained(day) < 0]
    opened = [_named(day) for day in region.working_weekends(first, last) if time_gained(day) > 0]
    notes = []
    if closed:
        notes.append(f"Closed for the holidays of {region.code}: {some(closed, _MOST_DAYS)}.")
    if opened:
        notes.append(f"Open to make up for a holiday of {region.code}: {some(opened, _MOST_DAYS)}.")
    return notes


def _subdivision_notes(
    region: Region, calendars: Sequence[Calendar], timeline: Timeline, first: date, last: date
) -> list[str]:
    """Name the regions of a country that close on a day on which the plan works."""
    national = region.holidays(first, last)
    closing: dict[date, dict[str, str]] = {}
    for subdivision in region.subdivisions:
        for day, name in subdivision.holidays(first, last).items():
            if day not in national and _open_on(day, calendars, timeline):
                closing.setdefault(day, {})[subdivision.code] = name
    if not closing:
        return []
    days = []
    for day, names in sorted(closing.items()):
        # Regions can keep different holidays on one day.
        name = next(iter(names.values())) if len(set(names.values())) == 1 else ""
        days.append(f"{_named(day, name)} in {some(list(names), _MOST_SUBDIVISIONS, ', ')}")
    example = next(iter(closing[min(closing)]))
    return [
        f"Planned as working days, though parts of {region.code} close: {some(days, _MOST_DAYS)}. "
        f'If the shop is there, name its part, as in holidays = "{example}".'
    ]


def _open_on(day: date, calendars: Sequence[Calendar], timeline: Timeline) -> float:
    """Add up how long these calendars are open on a day, to the second."""
    midnights = np.array([timeline.time_of(moment) for moment in whole_day(day)]).clip(0)
    worked = [working_calendar("calendar", each, timeline).worked(midnights) for each in calendars]
    return round(float(np.diff(worked).sum()) * timeline.seconds_per_unit)


def _named(day: date, name: str = "") -> str:
    return f"{day:%a %d %b}" + (f" ({name})" if name else "")
