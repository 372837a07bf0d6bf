"""Which columns of an inspection log hold the unit, the time and the wear."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from hybridopt.errors import InputError, listed
from hybridopt.files.tables.dates import is_date
from hybridopt.files.tables.headers import Header, parse_header
from hybridopt.files.tables.numbers import NO_VALUE, is_number
from hybridopt.files.tables.options import Reading
from hybridopt.files.tables.table import Column, Table

# Per role, words in falling order of certainty.
_WORDS = {
    "time": (
        "time hours hour hrs minutes seconds days weeks cycles runtime age km mileage zeit "
        "时间 小时",
        "t h day week cycle cut cuts",
        "date timestamp datetime datum 日期",
    ),
    "unit": (
        "unit specimen case serial sample history 编号 试样 样本",
        "id tool machine part component item device asset bearing 设备 部件 刀具",
    ),
    "wear": (
        "wear vb degradation deterioration verschleiss 磨损 劣化",
        "reading measurement value level depth length thickness increase crack y z 测量值 厚度",
    ),
}


class LogColumns(NamedTuple):
    time: Column
    unit: Column | None
    wear: list[Column]
    """Several in a wide log, where each is a unit."""


def _rank(header: Header, role: str) -> int | None:
    """Lower is surer. A header that is just the word beats one that contains it."""
    for certainty, words in enumerate(map(str.split, _WORDS[role])):
        if header.key in words:
            return 2 * certainty
        contained = (
            w in header.words if w.isascii() else w in header.key for w in words if len(w) > 1
        )
        if any(contained) or (role == "time" and header.unit in words and certainty == 0):
            return 2 * certainty + 1
    return None


def header_score(row: Sequence[Any], asked: Sequence[str]) -> float:
    headers = [parse_header(cell) for cell in row[:500] if isinstance(cell, str) and cell]
    keys = {header.key for header in headers}
    named = sum(parse_header(name).key in keys for name in asked)
    roles = sum(any(_rank(header, role) is not None for header in headers) for role in _WORDS)
    return (2 * named + min(roles, len(headers)) + min(len(headers), 50) / 100) * (len(headers) > 1)


def holds_figures(column: Column) -> bool:
    sample = [cell for cell in column.cells[:500] if str(cell).casefold() not in NO_VALUE]
    return bool(sample) and sum(map(is_number, sample)) > len(sample) / 2


def assign_columns(
    table: Table, reading: Reading, time: str | None, unit: str | None, wear: Sequence[str]
) -> LogColumns:
    time_column = table.named(time) if time else None
    unit_column = table.named(unit) if unit else None
    wear_columns = [table.named(name) for name in wear]
    taken = (time_column, unit_column, *wear_columns)
    free = [column for column in table.columns if column not in taken and not column.is_empty]

    def unclear(role: str, columns: Sequence[Column]) -> InputError:
        headers = listed(column.header.text for column in columns or table.columns)
        return InputError(
            f"it is unclear which column holds the {role}, of {headers}. "
            f"Name it with {reading.remedy(role, 'COLUMN')}."
        )

    def surest(role: str, columns: Sequence[Column]) -> list[Column]:
        ranks = {column: _rank(column.header, role) for column in columns}
        best = min((rank for rank in ranks.values() if rank is not None), default=-1)
        return [column for column, rank in ranks.items() if rank == best]

    if time_column is None:
        found = surest("time", free) or [each for each in free if is_date(each.cells[0])]
        if len(found) != 1:
            raise unclear("time", found)
        if (
            not is_date(found[0].cells[0])
            and re.fullmatch(r"\d\d?:\d\d(:\d\d)?", str(found[0].cells[0]))
            and any(is_date(each.cells[0]) for each in free)
        ):
            raise InputError("its date and time of day are in separate columns. Join them in one.")
        free.remove(time_column := found[0])
    times_repeat = len(set(time_column.cells)) < len(time_column.cells)

    if unit_column is None:
        # A column that names units repeats its few values; "tool 1" in a wide log does not.
        labels = [
            each
            for each in free
            if len(set(each.cells) - {""}) <= 0.6 * len(each.cells) or not holds_figures(each)
            if not re.search(r"\d$", each.header.key)
        ]
        found = surest("unit", [each for each in labels if len(set(each.cells)) > 1])
        if len(found) > 1:
            raise unclear("unit", found)
        unit_column = found[0] if found else None
        free = [each for each in free if each not in found + surest("unit", labels)]

    if not wear_columns:
        figures = [column for column in free if holds_figures(column)]
        wear_columns = surest("wear", figures) or figures
        is_wide = unit_column is None and not times_repeat
        if not wear_columns or (
            len(wear_columns) > 1 and not is_wide and not _one_family(wear_columns)
        ):
            raise unclear("wear", wear_columns)
    others = [
        column for column in free if column not in wear_columns and len(set(column.cells)) > 1
    ]
    if (
        unit_column is None
        and others
        and len(set(time_column.cells)) < 0.6 * len(time_column.cells)
    ):
        raise unclear("unit", others)
    family = [column for column in wear_columns if _one_family([wear_columns[0], column])]
    if not wear and 1 < len(family) < len(wear_columns):
        wear_columns = family
    return LogColumns(time_column, unit_column, wear_columns)


def _one_family(columns: Sequence[Column]) -> bool:
    """Such as flute_1, flute_2 and flute_3."""
    stems = {re.sub(r"\d+$|(?<= )\w$|^\w$", "", " ".join(each.header.words)) for each in columns}
    return len(stems) == 1
