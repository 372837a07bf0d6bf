"""A plan as spreadsheet rows. The order of the rows is the sequence."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from hybridopt.evaluation.result import CostSplit, Evaluation, ScheduledJob
from hybridopt.files.plans.work_forms import away_form, on_the_wall, work_forms
from hybridopt.files.tables.escaping import guarded, put_text
from hybridopt.model import Plan, Problem
from hybridopt.outputs import atomic_output, write_text

Rows = list[list[Any]]
LEVELS = ("opportunistic", "preventive")
MAINTAIN_FIRST = "maintain first"


def _job_rows(evaluation: Evaluation) -> Rows:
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
    """They stand on their job's row, and so move with it. An empty cell keeps to the threshold."""
    own = plan.limits.get(job, {})
    return {
        f"{level} limit: {name}": getattr(own[name], level) if name in own else None
        for name in components
        for level in LEVELS
    }


def write_csv(evaluation: Evaluation, path: Path) -> None:
    """What holds for the whole plan stands on every row, so that it survives any reordering."""
    header, *rows = _job_rows(evaluation)
    constants = {
        f"{level} threshold: {name}": getattr(levels, level)
        for name, levels in evaluation.thresholds.items()
        for level in LEVELS
    }
    constants |= {f"{MAINTAIN_FIRST}: {name}": "yes" for name in evaluation.maintain_first}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*header, *constants])
    for row in rows:
        cells = (_in_csv(*each) for each in zip(header, row, strict=True))
        writer.writerow([*cells, *constants.values()])
    # Without the mark, Excel reads UTF-8 as the local code page.
    write_text(path, text.getvalue(), encoding="utf-8-sig")


def _in_csv(header: str, cell: Any) -> Any:
    """A limit keeps every digit, since rounding could lift it past the failure level."""
    if isinstance(cell, str):
        return guarded(cell)
    return f"{cell:.10g}" if isinstance(cell, float) and not header.startswith(LEVELS) else cell


def write_xlsx(evaluation: Evaluation, path: Path) -> None:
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
    for form in filter(None, [*work_forms(evaluation), away_form(evaluation)]):
        add_work_sheet(book, form)
    with atomic_output(path) as draft:
        book.save(draft)


def _cost_rows(costs: CostSplit) -> Rows:
    rows: Rows = [["item", "expected cost", "standard error"]]
    for item, amount in costs.amounts.items():
        rows.append([item.replace("_", " "), amount, costs.standard_errors.get(item)])
    return rows


def _component_rows(evaluation: Evaluation) -> Rows:
    rows: Rows = [["component", *LEVELS, MAINTAIN_FIRST]]
    for name, levels in evaluation.thresholds.items():
        first = "yes" if name in evaluation.maintain_first else "no"
        rows.append([name, levels.opportunistic, levels.preventive, first])
    looks_ahead = evaluation.limits or evaluation.maintain_first
    return rows if looks_ahead else [row[:-1] for row in rows]


def _add_sheet(book: Any, title: str, rows: Sequence[Sequence[Any]]) -> None:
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
