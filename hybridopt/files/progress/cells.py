"""The cells of a progress table, as people fill them in."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime, time
from math import isnan
from typing import Any

from hybridopt.errors import suggest
from hybridopt.files.tables.answers import NO, YES
from hybridopt.files.tables.dates import DateReader, is_date
from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.names import Spellings, names_in
from hybridopt.files.tables.numbers import NO_VALUE, NumberReader, is_number
from hybridopt.files.tables.table import Column
from hybridopt.files.tables.times import TimeReader
from hybridopt.problem import SECONDS_PER_UNIT
from hybridopt.progress.records import FAILED

FAILURE_WORDS = {"failed", "failure", "broken", "broke", "defekt", "gebrochen", "失效", "故障"}
_DONE = YES | {
    "done",
    "finished",
    "complete",
    "completed",
    "ok",
    "✓",
    "✔",
    "fertig",
    "erledigt",
    "完成",
}
_NOT_DONE = NO | {"open", "planned", "released", "started", "running", "in progress", "offen"}
_ALL = {"all", "both", "everything", "alle"}
_TIME_OF_DAY = re.compile(r"(?i)\d{1,2}:\d\d(:\d\d)? ?([ap]m)?")


def is_done(cell: Any, are_figures_answers: bool) -> bool | None:
    """None unless it is a tick, or a word for one or for none."""
    text = as_text(cell).casefold()
    if text in NO_VALUE or (is_number(cell) and not are_figures_answers):
        return None
    return True if text in _DONE else False if text in _NOT_DONE else None


def finishing_times(
    finished: Column, days: Column | None, times: TimeReader
) -> tuple[list[float | None], list[int]]:
    """With the rows that give only a day. Those count as untimed, unless that day has long gone."""
    cells = [
        "" if is_done(cell, False) is not None or as_text(cell).casefold() in NO_VALUE else cell
        for cell in finished.cells
    ]
    if days is not None:
        cells = [_on_day(days, row, cell, times) for row, cell in enumerate(cells)]
    column = replace(finished, cells=cells)
    for row, cell in enumerate(cells):
        if times.timeline and _is_time_of_day(cell):
            raise column.error(row, "is a time of day. Give its date too, as in 2026-03-23 10:20.")
    dates = DateReader([column], times.reading)
    values = [None if isnan(value) else value for value in times.moments(column, dates).tolist()]
    untimed = []
    for row, (cell, value) in enumerate(zip(cells, values, strict=True)):
        if value is None or times.timeline is None or not _is_day(cell):
            continue
        if value * times.timeline.seconds_per_unit > -SECONDS_PER_UNIT["days"]:
            values[row] = None
            untimed.append(row)
    return values, untimed


def _is_time_of_day(cell: Any) -> bool:
    return isinstance(cell, time) or bool(_TIME_OF_DAY.fullmatch(as_text(cell)))


def _is_day(cell: Any) -> bool:
    if isinstance(cell, datetime):
        return cell.time() == time()
    return isinstance(cell, date) or (is_date(cell) and not re.search(r":|T\d", cell))


def _on_day(days: Column, row: int, cell: Any, times: TimeReader) -> Any:
    if days.cells[row] == "" or not (cell == "" or _is_time_of_day(cell)):
        return cell
    if not is_date(days.cells[row]):
        raise days.error(row, "is not a date. Write it as 2026-03-23.")
    day = DateReader([days], times.reading).cell(days, row)
    return day if cell == "" else f"{day:%Y-%m-%d} {cell}"


def reading_in(column: Column, row: int, numbers: NumberReader) -> float | None:
    text = as_text(column.cells[row]).casefold()
    if text in FAILURE_WORDS:
        return FAILED
    bare = text.removesuffix(column.header.unit).strip() if column.header.unit else text
    reading = numbers.cell(column, row, blanks=True, text=bare if bare != text else "")
    if reading < 0:
        raise column.error(row, "is below 0. Count wear from 0 on a new part, as the model does.")
    return None if isnan(reading) else reading


def components_in(
    column: Column, row: int, known: Collection[str], on_machine: Sequence[str]
) -> list[str]:
    text, spellings = as_text(column.cells[row]), Spellings(known)
    if (name := spellings.mended(text)) in known:
        return [name]
    if text.casefold() in NO | NO_VALUE | {"nothing"}:
        return []
    if on_machine and text.casefold() in _ALL | (YES if len(on_machine) == 1 else set()):
        return list(on_machine)
    separated = re.sub(r"[+&/]| and | und ", ",", text)
    typed = names_in(text if "," in text else separated, {*known, *map(str.casefold, known)})
    names = [spellings.mended(name) for name in typed]
    for name in names:
        if name not in known:
            raise column.error(
                row, f"is unclear: there is no component {name!r}. {suggest(name, known)}"
            )
    return names
