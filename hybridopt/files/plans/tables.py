"""A plan as spreadsheet rows, written and read back. The order of the rows is the sequence."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np

from hybridopt.errors import InputError
from hybridopt.evaluation.result import CostSplit, Evaluation, ScheduledJob
from hybridopt.files.jobs.sheets import JOB_LIMITS
from hybridopt.files.matching.matcher import Matcher
from hybridopt.files.matching.roles import PLAN_ROLES
from hybridopt.files.plans.work_lists import on_the_wall, work_forms
from hybridopt.files.tables.answers import answers_in
from hybridopt.files.tables.escaping import guarded, put_text, unguarded
from hybridopt.files.tables.headers import parse_header
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.table import ROWS_ABOVE_TABLE, Column, Table, read_sheets, table_under
from hybridopt.model import Plan, Problem
from hybridopt.outputs import atomic_output, write_text

Rows = list[list[Any]]
_KINDS = ("opportunistic", "preventive")
_MAINTAIN_FIRST = "maintain first"

_READING = TableSettings(TableOptions(), None)
_MATCHER = Matcher(PLAN_ROLES)
_THRESHOLD_HEADER = re.compile(r"(?is)(opportunistic|preventive)[ _]+threshold(?: *:|[ _]) *(.+)")
_LIMIT_HEADER = re.compile(r"(?is)(opportunistic|preventive)[ _]+limit(?: *:|[ _]) *(.+)")
_LIKE_A_LIMIT = re.compile(r"(?i)^(prev|opp)\w*[ _]+limit")
_FIRST_HEADER = re.compile(r"(?is)maintain[ _]+first(?: *:|[ _]) *(.+)")


def write_csv(evaluation: Evaluation, path: Path) -> None:
    """Write a row for each job. Each repeats the thresholds, so that they survive any sorting."""
    header, *rows = _job_rows(evaluation)
    constants = {
        f"{kind} threshold: {name}": getattr(own, kind)
        for name, own in evaluation.thresholds.items()
        for kind in _KINDS
    }
    constants |= {f"{_MAINTAIN_FIRST}: {name}": "yes" for name in evaluation.maintain_first}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*header, *constants])
    for row in rows:
        cells = (_in_csv(*each) for each in zip(header, row, strict=True))
        writer.writerow([*cells, *constants.values()])
    # Without a byte order mark, Excel reads UTF-8 as the local code page.
    write_text(path, text.getvalue(), encoding="utf-8-sig")


def write_xlsx(evaluation: Evaluation, path: Path) -> None:
    """Write a workbook with the plan, its thresholds, costs and summary, and the work lists."""
    from openpyxl import Workbook

    from hybridopt.files.plans.work_sheets import add_work_sheet  # Loads openpyxl.

    document = evaluation.to_dict()
    summary = [
        [key, value] for key, value in document.items() if isinstance(value, str | float | int)
    ]
    summary += [["caveat", caveat] for caveat in evaluation.problem.caveats]
    book = Workbook()
    book.remove(book.active)
    _add_sheet(book, "Plan", _job_rows(evaluation))
    if evaluation.thresholds:
        _add_sheet(book, "Thresholds", _component_rows(evaluation))
    if evaluation.costs is not None:
        _add_sheet(book, "Costs", _cost_rows(evaluation.costs))
    _add_sheet(book, "Summary", [["key", "value"], *summary])
    # Last, since a plan is read from the first sheets that have the right headers.
    for form in work_forms(evaluation):
        add_work_sheet(book, form)
    with atomic_output(path) as draft:
        book.save(draft)


def read_plan_table(path: Path) -> dict[str, Any]:
    """Read a CSV file or a workbook, and return the keywords for a `Plan`, not yet validated."""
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
    if components is None:
        thresholds = _thresholds_in_columns(jobs, numbers)
    else:
        thresholds = _thresholds_in_rows(components)
    return {
        "sequence": [name for name in names if name],
        "machines": {job: machine for job, machine in placed if job and machine},
        "thresholds": thresholds,
        "limits": _limits(jobs, names, numbers),
        "maintain_first": _first_in_rows(components) if components else _first_in_columns(jobs),
    }


def _job_rows(evaluation: Evaluation) -> Rows:
    """Return a header and a row for each job, without the columns that would be empty."""
    limited = {name for own in evaluation.limits.values() for name in own}
    components = [name for name in evaluation.thresholds if name in limited]
    cells = [
        _job_cells(evaluation.problem, job) | _limit_cells(evaluation.plan, job.name, components)
        for job in evaluation.jobs
    ]
    headers = [key for key in cells[0] if any(row[key] is not None for row in cells)]
    return [headers, *([row[key] for key in headers] for row in cells)]


def _job_cells(problem: Problem, job: ScheduledJob) -> dict[str, Any]:
    when = partial(on_the_wall, problem)
    return {
        "job": job.name,
        "machine": job.machine,
        "running": "yes" if job.running else None,
        "setup before": job.setup if problem.shop.has_setups else None,
        "likely start": when(job.median_start),
        "likely completion": when(job.median_completion),
        "expected start": when(job.start),
        "expected completion": when(job.completion),
        "wait included": job.wait or None,
        "completion standard error": job.standard_errors.get("completion"),
        "expected downtime after": job.downtime,
        "chance of a stop after": job.stop_probability if problem.components else None,
        "due": when(job.due),
        "chance on time": job.on_time_probability,
        "chance on time standard error": job.standard_errors.get("on_time_probability"),
        "90% complete by": when(job.completion_p90),
        "clock": problem.timeline and problem.timeline.clock_name,
    }


def _limit_cells(plan: Plan, job: str, components: Sequence[str]) -> dict[str, float | None]:
    """Return the limits for a job's own row. An empty cell means that the threshold holds."""
    own = plan.limits.get(job, {})
    return {
        f"{kind} limit: {name}": getattr(own[name], kind) if name in own else None
        for name in components
        for kind in _KINDS
    }


def _in_csv(header: str, cell: Any) -> Any:
    """Format a cell. A limit is not rounded, since that could lift it past the failure level."""
    if isinstance(cell, str):
        return guarded(cell)
    return f"{cell:.10g}" if isinstance(cell, float) and not header.startswith(_KINDS) else cell


def _cost_rows(costs: CostSplit) -> Rows:
    rows: Rows = [["item", "expected cost", "standard error"]]
    for item, amount in costs.amounts.items():
        rows.append([item.replace("_", " "), amount, costs.standard_errors.get(item)])
    return rows


def _component_rows(evaluation: Evaluation) -> Rows:
    rows: Rows = [["component", *_KINDS, _MAINTAIN_FIRST]]
    for name, own in evaluation.thresholds.items():
        first = "yes" if name in evaluation.maintain_first else "no"
        rows.append([name, own.opportunistic, own.preventive, first])
    looks_ahead = evaluation.limits or evaluation.maintain_first
    return rows if looks_ahead else [row[:-1] for row in rows]


def _add_sheet(book: Any, title: str, rows: Rows) -> None:
    from openpyxl.styles import Font

    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    for number, row in enumerate(rows, 1):
        for column, (header, value) in enumerate(zip(rows[0], row, strict=True), 1):
            _fill(sheet.cell(number, column), header, value)
    for cell, values in zip(sheet[1], zip(*rows, strict=True), strict=True):
        cell.font = Font(bold=True)
        longest = max(len(value) if isinstance(value, str) else 16 for value in values)
        sheet.column_dimensions[cell.column_letter].width = min(longest, 50) + 3


def _fill(cell: Any, header: str, value: Any) -> None:
    if isinstance(value, str):
        put_text(cell, value)
        return
    cell.value = value
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm"
    elif header.startswith("chance"):
        cell.number_format = "0.0%"
    elif header.startswith(("expected", "completion", "due", "90%", "setup", "standard", "wait")):
        cell.number_format = "0.00"


def _texts(table: Table, role: str) -> list[str]:
    """Return the names in the column that has this role, if there is one."""
    claim = _MATCHER.match(table.columns).best(role)
    texts = [] if claim is None else claim.column.texts()
    return texts if table.sheet.separator is None else [unguarded(text) for text in texts]


def _thresholds_in_rows(table: Table) -> dict[str, Any]:
    columns = [table.named(kind) for kind in _KINDS]
    numbers = NumberReader(columns, _READING, table.sheet.separator)
    rows = zip(*(numbers.column(column).tolist() for column in columns), strict=True)
    return {
        name: {kind: value for kind, value in zip(_KINDS, row, strict=True) if not isnan(value)}
        for name, row in zip(_texts(table, "component"), rows, strict=True)
    }


def _thresholds_in_columns(table: Table, numbers: NumberReader) -> dict[str, Any]:
    thresholds: dict[str, Any] = {}
    for column in table.columns:
        if (match := _THRESHOLD_HEADER.fullmatch(column.header.text)) and not column.is_empty:
            values = numbers.column(column)
            first = np.flatnonzero(~np.isnan(values))[0]
            others = np.flatnonzero(np.abs(values - values[first]) > 1e-6 * values[first])
            if len(others):
                raise _differs(column, others[0], first)
            thresholds.setdefault(match[2], {})[match[1].lower()] = float(values[first])
    return thresholds


def _limits(table: Table, jobs: Sequence[str], numbers: NumberReader) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    for column in table.columns:
        if match := _LIMIT_HEADER.fullmatch(column.header.text):
            kind, component = match[1].lower(), match[2]
            for job, value in zip(jobs, numbers.column(column).tolist(), strict=True):
                if job and not isnan(value):
                    limits.setdefault(job, {}).setdefault(component, {})[kind] = value
        elif _LIKE_A_LIMIT.search(column.header.text):
            raise InputError(
                f"the column {column.header.text!r} names no kind of limit. "
                "Begin it with 'preventive limit:' or 'opportunistic limit:'."
            )
    return limits


def _first_in_rows(table: Table) -> list[str]:
    key = parse_header(_MAINTAIN_FIRST).key
    if all(column.header.key != key for column in table.columns):
        return []
    answers = answers_in(table.named(_MAINTAIN_FIRST))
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
