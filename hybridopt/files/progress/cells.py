"""The cells of a progress table, as people fill them in."""

import re
from collections.abc import Collection, Sequence
from math import isnan
from typing import Any

from hybridopt.errors import suggest
from hybridopt.files.tables.answers import NO, YES
from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.names import Spellings, names_in
from hybridopt.files.tables.numbers import NO_VALUE, NumberReader, is_number
from hybridopt.files.tables.table import Column
from hybridopt.model.progress.records import FAILED

FAILURE_WORDS = {"failed", "failure", "broken", "broke", "defekt", "gebrochen", "失效", "故障"}
_TICKS = YES | {"ok", "✓", "✔"}
_DONE = _TICKS | {"done", "finished", "complete", "completed", "fertig", "erledigt", "完成"}
_RUNNING = {"started", "running", "in progress"}
_NOT_BEGUN = {"planned", "released"}
_NOT_DONE = NO | _RUNNING | _NOT_BEGUN | {"open", "offen"}
_ANSWERS = (_DONE | _NOT_DONE) - NO_VALUE
_ALL = {"all", "both", "everything", "alle"}


def is_done(cell: Any, figures_count: bool = False) -> bool | None:
    """Read a tick or a word for done or not done, or else return None. 1 and 0 may count too."""
    text = as_text(cell).casefold()
    if text not in _ANSWERS or (is_number(cell) and not figures_count):
        return None
    return text in _DONE


def says_running(cell: Any) -> bool:
    return as_text(cell).casefold() in _RUNNING


def says_not_begun(cell: Any) -> bool:
    return as_text(cell).casefold() in _NOT_BEGUN


def is_empty(cell: Any) -> bool:
    return cell == "" or as_text(cell).casefold() in NO_VALUE


def reading_in(column: Column, row: int, numbers: NumberReader) -> float | None:
    """Return the wear in a cell, `FAILED` for a word such as "broken", or None for a blank."""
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
    """List the components that a cell names. A word such as "all" means those `on_machine`."""
    text = as_text(column.cells[row])
    spellings = Spellings(known)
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
            hint = suggest(name, known)
            raise column.error(row, f"is unclear: there is no component {name!r}. {hint}")
    return names
