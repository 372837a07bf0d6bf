"""Lengths of time and moments, brought to the model's unit."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from hybridopt.files.tables.dates import (
    SPREADSHEET_EPOCH,
    DateReader,
    is_compact_date,
    is_date,
    is_no_date,
    is_real_date,
    is_stand_in,
)
from hybridopt.files.tables.headers import TIME_UNIT_OF
from hybridopt.files.tables.numbers import NumberReader, is_number, normalised
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.table import Column
from hybridopt.model import SECONDS_PER_UNIT, Floats, Timeline

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_SHORT_NUMBER = re.compile(r"\d{1,4}([.,]\d+)?")
"""A number that is too small to be any kind of date."""
_PLAIN_NUMBER = re.compile(r"(\d+([.,]\d+)?)?")
_WITH_UNIT = re.compile(r"(\d[\d.,]*) ?([^\W\d]+)\.? ?")
_ISO_LENGTH = re.compile(r"P(?=.*\d)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?")
"""A length of time as an OpenDocument file stores it, such as PT26H00M00S."""
_MAC_EPOCH = datetime(1904, 1, 1)
_SERIAL_DATES_REACH_DAYS = 3650


def _is_clock(cell: Any) -> bool:
    if isinstance(cell, str):
        is_iso = cell.startswith("P") and bool(_ISO_LENGTH.fullmatch(cell))
        return is_iso or (":" in cell and bool(_CLOCK.fullmatch(normalised(cell))))
    # A spreadsheet shows 26:00 in some formats as a date just after its epoch.
    if isinstance(cell, datetime):
        return cell.year <= SPREADSHEET_EPOCH.year + 1 or cell.year == _MAC_EPOCH.year
    return isinstance(cell, time | timedelta)


def is_length_of_time(cell: Any) -> bool:
    """Tell whether a cell is a time on a clock, or one with its unit, such as "90 min"."""
    return _is_clock(cell) or bool(_amounts_in(cell))


def _amounts_in(cell: Any) -> list[tuple[str, str]]:
    """Return each figure of a cell such as "1 h 30 min" with its unit."""
    text = normalised(cell).casefold() if isinstance(cell, str) else ""
    amounts = _WITH_UNIT.findall(text) if not _WITH_UNIT.sub("", text) else []
    return amounts if all(word in TIME_UNIT_OF for _, word in amounts) else []


def _has_only_figures(column: Column) -> bool:
    is_numeric = all(isinstance(cell, int | float) for cell in column.cells)
    return is_numeric or not re.search(r"[^-+\d.,eE\s]", "\n".join(map(str, column.cells)))


@dataclass
class TimeReader:
    """A reader of a table's columns of times, which brings them to `unit`."""

    numbers: NumberReader
    settings: TableSettings
    unit: str | None
    timeline: Timeline | None = None
    unit_remedy: str = 'time_unit = "hours" (or another) in the model'
    notes: list[str] = field(default_factory=list)

    def lengths(self, column: Column, blanks: bool = False) -> Floats:
        """Read a column of lengths of time, with NaN where a cell is empty."""
        if _has_only_figures(column):
            return self.numbers.column(column, blanks) * self._factor(column)
        return np.array([self._length(column, at, blanks) for at in range(len(column.cells))])

    def moments(self, column: Column, dates: DateReader, day_time: time | None = None) -> Floats:
        """Read a column of dates, or of times since the start, as times since the start."""
        may_have_dates = self.timeline is not None or self.settings.options.serial_dates
        if not may_have_dates and all(map(_PLAIN_NUMBER.fullmatch, map(str, column.cells))):
            return self.lengths(column)
        found: dict[Any, float] = dict.fromkeys(self._stand_ins(column), np.nan)
        for index, cell in enumerate(column.cells):
            if cell not in found:
                found[cell] = self.moment(column, index, dates, day_time)
        return np.array([found[cell] for cell in column.cells], float)

    def _stand_ins(self, column: Column) -> list[Any]:
        """Return the cells that stand for no date, in a column that has real ones."""
        cells = dict.fromkeys(column.cells)
        stand_ins = list(filter(is_stand_in, cells)) if any(map(is_real_date, cells)) else []
        for cell in stand_ins[:1]:
            self._note(f"took the likes of {str(cell)!r} under {column.header.text!r} as no date")
        return stand_ins

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def moment(
        self, column: Column, index: int, dates: DateReader, day_time: time | None = None
    ) -> float:
        """Read one cell as a time since the start."""
        cell = column.cells[index]
        if _SHORT_NUMBER.fullmatch(str(cell)):
            return self.numbers.cell(column, index) * self._factor(column)
        if is_no_date(cell):
            return np.nan
        if _is_clock(cell):
            if self.timeline and self.timeline.start.time() != time():
                raise column.error(
                    index, "could be a time of day or a time since the start. Give its date too."
                )
        elif is_date(cell) or (self.timeline and is_compact_date(cell)):
            return self._since_start(column, index, dates.cell(column, index), day_time)
        elif (moment := self._serial_date(column, index)) is not None:
            return self._since_start(column, index, moment, day_time)
        elif re.search(r"\d[-/]\d+[-/]\d", str(cell)):
            raise column.error(index, "is not a number or a date. Write a date as 2026-03-31.")
        return self._length(column, index, blanks=False)

    def spans(self, starts: Column, ends: Column, dates: DateReader) -> Floats:
        """Return each end less its start. Times of day with no date may pass midnight."""
        spans = np.full(len(ends.cells), np.nan)
        for index, cells in enumerate(zip(starts.cells, ends.cells, strict=True)):
            if any(cell == "" or is_no_date(cell) for cell in cells):
                continue
            if all(map(_is_clock, cells)):
                in_hours = replace(self, unit="hours")
                first, last = (in_hours._clock_seconds(each, index) for each in (starts, ends))
                spans[index] = self._in_unit(ends, index, (last - first) % SECONDS_PER_UNIT["days"])
            elif all(map(is_number, cells)) and not is_compact_date(cells[0]):
                spans[index] = self._length(ends, index, False) - self._length(starts, index, False)
            else:
                begin = dates.cell(starts, index).replace(tzinfo=None)
                end = dates.cell(ends, index).replace(tzinfo=None)
                spans[index] = self._in_unit(ends, index, (end - begin).total_seconds())
            if spans[index] < 0:
                raise ends.error(index, "is before its start. Correct one of them.")
        return spans

    def _factor(self, column: Column) -> float:
        stated = column.header.time_unit
        if stated is None or self.unit is None:
            return column.header.multiple
        return column.header.multiple * SECONDS_PER_UNIT[stated] / SECONDS_PER_UNIT[self.unit]

    def _length(self, column: Column, index: int, blanks: bool) -> float:
        cell = column.cells[index]
        if _is_clock(cell):
            return self._in_unit(column, index, self._clock_seconds(column, index))
        if amounts := _amounts_in(cell):
            seconds = sum(
                self.numbers.cell(column, index, text=amount) * SECONDS_PER_UNIT[TIME_UNIT_OF[word]]
                for amount, word in amounts
            )
            return self._in_unit(column, index, seconds)
        return self.numbers.cell(column, index, blanks) * self._factor(column)

    def _clock_seconds(self, column: Column, index: int) -> float:
        cell = column.cells[index]
        if isinstance(cell, str) and (iso := _ISO_LENGTH.fullmatch(cell)):
            days, hours, minutes, seconds = (float(part or 0) for part in iso.groups())
            cell = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        if isinstance(cell, datetime) and cell >= _MAC_EPOCH:
            cell -= _MAC_EPOCH
        if isinstance(cell, datetime):
            # Spreadsheets count a 29 February 1900, so earlier dates are a day off the epoch.
            cell = cell - SPREADSHEET_EPOCH - timedelta(days=cell < datetime(1900, 3, 1))
        if isinstance(cell, time):
            cell = datetime.combine(SPREADSHEET_EPOCH, cell) - SPREADSHEET_EPOCH
        if isinstance(cell, timedelta):
            return cell.total_seconds()
        first, second, third = _CLOCK.findall(normalised(cell))[0]
        seconds = 3600 * int(first) + 60 * int(second) + float(third or 0)
        stated = {"hh:mm": "h:mm", "mm:ss": "m:ss"}.get(column.header.unit, column.header.unit)
        clock = self.settings.options.clock or (stated if stated in ("h:mm", "m:ss") else None)
        if third or clock == "h:mm":
            return seconds
        if clock == "m:ss":
            return seconds / 60
        if (column.header.time_unit or self.unit) in ("minutes", "seconds"):
            doubt = column.error(index, "could be hours:minutes or minutes:seconds.")
            clocks = {"h:mm": "hours and minutes", "m:ss": "minutes and seconds"}
            raise self.settings.asking(doubt, "clock", clocks)
        return seconds

    def _in_unit(self, column: Column, index: int, seconds: float) -> float:
        if self.unit is None:
            raise column.error(index, f"needs a unit to be counted in. Set {self.unit_remedy}.")
        return seconds / SECONDS_PER_UNIT[self.unit]

    def _serial_date(self, column: Column, index: int) -> datetime | None:
        """Read a date that lost its format on export, and so shows as days since 1900."""
        choice, cell = self.settings.options.serial_dates, column.cells[index]
        if choice is False or not re.fullmatch(r"\d{5}([.,]\d*)?", str(cell)):
            return None
        seconds = round(86400 * self.numbers.cell(column, index))
        moment = SPREADSHEET_EPOCH + timedelta(seconds=seconds)
        if choice:
            return moment
        if self.timeline is None or column.header.time_unit:
            return None
        if abs(moment - self.timeline.start.replace(tzinfo=None)).days > _SERIAL_DATES_REACH_DAYS:
            return None
        doubt = column.error(
            index,
            f"could be a time since the start, or the date {moment:%Y-%m-%d} as a spreadsheet's "
            "serial number.",
        )
        raise self.settings.asking(doubt, "serial_dates", {True: "a date", False: "a time"})

    def _since_start(
        self, column: Column, index: int, moment: datetime, day_time: time | None
    ) -> float:
        if self.timeline is None:
            raise column.error(
                index,
                "is a calendar date, so the model needs a start and a time_unit. "
                'Add, say, start = 2026-03-02T06:00:00 and time_unit = "hours".',
            )
        has_clock = isinstance(cell := column.cells[index], str) and ":" in cell
        if day_time is not None and moment.time() == time() and not has_clock:
            moment = datetime.combine(moment, day_time)
            note = f"took {column.header.text!r} dates at {day_time:%H:%M}"
            self._note(f"{note} (change with {self.settings.remedy('due_time', '17:00')})")
        if moment.tzinfo is not None and self.timeline.zone is None:
            raise column.error(
                index,
                'has a time zone, and the model has none. Add, say, timezone = "Europe/Berlin".',
            )
        try:
            return self.timeline.time_of(moment)
        except OverflowError:
            raise column.error(index, "is out of range. Leave it empty for no date.") from None
