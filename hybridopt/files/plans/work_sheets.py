"""A work list as a workbook's sheet, laid out to print on A4."""

from collections.abc import Sequence
from datetime import datetime
from math import ceil
from textwrap import wrap
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from rich.cells import cell_len

from hybridopt.files.plans.work_lists import TIME_BLANKS, Cell, WorkForm
from hybridopt.files.tables.escaping import TEXT_FORMAT, put_text, sheet_name

# Widths are in letters, heights in points and margins in inches.
_DATE_WIDTH, _ROOM_FOR_WORDS, _ROOM_FOR_A_READING = 13, 14, 8
_WIDEST_HEADER, _WIDEST_TEXT, _PADDING = 12, 30, 2
_WIDEST_UPRIGHT_PAGE = 105
_LINE_HEIGHT, _TITLE_HEIGHT, _HEIGHT_TO_WRITE_IN = 15, 24, 30
_MARGIN = 0.4
_MOST_ROWS_ON_ONE_PAGE = 24
"""Shrinking more rows than this onto one page would leave no room to write."""

_BOX = Border(*[Side("thin")] * 4)
_SHADE = PatternFill("solid", fgColor="E4E8EC")
_BOLD = Font(name="Calibri", size=11, bold=True)
_LEFT, _CENTRE = (Alignment(side, "center", wrap_text=True) for side in ("left", "center"))


def add_work_sheet(book: Any, form: WorkForm) -> None:
    sheet = book.create_sheet(sheet_name(form.machine or "Work list", book.sheetnames))
    widths = _widths(form)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width + _PADDING
    _write_heading(sheet, form, widths)

    header_row = sheet.max_row + 1
    _write_row(sheet, header_row, [*form.header, *form.blanks], widths)
    for cell in sheet[header_row]:
        cell.font, cell.fill = _BOLD, _SHADE
    for number, row in enumerate(form.rows, header_row + 1):
        _write_row(sheet, number, [*row, *[None] * len(form.blanks)], widths)
        if form.blanks[-1] == "maintained":  # A component may be called 007.
            sheet.cell(number, len(widths)).number_format = TEXT_FORMAT

    sheet.freeze_panes = f"A{header_row + 1}"
    sheet.print_title_rows = f"1:{header_row}"
    _set_up_page(sheet, _across(widths), len(form.rows))


def _widths(form: WorkForm) -> list[int]:
    """Return the width of each column: first those that are filled in, and then the blanks."""

    def of_cell(value: Cell) -> int:
        if isinstance(value, datetime):
            return _DATE_WIDTH
        text = f"{value:.2f}" if isinstance(value, float) else str(value or "")
        return min(cell_len(text), _WIDEST_TEXT)

    def of_header(header: str) -> int:
        return min(max(map(cell_len, header.split())), _WIDEST_HEADER)

    def of_blank(header: str) -> int:
        is_reading = header not in (*TIME_BLANKS, "maintained")
        return max(of_header(header), _ROOM_FOR_A_READING) if is_reading else _ROOM_FOR_WORDS

    columns = zip(form.header, *form.rows, strict=True)
    filled = [max([of_header(header), *map(of_cell, cells)]) for header, *cells in columns]
    return [*filled, *map(of_blank, form.blanks)]


def _across(widths: Sequence[int]) -> int:
    return sum(widths) + _PADDING * len(widths)


def _write_heading(sheet: Any, form: WorkForm, widths: Sequence[int]) -> None:
    lines = (form.title, form.times_note, form.limits_note, form.blanks_note)
    for number, text in enumerate(filter(None, lines), 1):
        put_text(cell := sheet.cell(number, 1), text)
        cell.alignment, cell.number_format = _LEFT, "General"  # Excel shows long "@" text as ###.
        sheet.merge_cells(None, number, 1, number, len(widths))
        line_height = _TITLE_HEIGHT if number == 1 else _LINE_HEIGHT
        sheet.row_dimensions[number].height = line_height * _lines(text, _across(widths))
    sheet.cell(1, 1).font = Font(name="Calibri", size=14, bold=True)


def _write_row(sheet: Any, number: int, values: Sequence[Cell], widths: Sequence[int]) -> None:
    lines = 1
    for column, (value, width) in enumerate(zip(values, widths, strict=True), 1):
        cell = sheet.cell(number, column)
        cell.border = _BOX
        cell.alignment = _LEFT if column == 2 else _CENTRE  # The second column names the job.
        if isinstance(value, str):
            put_text(cell, value)
            lines = max(lines, _lines(value, width))
            continue
        cell.value = value
        if isinstance(value, datetime):
            cell.number_format = "dd mmm hh:mm"
        elif isinstance(value, float):
            cell.number_format = "0.00"
    sheet.row_dimensions[number].height = max(_HEIGHT_TO_WRITE_IN, _LINE_HEIGHT * lines)


def _lines(text: str, width: int) -> int:
    """Count the lines that a text takes when it is wrapped to this width."""
    pieces = (piece for line in text.splitlines() for piece in wrap(line, width))
    return sum(ceil(cell_len(piece) / width) for piece in pieces)


def _set_up_page(sheet: Any, width: int, rows: int) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    page = sheet.page_setup
    page.paperSize = sheet.PAPERSIZE_A4
    page.orientation = "landscape" if width > _WIDEST_UPRIGHT_PAGE else "portrait"
    page.fitToWidth = 1
    page.fitToHeight = 1 if rows <= _MOST_ROWS_ON_ONE_PAGE else 0  # 0: as many as it takes
    sheet.page_margins = PageMargins(_MARGIN, _MARGIN, _MARGIN, _MARGIN)
