"""Saving plans, and reading them back, edited or not."""

import json
import re
from collections.abc import Sequence
from math import isnan
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hybridopt.errors import InputError, prefixed
from hybridopt.evaluation.result import FORMATS, Evaluation
from hybridopt.files.jobs import JOB_LIMITS
from hybridopt.files.plan_tables import LEVELS, write_csv, write_xlsx
from hybridopt.files.spreadsheet_text import unguarded
from hybridopt.files.tables.headers import parse_header
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.options import Reading, TableOptions
from hybridopt.files.tables.table import (
    Table,
    header_index,
    is_totals_label,
    read_sheets,
    table_under,
)
from hybridopt.files.text import MEGABYTE, check_input, decode
from hybridopt.outputs import check_output, write_text
from hybridopt.problem import Plan, Problem

SUFFIXES = (".json", ".csv", ".xlsx")
_MAX_JSON_BYTES = 500 * MEGABYTE
_JSON_START = re.compile(rb"(```\w*)?\s*([{\[]|//|/\*)")
_READING = Reading(TableOptions(), None)
_THRESHOLD_HEADER = re.compile(r"(?is)(opportunistic|preventive) threshold: *(.+)")


def save_plan(evaluation: Evaluation, path: str | PathLike[str]) -> None:
    """Write what `solve` or `evaluate` returned as .json, .csv or .xlsx."""
    path = Path(path)
    check_output(path, SUFFIXES)
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps(evaluation.to_dict(), indent=2, allow_nan=False) + "\n")
    elif path.suffix.lower() == ".csv":
        write_csv(evaluation, path)
    else:
        write_xlsx(evaluation, path)


def load_plan(path: str | PathLike[str], problem: Problem | None = None) -> Plan:
    """Read a saved plan. With `problem` it is checked, and names that Excel mangled are mended."""
    path = Path(path)
    with prefixed(f"{path}: "):
        check_input(path, _MAX_JSON_BYTES)
        with path.open("rb") as file:
            is_json = _JSON_START.match(re.sub(rb"[\0\x80-\xff]", b"", file.read(200)))
        plan = _read_json(path) if is_json else _read_table(path)
        if problem is not None:
            plan = plan.replace(sequence=_mended(_without_totals(plan.sequence, problem), problem))
            plan.order(problem)
        return plan


def _read_json(path: Path) -> Plan:
    text = decode(path.read_bytes())
    try:
        document = json.loads(text.content)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"this is not valid JSON ({error}). Correct it, or save it again."
        ) from None
    if not isinstance(document, dict) or "sequence" not in document:
        raise InputError('a plan is an object with the keys "sequence" and "thresholds".')
    if str(document.get("format", 1)).removesuffix(".0") not in map(str, FORMATS):
        raise InputError(
            f"format {document['format']!r} is unknown to this release, which reads formats "
            f"up to {FORMATS[-1]}. Upgrade hybridopt."
        )
    given = {key: document[key] for key in Plan.model_fields if document.get(key)}
    return Plan(**given | {"sequence": document["sequence"]})


def _read_table(path: Path) -> Plan:
    sheets = read_sheets(path, _READING, JOB_LIMITS)

    def table_with(*keys: str) -> Table | None:
        def score(row: Sequence[Any]) -> float:
            return any(parse_header(cell).key in keys for cell in row)

        for sheet in sheets:
            index, found = header_index(sheet, score)
            if found:
                return table_under(sheet, index, may_be_dressed=False)
        return None

    jobs = table_with("job", "name")
    if jobs is None:
        raise InputError('there is no column "job". Give a plan saved by hybridopt solve --out.')
    names = next(each for each in jobs.columns if each.header.key in ("job", "name")).texts()
    if jobs.sheet.separator is not None:
        names = [unguarded(name) for name in names]
    parts = table_with("component")
    thresholds = _thresholds_in_columns(jobs) if parts is None else _thresholds_in_rows(parts)
    return Plan(sequence=[name for name in names if name], thresholds=thresholds)


def _thresholds_in_rows(table: Table) -> dict[str, Any]:
    columns = [table.named(level) for level in LEVELS]
    numbers = NumberReader(columns, _READING, table.sheet.separator)
    rows = zip(*(numbers.column(column).tolist() for column in columns), strict=True)
    return {
        name: {level: value for level, value in zip(LEVELS, row, strict=True) if not isnan(value)}
        for name, row in zip(table.named("component").texts(), rows, strict=True)
    }


def _thresholds_in_columns(table: Table) -> dict[str, Any]:
    numbers = NumberReader(table.columns[1:], _READING, table.sheet.separator)
    thresholds: dict[str, Any] = {}
    for column in table.columns:
        if (match := _THRESHOLD_HEADER.fullmatch(column.header.text)) and not column.is_empty:
            values = numbers.column(column)
            first = np.flatnonzero(~np.isnan(values))[0]
            if len(other := np.flatnonzero(np.abs(values - values[first]) > 1e-6 * values[first])):
                raise column.error(
                    other[0],
                    f"differs from {column.place(first)}. A threshold holds for the whole plan: "
                    "fill it down, or clear the other rows.",
                )
            thresholds.setdefault(match[2], {})[match[1].lower()] = float(values[first])
    return thresholds


def _without_totals(sequence: Sequence[str], problem: Problem) -> list[str]:
    return [name for name in sequence if name in problem.job_index or not is_totals_label(name)]


def _mended(sequence: Sequence[str], problem: Problem) -> list[str]:
    """Opening a CSV file turns 007 into 7, and 1.50 into 1.5."""
    by_value: dict[float | None, list[str]] = {}
    for name in problem.job_index.keys() - set(sequence):
        by_value.setdefault(_value_of(name), []).append(name)
    by_value.pop(None, None)

    def mend(name: str) -> str:
        originals = by_value.get(_value_of(name), [])
        return originals[0] if name not in problem.job_index and len(originals) == 1 else name

    return [mend(name) for name in sequence]


def _value_of(name: str) -> float | None:
    try:
        return float(name.replace(",", "."))
    except ValueError:
        return None
