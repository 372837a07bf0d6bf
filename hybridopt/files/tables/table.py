"""Finding the table in a file: its sheet, its header and its columns."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError, listed, suggest
from hybridopt.files.tables.delimited import read_delimited
from hybridopt.files.tables.headers import (
    TIME_UNIT_OF,
    Header,
    as_text,
    in_unit,
    parse_header,
    words_of,
)
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.sheets import MaximumSize, Sheet
from hybridopt.files.tables.text import MEGABYTE, check_input
from hybridopt.files.tables.workbooks import is_workbook, read_workbook
from hybridopt.notices import note

ROWS_ABOVE_TABLE = 60
_MOST_SHEETS = 20
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "合计", "总计", "总和"}
_PER_HUNDRED = re.compile(r"\b(?:s|sec|min|h) ?(?:/|per) ?100+", re.IGNORECASE)

Score = Callable[[Sequence[Any]], float]
"""A function that says how much a row looks like the header, with 0 for not at all."""


class CellError(InputError):
    """A cell cannot be read."""

    def __init__(self, message: str, header_text: str | None = None) -> None:
        super().__init__(message)
        self.header_text = header_text


@dataclass(eq=False)
class Column:
    """A column's header and its cells."""

    header: Header
    cells: Sequence[Any]
    place: Callable[[int], str]
    """A function that names the row of a cell, for messages."""

    def error(self, index: int, cause: str) -> InputError:
        """Return an error that names a cell's place and content, and then the cause."""
        shown = as_text(self.cells[index])[:60]
        subject = repr(shown) if shown else "the empty cell"
        place = f"{self.place(index)}, column {self.header.text!r}"
        return CellError(f"{place}: {subject} {cause}", self.header.text)

    def texts(self) -> list[str]:
        return [as_text(cell) for cell in self.cells]

    def only(self, indices: Sequence[int]) -> "Column":
        """Keep some of the cells, each still named by its own row."""
        cells = [self.cells[index] for index in indices]
        return Column(self.header, cells, lambda at: self.place(indices[at]))

    @property
    def is_empty(self) -> bool:
        return self.cells.count("") == len(self.cells)


@dataclass
class Table:
    """The columns under a header, with notes on how they were read."""

    sheet: Sheet
    columns: list[Column]
    notes: list[str] = field(default_factory=list)

    def named(self, name: str) -> Column:
        """Find the column that the user asked for: as typed, in any spelling, or by number."""
        wanted = parse_header(name)
        numbered = {str(number): column for number, column in enumerate(self.columns, 1)}
        for matches in (
            [column for column in self.columns if column.header.text == name],
            [column for column in self.columns if column.header.key == wanted.key != ""],
            [numbered[name]] if name in numbered else [],
        ):
            if len(matches) > 1:
                raise InputError(f"several columns are called {name!r}. Give its number, from 1.")
            if matches:
                return matches[0]
        raise InputError(f"there is no column {name!r}. {suggest(name, self.headers())}")

    def headers(self) -> list[str]:
        return [column.header.text for column in self.columns if column.header.text]

    def announce(self, path: Path, uses: dict[Column, str]) -> None:
        """Say which columns were used, and which were not."""
        place = f"{path}" if self.sheet.name is None else f"{path}, sheet {self.sheet.name!r}"
        names = {
            column: repr(column.header.text) if column.header.text else f"column {number}"
            for number, column in enumerate(self.columns, 1)
        }
        used = [f"{names[column]} as {use}" for column, use in uses.items()]
        ignored = [name for each, name in names.items() if each not in uses and not each.is_empty]
        sentences = [f"used {_shortened(used)}"]
        sentences += [f"ignored {_shortened(ignored)}"] if ignored else []
        note("%s: %s.", place, "; ".join(sentences + self.notes))


def _shortened(items: list[str], most: int = 30) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def read_sheets(path: Path, settings: TableSettings, limits: MaximumSize) -> list[Sheet]:
    """Read the sheets that have rows. The file's content tells its format, not its extension."""
    check_input(path, limits.megabytes * MEGABYTE)
    if is_workbook(path):
        sheets = read_workbook(path, settings.options.sheet, limits)
    else:
        sheets = [read_delimited(path, settings, limits)]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError("it has no rows. Save or export it again.")
    return sheets


def header_index(sheet: Sheet, score: Score) -> tuple[int, float]:
    """Find the row that looks most like the header, and return its index and its score."""
    scores = [score(row) for row in sheet.rows[:ROWS_ABOVE_TABLE]]
    return scores.index(max(scores)), max(scores)


def choose_sheet(
    sheets: list[Sheet], fits: Callable[[Sheet], bool], settings: TableSettings
) -> Sheet:
    """Return the one sheet that fits, or the longest if none does. Ask if several do."""
    fitting = [sheet for sheet in sheets if fits(sheet)]
    if len(fitting) > 1:
        names = [str(sheet.name) for sheet in fitting]
        doubt = f"the sheets {listed(names)} all hold such a table."
        raise settings.asking(doubt, "sheet", {name: name for name in names[:_MOST_SHEETS]})
    return fitting[0] if fitting else max(sheets, key=lambda sheet: len(sheet.rows))


def transposed(sheet: Sheet) -> Sheet:
    rows: list[Sequence[Any]] = list(zip_longest(*sheet.rows, fillvalue=""))
    flipped = replace(sheet, rows=[], row_numbers=[])
    return flipped.fill(enumerate(rows, 1), MaximumSize(len(rows), 0, "cells"))


def table_under(sheet: Sheet, index: int, line: str = "row", may_be_dressed: bool = True) -> Table:
    """Make the table whose header is row `index`. A dressed one has a row of units or totals."""
    header, rows = sheet.rows[index], sheet.rows[index + 1 :]
    numbers = sheet.row_numbers[index + 1 :]
    headers, notes = [parse_header(cell) for cell in header], []
    if may_be_dressed and rows and is_units_row(rows[0]):
        for place, cell in enumerate(rows[0][: len(headers)]):
            if not headers[place].unit:
                headers[place] = in_unit(headers[place], cell.strip("()[]-– "))
        notes.append(f"took {line} {numbers[0]} as units")
        rows, numbers = rows[1:], numbers[1:]
    if may_be_dressed and len(rows) > 1 and _is_totals_row(rows):
        notes.append(f"skipped the totals in {line} {numbers[-1]}")
        rows = rows[:-1]
    if not rows:
        raise InputError("there is a header but nothing under it. Add the rows.")

    if sheet.separator is not None and max(map(len, rows)) > len(header):
        for number, row in zip(numbers, rows, strict=False):
            if any(row[len(header) :]):
                raise InputError(
                    f"row {number} has {len(row)} fields under {len(header)} headers. "
                    "Name every column, and put quotes around values that contain the separator."
                )
    unnamed, empty = parse_header(""), ("",) * len(rows)
    columns = [
        Column(name or unnamed, cells or empty, lambda at: f"{line} {numbers[at]}")
        for name, cells in zip_longest(headers, zip_longest(*rows, fillvalue=""))
    ]
    return Table(sheet, [each for each in columns if each.header.text or not each.is_empty], notes)


def is_units_row(row: Sequence[Any]) -> bool:
    """Tell whether a row has only dashes, or else no figures and a cell that must be a unit."""
    if not all(isinstance(cell, str) for cell in row):
        return False
    with_figures = (cell for cell in row if re.search(r"\d", _PER_HUNDRED.sub("", cell)))
    if any(parse_header(cell).multiple == 1 for cell in with_figures):
        return False
    units = {*TIME_UNIT_OF, "mm", "µm", "μm", "um", "%", "kg", "cycles", "date"} - {"s", "d"}
    units |= {"pcs", "stk", "pcs/h", "s/pc", "min/pc"}
    if not "".join(row).strip("-–"):
        return True
    return any(re.fullmatch(r"[(\[].+[)\]]", cell) or cell.casefold() in units for cell in row)


def is_totals_label(cell: Any) -> bool:
    return isinstance(cell, str) and "".join(words_of(cell)) in _TOTALS


def _is_totals_row(rows: Sequence[Sequence[Any]]) -> bool:
    """Tell whether the last row holds totals. A job called "Total" has figures that are no sums."""
    if not any(map(is_totals_label, rows[-1])):
        return False
    figures = {place: _rough_number(cell) for place, cell in enumerate(rows[-1])}
    sums = (
        abs(sum(_rough_number(row[place]) for row in rows[:-1] if place < len(row)) / figure - 1)
        for place, figure in figures.items()
        if figure
    )
    return min(sums, default=0) < 0.005


def _rough_number(cell: Any) -> float:
    try:
        hours, _, minutes = str(cell).replace(",", ".").partition(":")
        return float(hours) + float(minutes[:2] or 0) / 60
    except ValueError:
        return 0.0
