"""Calendars as the model states them: when a machine, or its maintenance crew, is at work."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, field_validator, model_validator

from hybridopt.model.base import Frozen, as_names, at_most
from hybridopt.model.public_holidays import Region

MAX_SHIFTS = 200
MAX_CLOSURES = 10_000
ALWAYS = "always"
"""The name of the built-in calendar that never closes."""

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS = tuple(name[:3] for name in _DAY_NAMES)
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?")


def _day_number(word: str) -> int:
    for number, name in enumerate(_DAY_NAMES):
        if len(word) >= 2 and name.startswith(word.casefold()):
            return number
    raise ValueError(f'{word!r} is not a day. Write days as "mon-fri", or ["mon", "sat"].')


def _as_days(value: Any) -> tuple[str, ...]:
    chosen = set()
    for entry in as_names(value):
        for piece in re.split("[,;]", str(entry)):
            ends = [_day_number(word.strip()) for word in re.split("[-–]", piece, maxsplit=1)]
            first, length = ends[0], (ends[-1] - ends[0]) % len(DAYS)
            chosen |= {(first + step) % len(DAYS) for step in range(length + 1)}
    if not chosen:
        raise ValueError('a shift with no days is never open. Give some, such as "mon-fri".')
    return tuple(DAYS[number] for number in sorted(chosen))


def _as_time_of_day(value: Any) -> time:
    if isinstance(value, time) and value.tzinfo is None:
        return value
    if isinstance(value, str) and (match := _TIME_OF_DAY.fullmatch(value.strip())):
        return time(int(match[1]), int(match[2]), int(match[3] or 0))
    raise ValueError(f'{value!r} is not a time of day. Write it in quotes, such as "06:00".')


def _as_end_of_shift(value: Any) -> time:
    return time() if value in ("24:00", "24:00:00") else _as_time_of_day(value)


def _as_date_or_moment(value: Any) -> date:
    if isinstance(value, date):
        return value
    for kind in (date, datetime):
        try:
            return kind.fromisoformat(value.strip())
        except (ValueError, AttributeError):
            continue
    raise ValueError(f"{value!r} is not a date. Write it as 2026-04-03, or 2026-04-03T09:00:00.")


def whole_day(day: date) -> tuple[datetime, datetime]:
    """Give the midnights at which a day begins and ends."""
    midnight = datetime.combine(day, time())
    return midnight, midnight + timedelta(days=1)


class Shift(Frozen):
    """Hours that are open every week.

    Parameters
    ----------
    days
        The days on which it starts: "mon-fri", or a list such as ["mon", "sat"]. By default, all.
    start, end
        Times of day, such as "06:00". An end at or before the start is on the next day.

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    days: Annotated[Sequence[str], BeforeValidator(_as_days)] = DAYS
    start: Annotated[time, BeforeValidator(_as_time_of_day)]
    end: Annotated[time, BeforeValidator(_as_end_of_shift)]

    def on(self, day: date) -> tuple[datetime, datetime]:
        """Return its start and end on the wall clock, if it starts on this day."""
        last_day = day if self.end > self.start else day + timedelta(days=1)
        return datetime.combine(day, self.start), datetime.combine(last_day, self.end)


class Period(Frozen):
    """The time from `start` to `end`. A date without a time stands for that whole day."""

    start: Annotated[datetime | date, BeforeValidator(_as_date_or_moment)]
    end: Annotated[datetime | date, BeforeValidator(_as_date_or_moment)]

    @property
    def span(self) -> tuple[datetime, datetime]:
        start, end = self.start, self.end
        if not isinstance(start, datetime):
            start, _ = whole_day(start)
        if not isinstance(end, datetime):
            _, end = whole_day(end)
        return start, end

    @model_validator(mode="before")
    @classmethod
    def _from_a_date(cls, data: Any) -> Any:
        if isinstance(data, Mapping | Period):
            return data
        if isinstance(day := _as_date_or_moment(data), datetime):
            raise ValueError("a moment has no length. Give a date, or { start = ..., end = ... }.")
        return {"start": day, "end": day}

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not all(date.min.year < each.year < date.max.year for each in (self.start, self.end)):
            raise ValueError("its dates are out of range. Keep them before the year 9999.")
        start, end = self.span
        # An offset on one of them alone is compared once the zone is known.
        if (start.tzinfo is None) == (end.tzinfo is None) and end <= start:
            raise ValueError(f"end ({self.end}) is not after start ({self.start}). Correct one.")
        return self


class Calendar(Frozen):
    """Weekly shifts and overtime, less closures and public holidays.

    Parameters
    ----------
    shifts
        Each a `Shift`, or a mapping with its keys. By default, round the clock.
    closed
        Dates, each closed from midnight to midnight, or mappings with a `start` and an `end`.
    holidays
        A country's code, with a subdivision's if need be: "DE" or "DE-BY". A weekend day that is
        worked there to make up for a holiday gets the shifts of a usual weekday.
    open
        Overtime, in the same forms as `closed`. It wins over `shifts` and `holidays`, and
        `closed` wins over it.

    Raises
    ------
    InputError
        If a key is unknown, a value is not allowed, or it is never open.
    """

    shifts: Annotated[Sequence[Shift], at_most(MAX_SHIFTS, "shifts")] | None = None
    closed: Annotated[Sequence[Period], at_most(MAX_CLOSURES, "closures")] = ()
    holidays: str | None = None
    open: Annotated[Sequence[Period], at_most(MAX_CLOSURES, "periods of overtime")] = ()

    @property
    def region(self) -> Region | None:
        """The country or subdivision whose holidays it keeps."""
        return None if self.holidays is None else Region.of(self.holidays)

    @field_validator("shifts")
    @classmethod
    def _opens(cls, shifts: Sequence[Shift] | None) -> Sequence[Shift] | None:
        if shifts is not None and not shifts:
            raise ValueError(
                "with no shifts it is never open. Add one, or remove the key for round the clock."
            )
        return shifts

    @field_validator("holidays")
    @classmethod
    def _is_known(cls, code: str | None) -> str | None:
        if code is not None:
            Region.of(code)
        return code
