"""When each row of a progress table started and finished, and until when a machine is down."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time
from math import inf, isnan
from typing import Any

from hybridopt.errors import InputError, listed
from hybridopt.files.moments import settle_repeated_hour
from hybridopt.files.progress.cells import is_done, is_empty
from hybridopt.files.tables.dates import DateReader, is_date
from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.table import Column
from hybridopt.files.tables.times import TimeReader
from hybridopt.model import SECONDS_PER_UNIT
from hybridopt.notices import warn

TIME_FIELDS = ("finished", "date", "started", "down_until")
_TIME_OF_DAY = re.compile(r"(?i)\d{1,2}:\d\d(:\d\d)? ?([ap]m)?")


class RowTimes:
    """A reader of the rows' times, counted from the model's start. Ask in the table's order."""

    def __init__(self, columns: Mapping[str, Column], times: TimeReader) -> None:
        self._columns, self._times = columns, times
        timed = [columns[field] for field in TIME_FIELDS if field in columns]
        self._dates = DateReader(timed, times.settings)
        self._latest: dict[str | None, float] = {}
        """The last time read for each machine, which settles an hour that comes twice."""
        self._days_only: list[str] = []
        self._finish_cells = list(map(self._finish_cell, range(len(columns["job"].cells))))

    def has_start(self, row: int) -> bool:
        """Tell whether `started` holds anything but a blank or a word for "no"."""
        cell = self._cell("started", row)
        return not is_empty(cell) and is_done(cell) is not False

    def has_finish(self, row: int) -> bool:
        """Tell whether the row gives a time or a day for its finish."""
        return self._finish_cells[row] is not None

    def started(self, row: int, machine: str | None) -> float:
        """Read the start of a job that is running, which must be clear."""
        cell = self._with_day("started", row)
        if is_done(cell.cells[0]):
            raise cell.error(0, "does not say when the job started. Write the time.")
        if _is_day(cell.cells[0]):
            warn("The progress has no time of day in %s, so 00:00 is taken.", _place(cell))
        return self._passed(cell, machine)

    def started_if_clear(self, row: int, machine: str | None) -> float | None:
        """Read the start of a job that is done. Nothing depends on it, so it may be unclear."""
        if self.has_start(row) and not _is_day(self._cell("started", row)):
            with suppress(InputError):
                return self.started(row, machine)
        return None

    def start_is_time_of_day(self, row: int) -> bool:
        return _is_time_of_day(self._cell("started", row)) and self._times.timeline is not None

    def finished(self, row: int, machine: str | None) -> float | None:
        """Read the finish. A day without a time counts as none, unless that day has long gone."""
        if (cell := self._finish_cells[row]) is None:
            return None
        value = self._passed(cell, machine)
        timeline = self._times.timeline
        is_recent = timeline and value * timeline.seconds_per_unit > -SECONDS_PER_UNIT["days"]
        if is_recent and _is_day(cell.cells[0]):
            self._days_only.append(cell.place(0))
            return None
        return value

    def down_until(self, row: int, machine: str | None) -> float | None:
        if is_empty(self._cell("down_until", row)):
            return None
        return self._moment(self._columns["down_until"].only([row]), machine)

    def remaining(self, row: int) -> float | None:
        if is_empty(self._cell("remaining", row)):
            return None
        cell = self._columns["remaining"].only([row])
        (length,) = self._times.lengths(cell, blanks=True).tolist()
        if length < 0:
            raise cell.error(0, "is below 0. Give the time that the job still needs.")
        return None if isnan(length) else length

    def warn_of_days_only(self) -> None:
        if self._days_only:
            warn(
                "The progress has no time of day in %s, so it is estimated. Give one, or `now`.",
                listed(self._days_only, 3).replace("'", ""),
            )

    def _cell(self, field: str, row: int) -> Any:
        return self._columns[field].cells[row] if field in self._columns else ""

    def _finish_cell(self, row: int) -> Column | None:
        """Pick the cell that gives the finish. `date` does so too, unless it dates a start."""
        if _holds_a_time(self._cell("finished", row)):
            return self._with_day("finished", row)
        day = self._cell("date", row)
        if not _holds_a_time(day):
            return None
        if "finished" in self._columns:
            return None if self.has_start(row) else self._with_day("date", row)
        return None if self.has_start(row) and _is_day(day) else self._columns["date"].only([row])

    def _with_day(self, field: str, row: int) -> Column:
        """Take one cell. A time of day is completed from the `date` column."""
        cell = self._columns[field].only([row])
        days = self._columns.get("date")
        if days is None or days.cells[row] == "":
            return cell
        if field != "date" and not _is_time_of_day(cell.cells[0]):
            return cell
        if not is_date(days.cells[row]):
            raise days.error(row, "is not a date. Write it as 2026-03-23.")
        day = self._dates.cell(days, row)
        return replace(cell, cells=[day if field == "date" else f"{day:%Y-%m-%d} {cell.cells[0]}"])

    def _passed(self, cell: Column, machine: str | None) -> float:
        """Read a time that has passed, and remember it as its machine's latest."""
        self._latest[machine] = self._moment(cell, machine)
        return self._latest[machine]

    def _moment(self, cell: Column, machine: str | None) -> float:
        timeline = self._times.timeline
        if timeline and _is_time_of_day(cell.cells[0]):
            raise cell.error(0, "is a time of day. Give its date too, as in 2026-03-23 10:20.")
        value = self._times.moment(cell, 0, self._dates)
        if isnan(value):
            raise cell.error(0, "is not a date. Write it as 2026-03-31 14:30, or leave it blank.")
        if timeline is None:
            return value
        latest = self._latest.get(machine, -inf)
        place = f"The progress, {_place(cell)}"
        return settle_repeated_hour(cell.cells[0], value, place, timeline, lambda: latest)


def _place(cell: Column) -> str:
    return f"{cell.place(0)}, column {cell.header.text!r}"


def _holds_a_time(cell: Any) -> bool:
    return not is_empty(cell) and is_done(cell) is None


def _is_time_of_day(cell: Any) -> bool:
    return isinstance(cell, time) or bool(_TIME_OF_DAY.fullmatch(as_text(cell)))


def _is_day(cell: Any) -> bool:
    if isinstance(cell, datetime):
        return cell.time() == time()
    return isinstance(cell, date) or (is_date(cell) and not re.search(r":|T\d", cell))
