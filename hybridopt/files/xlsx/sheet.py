"""Filling empty cells of a sheet, as typing into them would."""

from collections.abc import Iterable
from datetime import date, datetime

from openpyxl.styles.numbers import is_datetime
from openpyxl.utils import get_column_letter
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import to_excel

from hybridopt.errors import InputError
from hybridopt.files.tables.escaping import escaped
from hybridopt.files.xlsx.markup import Element
from hybridopt.files.xlsx.workbook import Workbook

Value = str | float | date

_STANDARD_FORMATS = {None: 0, "date": 14, "datetime": 22}
"""The ids of the built-in formats for a number, a day, and a day with its time."""
_NEW_COLUMN_WIDTH = 18
"""The width of an added column, in letters. A date that does not fit is shown as ###."""


class SheetEditor:
    """One sheet of a workbook, open for adding cells. Rows and columns are numbered from 1."""

    def __init__(self, book: Workbook, name: str) -> None:
        part = book.part_of_sheet(name)
        self._book = book
        self._root = book.root(part)
        (self._data,) = self._root.children("sheetData")
        self._rows = _numbered(self._data.children("row"))
        self._tables = [book.root(each) for each in book.linked(part, "table").values()]
        self._merged = [_bounds(each) for each in self._root.under("mergeCells")]
        for table in self._tables:
            if table.get("tableType", "worksheet") != "worksheet":
                raise InputError(
                    f"its table {table.get('displayName')!r} is filled from another source, and "
                    "the next refresh would erase the row."
                )

    def is_free(self, row: int, column: int) -> bool:
        """Tell whether a cell that shows nothing also has no formula, and is not merged."""
        cell = self._cells(row).get(column)
        return not (cell and cell.child("f")) and not any(
            left <= column <= right and top <= row <= bottom
            for left, top, right, bottom in self._merged
        )

    def fill(self, row: int, column: int, value: Value) -> None:
        if not self.is_free(row, column):
            raise InputError(f"its cell {_address(row, column)} is merged, or has a formula.")
        cell = self._cell(row, column)
        cell.content.clear()
        if isinstance(value, date) and not self._book.has_styles:
            value = str(value)
        if isinstance(value, str):
            cell.set("t", "inlineStr")  # It stays text, even if it starts with "=".
            cell.add("is").add("t").add_text(escaped(value))
        else:
            number = to_excel(value, self._book.epoch) if isinstance(value, date) else value
            cell.set("t", None)
            cell.add("v").add_text(repr(float(number)))
            self._format(cell, value, self._filled_above(row, column))
        self._extend_dimension(row, column)

    def add_header(self, row: int, column: int, text: str) -> None:
        """Head a new column. It joins any table or filter beside it, so that it sorts with them."""
        self.fill(row, column, text)
        if neighbour := self._cells(row).get(column - 1):
            self._cell(row, column).set("s", neighbour.get("s") or None)
        self._widen(column)
        for area in self._areas():
            left, top, right, bottom = _bounds(area)
            if (top, right) != (row, column - 1):
                continue
            _set_bounds(area, left, top, column, bottom)
            for holder in area.children("tableColumns"):
                ids = [int(each.get("id")) for each in holder.children()]
                holder.add("tableColumn", id=max(ids) + 1, name=escaped(text))
                holder.set("count", len(ids) + 1)

    def take_in_row(self, row: int, column: int) -> None:
        """Let any table or filter that ends just above this cell grow by its row."""
        for area in self._areas():
            left, top, right, bottom = _bounds(area)
            has_totals = area.get("totalsRowCount", "0") != "0"
            if bottom == row - 1 and left <= column <= right and not has_totals:
                _set_bounds(area, left, top, right, row)

    def _areas(self) -> list[Element]:
        holders = [self._root, *self._tables]
        return [*self._tables, *(area for each in holders for area in each.children("autoFilter"))]

    def _cells(self, row: int) -> dict[int, Element]:
        return _numbered(self._rows[row].children("c")) if row in self._rows else {}

    def _cell(self, row: int, column: int) -> Element:
        """Find the cell, or make it in the style of its row or column."""
        if row not in self._rows:
            self._rows[row] = self._data.add("row", _next_after(row, self._rows), r=row)
        holder, cells = self._rows[row], self._cells(row)
        if column in cells:
            return cells[column]
        holder.set("spans", None)  # An optional hint at which columns the row uses.
        settings = self._column_settings(column)
        style = holder.get("s") or (settings.get("style") if settings else "")
        return holder.add("c", _next_after(column, cells), r=_address(row, column), s=style or None)

    def _filled_above(self, row: int, column: int) -> Element | None:
        numbers = sorted((each for each in self._rows if each < row), reverse=True)
        cells = (self._cells(number).get(column) for number in numbers)
        return next((cell for cell in cells if cell and cell.content), None)

    def _format(self, cell: Element, value: float | date, above: Element | None) -> None:
        """Show a date as the cell above does, unless the cell's own format suits it."""
        if not self._book.has_styles:
            return
        kind = "datetime" if isinstance(value, datetime) else None
        kind = kind or ("date" if isinstance(value, date) else None)
        style = int(cell.get("s", "0"))
        if is_datetime(self._book.number_format(style)[1]) == kind:
            return
        number_format, code = self._book.number_format(int(above.get("s", "0")) if above else 0)
        if kind is None or is_datetime(code) != kind:
            number_format = _STANDARD_FORMATS[kind]
        cell.set("s", self._book.with_number_format(style, number_format))

    def _column_settings(self, column: int) -> Element | None:
        settings = self._root.under("cols")
        return next((c for c in settings if int(c.get("min")) <= column <= int(c.get("max"))), None)

    def _widen(self, column: int) -> None:
        if self._column_settings(column) is None:
            holder = self._root.child("cols") or self._root.add("cols", before=self._data)
            later = _next_after(column, {int(each.get("min")): each for each in holder.children()})
            holder.add("col", later, min=column, max=column, width=_NEW_COLUMN_WIDTH, customWidth=1)

    def _extend_dimension(self, row: int, column: int) -> None:
        for dimension in self._root.children("dimension"):
            left, top, right, bottom = _bounds(dimension)
            _set_bounds(dimension, left, top, max(right, column), max(bottom, row))


def _numbered(elements: Iterable[Element]) -> dict[int, Element]:
    """Number rows, or a row's cells. One that does not say where it is follows the one before."""
    numbered, number = {}, 0
    for element in elements:
        place = element.get("r", str(number + 1))
        number = int(place) if place.isdigit() else coordinate_to_tuple(place)[1]
        numbered[number] = element
    return numbered


def _next_after(number: int, numbered: dict[int, Element]) -> Element | None:
    return numbered.get(min((each for each in numbered if each > number), default=0))


def _address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def _bounds(area: Element) -> tuple[int, int, int, int]:
    """Read a range's left column, top row, right column and bottom row."""
    left, top, right, bottom = (each or 1 for each in range_boundaries(area.get("ref", "A1")))
    return left, top, right, bottom


def _set_bounds(area: Element, left: int, top: int, right: int, bottom: int) -> None:
    area.set("ref", f"{_address(top, left)}:{_address(bottom, right)}")
