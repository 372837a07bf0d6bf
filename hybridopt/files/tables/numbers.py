"""Numbers as people type them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from math import isfinite, nan
from typing import Any

import numpy as np

from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.table import Column
from hybridopt.model import Floats

NO_VALUE = {"", "-", "–", "—", "na", "n/a", "nan", "null", "none", "#n/a", "?"}


def _pattern(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{groups} '’]\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def normalised(text: str) -> str:
    """Make full-width digits, odd spaces and the typographic minus plain."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def _values_by_mark(text: str) -> dict[str, float]:
    """Return the text's value under each decimal mark that it allows."""
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_values_by_mark(normalised(cell)))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def rough_number(cell: Any) -> float | None:
    """Return a cell's number without asking which mark is the decimal one; or else None."""
    if isinstance(cell, str) and cell.isascii() and cell.replace(".", "", 1).isdigit():
        return float(cell)
    if isinstance(cell, str):
        return next(iter(_values_by_mark(normalised(cell)).values()), None)
    return float(cell) if is_number(cell) else None


def is_negative(cell: Any) -> bool:
    return (rough_number(cell) or 0) < 0


class NumberReader:
    """A reader of a table's numeric columns. One clear cell settles the decimal mark."""

    def __init__(
        self, columns: Sequence[Column], settings: TableSettings, separator: str | None
    ) -> None:
        self._columns, self._settings, self._separator = columns, settings, separator

    @cached_property
    def _marks_seen(self) -> set[str]:
        marks: set[str] = set()
        for column in self._columns:
            texts = [cell for cell in column.cells if isinstance(cell, str)]
            # Cells with a comma are few or all, and the first thousand with a point will do.
            sample = [text for text in texts if "," in text][:1000]
            sample += [text for text in texts if "." in text][:1000]
            for text in sample:
                if len(by_mark := _values_by_mark(normalised(text))) == 1:
                    marks |= by_mark.keys()
        return marks

    @cached_property
    def _mark(self) -> str | None:
        seen = self._marks_seen
        return self._settings.options.decimal or (next(iter(seen)) if len(seen) == 1 else None)

    @cached_property
    def _point_is_decimal(self) -> bool:
        """Whether 1.234 is a little over 1. Semicolons suggest a country where it may not be."""
        unsuspected = "," not in self._marks_seen and self._separator != ";"
        return self._mark == "." or (self._mark is None and unsuspected)

    def column(self, column: Column, blanks: bool = False) -> Floats:
        """Read a column, with NaN for an empty cell and, given `blanks`, for the likes of "n/a"."""
        if self._point_is_decimal and (plain := _plain_numbers(column.cells)) is not None:
            return plain
        return np.array([self.cell(column, index, blanks) for index in range(len(column.cells))])

    def cell(self, column: Column, index: int, blanks: bool = False, text: str = "") -> float:
        """Read one cell. If it holds more than a number, `text` is the number within it."""
        cell = text or column.cells[index]
        if not isinstance(cell, str):
            if is_number(cell) and isfinite(cell):
                return float(cell)
            raise column.error(index, "is not a number. Format the cell as a number.")
        if not cell or (blanks and cell.casefold() in NO_VALUE):
            return nan
        by_mark = _values_by_mark(normalised(cell))
        if (decimal := self._settings.options.decimal) and by_mark and decimal not in by_mark:
            raise column.error(index, f"does not have the decimal mark {decimal!r}. Correct it.")
        if not by_mark or not all(map(isfinite, by_mark.values())):
            if cell.startswith("="):
                raise column.error(index, "is a formula with no value. Open and save the file.")
            raise column.error(index, "is not a number. Type a number, such as 4.5.")
        if len(set(by_mark.values())) == 1:
            return next(iter(by_mark.values()))
        if mark := self._mark or ("." if "," not in cell and self._point_is_decimal else None):
            return by_mark[mark]
        doubt = f"could be {by_mark['.']:g} or {by_mark[',']:g}. The decimal mark is unclear."
        marks = {".": "a decimal point", ",": "a decimal comma"}
        if self._separator == ";":
            marks = dict(reversed(marks.items()))
        raise self._settings.asking(column.error(index, doubt), "decimal", marks)


def _plain_numbers(cells: Sequence[Any]) -> Floats | None:
    """Read a column of plain numbers quickly, or return None if it holds anything else."""
    try:
        if re.search(r"[^-+.\deE\n]", "\n".join(map(str, cells))):
            return None
        values = np.array([nan if cell == "" else float(cell) for cell in cells])
    except (ValueError, TypeError):
        return None
    return None if np.isinf(values).any() else values
