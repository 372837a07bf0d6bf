"""The times of jobs, in a table or in the model, brought to the model's unit."""

from collections.abc import Mapping
from datetime import date, time
from typing import Any

from hybridopt.files.jobs.headers import WAITS, is_duration
from hybridopt.files.tables.dates import DateReader
from hybridopt.files.tables.headers import parse_header
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.table import Column
from hybridopt.files.tables.times import TimeReader
from hybridopt.model import Timeline

_FROM_THE_START = ("release", "available")


def is_time(field: str) -> bool:
    """Tell whether a field is a duration, a wait, or a moment such as a due date."""
    return is_duration(field) or field in ("due", *WAITS, *_FROM_THE_START)


def read_times(
    columns: Mapping[str, Column], times: TimeReader, dates: DateReader
) -> dict[str, list[Any]]:
    """Read the columns that hold times, by field. An empty cell gives NaN."""
    values = {}
    for field, column in columns.items():
        if is_duration(field) or field in WAITS:
            values[field] = times.lengths(column, blanks=field != "duration")
        elif field == "due":
            values[field] = times.moments(column, dates, times.settings.options.due_time or time())
        elif field in _FROM_THE_START:
            moments = times.moments(column, dates)
            # On the calendar, what is ready before the start is simply ready.
            values[field] = moments if times.timeline is None else moments.clip(0)
    return {field: array.tolist() for field, array in values.items()}


def with_plain_times(
    items: list[Any], time_unit: str | None, timeline: Timeline | None, key: str = "jobs"
) -> list[Any]:
    """Return a model's jobs or machines with dates and times such as "1:30" turned into numbers."""
    items = [dict(item) if isinstance(item, dict) else item for item in items]
    typed: dict[str, list[tuple[str, dict[str, Any], str]]] = {}
    for number, item in enumerate(items, 1):
        for field, holder, name in _time_cells(item) if isinstance(item, dict) else ():
            if isinstance(holder[name], str | date | time):
                place = f"{key}[{str(item.get('name', number))!r}]"
                typed.setdefault(field, []).append((place, holder, name))
    settings = TableSettings(TableOptions(), None)
    for field, cells in typed.items():
        places = [place for place, _, _ in cells]
        texts = [holder[name] for _, holder, name in cells]
        column = Column(parse_header(field), texts, places.__getitem__)
        times = TimeReader(NumberReader([column], settings, None), settings, time_unit, timeline)
        values = read_times({field: column}, times, DateReader([column], settings))[field]
        for (_, holder, name), value in zip(cells, values, strict=True):
            holder[name] = value
    return items


def _time_cells(item: dict[str, Any]) -> list[tuple[str, dict[str, Any], str]]:
    """Return each time's field, the mapping that holds it, and its key there."""
    cells = [(field, item, field) for field in item if is_time(field)]
    if isinstance(item.get("duration"), dict):
        by_machine = item["duration"] = dict(item["duration"])
        cells += [("duration", by_machine, machine) for machine in by_machine]
    return cells
