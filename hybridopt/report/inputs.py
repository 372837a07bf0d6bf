"""The model's inputs as text, for the end of the report."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any

from hybridopt.model import Calendar, Component, Job, Machine, Problem, Setups
from hybridopt.model.calendar import Period
from hybridopt.model.component import gamma_wear
from hybridopt.report.words import TextTable, moment

_LONGEST_FIGURE = 12
_MOMENTS = ("due", "release", "available")


def input_table(problem: Problem, items: Sequence[Job | Component | Machine]) -> TextTable:
    """Tabulate jobs, components or machines, without the fields that all leave at their default."""
    fields = type(items[0]).model_fields
    keys = [
        key
        for key, field in fields.items()
        if any(getattr(item, key) != field.default for item in items) or key == "repair"
        if key != "curve"  # Too long for a cell.
    ]

    def cell(key: str, value: Any) -> str:
        if key in _MOMENTS and problem.timeline and value is not None:
            return "" if value == fields[key].default else moment(problem, value)
        return _as_cell(value)

    rows = [[cell(key, getattr(item, key)) for key in keys] for item in items]
    return [key.replace("_", " ") for key in keys], rows


def text_columns(rows: Sequence[Sequence[str]]) -> list[int]:
    """Find the columns that hold names or lists, and so may wrap."""

    def is_text(cell: str) -> bool:
        return len(cell) > _LONGEST_FIGURE or cell[:1].isalpha()

    columns = enumerate(zip(*rows, strict=True))
    return [number for number, cells in columns if number == 0 or any(map(is_text, cells))]


def curve_lines(problem: Problem) -> list[tuple[str, str]]:
    """List the name of each component that has a curve, with the curve's points."""
    return [
        (component.name, ", ".join(f"{share:.0%} at {reading:g}" for reading, share in curve[1:]))
        for component in problem.components
        if (curve := gamma_wear(component).curve) is not None
    ]


def calendar_lines(problem: Problem) -> list[tuple[str, str]]:
    """List each calendar's name, with its shifts and exceptions in words."""
    named = {} if problem.calendar is None else {"calendar": problem.calendar}
    return [(name, _calendar_text(each)) for name, each in {**named, **problem.calendars}.items()]


def _calendar_text(calendar: Calendar) -> str:
    told = [
        f"{', '.join(shift.days)} {shift.start:%H:%M}–{shift.end:%H:%M}"
        for shift in calendar.shifts or ()
    ] or ["round the clock"]
    told += [f"closed {_as_cell(calendar.closed)}"] if calendar.closed else []
    told += [f"overtime {_as_cell(calendar.open)}"] if calendar.open else []
    told += [f"holidays of {calendar.holidays}"] if calendar.holidays else []
    return "; ".join(told)


def _day_text(day: date) -> str:
    return f"{day:%Y-%m-%d %H:%M}" if isinstance(day, datetime) else f"{day}"


def _as_cell(value: object) -> str:
    if isinstance(value, Setups):
        listed = sum(map(len, value.times.values()))
        return f"{value.default:g}" + (f", but for {listed} listed" if listed else "")
    if isinstance(value, Period):
        return " to ".join(map(_day_text, dict.fromkeys((value.start, value.end))))
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_as_cell(each)}" for name, each in value.items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(map(_as_cell, value))
    if isinstance(value, float):
        return f"{value:g}"
    return "" if value is None else str(value)
