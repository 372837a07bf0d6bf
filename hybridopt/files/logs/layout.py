"""How an inspection log is laid out: long or wide, and which column holds what."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator

from hybridopt.errors import InputError, listed
from hybridopt.files.logs.events import event_column
from hybridopt.files.matching.matcher import Matcher
from hybridopt.files.matching.roles import LOG_ROLES
from hybridopt.files.tables.dates import is_date
from hybridopt.files.tables.headers import Header, as_text, parse_header
from hybridopt.files.tables.numbers import NO_VALUE, is_number
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.sheets import Sheet
from hybridopt.files.tables.stacked_headers import with_joined_headers
from hybridopt.files.tables.table import (
    Column,
    Table,
    choose_sheet,
    header_index,
    table_under,
    transposed,
)
from hybridopt.fitting.findings import ModelName
from hybridopt.model import Floats
from hybridopt.model.base import Name, Number, Positive, as_names
from hybridopt.model.problem import TimeUnit

_MATCHER = Matcher(LOG_ROLES)
_ROLES = ("time", "unit", "wear")
_BARE_UNITS = (99, 95)
"""The scores of headers that say "unit" or "tool", and nothing more."""
_MAY_COUNT_ROWS = {"id", "part", "sample", "item", "case", "serial", "编号", "样本"}

_SAMPLE = 20_000
_MOSTLY = 0.95
_OFTEN_REPEATED = 0.6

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


class LogColumns(NamedTuple):
    """The columns of a log, by what they hold."""

    time: Column
    unit: Column | None
    wear: list[Column]
    """The column of readings; or, in a wide log, one for each unit."""
    event: Column | None = None


def find_layout(
    sheets: list[Sheet], source: LogSource, settings: TableSettings
) -> tuple[Table, LogColumns]:
    """Find the log's table among the sheets, and the role of each of its columns."""
    asked = [name for name in (source.time, source.unit, *source.wear) if name]

    def has_figures(sheet: Sheet) -> bool:
        return sum(map(_is_data, sheet.rows[:200])) > 1

    sheets = [_without_gauge_unit(sheet) for sheet in sheets]
    sheet = choose_sheet(sheets, has_figures, settings)
    first = next((i for i, row in enumerate(sheet.rows[:200]) if _is_data(row)), None)
    if first is None:
        raise InputError("it has no rows with a time and a reading. Check that this is the log.")
    above = replace(sheet, rows=sheet.rows[: max(first, 1)])
    index, score = header_index(above, lambda row: _header_score(row, asked))
    width = sum(cell != "" for cell in sheet.rows[first])
    joined, top = with_joined_headers(sheet, index, first) if first and score else (sheet, index)
    if first and score and sum(cell != "" for cell in joined.rows[top]) >= min(width, 3):
        table = table_under(joined, top)
        if joined is not sheet:
            table.notes.append("joined the rows of the header")
        if joined is not sheet or not _has_times_in_header(table):
            return table, _assign_columns(table, source, settings)
        sheet.rows[index] = [_time_in(cell) for cell in sheet.rows[index]]
        first = index
    table = _table_without_headers(sheet, first, source, settings)
    return table, LogColumns(table.columns[0], None, table.columns[1:])


def _without_gauge_unit(sheet: Sheet) -> Sheet:
    """Drop the unit from readings such as "0.12 mm". Only the first kind goes, so a mix fails."""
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
    """Tell whether a row has two figures, or one beside a time such as "10 h"."""
    figures = sum(map(_is_figure, row[:50]))
    return figures > 1 or (figures == 1 and any(map(_is_time_with_unit, row[:50])))


def _is_time_with_unit(cell: object) -> bool:
    header = parse_header(cell)
    return bool(header.time_unit) and header.key.isdigit()


def _time_in(cell: object) -> str:
    """Return the figure in a header such as "250 h" or "t=250"."""
    words = as_text(cell).replace("=", " ").replace("_", " ").split()
    figures = [word.strip("tTh") for word in words if is_number(word.strip("tTh"))]
    return figures[0] if len(figures) == 1 else ""


def _has_times_in_header(table: Table) -> bool:
    """Tell whether the headers are themselves times, such as "0 h" and "250 h"."""
    headers = [column.header for column in table.columns[1:]]
    return len(headers) > 2 and all(
        _time_in(header.text) and (header.time_unit or header.key.rstrip("0123456789") == "t")
        for header in headers
    )


def _table_without_headers(
    sheet: Sheet, first: int, source: LogSource, settings: TableSettings
) -> Table:
    """Make a table whose times are the first row or the first column, whichever keeps rising."""
    sheet = replace(sheet, rows=sheet.rows[first:], row_numbers=sheet.row_numbers[first:])
    columns = zip(*sheet.rows, strict=False)
    corner = next(cells[0] for cells in columns if any(cell != "" for cell in cells))
    labelled = not _is_figure(corner)
    times_in = source.times_in or ("row" if labelled else None)
    if times_in is None:
        row, column = _rises(sheet.rows[0]), _rises([row[0] for row in sheet.rows[:1000]])
        if row and column and len(sheet.rows[0]) == 2:
            row = False
        if row == column:
            raise InputError(
                "it has no headers, and it is unclear where the times are. Add headers such as "
                f"unit, time and wear, or set {settings.remedy('times_in', 'row', 'column')}."
            )
        times_in = "row" if row else "column"
    if times_in == "row":
        sheet = transposed(sheet)
        sheet.rows, sheet.row_numbers = sheet.rows[labelled:], sheet.row_numbers[labelled:]
    width = max(map(len, sheet.rows))
    sheet.rows, sheet.row_numbers = [[""] * width, *sheet.rows], [0, *sheet.row_numbers]
    table = table_under(sheet, 0, line="column" if times_in == "row" else "row")
    table.columns[0].header = parse_header(f"first {times_in}")
    table.columns[1:] = [column for column in table.columns[1:] if _holds_figures(column)]
    return table


def _rises(cells: Sequence[object]) -> bool:
    cells = [cell for cell in cells if cell != ""]
    if all(map(is_date, cells)):
        return True
    try:
        return len(cells) > 1 and bool((np.diff(_rough_numbers(cells)) > 0).all())
    except ValueError:
        return False


def _rough_numbers(cells: Sequence[object]) -> Floats:
    return np.array([float(str(cell).replace(",", ".")) for cell in cells])


def _score(header: Header, role: str) -> int:
    return _MATCHER.scores(header).get(role, 0)


def _header_score(row: Sequence[Any], asked: Sequence[str]) -> float:
    """Score a row as the header: by the columns asked for, the roles it names, and its width."""
    headers = [parse_header(cell) for cell in row[:500] if isinstance(cell, str) and cell]
    keys = {header.key for header in headers}
    named = sum(parse_header(name).key in keys for name in asked)
    roles = sum(any(_score(header, role) for header in headers) for role in _ROLES)
    return (2 * named + min(roles, len(headers)) + min(len(headers), 50) / 100) * (len(headers) > 1)


def _holds_figures(column: Column) -> bool:
    sample = [cell for cell in column.cells[:500] if str(cell).casefold() not in NO_VALUE]
    return bool(sample) and sum(map(is_number, sample)) > len(sample) / 2


def _assign_columns(table: Table, source: LogSource, settings: TableSettings) -> LogColumns:
    """Give the columns their roles. What is guessed from more than a header is noted."""
    names = source.time, source.unit, source.event
    time, unit, event = (table.named(name) if name else None for name in names)
    wear = [table.named(name) for name in source.wear]
    search = _RoleSearch(table, settings, taken=(time, unit, event, *wear))
    time = time or search.time()
    event = event or search.take(event_column(_MATCHER.match(search.free)))
    unit = unit or search.unit_by_header() or search.unit_by_content(time, may_be_wear=not wear)
    is_wide = unit is None and len(set(time.cells)) == len(time.cells)
    wear = wear or search.wear(is_wide)
    others = [column for column in search.free if len(set(column.cells)) > 1]
    if unit is None and others and _times_often_repeat(time):
        raise search.unclear("unit", others)
    if not source.wear:
        family = [column for column in wear if _one_family([wear[0], column])]
        if 1 < len(family) < len(wear):
            wear = family
            how = settings.remedy("wear", "COLUMN")
            table.notes.append(f"of several kinds of reading, took the first (change with {how})")
    if unit is None and len(wear) == 1:
        table.notes.append("took all rows as one unit")
    return LogColumns(time, unit, wear, event)


class _RoleSearch:
    """The columns that have no role yet. Each method finds and takes those for one role."""

    def __init__(
        self, table: Table, settings: TableSettings, taken: Sequence[Column | None]
    ) -> None:
        self._table, self._settings = table, settings
        self.free = [each for each in table.columns if each not in taken and not each.is_empty]

    def take(self, column: Column | None) -> Column | None:
        self.free = [each for each in self.free if each is not column]
        return column

    def unclear(self, role: str, columns: Sequence[Column]) -> InputError:
        numbered = {each: f"column {n}" for n, each in enumerate(self._table.columns, 1)}
        headers = [each.header.text or numbered[each] for each in columns or self._table.columns]
        doubt = f"it is unclear which column holds the {role}, of {listed(headers)}"
        if len(headers) == 1:
            doubt = f"times repeat, and it is unclear whether {listed(headers)} holds the {role}"
        return InputError(f"{doubt}. Name it with {self._settings.remedy(role, 'COLUMN')}.")

    def time(self) -> Column:
        found = _surest("time", self.free) or [each for each in self.free if is_date(each.cells[0])]
        if len(found) != 1:
            raise self.unclear("time", found)
        is_time_of_day = re.fullmatch(r"\d\d?:\d\d(:\d\d)?", str(found[0].cells[0]))
        if is_time_of_day and any(is_date(each.cells[0]) for each in self.free):
            raise InputError("its date and time of day are in separate columns. Join them in one.")
        self.take(found[0])
        return found[0]

    def unit_by_header(self) -> Column | None:
        # "tool 1" in a wide log is no column of units.
        named = [each for each in self.free if not re.search(r"\d$", each.header.key)]
        labels = [each for each in named if _repeats(each) or _names_each_row(each)]
        found = _surest("unit", [each for each in labels if len(set(each.cells)) > 1])
        if len(found) > 1:
            raise self.unclear("unit", found)
        for column in found + _surest("unit", labels):
            self.take(column)
        return found[0] if found else None

    def unit_by_content(self, time: Column, may_be_wear: bool) -> Column | None:
        unnamed = [each for each in self.free if not _score(each.header, "wear")]
        labels = [each for each in unnamed if _holds_labels(each)]
        if may_be_wear and labels == self.free:
            return None
        found = [each for each in labels if _sorts_out_times(each, time)]
        if not found and may_be_wear and unnamed == self.free and len(self.free) == 2:
            found = [each for each in labels if _counts_up(each)]
        if len(found) > 1:
            raise self.unclear("unit", found)
        if found:
            remedy = self._settings.remedy("unit", "COLUMN")
            self._table.notes.append(f"told the unit by its values (change with {remedy})")
        return self.take(found[0] if found else None)

    def wear(self, is_wide: bool) -> list[Column]:
        figures = [column for column in self.free if _holds_figures(column)]
        found = _surest("wear", figures) or figures
        if not found or (len(found) > 1 and not is_wide and not _one_family(found)):
            raise self.unclear("wear", found)
        for column in found:
            self.take(column)
        return found


def _surest(role: str, columns: Sequence[Column]) -> list[Column]:
    claims = _MATCHER.match(columns).claims_to(role)
    return [claim.column for claim in claims if claim.score == claims[0].score]


def _repeats(column: Column) -> bool:
    return len(set(column.cells) - {""}) <= 0.6 * len(column.cells)


def _names_each_row(column: Column) -> bool:
    """Tell whether it holds text, or whole numbers that cannot be the rows' own numbers."""
    header = column.header
    is_sure = _score(header, "unit") in _BARE_UNITS or header.key.endswith(("number", "no", "id"))
    may_count_rows = _MAY_COUNT_ROWS & set(header.words[:1])
    are_whole = all(as_text(cell).isdigit() for cell in column.cells[:500])
    return not _holds_figures(column) or (is_sure and are_whole and not may_count_rows)


def _counts_up(column: Column) -> bool:
    """Tell whether the cells count up in runs, as in 1, 1, 1, 2, 2, 2."""
    runs = [as_text(cell) for cell, _ in groupby(column.cells)]
    return runs == [str(number) for number in range(1, len(runs) + 1)]


def _one_family(columns: Sequence[Column]) -> bool:
    """Tell whether the headers differ only by a number or a letter, as flute_1 and flute_2 do."""
    stems = {re.sub(r"\d+$|(?<= )\w$|^\w$", "", " ".join(each.header.words)) for each in columns}
    return len(stems) == 1


def _holds_labels(column: Column) -> bool:
    """Tell whether a column holds a few names or whole numbers, each on several rows."""
    cells = column.cells[:_SAMPLE]
    kinds = set(cells)
    are_labels = all(not is_number(kind) or as_text(kind).isdigit() for kind in kinds)
    return are_labels and "" not in kinds and 1 < len(kinds) <= len(cells) / 2


def _times_often_repeat(time: Column) -> bool:
    return len(set(time.cells)) < _OFTEN_REPEATED * len(time.cells)


def _sorts_out_times(labels: Column, time: Column) -> bool:
    """Tell whether times that repeat, or run back, no longer do so under each label."""
    names, times = labels.cells[:_SAMPLE], time.cells[:_SAMPLE]
    if _times_often_repeat(time):
        return len(set(zip(names, times, strict=True))) >= _MOSTLY * len(times)
    try:
        values = _rough_numbers(times)
    except ValueError:
        return False
    codes = np.unique(np.array(names, str), return_inverse=True)[1]
    by_label = codes.argsort(kind="stable")
    within = np.diff(values[by_label])[np.diff(codes[by_label]) == 0]
    return _runs_one_way(within) and not _runs_one_way(np.diff(values))


def _runs_one_way(moves: Floats) -> bool:
    return bool((moves >= 0).all() or (moves <= 0).all())
