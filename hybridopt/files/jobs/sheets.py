"""Finding the job table among a file's sheets and rows."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from hybridopt.files.jobs.headers import AMOUNTS, CYCLES, JobMatcher
from hybridopt.files.matching.roles import PLAIN
from hybridopt.files.tables.dates import is_date
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.sheets import MaximumSize, Sheet
from hybridopt.files.tables.stacked_headers import joined
from hybridopt.files.tables.table import (
    ROWS_ABOVE_TABLE,
    Table,
    choose_sheet,
    header_index,
    is_units_row,
    table_under,
    transposed,
)
from hybridopt.model import MAX_JOBS

JOB_LIMITS = MaximumSize(MAX_JOBS + ROWS_ABOVE_TABLE, 30, f"{MAX_JOBS:,} jobs")
_MOST_FIELDS = 30
"""The most rows that a table can have if it has one job per column."""


def find_job_table(
    sheets: Sequence[Sheet], matcher: JobMatcher, settings: TableSettings, is_draft: bool
) -> Table:
    """Return the table that looks most like one of jobs, and ask if several do."""
    layouts = {sheet.name: SheetLayout(sheet, matcher) for sheet in sheets}
    likeness = {
        name: (_likeness(layout.kinds), 0 if is_draft else _likeness(layout.plain_kinds))
        for name, layout in layouts.items()
    }
    best = max((1, 0), *likeness.values())
    ranked = sorted(sheets, key=lambda sheet: -len(layouts[sheet.name].kinds))
    sheet = choose_sheet(ranked, lambda each: likeness[each.name] == best, settings)
    return layouts[sheet.name].table()


def _likeness(kinds: set[str]) -> int:
    """Grade from 0 to 5 how surely these are the fields of jobs, and not of products or stock."""
    is_of_orders = bool(kinds & {"name", "due"})
    if "duration" in kinds:
        return 5 if is_of_orders or "product" not in kinds else 3
    if kinds.intersection(AMOUNTS):
        return 4 if is_of_orders and kinds & {"product", *CYCLES} else 2
    return 1 if is_of_orders and kinds & {"product", *CYCLES} else 0


class SheetLayout:
    """Where a sheet has its headers, and which kinds of field they name."""

    def __init__(self, sheet: Sheet, matcher: JobMatcher) -> None:
        self._matcher = matcher
        self.sheet, self._index = self._with_one_header_row(sheet)
        top = self.sheet.rows[self._index]
        side = [row[0] for row in sheet.rows] if len(sheet.rows) <= _MOST_FIELDS else []
        is_lost_sideways = "duration" in matcher.kinds_in(top) - matcher.kinds_in(side)
        self._is_sideways = self._score(side) > max(self._score(top), 1) and not is_lost_sideways
        labels = side if self._is_sideways else top
        self.kinds = matcher.kinds_in(labels)
        self.plain_kinds = matcher.kinds_in(labels, PLAIN)
        if self._is_sideways:
            self.sheet = sheet

    def table(self) -> Table:
        if not self._is_sideways:
            return table_under(self.sheet, self._index)
        table = table_under(transposed(self.sheet), 0, line="column")
        table.notes.append("read one job per column")
        return table

    def _score(self, row: Sequence[Any]) -> float:
        """Count the fields that a row names. They count for little unless they time the jobs."""
        kinds = self._matcher.kinds_in(row)
        is_timed = "duration" in kinds or (len(kinds) > 1 and kinds & {*CYCLES, *AMOUNTS, "end"})
        if len(kinds) == 1 and any(map(_is_figure, row[:500])):
            is_timed = False  # A row of data may name a machine.
        # "Cycle" above "time" says more than "time" does.
        return len(kinds) + len(kinds.intersection(CYCLES)) / 10 if is_timed else len(kinds) / 100

    def _with_one_header_row(self, sheet: Sheet) -> tuple[Sheet, int]:
        """Find the header row, joining two rows where together they name more fields."""
        width = max(map(len, sheet.rows[:ROWS_ABOVE_TABLE]))
        index, _ = header_index(
            sheet, lambda row: self._score(row) + _is_row_of_words(row, width) / 2
        )
        score = self._score(sheet.rows[index])
        best = sheet, index
        for top in range(max(index - 1, 0), min(index + 1, len(sheet.rows) - 2)):
            upper, lower = sheet.rows[top : top + 2]
            if any(map(_is_figure, (*upper, *lower))) or is_units_row(lower):
                continue
            filled = [below or above for above, below in zip_longest(upper, lower, fillvalue="")]
            for header in (joined([upper, lower]), filled):
                if self._score(header) > score:
                    score = self._score(header)
                    rows = [*sheet.rows[:top], header, *sheet.rows[top + 2 :]]
                    numbers = [*sheet.row_numbers[: top + 1], *sheet.row_numbers[top + 2 :]]
                    best = replace(sheet, rows=rows, row_numbers=numbers), top
        return best


def _is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or is_number(cell) or is_date(cell)


def _is_row_of_words(row: Sequence[Any], width: int) -> bool:
    """Tell a header, with a different word over most columns in any language, from a title."""
    cells = {cell for cell in row if cell != ""}
    return not any(map(_is_figure, cells)) and len(cells) > width / 2
