"""One more row in a progress table, in the table's own format and habits."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Sequence
from datetime import datetime, time
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError
from hybridopt.files.progress.layout import Layout, ProgressSource
from hybridopt.files.spreadsheet_text import guarded, unguarded
from hybridopt.files.tables.headers import as_text

Cells = dict[str, str | float | datetime]
"""By field."""

_CODECS = {
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_PLAIN_PARTS = re.compile(
    r"\[Content_Types]\.xml|_rels/.*|docProps/.*|xl/(workbook|styles|sharedStrings)\.xml"
    r"|xl/(_rels|theme|printerSettings|worksheets)/.*"
)
_ELSEWHERE = 'Type the row in, or add a CSV file for it: progress = ["this file", "progress.csv"].'


def write_header(path: Path, header: Sequence[str]) -> None:
    if path.suffix.lower() == ".xlsx":
        from openpyxl import Workbook

        book = Workbook()
        for column, text in enumerate(header, 1):
            _fill(book.worksheets[0].cell(1, column), text)
        book.save(path)
        return
    line = _line(list(map(guarded, header)), "\t" if path.suffix.lower() == ".tsv" else ",") + "\n"
    # Without the mark, Excel reads UTF-8 as the local code page.
    path.write_text(line, encoding="utf-8" if line.isascii() else "utf-8-sig", newline="")


def write_delimited(
    old: Path, new: Path, layouts: Sequence[Layout], cells: Cells, source: ProgressSource
) -> None:
    (layout,), data = layouts, old.read_bytes()
    marked = (name for mark, name in _CODECS.items() if data.startswith(mark))
    codec = next(marked, source.encoding) or layout.sheet.guessed_encoding or "utf-8"
    separator, (by_place, headers) = layout.sheet.separator or ",", _placed(layout, cells)
    mark = source.decimal or _decimal_mark(layout)
    row = [_as_typed(by_place.get(at, ""), mark) for at in range(len(layout.header) + len(headers))]
    try:
        text = data.decode(codec).rstrip("\x1a")
        line_end = next(iter(re.findall("\r\n|\r|\n", text)), "\n")
        text += "" if text.endswith(("\r", "\n")) else line_end
        if headers:
            text = _with_headers(text, layout, [guarded(each) for each in headers])
        new.write_bytes((text + _line(row, separator) + line_end).encode(codec))
    except UnicodeError:
        raise InputError(f"the row cannot be written in {codec}. Save the file as UTF-8.") from None


def write_workbook(
    old: Path, new: Path, layouts: Sequence[Layout], cells: Cells, source: ProgressSource
) -> None:
    """On a work list, the job's own row is filled in."""
    from openpyxl import load_workbook

    _check_is_plain(old)
    book = load_workbook(io.BytesIO(old.read_bytes()), rich_text=True)
    layout, number = _row_for(layouts, cells)
    sheet, (by_place, headers) = book[layout.sheet.name], _placed(layout, cells)
    for column, text in enumerate(headers, len(layout.header) + 1):
        _fill(sheet.cell(layout.sheet.row_numbers[layout.header_index], column), text)
    for place, value in by_place.items():
        _fill(sheet.cell(number, place + 1), value)
    book.save(new)


def _placed(layout: Layout, cells: Cells) -> tuple[dict[int, Any], list[str]]:
    """The cells by their place in the row, and the headers that the table still lacks."""
    places, row, headers = dict(layout.places), dict[str, Any](cells), list[str]()
    if "done" in places and "job" in row:
        row["done"] = "done"
    if "date" in places and isinstance(moment := row.get("finished"), datetime):
        row["date"] = moment.date() if "finished" in places else row.pop("finished")
    if layout.is_work_list and "job" in row:
        row.setdefault("finished", "x")
    for field in row:
        if field not in places:
            places[field] = len(layout.header) + len(headers)
            headers.append(field.removeprefix("wear."))
    return {places[field]: cell for field, cell in row.items()}, headers


def _row_for(layouts: Sequence[Layout], cells: Cells) -> tuple[Layout, int]:
    """A job's own on a work list, or else a new one: on its machine's list, if there is one."""

    def rows_with(layout: Layout, field: str) -> list[int]:
        at, first = layout.places.get(field), layout.header_index + 1
        rows = zip(layout.sheet.rows[first:], layout.sheet.row_numbers[first:], strict=True)
        return [
            number
            for row, number in rows
            if at is not None and at < len(row) and unguarded(as_text(row[at])) == cells.get(field)
        ]

    for layout in layouts:
        if layout.is_work_list and (numbers := rows_with(layout, "job")):
            return layout, numbers[0]
    layout = next((each for each in layouts if rows_with(each, "machine")), layouts[0])
    return layout, layout.sheet.row_numbers[-1] + 1


def _check_is_plain(path: Path) -> None:
    """Saving would lose charts, macros, and the values of formulas."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not name.endswith("/")]
            sheets = (archive.read(name) for name in names if name.startswith("xl/worksheets/"))
            is_plain = all(map(_PLAIN_PARTS.fullmatch, names))
            if is_plain and not any(
                re.search(rb"<(\w+:)?(f|extLst)[ >/]", each) for each in sheets
            ):
                return
    raise InputError(
        f"only a plain .xlsx workbook, without formulas, can be added to. {_ELSEWHERE}"
    )


def _fill(cell: Any, value: Any) -> None:
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm"
        is_plain = value.time() != time() and not value.fold
        value = value.replace(tzinfo=None) if is_plain else _as_typed(value, ".")
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"  # Text, even if it starts with "=".


def _decimal_mark(layout: Layout) -> str:
    fields = [column for field, column in layout.columns.items() if field.startswith("wear.")]
    cells = " ".join(text for column in fields for text in column.texts())
    if re.search(r"\d\.\d", cells):
        return "."
    return "," if re.search(r"\d,\d", cells) or layout.sheet.separator == ";" else "."


def _as_typed(cell: Any, decimal_mark: str) -> str:
    if isinstance(cell, datetime):
        # Only the hour that comes twice, when summer time ends, needs its offset.
        moment = cell if cell.fold else cell.replace(tzinfo=None)
        return moment.isoformat(" ", "seconds" if cell.second else "minutes")
    if isinstance(cell, float):
        # Three decimals could pass for a group of thousands.
        return re.sub(r"^([1-9]\d*\.\d{3})$", r"\g<1>0", as_text(cell)).replace(".", decimal_mark)
    return guarded(str(cell))


def _line(cells: Sequence[str], separator: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerow(cells)
    return text.getvalue().removesuffix("\r\n")


def _with_headers(text: str, layout: Layout, headers: Sequence[str]) -> str:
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
