"""What an export suggests for the keys of a model."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from math import isclose, nan
from statistics import median_low

from hybridopt.errors import InputError
from hybridopt.files.jobs.evidence.times import find_span
from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import PACES, WAITS
from hybridopt.files.jobs.units import lacks_unit
from hybridopt.files.matching.roles import PLAIN
from hybridopt.files.matching.values import unit_in
from hybridopt.files.tables.dates import (
    LIKELY_SERIAL_DATES,
    SPREADSHEET_EPOCH,
    is_date,
    is_real_date,
)
from hybridopt.files.tables.numbers import rough_number
from hybridopt.files.tables.questions import Urgency
from hybridopt.files.tables.table import Column
from hybridopt.model import SECONDS_PER_UNIT

_USUAL_UNIT = "hours"
_FAR_FROM_THE_REST = timedelta(days=365)
_MOST_USUAL_HOURS = 24
_ROWS_JUDGED = 200


def guess_time_unit(export: Export) -> tuple[str, bool]:
    """The unit, and whether any plain number in the tables depends on its being right."""
    stated = (column.header.time_unit for column in export.columns("duration"))
    unit = next(filter(None, stated), None)
    if unit is None and not export.columns(*PACES):
        stated = (column.header.time_unit for column in export.columns("due", "release"))
        unit = next(filter(None, stated), None)
    times = export.columns("duration", "due", "release", "setup", *WAITS)
    return unit or _USUAL_UNIT, any(map(lacks_unit, times))


def ask_for_duration_unit(export: Export) -> None:
    """Ask what durations with no unit count. Hours are taken only where little depends on it."""
    jobs, match = export.jobs, export.jobs.match
    column = jobs.columns.get("duration")
    if column is None or not lacks_unit(column) or export.columns(*PACES):
        return
    unit_columns = [each for each in match.free_columns() if match.values(each).are_time_units]
    hinted = {each.header.time_unit for each in match.all_columns} - {None, "days", "weeks"}
    hinted |= {unit_in(match.values(each).counts.most_common(1)[0][0]) for each in unit_columns}
    is_long = median_low(match.values(column).figures) > _MOST_USUAL_HOURS
    is_dated = any(match.values(each).are_moments for each in export.columns("due", "release"))
    is_plain = match.claim_of(column, "duration").score >= PLAIN + 6
    units = ["minutes", "hours"] if is_long or hinted == {"minutes"} else ["hours", "minutes"]
    text = f"The column {match.label(column)!r} does not say in which unit its times are."
    urgency = Urgency.DOUBT
    if is_plain and not (is_dated and (is_long or hinted - {"hours"})):
        unit = guess_time_unit(export)[0]
        units, urgency = [unit, *units], Urgency.CHECK
        text = f"The column {match.label(column)!r} has no unit, and is taken as {unit}."
    if (spanned := _unit_by_span(jobs, column)) and spanned != units[0]:
        units, urgency = [spanned, *units], Urgency.DOUBT
        text = f"The column {match.label(column)!r} has no unit. In {spanned}, it fits the dates."
    units = list(dict.fromkeys([*units, "seconds", "days"]))
    choices = [jobs.choice(unit, "units.duration", unit) for unit in units]
    choices += [match.choice("time_unit", each, " gives the unit") for each in unit_columns]
    jobs.ask("units.duration", text, choices, urgency)


def _unit_by_span(jobs: FieldTable, times: Column) -> str | None:
    """Return the unit in which most times are just as long as from a row's start to its end."""
    span = find_span(jobs.match)
    if span is None or not all(jobs.match.values(each).are_dates for each in span):
        return None
    fitting = Counter[str]()
    rows = range(min(len(jobs), _ROWS_JUDGED))
    for row in (row for row in rows if all(is_real_date(each.cells[row]) for each in span)):
        with suppress(InputError):  # Day and month may still be in doubt.
            start, end = (_on_the_wall(jobs.dates.cell(each, row)) for each in span)
            seconds, count = (end - start).total_seconds(), rough_number(times.cells[row]) or nan
            fitting.update(
                unit
                for unit, length in SECONDS_PER_UNIT.items()
                if isclose(count * length, seconds, rel_tol=0.02)
            )
    return next((unit for unit, count in fitting.items() if 2 * count > len(rows)), None)


def guess_start(export: Export) -> datetime | None:
    """The midnight before the first release, and at least a day before the first due date."""
    moments = list(_moments(export, "release"))
    moments += [due - timedelta(days=1) for due in _moments(export, "due")]
    if not moments:
        has_dates = any(any(map(is_date, each.cells)) for each in export.columns("due", "release"))
        return datetime.combine(datetime.now(), time()) if has_dates else None
    usual = median_low(map(_on_the_wall, moments))
    sensible = (each for each in moments if usual - _on_the_wall(each) < _FAR_FROM_THE_REST)
    first = min(sensible, key=_on_the_wall)
    return datetime.combine(first, time(), first.tzinfo)


def _moments(export: Export, field: str) -> Iterator[datetime]:
    """Of the open rows. An export may write 1900-01-01 or 9999-12-31 for no date."""
    if (column := export.jobs.columns.get(field)) is None:
        return
    for index in export.states.open:
        if is_real_date(column.cells[index]):
            yield export.jobs.dates.cell(column, index)
        elif export.source.serial_dates is not False and (day := _serial_day(column, index)):
            yield SPREADSHEET_EPOCH + timedelta(days=day)


def _serial_day(column: Column, index: int) -> int | None:
    """With a start near it, the reader asks whether this is a date."""
    whole = str(column.cells[index]).replace(",", ".").partition(".")[0]
    is_serial = whole.isdecimal() and int(whole) in LIKELY_SERIAL_DATES
    return int(whole) if is_serial and not column.header.time_unit else None


def _on_the_wall(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)
