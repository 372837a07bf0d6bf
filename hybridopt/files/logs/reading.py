"""Reading an inspection log, long or wide, into flat arrays."""

from datetime import UTC
from pathlib import Path

import numpy as np

from hybridopt.errors import InputError
from hybridopt.files.logs.events import read_events
from hybridopt.files.logs.layout import LogSource, find_layout
from hybridopt.files.tables.dates import DateReader, is_date
from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.numbers import NO_VALUE, NumberReader, is_number, normalised
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.sheets import MaximumSize
from hybridopt.files.tables.table import ROWS_ABOVE_TABLE, Column, Table, read_sheets
from hybridopt.files.tables.times import TimeReader
from hybridopt.fitting.readings import Readings, TimeAxis
from hybridopt.model import SECONDS_PER_UNIT, Floats, Ints

_MAX_READINGS = 2_000_000
_LIMITS = MaximumSize(_MAX_READINGS + ROWS_ABOVE_TABLE, 150, f"{_MAX_READINGS:,} readings")


def read_log(path: Path, source: LogSource, prefix: str, needs_time_unit: bool) -> Readings:
    """Read a log, and say which columns were used. `needs_time_unit` is true for a model's log."""
    settings = TableSettings(source, prefix)
    table, columns = find_layout(read_sheets(path, settings, _LIMITS), source, settings)
    time_column, unit_column, wear_columns, event_column = columns
    if len(time_column.cells) * len(wear_columns) > _MAX_READINGS:
        raise _LIMITS.refusal()
    numbers = NumberReader([time_column, *wear_columns], settings, table.sheet.separator)
    time, time_unit, on_calendar = _read_times(time_column, numbers, settings, source.time_unit)
    if on_calendar and needs_time_unit and source.time_unit is None:
        raise InputError('its times are dates, so the model needs a time_unit, such as "hours".')
    units = np.zeros(len(time), np.intp)
    if unit_column is not None:
        units = _unit_codes(unit_column, table, settings)

    wear = [numbers.column(column, blanks=True) for column in wear_columns]
    events = None
    if event_column is not None:
        events, note = read_events(event_column, units, wear[0])
        table.notes.append(note)
    if needs_time_unit and source.time_unit and not (on_calendar or time_column.header.time_unit):
        table.notes.append(f"took its times to be {source.time_unit}, as the model's are")

    conversion = "" if on_calendar else time_column.header.conversion_to(time_unit)
    uses = {time_column: f"time{conversion}"}
    uses |= {each: use for each, use in ((unit_column, "unit"), (event_column, "events")) if each}
    has_headers = bool(wear_columns[0].header.text)
    if len(wear_columns) > 4 and not has_headers:
        table.columns = [time_column]
        table.notes.append(f"took the other {len(wear_columns)} as the wear of one unit each")
    else:
        uses |= dict.fromkeys(wear_columns, "wear")
    table.announce(path, uses)
    count = units.max() + 1
    return Readings(
        unit=np.concatenate([units + count * index for index in range(len(wear))]),
        time=np.tile(time, len(wear)),
        wear=np.concatenate(wear),
        clock=TimeAxis(time_unit, on_calendar, time_column.header.text if has_headers else ""),
        events=None if events is None else np.tile(events, len(wear)),
    )


def _read_times(
    column: Column, numbers: NumberReader, settings: TableSettings, wanted: str | None
) -> tuple[Floats, str | None, bool]:
    """Return the times, their unit if it is known, and whether they came from the calendar."""
    first = next((cell for cell in column.cells if cell != ""), "")
    if not is_date(first):
        unit = wanted or column.header.time_unit or (None if is_number(first) else "hours")
        remedy = settings.remedy("time_unit", "hours")
        times = TimeReader(numbers, settings, unit, unit_remedy=remedy)
        lengths = times.lengths(column, blanks=True)
        if (tick := _seconds_per_serial(column, lengths, settings)) is None:
            return lengths, unit, False
        return _since_first(np.round(lengths * tick, 3), wanted)

    dates = DateReader([column], settings)
    seconds = np.full(len(column.cells), np.nan)
    zoned = set()
    for index, cell in enumerate(column.cells):
        if isinstance(cell, str) and cell.casefold() in NO_VALUE:
            continue
        if not is_date(cell):
            raise column.error(index, "is not a date, as the others are. Write it as 2026-03-31.")
        moment = dates.cell(column, index)
        zoned.add(moment.tzinfo is not None)
        if len(zoned) > 1:
            raise column.error(index, "differs from earlier rows in having a time zone or not.")
        seconds[index] = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    return _since_first(seconds, wanted)


def _since_first(seconds: Floats, wanted: str | None) -> tuple[Floats, str, bool]:
    unit = wanted or "hours"
    return (seconds - np.nanmin(seconds)) / SECONDS_PER_UNIT[unit], unit, True


def _seconds_per_serial(column: Column, values: Floats, settings: TableSettings) -> float | None:
    """Return the seconds in one count, if numbers under "date" are serial days or Unix time."""
    choice = settings.options.serial_dates
    is_dated = any(word in column.header.key for word in ("date", "stamp", "datum", "日期"))
    if choice is False or column.header.time_unit or not (choice or is_dated):
        return None
    known = values[~np.isnan(values)]
    for least, most, seconds in ((2e4, 8e4, 86400), (5e8, 5e9, 1), (5e11, 5e12, 1e-3)):
        if ((least < known) & (known < most)).all():
            return seconds
    return None


def _unit_codes(column: Column, table: Table, settings: TableSettings) -> Ints:
    """Number the units, whatever their case and spacing. An empty cell continues the one above."""
    kinds = set(column.cells)
    labels = {cell: " ".join(normalised(as_text(cell)).casefold().split()) for cell in kinds}
    if table.sheet.encoding_doubt and not all(map(str.isascii, labels.values())):
        raise table.sheet.encoding_error(settings)
    codes: dict[str, int] = {}
    found, code = [], 0
    for cell in column.cells:
        if cell != "":
            code = codes.setdefault(labels[cell], len(codes))
        found.append(code)
    if blanks := column.cells.count(""):
        table.notes.append(f"gave {blanks} rows without a unit the unit above them")
    return np.array(found, np.intp)
