"""Jobs from a spreadsheet."""

import logging
import re
from collections.abc import Mapping, Sequence
from datetime import date, time
from math import isnan
from pathlib import Path
from typing import Any

from pydantic import Field, field_validator

from hybridopt.errors import InputError, listed, prefixed, suggest
from hybridopt.files.job_columns import JobColumns
from hybridopt.files.tables.dates import DateReader
from hybridopt.files.tables.headers import parse_header
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.options import Reading, TableOptions
from hybridopt.files.tables.sheets import Limits, Sheet
from hybridopt.files.tables.table import (
    ROWS_ABOVE_TABLE,
    Column,
    Table,
    choose_sheet,
    header_index,
    read_sheets,
    table_under,
    transposed,
)
from hybridopt.files.tables.times import TimeReader
from hybridopt.problem import MAX_JOBS, Job, Timeline
from hybridopt.problem.base import Name

_log = logging.getLogger(__name__)

JOB_LIMITS = Limits(MAX_JOBS + ROWS_ABOVE_TABLE, 30, f"{MAX_JOBS:,} jobs")
_TIME_FIELDS = ("duration", "release", "due")


class JobSource(TableOptions):
    """The `[jobs]` table of a model."""

    file: str
    columns: Mapping[str, Name] = Field(default_factory=dict)
    """Headers by field."""

    @field_validator("columns", mode="before")
    @classmethod
    def _flatten_loads(cls, columns: Any) -> Any:
        if not isinstance(columns, Mapping) or not isinstance(columns.get("load"), Mapping):
            return columns
        loads = {f"load.{name}": header for name, header in columns["load"].items()}
        return {key: header for key, header in columns.items() if key != "load"} | loads


def read_jobs(
    path: Path,
    source: JobSource,
    components: Sequence[str],
    time_unit: str | None,
    timeline: Timeline | None,
) -> tuple[list[Job], str | None]:
    """The jobs, and the unit of their times: the model's, or else the one the headers state."""
    reading, meanings = Reading(source, "jobs."), JobColumns(components, source.columns)
    table = _find_table(read_sheets(path, reading, JOB_LIMITS), meanings, reading)
    columns = meanings.assign(table)
    time_unit = time_unit or _stated_unit(columns)
    figures = {field: column for field, column in columns.items() if field not in ("name", "after")}
    numbers = NumberReader(list(figures.values()), reading, table.sheet.separator)
    times = TimeReader(numbers, reading, time_unit, timeline, notes=table.notes)

    values: dict[str, list[Any]] = _read_times(figures, times)
    for field in figures.keys() - values.keys():
        values[field] = numbers.column(figures[field]).tolist()
    _check_blanks(figures, values)
    names = _names(table, columns, reading)
    if "after" in columns:
        values["after"] = _predecessors(columns["after"], names)

    jobs = []
    for index, name in enumerate(names):
        given = {field: cells[index] for field, cells in values.items()}
        given = {key: v for key, v in given.items() if not (isinstance(v, float) and isnan(v))}
        if any(field.startswith("load.") for field in columns):
            usual = given.pop("load", 1.0)
            given["load"] = {part: given.pop(f"load.{part}", usual) for part in components}
        with prefixed(f"{columns['duration'].place(index)}: "):
            jobs.append(Job(name=name, **given))
    if "weight" in columns and columns["weight"].header.key.startswith(("prio", "优先")):
        table.notes.append("took a higher priority as more important")
    table.announce(
        path, {column: _use(field, column, time_unit) for field, column in columns.items()}
    )
    return jobs, time_unit


def with_plain_times(
    jobs: list[Any], time_unit: str | None, timeline: Timeline | None
) -> list[Any]:
    """Inline jobs, with times such as "1:30" and calendar dates turned into numbers."""
    jobs = [dict(job) if isinstance(job, dict) else job for job in jobs]
    reading = Reading(TableOptions(), None)
    for field in _TIME_FIELDS:
        typed = {
            str(job.get("name", number)): job
            for number, job in enumerate(jobs, 1)
            if isinstance(job, dict) and isinstance(job.get(field), str | date | time)
        }
        places = [f"jobs[{name!r}]" for name in typed]
        cells = [job[field] for job in typed.values()]
        column = Column(parse_header(field), cells, places.__getitem__)
        times = TimeReader(NumberReader([column], reading, None), reading, time_unit, timeline)
        for job, value in zip(
            typed.values(), _read_times({field: column}, times)[field], strict=True
        ):
            job[field] = value
    return jobs


def _find_table(sheets: list[Sheet], meanings: JobColumns, reading: Reading) -> Table:
    def sideways_score(sheet: Sheet) -> float:
        return meanings.score([row[0] for row in sheet.rows]) if len(sheet.rows) <= 30 else 0

    def fits(sheet: Sheet) -> bool:
        return max(header_index(sheet, meanings.score)[1], sideways_score(sheet)) >= 1

    sheet = choose_sheet(sheets, fits, reading)
    index, score = header_index(sheet, meanings.score)
    if sideways_score(sheet) <= max(score, 1):
        return table_under(sheet, index)
    table = table_under(transposed(sheet), 0, line="column")
    table.notes.append("read one job per column")
    return table


def _stated_unit(columns: dict[str, Column]) -> str | None:
    stated = {columns[field].header.time_unit for field in _TIME_FIELDS if field in columns}
    if len(units := sorted(filter(None, stated))) > 1:
        raise InputError(
            f"its columns are in {' and '.join(units)}. "
            f'Say which the model counts in, such as time_unit = "{units[0]}".'
        )
    return units[0] if units else None


def _read_times(columns: dict[str, Column], times: TimeReader) -> dict[str, list[Any]]:
    dated = [columns[field] for field in ("release", "due") if field in columns]
    dates, values = DateReader(dated, times.reading), {}
    if "duration" in columns:
        values["duration"] = times.lengths(columns["duration"])
    if "due" in columns:
        day_time = times.reading.options.due_time or time()
        values["due"] = times.moments(columns["due"], dates, day_time)
    if "release" in columns:
        release = times.moments(columns["release"], dates)
        # On the calendar, a job released before the start is simply ready.
        values["release"] = release if times.timeline is None else release.clip(0)
    return {field: array.tolist() for field, array in values.items()}


def _check_blanks(columns: dict[str, Column], values: dict[str, list[Any]]) -> None:
    for field, column in columns.items():
        blanks = [index for index, value in enumerate(values[field]) if isnan(value)]
        if blanks and field == "duration":
            raise column.error(blanks[0], "needs a duration. Fill it in, or delete the row.")
        if blanks and field == "weight":
            rows = listed(map(column.place, blanks), 5)
            _log.warning("The weight is empty in %s, and is taken as 1.", rows.replace("'", ""))


def _names(table: Table, columns: dict[str, Column], reading: Reading) -> list[str]:
    column = columns.get("name")
    if column is None or column.is_empty:
        table.notes.append("numbered the jobs from 1, as they have no names")
        return [str(number + 1) for number in range(len(columns["duration"].cells))]
    names, first_at = column.texts(), dict[str, int]()
    for index, name in enumerate(names):
        if not name:
            raise column.error(index, "needs a name. Fill it in, or delete the row.")
        if first_at.setdefault(name, index) != index:
            earlier = column.place(first_at[name])
            raise column.error(index, f"is a duplicate of {earlier}. Give each job its own name.")
    if table.sheet.guessed_encoding and not all(map(str.isascii, names)):
        if table.sheet.encoding_doubt:
            raise table.sheet.encoding_error(reading)
        table.notes.append(
            f"read the text as {table.sheet.guessed_encoding} (else set jobs.encoding)"
        )
    return names


def _predecessors(column: Column, names: list[str]) -> list[list[str]]:
    known, lists = dict.fromkeys(names), []
    for index, text in enumerate(column.texts()):
        listed_names = [text] if text in known else []
        for part in re.split("[,;|、，；\n]", text) if text not in known else ():
            part = part.strip()
            words = part.split()
            listed_names += words if part not in known and set(words) <= known.keys() else [part]
        listed_names = [name for name in listed_names if name in known or name not in "-–"]
        for name in listed_names:
            if name not in known:
                raise column.error(
                    index, f"cannot be met: there is no job {name!r}. {suggest(name, known)}"
                )
        lists.append(listed_names)
    return lists


def _use(field: str, column: Column, time_unit: str | None) -> str:
    stated = column.header.time_unit
    converted = field in _TIME_FIELDS and stated not in (None, time_unit)
    return f"{field} (converted from {stated} to {time_unit})" if converted else field
