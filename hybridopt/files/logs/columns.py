"""Which columns of an inspection log hold the unit, the time, the wear and the events."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from hybridopt.errors import InputError, listed
from hybridopt.files.logs.events import event_column
from hybridopt.files.matching.matcher import Matcher
from hybridopt.files.matching.roles import LOG_ROLES
from hybridopt.files.tables.dates import is_date
from hybridopt.files.tables.headers import Header, as_text, parse_header
from hybridopt.files.tables.numbers import NO_VALUE, is_number
from hybridopt.files.tables.options import TableSettings
from hybridopt.files.tables.table import Column, Table
from hybridopt.model import Floats

_MATCHER = Matcher(LOG_ROLES)
_ROLES = ("time", "unit", "wear")
_BARE_UNITS = (99, 95)
"""The scores of headers that say "unit" or "tool", and nothing more."""
_MAY_COUNT_ROWS = {"id", "part", "sample", "item", "case", "serial", "编号", "样本"}

_SAMPLE = 20_000
_MOSTLY = 0.95
_OFTEN_REPEATED = 0.6


class Names(NamedTuple):
    """Of the columns, as far as the user gives them."""

    time: str | None
    unit: str | None
    wear: Sequence[str]
    event: str | None


class LogColumns(NamedTuple):
    time: Column
    unit: Column | None
    wear: list[Column]
    """Several in a wide log, where each is a unit."""
    event: Column | None = None


def _score(header: Header, role: str) -> int:
    return _MATCHER.scores(header).get(role, 0)


def header_score(row: Sequence[Any], asked: Sequence[str]) -> float:
    headers = [parse_header(cell) for cell in row[:500] if isinstance(cell, str) and cell]
    keys = {header.key for header in headers}
    named = sum(parse_header(name).key in keys for name in asked)
    roles = sum(any(_score(header, role) for header in headers) for role in _ROLES)
    return (2 * named + min(roles, len(headers)) + min(len(headers), 50) / 100) * (len(headers) > 1)


def holds_figures(column: Column) -> bool:
    sample = [cell for cell in column.cells[:500] if str(cell).casefold() not in NO_VALUE]
    return bool(sample) and sum(map(is_number, sample)) > len(sample) / 2


def assign_columns(table: Table, reading: TableSettings, names: Names) -> LogColumns:
    """What is guessed from more than a header goes into the table's notes."""
    time, unit, event = (
        table.named(name) if name else None for name in (names.time, names.unit, names.event)
    )
    wear = [table.named(name) for name in names.wear]
    search = _Search(table, reading, taken=(time, unit, event, *wear))
    time = time or search.time()
    event = event or search.take(event_column(_MATCHER.match(search.free)))
    unit = unit or search.unit_by_header() or search.unit_by_content(time, may_be_wear=not wear)
    is_wide = unit is None and len(set(time.cells)) == len(time.cells)
    wear = wear or search.wear(is_wide)
    others = [column for column in search.free if len(set(column.cells)) > 1]
    if unit is None and others and times_often_repeat(time):
        raise search.unclear("unit", others)
    if not names.wear:
        family = [column for column in wear if _one_family([wear[0], column])]
        if 1 < len(family) < len(wear):
            wear, remedy = family, reading.remedy("wear", "COLUMN")
            table.notes.append(
                f"of several kinds of reading, took the first (change with {remedy})"
            )
    if unit is None and len(wear) == 1:
        table.notes.append("took all rows as one unit")
    return LogColumns(time, unit, wear, event)


class _Search:
    """Gives the columns that are still free their roles, one at a time."""

    def __init__(
        self, table: Table, reading: TableSettings, taken: Sequence[Column | None]
    ) -> None:
        self._table, self._reading = table, reading
        self.free = [each for each in table.columns if each not in taken and not each.is_empty]

    def take(self, column: Column | None) -> Column | None:
        self.free = [each for each in self.free if each is not column]
        return column

    def unclear(self, role: str, columns: Sequence[Column]) -> InputError:
        numbered = {each: f"column {n}" for n, each in enumerate(self._table.columns, 1)}
        headers = [each.header.text or numbered[each] for each in columns or self._table.columns]
        doubt = f"it is unclear which column holds the {role}, of {listed(headers)}"
        if len(headers) == 1:
            doubt = f"times repeat, and it is unclear whether {listed(headers)} holds the {role}"
        return InputError(f"{doubt}. Name it with {self._reading.remedy(role, 'COLUMN')}.")

    def time(self) -> Column:
        found = _surest("time", self.free) or [each for each in self.free if is_date(each.cells[0])]
        if len(found) != 1:
            raise self.unclear("time", found)
        is_time_of_day = re.fullmatch(r"\d\d?:\d\d(:\d\d)?", str(found[0].cells[0]))
        if is_time_of_day and any(is_date(each.cells[0]) for each in self.free):
            raise InputError("its date and time of day are in separate columns. Join them in one.")
        self.take(found[0])
        return found[0]

    def unit_by_header(self) -> Column | None:
        # "tool 1" in a wide log is no column of units.
        named = [each for each in self.free if not re.search(r"\d$", each.header.key)]
        labels = [each for each in named if _repeats(each) or _names_each_row(each)]
        found = _surest("unit", [each for each in labels if len(set(each.cells)) > 1])
        if len(found) > 1:
            raise self.unclear("unit", found)
        for column in found + _surest("unit", labels):
            self.take(column)
        return found[0] if found else None

    def unit_by_content(self, time: Column, may_be_wear: bool) -> Column | None:
        unnamed = [each for each in self.free if not _score(each.header, "wear")]
        labels = [each for each in unnamed if holds_labels(each)]
        if may_be_wear and labels == self.free:
            return None
        found = [each for each in labels if sorts_out_times(each, time)]
        if not found and may_be_wear and unnamed == self.free and len(self.free) == 2:
            found = [each for each in labels if _counts_up(each)]
        if len(found) > 1:
            raise self.unclear("unit", found)
        if found:
            remedy = self._reading.remedy("unit", "COLUMN")
            self._table.notes.append(f"told the unit by its values (change with {remedy})")
        return self.take(found[0] if found else None)

    def wear(self, is_wide: bool) -> list[Column]:
        figures = [column for column in self.free if holds_figures(column)]
        found = _surest("wear", figures) or figures
        if not found or (len(found) > 1 and not is_wide and not _one_family(found)):
            raise self.unclear("wear", found)
        for column in found:
            self.take(column)
        return found


def _surest(role: str, columns: Sequence[Column]) -> list[Column]:
    claims = _MATCHER.match(columns).claims_to(role)
    return [claim.column for claim in claims if claim.score == claims[0].score]


def _repeats(column: Column) -> bool:
    return len(set(column.cells) - {""}) <= 0.6 * len(column.cells)


def _names_each_row(column: Column) -> bool:
    """Text; or whole numbers under a header that cannot mean the row's own number."""
    is_sure = _score(column.header, "unit") in _BARE_UNITS or column.header.key.endswith(
        ("number", "no", "id")
    )
    may_count_rows = _MAY_COUNT_ROWS & set(column.header.words[:1])
    are_whole = all(as_text(cell).isdigit() for cell in column.cells[:500])
    return not holds_figures(column) or (is_sure and are_whole and not may_count_rows)


def _counts_up(column: Column) -> bool:
    """Such as 1, 1, 1, 2, 2, 2."""
    runs = [as_text(cell) for cell, _ in groupby(column.cells)]
    return runs == [str(number) for number in range(1, len(runs) + 1)]


def _one_family(columns: Sequence[Column]) -> bool:
    """Such as flute_1, flute_2 and flute_3."""
    stems = {re.sub(r"\d+$|(?<= )\w$|^\w$", "", " ".join(each.header.words)) for each in columns}
    return len(stems) == 1


def holds_labels(column: Column) -> bool:
    """A few names or whole numbers, each on several rows."""
    cells = column.cells[:_SAMPLE]
    kinds = set(cells)
    are_labels = all(not is_number(kind) or as_text(kind).isdigit() for kind in kinds)
    return are_labels and "" not in kinds and 1 < len(kinds) <= len(cells) / 2


def times_often_repeat(time: Column) -> bool:
    return len(set(time.cells)) < _OFTEN_REPEATED * len(time.cells)


def sorts_out_times(labels: Column, time: Column) -> bool:
    """Whether times that repeat, or run back, no longer do under each label."""
    names, times = labels.cells[:_SAMPLE], time.cells[:_SAMPLE]
    if times_often_repeat(time):
        return len(set(zip(names, times, strict=True))) >= _MOSTLY * len(times)
    try:
        values = np.array([float(str(each).replace(",", ".")) for each in times])
    except ValueError:
        return False
    codes = np.unique(np.array(names, str), return_inverse=True)[1]
    by_label = codes.argsort(kind="stable")
    within = np.diff(values[by_label])[np.diff(codes[by_label]) == 0]
    return _runs_one_way(within) and not _runs_one_way(np.diff(values))


def _runs_one_way(moves: Floats) -> bool:
    return bool((moves >= 0).all() or (moves <= 0).all())
