"""An inspection log, long or wide, as flat readings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator

from hybridopt.errors import InputError
from hybridopt.files.log_columns import assign_columns, header_score, holds_figures
from hybridopt.files.tables.dates import DateReader, is_date
from hybridopt.files.tables.headers import as_text, parse_header
from hybridopt.files.tables.numbers import NO_VALUE, NumberReader, is_number
from hybridopt.files.tables.options import Reading, TableOptions
from hybridopt.files.tables.sheets import Limits, Sheet
from hybridopt.files.tables.table import (
    ROWS_ABOVE_TABLE,
    Column,
    Table,
    choose_sheet,
    header_index,
    read_sheets,
    table_under,
    transposed,
)
from hybridopt.files.tables.times import TimeReader
from hybridopt.fitting.readings import Readings
from hybridopt.problem import SECONDS_PER_UNIT, Floats, Ints
from hybridopt.problem.base import Name, Number, Positive
from hybridopt.problem.job import as_names
from hybridopt.problem.problem import TimeUnit

MAX_READINGS = 2_000_000
_LIMITS = Limits(MAX_READINGS + ROWS_ABOVE_TABLE, 150, f"{MAX_READINGS:,} readings")


class LogSource(TableOptions):
    """The options of `fit`, which are also the keys of a component's `log` table."""

    file: str
    unit: Name | None = None
    time: Name | None = None
    wear: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    times_in: Literal["row", "column"] | None = None
    """For a log without headers: whether its first row or its first column is the time."""
    time_unit: TimeUnit | None = None
    direction: Literal["rising", "falling"] | None = None
    repair_drop: Positive | None = None
    new: Number | None = None
    """The reading on a new part."""


def read_log(path: Path, source: LogSource, prefix: str, needs_time_unit: bool) -> Readings:
    reading = Reading(source, prefix)
    table, (time_column, unit_column, wear_columns) = _find_columns(path, source, reading)
    if len(time_column.cells) * len(wear_columns) > MAX_READINGS:
        raise _LIMITS.refusal()
    numbers = NumberReader([time_column, *wear_columns], reading, table.sheet.separator)
    time, time_unit, on_calendar = _read_times(time_column, numbers, reading, source.time_unit)
    if on_calendar and needs_time_unit and source.time_unit is None:
        raise InputError('its times are dates, so the model needs a time_unit, such as "hours".')
    units = np.zeros(len(time), np.intp) if unit_column is None else _unit_codes(unit_column, table)

    uses = {time_column: "time"} | ({unit_column: "unit"} if unit_column else {})
    if len(wear_columns) > 4 and not wear_columns[0].header.text:
        table.columns = [time_column]
        table.notes.append(f"took the other {len(wear_columns)} as the wear of one unit each")
    else:
        uses |= dict.fromkeys(wear_columns, "wear")
    table.announce(path, uses)
    count = units.max() + 1
    return Readings(
        unit=np.concatenate([units + count * index for index in range(len(wear_columns))]),
        time=np.tile(time, len(wear_columns)),
        wear=np.concatenate([numbers.column(column, blanks=True) for column in wear_columns]),
        time_unit=time_unit,
        on_calendar=on_calendar,
    )


def _find_columns(
    path: Path, source: LogSource, reading: Reading
) -> tuple[Table, tuple[Column, Column | None, list[Column]]]:
    asked = [name for name in (source.time, source.unit, *source.wear) if name]

    def has_figures(sheet: Sheet) -> bool:
        return sum(sum(map(_is_figure, row[:20])) > 1 for row in sheet.rows[:200]) > 1

    sheet = choose_sheet(read_sheets(path, reading, _LIMITS), has_figures, reading)
    first = next((i for i, row in enumerate(sheet.rows[:200]) if _is_data(row)), None)
    if first is None:
        raise InputError("it has no rows with a time and a reading. Check that this is the log.")
    above = replace(sheet, rows=sheet.rows[: max(first, 1)])
    index, score = header_index(above, lambda row: header_score(row, asked))
    width = sum(cell != "" for cell in sheet.rows[first])
    if first and score and sum(cell != "" for cell in sheet.rows[index]) >= min(width, 3):
        table = table_under(sheet, index)
        if not _has_times_in_header(table):
            return table, assign_columns(table, reading, source.time, source.unit, source.wear)
        sheet.rows[index] = [_time_in(cell) for cell in sheet.rows[index]]
        first = index
    table = _table_without_headers(sheet, first, source, reading)
    return table, (table.columns[0], None, table.columns[1:])


def _is_figure(cell: object) -> bool:
    return is_number(cell) or is_date(cell) or (not isinstance(cell, str) or ":" in cell[1:5])


def _is_data(row: Sequence[object]) -> bool:
    return sum(map(_is_figure, row[:50])) > 1


def _time_in(cell: object) -> str:
    """The figure in a header such as "250 h" or "t=250"."""
    words = as_text(cell).replace("=", " ").replace("_", " ").split()
    figures = [word.strip("tTh") for word in words if is_number(word.strip("tTh"))]
    return figures[0] if len(figures) == 1 else ""


def _has_times_in_header(table: Table) -> bool:
    """Headers such as "0 h", "250 h": each is a figure with a unit of time."""
    headers = [column.header for column in table.columns[1:]]
    return len(headers) > 2 and all(
        _time_in(header.text) and (header.time_unit or header.key.rstrip("0123456789") == "t")
        for header in headers
    )


def _table_without_headers(sheet: Sheet, first: int, source: LogSource, reading: Reading) -> Table:
    """Times are the first row or the first column: whichever alone keeps rising."""
    sheet = replace(sheet, rows=sheet.rows[first:], row_numbers=sheet.row_numbers[first:])
    corner = next(
        cell for cell in zip(*sheet.rows, strict=False) if any(each != "" for each in cell)
    )[0]
    labelled = not _is_figure(corner)
    times_in = source.times_in or ("row" if labelled else None)
    if times_in is None:
        row, column = _rises(sheet.rows[0]), _rises([row[0] for row in sheet.rows[:1000]])
        if row and column and len(sheet.rows[0]) == 2:
            row = False
        if row == column:
            raise InputError(
                "it has no headers, and it is unclear where the times are. Add headers such as "
                f"unit, time and wear, or set {reading.remedy('times_in', 'row', 'column')}."
            )
        times_in = "row" if row else "column"
    if times_in == "row":
        sheet = transposed(sheet)
        sheet.rows, sheet.row_numbers = sheet.rows[labelled:], sheet.row_numbers[labelled:]
    width = max(map(len, sheet.rows))
    sheet.rows, sheet.row_numbers = [[""] * width, *sheet.rows], [0, *sheet.row_numbers]
    table = table_under(sheet, 0, line="column" if times_in == "row" else "row")
    table.columns[0].header = parse_header(f"first {times_in}")
    table.columns[1:] = [column for column in table.columns[1:] if holds_figures(column)]
    return table


def _rises(cells: Sequence[object]) -> bool:
    cells = [cell for cell in cells if cell != ""]
    if all(map(is_date, cells)):
        return True
    try:
        return len(cells) > 1 and bool(
            (np.diff([float(str(c).replace(",", ".")) for c in cells]) > 0).all()
        )
    except ValueError:
        return False


def _read_times(
    column: Column, numbers: NumberReader, reading: Reading, wanted: str | None
) -> tuple[Floats, str | None, bool]:
    """The times, their unit if it is known, and whether they came from the calendar."""
    first = next((cell for cell in column.cells if cell != ""), "")
    if not is_date(first):
        unit = wanted or column.header.time_unit or (None if is_number(first) else "hours")
        times = TimeReader(numbers, reading, unit, unit_remedy=reading.remedy("time_unit", "hours"))
        return times.lengths(column, blanks=True), unit, False

    dates, seconds, zoned = DateReader([column], reading), np.full(len(column.cells), np.nan), set()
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
    unit = wanted or "hours"
    return (seconds - np.nanmin(seconds)) / SECONDS_PER_UNIT[unit], unit, True


def _unit_codes(column: Column, table: Table) -> Ints:
    """An empty cell continues the unit above it, as under a merged cell."""
    codes: dict[str, int] = {}
    found, code = [], 0
    for cell in column.cells:
        if cell != "":
            code = codes.setdefault(cell if isinstance(cell, str) else as_text(cell), len(codes))
        found.append(code)
    if blanks := column.cells.count(""):
        table.notes.append(f"gave {blanks} rows without a unit the unit above them")
    return np.array(found, np.intp)
