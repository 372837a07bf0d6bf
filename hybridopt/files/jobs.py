"""Jobs from a spreadsheet."""

import logging
from collections.abc import Callable, Mapping, Sequence
from math import isnan
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import Field, field_validator

from hybridopt.errors import listed, prefixed, suggest
from hybridopt.files import operations
from hybridopt.files.job_columns import JobColumns, ModelOutline, is_duration
from hybridopt.files.job_machines import machines_by_row, merge_durations
from hybridopt.files.job_times import is_time, read_times, stated_unit
from hybridopt.files.operations import Row
from hybridopt.files.overrides import dotted
from hybridopt.files.tables.answers import answers_in
from hybridopt.files.tables.names import names_in
from hybridopt.files.tables.numbers import NO_VALUE, NumberReader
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
_TEXT_FIELDS = ("name", "after", "family", "machines", "pause", "operation")


class JobSource(TableOptions):
    """The `[jobs]` table of a model."""

    file: str
    columns: Mapping[str, Name] = Field(default_factory=dict)
    """Headers by field."""

    @field_validator("columns", mode="before")
    @classmethod
    def _flatten(cls, columns: Any) -> Any:
        return dotted(columns) if isinstance(columns, Mapping) else columns


class JobTable(NamedTuple):
    jobs: list[Job]
    time_unit: str | None
    """The model's, or else the one that the headers state."""
    finished: Sequence[Job] = ()
    """Those that the table marks as done. Progress may still name them."""
    other_files: Sequence[Path] = ()


def read_jobs(
    path: Path,
    source: JobSource,
    model: ModelOutline,
    time_unit: str | None,
    timeline: Timeline | None,
    locate: Callable[[str], Path],
) -> JobTable:
    """`locate` finds a file that the model names."""
    reading, meanings = Reading(source, "jobs."), JobColumns(model, source.columns)
    table = _find_table(read_sheets(path, reading, JOB_LIMITS), meanings, reading)
    columns = meanings.assign(table)
    time_unit = time_unit or stated_unit(columns)
    figures = {field: column for field, column in columns.items() if field not in _TEXT_FIELDS}
    numbers = NumberReader(list(figures.values()), reading, table.sheet.separator)
    values = read_times(
        figures, TimeReader(numbers, reading, time_unit, timeline, notes=table.notes)
    )
    for field in figures.keys() - values.keys():
        values[field] = numbers.column(figures[field]).tolist()

    orders = _names(table, columns, reading)
    if len(set(orders)) == len(orders):
        columns.pop("operation", None)
    rows = _rows(columns, values, model)
    places = _name_rows(rows, orders, columns)
    if "operation" in columns:
        rows = _chained(rows, orders, columns)
        table.notes.append("took the rows of a name as its operations, one after another")
    else:
        _warn_of_blank_weights(columns, rows)
        _set_predecessors(rows, columns, {name: name for name in orders})

    jobs = []
    for row in rows:
        with prefixed(f"{places[row['name']]}: "):
            jobs.append(Job(**row))
    if "weight" in columns and columns["weight"].header.key.startswith(("prio", "优先")):
        table.notes.append("took a higher priority as more important")
    table.announce(
        path, {column: _use(field, column, time_unit) for field, column in columns.items()}
    )
    return JobTable(jobs, time_unit)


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


def _rows(
    columns: dict[str, Column], figures: dict[str, list[float]], model: ModelOutline
) -> list[Row]:
    """Without names and predecessors. A machine column of no use is dropped from `columns`."""
    duration = next(column for field, column in columns.items() if is_duration(field))
    rows: list[Row] = [
        {field: cells[index] for field, cells in figures.items() if not isnan(cells[index])}
        for index in range(len(duration.cells))
    ]
    has_own_loads = any(field.startswith("load.") for field in columns)
    for index, row in enumerate(rows):
        merge_durations(row, columns, model.machines)
        if "duration" not in row:
            raise duration.error(index, "needs a duration. Fill it in, or delete the row.")
        if has_own_loads:
            usual = row.pop("load", 1.0)
            row["load"] = {part: row.pop(f"load.{part}", usual) for part in model.components}
    for index, family in enumerate(columns["family"].texts() if "family" in columns else ()):
        rows[index]["family"] = None if family.casefold() in NO_VALUE else family
    for index, may_pause in (answers_in(columns["pause"]) if "pause" in columns else {}).items():
        rows[index]["pause"] = may_pause
    if "machines" in columns:
        if (machines := machines_by_row(columns["machines"], model.machines)) is None:
            del columns["machines"]
        for index, named in enumerate(machines or ()):
            rows[index]["machines"] = named
    return rows


def _warn_of_blank_weights(columns: Mapping[str, Column], rows: Sequence[Row]) -> None:
    blanks = [index for index, row in enumerate(rows) if "weight" not in row]
    if blanks and "weight" in columns:
        places = listed(map(columns["weight"].place, blanks), 5)
        _log.warning("The weight is empty in %s, and is taken as 1.", places.replace("'", ""))


def _names(table: Table, columns: Mapping[str, Column], reading: Reading) -> list[str]:
    column = columns.get("name")
    if column is None or column.is_empty:
        table.notes.append("numbered the jobs from 1, as they have no names")
        return [str(number + 1) for number in range(len(table.columns[0].cells))]
    names = column.texts()
    if "" in names:
        raise column.error(names.index(""), "needs a name. Fill it in, or delete the row.")
    if table.sheet.guessed_encoding and not all(map(str.isascii, names)):
        if table.sheet.encoding_doubt:
            raise table.sheet.encoding_error(reading)
        table.notes.append(
            f"read the text as {table.sheet.guessed_encoding} (else set jobs.encoding)"
        )
    return names


def _name_rows(
    rows: Sequence[Row], orders: list[str], columns: Mapping[str, Column]
) -> dict[str, str]:
    """Returns where each name first stands."""
    is_chained, place = "operation" in columns, next(iter(columns.values())).place
    names = operations.operation_names(orders, columns["operation"]) if is_chained else orders
    places: dict[str, str] = {}
    for index, (row, name) in enumerate(zip(rows, names, strict=True)):
        if name in places and not is_chained:
            raise columns["name"].error(
                index,
                f"is a duplicate of {places[name]}. Give each job its own name or, for the steps "
                "of an order, add a column 'operation'.",
            )
        row["name"] = name
        places.setdefault(name, place(index))
    return places


def _chained(
    rows: Sequence[Row], orders: Sequence[str], columns: Mapping[str, Column]
) -> list[Row]:
    chains = operations.chains_of(orders, columns["operation"])
    # Waiting for an order is waiting for its last operation.
    meant = {order: rows[chain[-1]]["name"] for order, chain in chains.items()}
    _set_predecessors(rows, columns, meant | {row["name"]: row["name"] for row in rows})
    jobs = []
    for chain in chains.values():
        steps = operations.merge_alternatives(rows, chain, columns["operation"])
        operations.link(steps)
        jobs += steps
    return jobs


def _set_predecessors(
    rows: Sequence[Row], columns: Mapping[str, Column], meant: Mapping[str, str]
) -> None:
    """`meant` has the job that each name stands for."""
    for index, text in enumerate(columns["after"].texts() if "after" in columns else ()):
        names = names_in(text, meant)
        for name in names:
            if name not in meant:
                raise columns["after"].error(
                    index, f"cannot be met: there is no job {name!r}. {suggest(name, meant)}"
                )
        rows[index]["after"] = [meant[name] for name in names]


def _use(field: str, column: Column, time_unit: str | None) -> str:
    return field + column.header.conversion_to(time_unit) if is_time(field) else field
