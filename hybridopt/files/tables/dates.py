"""Calendar dates as people type them."""

import re
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from hybridopt.files.tables.numbers import normalised
from hybridopt.files.tables.options import Reading
from hybridopt.files.tables.table import Column

SPREADSHEET_EPOCH = datetime(1899, 12, 30)

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = r"(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?)?"
_DATE = re.compile(
    rf"(\d{{1,4}}|[a-z]{{3,9}})([-/. 年]) ?(\d{{1,2}}|[a-z]{{3,9}})"
    rf"[-/., 月]+(\d{{1,4}})日?{_CLOCK}",
    re.IGNORECASE,
)
_DATE_WITHOUT_YEAR = re.compile(r"\d{1,2}/\d{1,2}|\d{1,2}\.\d{1,2}\.|\d{1,2}[- ][A-Za-z]{3}")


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
    """Reads the dates of some columns. One clear cell among them settles day and month."""

    def __init__(self, columns: list[Column], reading: Reading) -> None:
        self._columns, self._reading = columns, reading

    @cached_property
    def _orders_seen(self) -> set[str]:
        seen = set()
        for column in self._columns:
            for cell in column.cells:
                match = _DATE.fullmatch(normalised(cell)) if isinstance(cell, str) else None
                if match and match[1].isdigit() and match[3].isdigit() and len(match[1]) <= 2:
                    seen |= {"dmy"} if int(match[1]) > 12 or match[2] == "." else set()
                    seen |= {"mdy"} if int(match[3]) > 12 else set()
        return seen

    def cell(self, column: Column, index: int) -> datetime:
        cell = column.cells[index]
        if isinstance(cell, date):
            return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        try:
            return datetime.fromisoformat(cell)
        except ValueError:
            match = _DATE.fullmatch(normalised(cell))
        if match is None:
            raise column.error(
                index,
                "is not a whole date: its year, or which part is the day, is unclear. Write it as "
                f"2026-03-31, or add the year and set {self._remedy}.",
            )
        year, month, day = self._fields(column, index, match)
        try:
            hour = int(match[5] or 0)
            if match[8]:
                hour = hour % 12 + 12 * (match[8].lower() == "pm")
            clock = time(hour, int(match[6] or 0))
            number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
            calendar_day = date(int(year) + 2000 * (len(year) <= 2), number, int(day))
        except ValueError:
            raise column.error(index, "is not a date. Write it as 2026-03-31 14:30.") from None
        return datetime.combine(calendar_day, clock) + timedelta(seconds=float(match[7] or 0))

    @property
    def _remedy(self) -> str:
        return self._reading.remedy("date_order", "dmy", "mdy")

    def _fields(self, column: Column, index: int, match: re.Match[str]) -> tuple[str, str, str]:
        """Year, month and day."""
        first, second, third = match[1], match[3], match[4]
        order: str | None = self._reading.options.date_order
        if first.isalpha():
            order = "mdy"
        elif len(first) > 2:
            order = "ymd"
        elif second.isalpha():
            order = "dmy"
        elif order is None and len(self._orders_seen) == 1:
            (order,) = self._orders_seen
        elif order is None and int(first) != int(second):
            raise column.error(
                index, f"is ambiguous: the day or the month could come first. Set {self._remedy}."
            )
        if order == "ymd":
            return first, second, third
        return (third, first, second) if order == "mdy" else (third, second, first)
