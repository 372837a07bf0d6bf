"""Headers that are spread over several rows, joined into one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.sheets import Sheet
from hybridopt.files.tables.table import is_units_row

_MOST_ROWS = 4


def with_joined_headers(sheet: Sheet, index: int, first: int) -> tuple[Sheet, int]:
    """Join the rows around `index` into one header, and return the sheet and that header's row.

    The data begin at `first`. Only unnamed or twice-named columns call for it, so titles are safe.
    """
    sample = sheet.rows[first : first + 50]
    used = {place for row in sample for place, cell in enumerate(row) if cell != ""}
    top, end = index, index + 1
    while end - top < _MOST_ROWS and not _names_all(joined(sheet.rows[top:end]), used):
        if end < first and not is_units_row(sheet.rows[end]):
            end += 1
        elif top > 0:
            top -= 1
        else:
            return sheet, index
    header = joined(sheet.rows[top:end])
    if end - top == 1 or not _names_all(header, used):
        return sheet, index
    rows = [*sheet.rows[:top], header, *sheet.rows[end:]]
    numbers = [*sheet.row_numbers[: top + 1], *sheet.row_numbers[end:]]
    return replace(sheet, rows=rows, row_numbers=numbers), top


def _names_all(header: Sequence[str], used: set[int]) -> bool:
    names = [header[place] if place < len(header) else "" for place in used]
    return all(names) and len(set(names)) == len(names)


def joined(rows: Sequence[Sequence[Any]]) -> list[str]:
    """Join rows into one. A merged cell is saved only in its first column, so spread it first."""
    width = max(map(len, rows))
    grid = [[*map(as_text, row), *[""] * (width - len(row))] for row in rows]
    for upper, lower in pairwise(grid):
        for place in range(1, width):
            if not upper[place] and lower[place] and lower[place - 1]:
                upper[place] = upper[place - 1]
    return [" ".join(filter(None, cells)) for cells in zip(*grid, strict=True)]
