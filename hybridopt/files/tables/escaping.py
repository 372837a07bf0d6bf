"""Making users' text safe for a spreadsheet: never run as a formula, and valid in a workbook."""

import re
from collections.abc import Iterable
from itertools import count
from typing import Any

_RISKY = re.compile(r"'*[-=+@\t\r＝＋－＠]")

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f]")
_NOT_IN_A_SHEET_NAME = re.compile(r"[\x00-\x1f\\/?*:\[\]'\U00010000-\U0010ffff]+")
_LONGEST_SHEET_NAME = 31
_KEPT_BY_EXCEL = "history"
TEXT_FORMAT = "@"


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _RISKY.match(text) else text


def unguarded(text: str) -> str:
    """Take off the apostrophe that `guarded` put on."""
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text


def put_text(cell: Any, text: str) -> None:
    """Write text into a workbook's cell so that it stays text, even if it starts with "="."""
    cell.value = escaped(text)
    cell.data_type, cell.number_format = "s", TEXT_FORMAT


def escaped(text: str) -> str:
    """Spell out the control characters, which XML cannot hold, as Excel does."""
    return _CONTROLS.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def sheet_name(wanted: str, taken: Iterable[str]) -> str:
    """Return the nearest name that Excel allows, and that is not taken in any case of letters."""
    used = {_KEPT_BY_EXCEL, *(name.casefold() for name in taken)}
    stem = _NOT_IN_A_SHEET_NAME.sub(" ", wanted).strip() or "Machine"
    endings = ("" if number == 1 else f" ({number})" for number in count(1))
    names = (stem[: _LONGEST_SHEET_NAME - len(ending)].strip() + ending for ending in endings)
    return next(name for name in names if name.casefold() not in used)
