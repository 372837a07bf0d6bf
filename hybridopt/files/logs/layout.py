"""How an inspection log is laid out: long or wide, with headers or without."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from hybridopt.errors import InputError
from hybridopt.files.logs.columns import (
    LogColumns,
    Names,
    assign_columns,
    header_score,
    holds_figures,
)
from hybridopt.files.tables.dates import is_date
from hybridopt.files.tables.headers import as_text, parse_header
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.sheets import Sheet
from hybridopt.files.tables.stacked_headers import with_joined_headers
from hybridopt.files.tables.table import (
    Table,
    choose_sheet,
    header_index,
    table_under,
    transposed,
)
from hybridopt.fitting.findings import ModelName
from hybridopt.model.base import Name, Number, Positive
from hybridopt.model.job import as_names
from hybridopt.model.problem import TimeUnit

_WITH_GAUGE_UNIT = re.compile(r"(-?\d[\d.,]*)\s?(mm|[µμu]m|in|%|bar|mm/s|g|mg)")


class LogSource(TableOptions):
    """The options of `fit`, which are also the keys of a component's `log` table."""

    file: str
    unit: Name | None = None
    time: Name | None = None
    wear: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    event: Name | None = None
    times_in: Literal["row", "column"] | None = None
    """For a log without headers: whether its first row or its first column is the time."""
    time_unit: TimeUnit | None = None
    direction: Literal["rising", "falling"] | None = None
    repair_drop: Positive | None = None
    new: Number | None = None
    """The reading on a new part."""
    gauge: Positive | None = None
    """The step to which readings are rounded."""
    model: ModelName = "auto"


def find_layout(
    sheets: list[Sheet], source: LogSource, reading: TableSettings
) -> tuple[Table, LogColumns]:
    asked = [name for name in (source.time, source.unit, *source.wear) if name]

    def has_figures(sheet: Sheet) -> bool:
        return sum(map(_is_data, sheet.rows[:200])) > 1

    sheets = [_without_gauge_unit(sheet) for sheet in sheets]
    sheet = choose_sheet(sheets, has_figures, reading)
    first = next((i for i, row in enumerate(sheet.rows[:200]) if _is_data(row)), None)
    if first is None:
        raise InputError("it has no rows with a time and a reading. Check that this is the log.")
    above = replace(sheet, rows=sheet.rows[: max(first, 1)])
    index, score = header_index(above, lambda row: header_score(row, asked))
    width = sum(cell != "" for cell in sheet.rows[first])
    joined, top = with_joined_headers(sheet, index, first) if first and score else (sheet, index)
    if first and score and sum(cell != "" for cell in joined.rows[top]) >= min(width, 3):
        table = table_under(joined, top)
        if joined is not sheet:
            table.notes.append("joined the rows of the header")
        if joined is not sheet or not _has_times_in_header(table):
            names = Names(source.time, source.unit, source.wear, source.event)
            return table, assign_columns(table, reading, names)
        sheet.rows[index] = [_time_in(cell) for cell in sheet.rows[index]]
        first = index
    table = _table_without_headers(sheet, first, source, reading)
    return table, LogColumns(table.columns[0], None, table.columns[1:])


def _without_gauge_unit(sheet: Sheet) -> Sheet:
    """Readings typed as "0.12 mm". Only the first unit met is dropped, so a mix is an error."""
    cells = (cell for row in sheet.rows[:200] for cell in row if isinstance(cell, str))
    if (match := next(filter(None, map(_WITH_GAUGE_UNIT.fullmatch, cells)), None)) is None:
        return sheet

    def bare(cell: Any) -> Any:
        found = _WITH_GAUGE_UNIT.fullmatch(cell) if isinstance(cell, str) else None
        return found[1] if found and found[2] == match[2] else cell

    return replace(sheet, rows=[tuple(map(bare, row)) for row in sheet.rows])


def _is_figure(cell: object) -> bool:
    return is_number(cell) or is_date(cell) or (not isinstance(cell, str) or ":" in cell[1:5])


def _is_data(row: Sequence[object]) -> bool:
    """Two figures; or one beside a time such as "10 h", which alone could be a header."""
    figures = sum(map(_is_figure, row[:50]))
    return figures > 1 or (figures == 1 and any(map(_is_time_with_unit, row[:50])))


def _is_time_with_unit(cell: object) -> bool:
    header = parse_header(cell)
    return bool(header.time_unit) and header.key.isdigit()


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


def _table_without_headers(
    sheet: Sheet, first: int, source: LogSource, reading: TableSettings
) -> Table:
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
