"""How narrow the report's tables can be, so that its style sheet can fit each to a page."""

import re
from collections.abc import Collection, Sequence
from datetime import datetime
from math import ceil
from typing import NamedTuple

from rich.cells import cell_len

from hybridopt.files.plans.work_lists import Cell, WorkForm
from hybridopt.report.words import TextTable

_DATE = re.compile(r"(.+) (\d\d:\d\d)")
_NOT_ON_A_PHONE = ("planned end", "due", "setup", "Likely complete", "Machine")
"""Columns that a phone hides, to keep a work list's limits or an order's risk in sight."""
# Widths are in letters.
_LEAST_TEXT, _ROOM_FOR_WORDS, _ROOM_FOR_A_READING, _PADDING = 14, 11, 7, 1
_LONGEST_UNBROKEN = 12
_EASY_ON_AN_UPRIGHT_PAGE, _MOST_ON_AN_UPRIGHT_PAGE = 108, 125
_ROWS_ON_A_LANDSCAPE_PAGE = 15
_BOLD = 1.1  # times as wide


class PrintedColumn(NamedTuple):
    """What the style sheet needs to know about a column."""

    header: str
    kind: str
    """How it wraps: "text" does so anywhere, "date" before its time, and the others never."""
    letters: int
    """Its least width."""

    @property
    def classes(self) -> str:
        names = [self.kind]
        names += ["minor"] if self.header in _NOT_ON_A_PHONE else []
        names += ["long"] if _widest(self.header.split()) > _LEAST_TEXT else []
        return " ".join(names).strip()


def columns(
    header: Sequence[str], rows: list[list[str]], text: Collection[int], blanks: Sequence[str]
) -> list[PrintedColumn]:
    """Measure a table's columns. Those numbered in `text` may wrap, and `blanks` come last."""
    filled = [
        _filled(title, cells, number in text, stacks_dates=bool(blanks))
        for number, (title, *cells) in enumerate(zip(header, *rows, strict=True))
    ]
    # A form's blanks take two dates, a reading for each component, and then names.
    rooms = [*[_ROOM_FOR_WORDS] * 2, *[_ROOM_FOR_A_READING] * (len(blanks) - 3), _ROOM_FOR_WORDS]
    for title, room in zip(blanks, rooms, strict=False):
        filled.append(PrintedColumn(title, "blank", max(room, _for_header(title))))
    return filled


def machine_classes(header: str) -> str:
    """Give the style sheet's classes for a column of the table of machines."""
    classes = {"Machine": "text", "Next job": "text", "Load": "load", "At risk": "bad"}
    return classes.get(header, "minor")


def letters_across(table: Sequence[PrintedColumn]) -> int:
    return sum(column.letters + _PADDING for column in table)


def day_and_time(text: str) -> tuple[str, str]:
    """Split a date and time in two. Any other text is returned whole, with an empty time."""
    match = _DATE.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def form_table(form: WorkForm) -> TextTable:
    """Write a form as text. The title names the machine, so that column is left out."""
    shown = [number for number, title in enumerate(form.header) if title != "machine"]
    rows = [[_as_text(row[number]) for number in shown] for row in form.rows]
    return [form.header[number] for number in shown], rows


def needs_landscape(form: WorkForm) -> bool:
    """Tell whether to print sideways. Up to a point, smaller type is better than a second page."""
    letters = letters_across(columns(*form_table(form), [1], form.blanks))
    is_short = len(form.rows) <= _ROWS_ON_A_LANDSCAPE_PAGE
    return letters > (_EASY_ON_AN_UPRIGHT_PAGE if is_short else _MOST_ON_AN_UPRIGHT_PAGE)


def _filled(header: str, cells: Sequence[str], is_text: bool, stacks_dates: bool) -> PrintedColumn:
    if is_text:
        kind = "text" if _widest(cells) > _LONGEST_UNBROKEN else "text short"
        letters = max(_for_header(header), min(_widest(cells), _LEAST_TEXT))
        return PrintedColumn(header, kind, letters)
    days, times = zip(*map(day_and_time, ["", *cells]), strict=True)
    letters = max(_for_header(header), _widest(days if stacks_dates else cells))
    return PrintedColumn(header, "date" if any(times) else "", letters)


def _for_header(header: str) -> int:
    return min(ceil(_BOLD * _widest(header.split())), _LEAST_TEXT)


def _widest(texts: Sequence[str]) -> int:
    return max(map(cell_len, texts), default=0)


def _as_text(value: Cell) -> str:
    if isinstance(value, datetime):
        return f"{value:%a %d %b %H:%M}"
    if isinstance(value, float):
        return f"{value:,.2f}"
    return "" if value is None else str(value)
