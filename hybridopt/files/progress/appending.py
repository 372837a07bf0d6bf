"""Adding a row to a progress table, in the table's own format, without harming any other row."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time
from itertools import count
from math import isclose
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from hybridopt.errors import InputError, prefixed
from hybridopt.files.progress.layout import (
    ProgressLayout,
    ProgressSource,
    find_layouts,
    is_blank,
    wear_field,
)
from hybridopt.files.progress.reading import Entry, read_entries
from hybridopt.files.tables.escaping import guarded, put_text, unguarded
from hybridopt.files.tables.headers import as_text, parse_header
from hybridopt.files.tables.workbooks import is_workbook
from hybridopt.model import SECONDS_PER_UNIT, Job, Problem
from hybridopt.model.progress.records import FAILED, Record
from hybridopt.model.timeline import is_repeated
from hybridopt.notices import muted
from hybridopt.outputs import atomic_output, check_output

Cells = dict[str, str | float | datetime]
"""The cells of a new row, by field."""
ByPlace = dict[int, Any]
"""Cells by the number of their column, from 0."""

_CODECS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_ELSEWHERE = 'Type the row in, or add a CSV file for it: progress = ["this file", "progress.csv"].'
_COLUMN_WIDTH = 18
_SECONDS_TO_WAIT = 60
_LOCK_MODE = 0o666
"""The lock holds no data, and every user of the table must be able to open it."""


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Lock a table, by a file beside it, since the table itself is replaced when it is written."""
    check_output(path)
    target = path.resolve()
    lock = target.with_name(f".{target.name}.lock")
    try:
        with FileLock(lock, timeout=_SECONDS_TO_WAIT, mode=_LOCK_MODE):
            yield
    except Timeout:
        raise InputError(f"{path}: another record has held it for a minute. Try again.") from None
    except PermissionError:
        raise InputError(
            f"{lock}: you may not open this lock. It holds no data, so delete it and try again."
        ) from None


def append_record(
    path: Path, source: ProgressSource, problem: Problem, jobs: Mapping[str, Job], record: Record
) -> list[Entry]:
    """Add a row, and return what the file then holds. The caller must hold the lock.

    The file is replaced only if the new one reads back as it should.
    """

    def entries_in(file: Path) -> list[Entry]:
        with muted("note", "warning"):  # The table's warnings have been given already.
            return read_entries(file, source, problem, jobs)

    with atomic_output(path) as draft, prefixed(f"{path}: "):
        old = draft if is_blank(path) else path
        if old is draft:
            _begin(draft, problem, record)
        with muted("note", "warning"):
            layouts = find_layouts(old, source, problem)
        before = [entry.record for entry in entries_in(old)]
        cells = _cells(problem, record, layouts[0])
        if is_workbook(old):
            _write_workbook(old, draft, layouts, cells)
        else:
            _write_delimited(old, draft, layouts[0], cells, source)
        after = entries_in(draft)
        if not _adds_only(record, before, [entry.record for entry in after], problem):
            raise InputError("the row would not be read back as it is meant. Type it in yourself.")
    return after


def is_same_time(one: float | None, other: float | None, problem: Problem) -> bool:
    """Compare two times as closely as a table holds them, which is to the second."""
    if one is None or other is None:
        return one is other
    second = 1 / problem.timeline.seconds_per_unit if problem.timeline else 0.0
    return isclose(one, other, abs_tol=2 * second)


def _begin(path: Path, problem: Problem, record: Record) -> None:
    """Write a new table's header, in the format that the file's name asks for."""
    header = ["job", *([] if record.started is None else ["started"]), "finished"]
    header += ["machine"] if problem.machines else []
    header += [*(component.name for component in problem.components), "maintained"]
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


def _cells(problem: Problem, record: Record, layout: ProgressLayout) -> Cells:
    def length(field: str, time: float | None) -> float | None:
        """Convert a length of time to the unit that its column's header states."""
        if time is None or field not in layout.places:
            return time
        header = parse_header(layout.header[layout.places[field]])
        if header.time_unit and problem.time_unit:
            time *= SECONDS_PER_UNIT[problem.time_unit] / SECONDS_PER_UNIT[header.time_unit]
        return time / header.multiple

    def moment(field: str, time: float | None) -> float | datetime | None:
        if time is None or problem.timeline is None:
            return length(field, time)
        return problem.calendar_time(time)

    cells = {
        "job": record.job,
        "started": moment("started", record.started),
        "finished": moment("finished", record.finished),
        "machine": record.machine,
        "remaining": length("remaining", record.remaining),
        "down_until": moment("down_until", record.down_until),
        **{wear_field(name): "failed" if at == FAILED else at for name, at in record.wear.items()},
        "maintained": ", ".join(record.maintained),
        "replaced": ", ".join(record.replaced),
    }
    return {field: cell for field, cell in cells.items() if cell not in (None, "")}


def _adds_only(
    meant: Record, before: Sequence[Record], after: Sequence[Record], problem: Problem
) -> bool:
    """Tell whether the table has gained this record, and every other row means what it meant."""
    old, new = Counter(map(repr, before)), Counter(map(repr, after))
    gained, lost = new - old, old - new
    added = [each for each in after if repr(each) in gained]
    changed = [each for each in before if repr(each) in lost]
    # On a work list, a job's finish goes into the row that has its start.
    if not all(each.is_running and each.job == meant.job for each in changed):
        return False
    is_about_it = all(each.job == meant.job for each in added)
    return is_about_it and any(_says(each, meant, problem) for each in added)


def _says(read: Record, meant: Record, problem: Problem) -> bool:
    """Tell whether a row says all that was meant. It may also hold the job's earlier start."""
    times = [(read.finished, meant.finished), (read.down_until, meant.down_until)]
    times += [] if meant.started is None else [(read.started, meant.started)]
    times += [(read.remaining, meant.remaining)] if meant.is_running else []
    is_timed_alike = all(is_same_time(*pair, problem) for pair in times)
    is_of_same_job = (read.job, read.is_running) == (meant.job, meant.is_running)
    return is_timed_alike and is_of_same_job and not meant.beyond(read).components


def _write_delimited(
    old: Path, new: Path, layout: ProgressLayout, cells: Cells, source: ProgressSource
) -> None:
    """Copy a text table, with one more row at its end."""
    data = old.read_bytes()
    marked = next((name for mark, name in _CODECS.items() if data.startswith(mark)), None)
    codec = marked or source.encoding or layout.sheet.guessed_encoding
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


def _write_workbook(old: Path, new: Path, layouts: Sequence[ProgressLayout], cells: Cells) -> None:
    """Copy a workbook, with empty cells filled in: in a job's row on a work list, or a new row."""
    from hybridopt.files.xlsx.sheet import SheetEditor
    from hybridopt.files.xlsx.workbook import Workbook

    try:
        book = Workbook(old)
        layout, own_row = _sheet_for(layouts, cells)
        editor = SheetEditor(book, str(layout.sheet.name))
        rows, numbers = layout.sheet.rows, layout.sheet.row_numbers
        # A column without a header may still hold someone's notes.
        by_place, headers = _placed(layout, cells, max(map(len, rows)))
        for place, text in headers.items():
            editor.add_header(numbers[layout.header_index], place + 1, text)

        def has_room(number: int, values: ByPlace) -> bool:
            return all(editor.is_free(number, place + 1) for place in values)

        lacking = None if own_row is None else _lacking(rows[own_row], by_place)
        if own_row is not None and lacking and has_room(numbers[own_row], lacking):
            number, by_place = numbers[own_row], lacking
        else:
            number = next(each for each in count(numbers[-1] + 1) if has_room(each, by_place))
            editor.take_in_row(number, layout.places["job"] + 1)
        for place, value in by_place.items():
            editor.fill(number, place + 1, _for_a_workbook(value))
    except InputError as error:
        raise InputError(f"nothing was recorded: {error} {_ELSEWHERE}") from None
    book.save(new)


def _utf_8_for(text: str) -> str:
    """Pick a codec. Without a byte order mark, Excel reads and adds rows in its own code page."""
    return "utf-8" if text.isascii() else "utf-8-sig"


def _placed(layout: ProgressLayout, cells: Cells, width: int) -> tuple[ByPlace, ByPlace]:
    """Give each cell its place in the row. Also list the headers to add, from `width` on."""
    places = dict(layout.places)
    headers: ByPlace = {}
    row: dict[str, Any] = dict(cells)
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


def _sheet_for(lists: Sequence[ProgressLayout], cells: Cells) -> tuple[ProgressLayout, int | None]:
    """Find the list that has the job, with its row's index; or else its machine's, or the first."""

    def index_of(layout: ProgressLayout, field: str) -> int | None:
        if field not in layout.places or field not in cells:
            return None
        rows, at = layout.sheet.rows, layout.places[field]
        indices = range(layout.header_index + 1, len(rows))
        return next((i for i in indices if _text_at(rows[i], at) == cells[field]), None)

    for layout in lists:
        if layout.is_work_list and (index := index_of(layout, "job")) is not None:
            return layout, index
    return next((each for each in lists if index_of(each, "machine")), lists[0]), None


def _lacking(row: Sequence[Any], by_place: ByPlace) -> ByPlace | None:
    """Pick the values that the row lacks. None if it holds others, which are never overwritten."""
    lacking = {at: value for at, value in by_place.items() if not _text_at(row, at)}
    held = by_place.keys() - lacking.keys()
    agrees = all(_text_at(row, at) == as_text(_for_a_workbook(by_place[at])) for at in held)
    return lacking if agrees else None


def _text_at(row: Sequence[Any], place: int) -> str:
    return unguarded(as_text(row[place])) if place < len(row) else ""


def _for_a_workbook(value: Any) -> str | float | date:
    """Return a cell's value. A time is text if it needs its offset, or would pass for a day."""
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
    """Add headers at the end of the header row, and leave the rest of the text as it is."""
    separator = layout.sheet.separator or ","
    lines = io.StringIO(text, newline="").readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for _ in range(layout.sheet.row_numbers[layout.header_index]):
        next(reader)
    at = reader.line_num - 1
    end = len(lines[at].rstrip("\r\n"))
    lines[at] = lines[at][:end] + separator + _line(headers, separator) + lines[at][end:]
    return "".join(lines)
