"""Calendar dates as people type them."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.numbers import normalised
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.table import Column

SPREADSHEET_EPOCH = datetime(1899, 12, 30)
LIKELY_SERIAL_DATES = range(40_000, 60_000)
"""The days since then that fall in the years 2009 to 2064."""

_MONTH_NAMES = (
    "jan ene gen|feb fev fév|mar mär mrz|apr abr avr|may mai mag|jun juin giu|jul juil lug|"
    "aug ago aoû|sep set|oct okt out ott|nov|dec dez dic déc"
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}
_CLOCK = r"(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?)?"
_DATE = re.compile(
    rf"(\d{{1,4}}|[a-z]{{3,9}})([-/. 年년]) ?(\d{{1,2}}|[a-zäéû]{{3,9}})"
    rf"[-/., 月월]+(\d{{1,4}})[日일]?{_CLOCK}",
    re.IGNORECASE,
)
_DATE_WITHOUT_YEAR = re.compile(r"\d{1,2}/\d{1,2}|\d{1,2}\.\d{1,2}\.|\d{1,2}[- ][A-Za-z]{3}")
_COMPACT_DATE = re.compile(r"20\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_NO_DATE = re.compile(r"(?i)null|nat|none|false|[-–]|0{8}|0+([-./]0+){2}( [0:]+)?")
_REAL_YEARS = range(1971, 2200)


def is_compact_date(cell: Any) -> bool:
    """Tell whether a cell is a date written as 20260331."""
    return bool(_COMPACT_DATE.fullmatch(str(cell).removesuffix(".0")))


def is_no_date(cell: Any) -> bool:
    """Tell whether a cell is what a database writes for a date that is not there."""
    return bool(_NO_DATE.fullmatch(str(cell)))


def is_real_date(cell: Any) -> bool:
    """Tell whether a cell is a date, and no stand-in such as 1900-01-01 or 31.12.9999."""
    if isinstance(cell, date):
        return cell.year in _REAL_YEARS
    if is_no_date(cell) or not is_date(cell):
        return is_compact_date(cell)
    return all(int(year) in _REAL_YEARS for year in re.findall(r"(?<!\d)\d{4}(?!\d)", cell)[:1])


def is_stand_in(cell: Any) -> bool:
    """Tell whether a cell among dates only stands for none, as 1900-01-01 and 31.12.9999 do."""
    return cell == time() or (is_date(cell) and not is_real_date(cell))


def is_date(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    text = normalised(cell)
    if re.match(r"\d{4}-\d\d-\d\d", text) or _DATE_WITHOUT_YEAR.fullmatch(text):
        return True
    match = _DATE.fullmatch(text)
    # Digits in groups of three with spaces or points between are a number.
    return match is not None and len(match[4]) != 3


class DateReader:
    """A reader of the dates in some columns. One clear cell settles the order of day and month.

    If these columns have no such cell, it is sought in the table's `other` columns of dates.
    """

    def __init__(
        self, columns: list[Column], settings: TableSettings, other: Sequence[Column] = ()
    ) -> None:
        self._columns, self._settings, self._other = columns, settings, other

    @cached_property
    def _orders_seen(self) -> set[str]:
        return _orders_in(self._columns) or _orders_in(self._other)

    def cell(self, column: Column, index: int) -> datetime:
        cell = column.cells[index]
        if isinstance(cell, date):
            return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        try:
            return datetime.fromisoformat(as_text(cell))
        except ValueError:
            match = _DATE.fullmatch(normalised(cell))
        if match is None:
            remedy = self._settings.remedy("date_order", "dmy", "mdy")
            raise column.error(
                index,
                "is not a whole date: its year, or which part is the day, is unclear. Write it as "
                f"2026-03-31, or add the year and set {remedy}.",
            )
        year, month, day = self._fields(column, index, match)
        try:
            hour = int(match[5] or 0)
            if match[8]:
                hour = hour % 12 + 12 * (match[8].lower() == "pm")
            clock = time(hour, int(match[6] or 0))
            number = int(month) if month.isdigit() else _month_called(month.lower())
            calendar_day = date(int(year) + 2000 * (len(year) <= 2), number, int(day))
        except (ValueError, KeyError):
            raise column.error(index, "is not a date. Write it as 2026-03-31 14:30.") from None
        return datetime.combine(calendar_day, clock) + timedelta(seconds=float(match[7] or 0))

    def _fields(self, column: Column, index: int, match: re.Match[str]) -> tuple[str, str, str]:
        """Return the year, the month and the day, as they were typed."""
        first, second, third = match[1], match[3], match[4]
        order: str | None = self._settings.options.date_order
        if first.isalpha():
            order = "mdy"
        elif len(first) > 2:
            order = "ymd"
        elif second.isalpha():
            order = "dmy"
        elif order is None and len(self._orders_seen) == 1:
            (order,) = self._orders_seen
        elif order is None and int(first) != int(second):
            doubt = column.error(index, "is ambiguous: the day or the month could come first.")
            orders = {"dmy": "the day comes first", "mdy": "the month comes first"}
            raise self._settings.asking(doubt, "date_order", orders)
        if order == "ymd":
            return first, second, third
        return (third, first, second) if order == "mdy" else (third, second, first)


def _month_called(name: str) -> int:
    return _MONTHS.get(name[:4]) or _MONTHS[name[:3]]


def _orders_in(columns: Sequence[Column]) -> set[str]:
    seen = set()
    for cell in {cell for column in columns for cell in column.cells}:
        match = _DATE.fullmatch(normalised(cell)) if isinstance(cell, str) else None
        if match and match[1].isdigit() and match[3].isdigit() and len(match[1]) <= 2:
            if int(match[1]) > 12 or (match[2] == "." and int(match[1])):
                seen.add("dmy")
            if int(match[3]) > 12:
                seen.add("mdy")
    return seen
