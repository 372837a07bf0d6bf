"""What an export suggests for the keys of a model."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from statistics import median_low

from hybridopt.files.jobs.export import Export
from hybridopt.files.jobs.headers import PACES
from hybridopt.files.jobs.units import lacks_unit
from hybridopt.files.tables.dates import SPREADSHEET_EPOCH, DateReader, is_date
from hybridopt.files.tables.table import Column

_USUAL_UNIT = "hours"
_SERIAL_DATES = range(40_000, 60_000)  # The years 2009 to 2064.
_FAR_FROM_THE_REST = timedelta(days=365)


def guess_time_unit(export: Export) -> tuple[str, bool]:
    """The unit, and whether any plain number in the tables depends on its being right."""
    stated = (column.header.time_unit for column in export.columns("duration"))
    unit = next(filter(None, stated), None)
    if unit is None and not export.columns(*PACES):
        stated = (column.header.time_unit for column in export.columns("due", "release"))
        unit = next(filter(None, stated), None)
    times = export.columns("duration", "due", "release", "setup")
    return unit or _USUAL_UNIT, any(map(lacks_unit, times))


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
    dates = DateReader(export.columns("release", "due"), export.jobs.reading)
    for index in export.states.open:
        if is_date(column.cells[index]):
            moment = dates.cell(column, index)
            if 1970 < moment.year < 2200:
                yield moment
        elif export.source.serial_dates is not False and (day := _serial_day(column, index)):
            yield SPREADSHEET_EPOCH + timedelta(days=day)


def _serial_day(column: Column, index: int) -> int | None:
    """With a start near it, the reader asks whether this is a date."""
    whole = str(column.cells[index]).replace(",", ".").partition(".")[0]
    is_serial = whole.isdecimal() and int(whole) in _SERIAL_DATES and not column.header.time_unit
    return int(whole) if is_serial else None


def _on_the_wall(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)
