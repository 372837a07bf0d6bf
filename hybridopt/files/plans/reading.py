"""A plan read back from spreadsheet rows, edited or not."""

import re
from collections.abc import Sequence
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np

from hybridopt.errors import InputError
from hybridopt.files.jobs.sheets import JOB_LIMITS
from hybridopt.files.matching.matcher import Matcher
from hybridopt.files.matching.roles import PLAN_ROLES
from hybridopt.files.plans.tables import LEVELS, MAINTAIN_FIRST
from hybridopt.files.tables.answers import answers_in
from hybridopt.files.tables.escaping import unguarded
from hybridopt.files.tables.headers import parse_header
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.table import (
    ROWS_ABOVE_TABLE,
    Column,
    Table,
    read_sheets,
    table_under,
)

_READING = TableSettings(TableOptions(), None)
_MATCHER = Matcher(PLAN_ROLES)
_THRESHOLD_HEADER = re.compile(r"(?is)(opportunistic|preventive)[ _]+threshold(?: *:|[ _]) *(.+)")
_LIMIT_HEADER = re.compile(r"(?is)(opportunistic|preventive)[ _]+limit(?: *:|[ _]) *(.+)")
_LIKE_A_LIMIT = re.compile(r"(?i)^(prev|opp)\w*[ _]+limit")
_FIRST_HEADER = re.compile(r"(?is)maintain[ _]+first(?: *:|[ _]) *(.+)")


def read_plan_table(path: Path) -> dict[str, Any]:
    """The keys of a `Plan`, not yet validated."""
    sheets = read_sheets(path, _READING, JOB_LIMITS)

    def table_with(role: str) -> Table | None:
        for sheet in sheets:
            for index, row in enumerate(sheet.rows[:ROWS_ABOVE_TABLE]):
                if role in _MATCHER.kinds_in([cell for cell in row if isinstance(cell, str)]):
                    return table_under(sheet, index, may_be_dressed=False)
        return None

    jobs = table_with("job")
    if jobs is None:
        raise InputError('there is no column "job". Give a plan saved by solving with `out`.')
    names = _texts(jobs, "job")
    placed = zip(names, _texts(jobs, "machine"), strict=False)
    components = table_with("component")
    numbers = NumberReader(jobs.columns[1:], _READING, jobs.sheet.separator)
    thresholds = (
        _thresholds_in_columns(jobs, numbers)
        if components is None
        else _thresholds_in_rows(components)
    )
    return {
        "sequence": [name for name in names if name],
        "machines": {job: machine for job, machine in placed if job and machine},
        "thresholds": thresholds,
        "limits": _limits(jobs, names, numbers),
        "maintain_first": _first_in_columns(jobs)
        if components is None
        else _first_in_rows(components),
    }


def _column(table: Table, role: str) -> Column | None:
    claim = _MATCHER.match(table.columns).best(role)
    return None if claim is None else claim.column


def _texts(table: Table, role: str) -> list[str]:
    """Return the names under a role, if a column has it."""
    column = _column(table, role)
    texts = [] if column is None else column.texts()
    return texts if table.sheet.separator is None else [unguarded(text) for text in texts]


def _thresholds_in_rows(table: Table) -> dict[str, Any]:
    columns = [table.named(level) for level in LEVELS]
    numbers = NumberReader(columns, _READING, table.sheet.separator)
    rows = zip(*(numbers.column(column).tolist() for column in columns), strict=True)
    return {
        name: {level: value for level, value in zip(LEVELS, row, strict=True) if not isnan(value)}
        for name, row in zip(_texts(table, "component"), rows, strict=True)
    }


def _thresholds_in_columns(table: Table, numbers: NumberReader) -> dict[str, Any]:
    thresholds: dict[str, Any] = {}
    for column in table.columns:
        if (match := _THRESHOLD_HEADER.fullmatch(column.header.text)) and not column.is_empty:
            values = numbers.column(column)
            first = np.flatnonzero(~np.isnan(values))[0]
            if len(other := np.flatnonzero(np.abs(values - values[first]) > 1e-6 * values[first])):
                raise _differs(column, other[0], first)
            thresholds.setdefault(match[2], {})[match[1].lower()] = float(values[first])
    return thresholds


def _limits(table: Table, jobs: Sequence[str], numbers: NumberReader) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    for column in table.columns:
        if match := _LIMIT_HEADER.fullmatch(column.header.text):
            level, component = match[1].lower(), match[2]
            for job, value in zip(jobs, numbers.column(column).tolist(), strict=True):
                if job and not isnan(value):
                    limits.setdefault(job, {}).setdefault(component, {})[level] = value
        elif _LIKE_A_LIMIT.search(column.header.text):
            raise InputError(
                f"the column {column.header.text!r} names no kind of limit. "
                "Begin it with 'preventive limit:' or 'opportunistic limit:'."
            )
    return limits


def _first_in_rows(table: Table) -> list[str]:
    key = parse_header(MAINTAIN_FIRST).key
    if all(column.header.key != key for column in table.columns):
        return []
    answers = answers_in(table.named(MAINTAIN_FIRST))
    names = _texts(table, "component")
    return [names[row] for row, is_yes in answers.items() if is_yes]


def _first_in_columns(table: Table) -> list[str]:
    chosen = []
    for column in table.columns:
        if match := _FIRST_HEADER.fullmatch(column.header.text):
            answers = answers_in(column)
            rows = list(answers)
            if others := [row for row in rows if answers[row] != answers[rows[0]]]:
                raise _differs(column, others[0], rows[0])
            chosen += [match[1]] if any(answers.values()) else []
    return chosen


def _differs(column: Column, row: int, first: int) -> InputError:
    return column.error(
        row,
        f"differs from {column.place(first)}. This column holds for the whole plan: "
        "fill it down, or clear the other rows.",
    )
