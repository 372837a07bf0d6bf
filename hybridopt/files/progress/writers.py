"""One more row in a progress table, in the table's own format and habits."""

import codecs
import csv
import io
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from itertools import count
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.progress.layout import ProgressLayout, ProgressSource
from hybridopt.files.tables.escaping import guarded, put_text, unguarded
from hybridopt.files.tables.headers import as_text
from hybridopt.model.timeline import is_repeated

Cells = dict[str, str | float | datetime]
"""By field."""

_CODECS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_ELSEWHERE = 'Type the row in, or add a CSV file for it: progress = ["this file", "progress.csv"].'
_COLUMN_WIDTH = 18


def write_header(path: Path, header: Sequence[str]) -> None:
    """Begin a table, in the format that the file's name asks for."""
    if path.suffix.lower() == ".xlsx":
        from openpyxl import Workbook

        book = Workbook()
        sheet = book.worksheets[0]
        for column, text in enumerate(header, 1):
            put_text(cell := sheet.cell(1, column), text)
            sheet.column_dimensions[cell.column_letter].width = _COLUMN_WIDTH
        book.save(path)
        return
    line = _line(list(map(guarded, header)), "\t" if path.suffix.lower() == ".tsv" else ",") + "\n"
    path.write_text(line, encoding=_utf_8_for(line), newline="")


def write_delimited(
    old: Path, new: Path, layouts: Sequence[ProgressLayout], cells: Cells, source: ProgressSource
) -> None:
    """Copy a text table, with one more row at its end."""
    (layout,), data = layouts, old.read_bytes()
    codec = _marked_codec(data) or source.encoding or layout.sheet.guessed_encoding
    separator = layout.sheet.separator or ","
    by_place, headers = _placed(layout, cells, len(layout.header))
    mark = source.decimal or _decimal_mark(layout)
    row = [_as_typed(by_place.get(at, ""), mark) for at in range(len(layout.header) + len(headers))]
    try:
        text = data.decode(codec or "utf-8").rstrip("\x1a")
        line_end = next(iter(re.findall("\r\n|\r|\n", text)), "\n")
        text += "" if text.endswith(("\r", "\n")) else line_end
        if headers:
            text = _with_headers(text, layout, [guarded(each) for each in headers.values()])
        text += _line(row, separator) + line_end
        new.write_bytes(text.encode(codec or _utf_8_for(text)))
    except UnicodeError:
        raise InputError(f"the row cannot be written in {codec}. Save the file as UTF-8.") from None


def write_workbook(
    old: Path, new: Path, layouts: Sequence[ProgressLayout], cells: Cells, source: ProgressSource
) -> None:
    """Copy a workbook, with empty cells filled in: in a job's row on a work list, or a new row."""
    from hybridopt.files.xlsx.sheet import SheetEditor
    from hybridopt.files.xlsx.workbook import Workbook

    try:
        book = Workbook(old)
        layout, own_row = _sheet_for(layouts, cells)
        sheet, rows = SheetEditor(book, str(layout.sheet.name)), layout.sheet
        # A column without a header may still hold someone's notes.
        by_place, headers = _placed(layout, cells, max(map(len, rows.rows)))
        for place, text in headers.items():
            sheet.add_header(rows.row_numbers[layout.header_index], place + 1, text)

        def has_room(number: int, values: Mapping[int, Any]) -> bool:
            return all(sheet.is_free(number, place + 1) for place in values)

        lacking = None if own_row is None else _lacking(rows.rows[own_row], by_place)
        if own_row is not None and lacking and has_room(rows.row_numbers[own_row], lacking):
            number, by_place = rows.row_numbers[own_row], lacking
        else:
            number = next(n for n in count(rows.row_numbers[-1] + 1) if has_room(n, by_place))
            sheet.take_in_row(number, layout.places["job"] + 1)
        for place, value in by_place.items():
            sheet.fill(number, place + 1, _for_a_workbook(value))
    except InputError as error:
        raise InputError(f"nothing was recorded: {error} {_ELSEWHERE}") from None
    book.save(new)


def _marked_codec(data: bytes) -> str | None:
    return next((name for mark, name in _CODECS.items() if data.startswith(mark)), None)


def _utf_8_for(text: str) -> str:
    """Without the mark, Excel takes UTF-8 for the local code page, and adds its rows in that."""
    return "utf-8" if text.isascii() else "utf-8-sig"


def _placed(
    layout: ProgressLayout, cells: Cells, width: int
) -> tuple[dict[int, Any], dict[int, str]]:
    """Give each cell its place in the row. Also list the headers to add, from `width` on."""
    places, row, headers = dict(layout.places), dict[str, Any](cells), dict[int, str]()
    if layout.is_work_list and "job" in row and "started" not in row:
        row.setdefault("finished", "x")
    if "done" in places and "job" in row:
        row["done"] = "done" if "finished" in row or "started" not in row else "running"
    if "date" in places and isinstance(moment := row.get("finished"), datetime):
        row["date"] = moment.date() if "finished" in places else row.pop("finished")
    for field in row:
        if field not in places:
            places[field] = width + len(headers)
            is_reading = field.startswith("wear.")
            name = field.removeprefix("wear.") if is_reading else field.replace("_", " ")
            headers[places[field]] = name
    return {places[field]: cell for field, cell in row.items()}, headers


def _sheet_for(
    layouts: Sequence[ProgressLayout], cells: Cells
) -> tuple[ProgressLayout, int | None]:
    """Find the list that has the job, with its row's index; or else its machine's, or the first."""

    def index_of(layout: ProgressLayout, field: str) -> int | None:
        if field not in layout.places or field not in cells:
            return None
        rows, at = layout.sheet.rows, layout.places[field]
        indices = range(layout.header_index + 1, len(rows))
        return next((i for i in indices if _text_at(rows[i], at) == cells[field]), None)

    for layout in layouts:
        if layout.is_work_list and (index := index_of(layout, "job")) is not None:
            return layout, index
    return next((each for each in layouts if index_of(each, "machine")), layouts[0]), None


def _lacking(row: Sequence[Any], by_place: Mapping[int, Any]) -> dict[int, Any] | None:
    """Pick the values that the row lacks. None if it holds others, which are never overwritten."""
    lacking = {at: value for at, value in by_place.items() if not _text_at(row, at)}
    held = by_place.keys() - lacking.keys()
    agrees = all(_text_at(row, at) == as_text(_for_a_workbook(by_place[at])) for at in held)
    return lacking if agrees else None


def _text_at(row: Sequence[Any], place: int) -> str:
    return unguarded(as_text(row[place])) if place < len(row) else ""


def _for_a_workbook(value: Any) -> str | float | date:
    """A date cell has no offset, and at midnight it would pass for a day without a time."""
    if not isinstance(value, datetime):
        return value
    is_plain = value.time() != time() and not is_repeated(value)
    return value.replace(tzinfo=None) if is_plain else _as_typed(value, ".")


def _decimal_mark(layout: ProgressLayout) -> str:
    fields = [column for field, column in layout.columns.items() if field.startswith("wear.")]
    cells = " ".join(text for column in fields for text in column.texts())
    if re.search(r"\d\.\d", cells):
        return "."
    return "," if re.search(r"\d,\d", cells) or layout.sheet.separator == ";" else "."


def _as_typed(cell: Any, decimal_mark: str) -> str:
    if isinstance(cell, datetime):
        # Only the hour that comes twice, when summer time ends, needs its offset.
        moment = cell if is_repeated(cell) else cell.replace(tzinfo=None)
        return moment.isoformat(" ", "seconds" if cell.second else "minutes")
    if isinstance(cell, float):
        # Three decimals could pass for a group of thousands.
        return re.sub(r"^([1-9]\d*\.\d{3})$", r"\g<1>0", as_text(cell)).replace(".", decimal_mark)
    return guarded(str(cell))


def _line(cells: Sequence[str], separator: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerow(cells)
    return text.getvalue().removesuffix("\r\n")


def _with_headers(text: str, layout: ProgressLayout, headers: Sequence[str]) -> str:
    separator, lines = layout.sheet.separator or ",", io.StringIO(text, newline="").readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for _ in range(layout.sheet.row_numbers[layout.header_index]):
        next(reader)
    line = lines[reader.line_num - 1]
    content = line.rstrip("\r\n")
    lines[reader.line_num - 1] = (
        content + separator + _line(headers, separator) + line[len(content) :]
    )
    return "".join(lines)
