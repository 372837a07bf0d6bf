"""Which column of a job table holds which field."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path

from hybridopt.errors import InputError, listed, prefixed
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import (
    NAME_ALONE,
    PACES,
    QUANTITIES,
    JobHeaders,
    is_duration,
    is_pace,
    kind_of,
)
from hybridopt.files.jobs.pace import pace_of
from hybridopt.files.jobs.source import ColumnOptions, ModelOutline
from hybridopt.files.jobs.synonyms import SYNONYMS
from hybridopt.files.tables.answers import NO, YES
from hybridopt.files.tables.headers import in_unit, with_steps
from hybridopt.files.tables.numbers import is_number
from hybridopt.files.tables.table import Column, Table

_TIMES = ("duration", "setup", "due", "release")
_ORDER_NUMBER = len(SYNONYMS["name"]) - 1
"""The rank of a header such as "WO number"."""

Claims = dict[str, list[tuple[int, Column]]]
"""By field: the columns that could hold it, each with its rank."""


def assign_fields(
    path: Path,
    table: Table,
    model: ModelOutline,
    options: ColumnOptions,
    prefix: str,
    kinds: Collection[str] | None = None,
) -> FieldTable:
    """`kinds` are the only fields to look for."""
    headers = JobHeaders(model, options, prefix)
    with prefixed(f"{prefix}ignore: "):
        ignored = [table.named(header) for header in options.ignore]
    chosen = {field: table.named(header) for field, header in options.columns.items()}
    taken = [column for field, column in chosen.items() if field != "product"]
    free = [column for column in table.columns if column not in (*ignored, *taken)]
    claims = _claims(free, headers, has_quantity="quantity" in chosen)
    claims = {
        field: ranked
        for field, ranked in claims.items()
        if field not in chosen and (kinds is None or kind_of(field) in kinds)
    }
    _drop_outranked(claims, chosen, headers)
    # Where these are unclear, a table still means what it would without them.
    lenient = {"name", "operation", "status", "done"}
    lenient |= {"machines"} if len(model.machines) < 2 else set()
    if any(map(is_duration, [*claims, *chosen])):
        lenient |= {"cycle_time", "rate", "per", *QUANTITIES}
    for field, ranked in claims.items():
        if "duration" in {*claims, *chosen}:
            _refuse_bare_machine(field, ranked)
        chosen[field] = _sole_claimant(field, ranked, prefix, is_strict=field not in lenient)
    first = table.columns[0]
    is_unclaimed = first in free and first not in chosen.values()
    if kinds is None and "name" not in chosen and is_unclaimed and not first.header.key:
        chosen["name"] = first
    _state_units(chosen, options, prefix)
    chosen = dict(sorted(chosen.items(), key=lambda pair: table.columns.index(pair[1])))
    return FieldTable(path, table, chosen, headers, options, prefix, ignored)


def _claims(columns: Iterable[Column], headers: JobHeaders, has_quantity: bool) -> Claims:
    meant = {each: meaning for each in columns if (meaning := headers.meaning(each.header))}
    has_quantity = has_quantity or any(each.field == "quantity" for each in meant.values())
    claims: Claims = {}
    for column, (field, rank) in meant.items():
        if field == "done" and not _holds_answers(column):
            field, rank = "done_quantity", 2
        if field in QUANTITIES[1:] and rank > 0:  # "Open" alone may be anything.
            fits = has_quantity and any(map(is_number, column.cells)) and not _holds_answers(column)
        else:
            fits = field != "setup" or any(re.match(r"[-.,]?\d", text) for text in column.texts())
        if fits:
            claims.setdefault(field, []).append((rank, column))
    return claims


def _holds_answers(column: Column) -> bool:
    return all(text.casefold() in YES | NO for text in column.texts() if text)


def _drop_outranked(claims: Claims, chosen: Collection[str], headers: JobHeaders) -> None:
    """Headers that mean something else in a table of quantities."""
    fields = {*claims, *chosen}
    if fields & {*QUANTITIES} and any(map(is_pace, fields)):
        times = [pair for pair in claims.pop("duration", ()) if pair[1].header.key != "length"]
        claims |= {"duration": times} if times else {}
    names = claims.pop("name", [])
    if not any(map(is_duration, [*claims, *chosen])):
        orders = [pair for pair in names if not headers.is_product(pair[1].header)]
        names = orders or [pair for pair in names if "operation" in fields or _is_unique(pair[1])]
    elif "operation" not in fields:
        # Such a table can do with numbers, where an order number stands on several rows.
        names = [(rank, each) for rank, each in names if rank < _ORDER_NUMBER or _is_unique(each)]
    claims |= {"name": names} if names else {}


def _is_unique(column: Column) -> bool:
    return len(set(column.cells) - {""}) == len(column.cells)


def _refuse_bare_machine(field: str, ranked: list[tuple[int, Column]]) -> None:
    if field.startswith("duration.") and min(rank for rank, _ in ranked) == NAME_ALONE:
        raise InputError(
            f"the column {ranked[0][1].header.text!r} could hold durations, or only marks "
            f"where a job can run. For durations, call it '{field.replace('.', ' ', 1)}'; "
            "else list each job's machines in a column 'machines'."
        )


def _sole_claimant(
    field: str, ranked: list[tuple[int, Column]], prefix: str, is_strict: bool
) -> Column:
    ranked = [pair for pair in ranked if not pair[1].is_empty] or ranked[:1]
    best = min(rank for rank, _ in ranked)
    columns = [column for rank, column in ranked if rank == best]
    if len(columns) > 1 and is_strict:
        raise InputError(
            f"the columns {listed(column.header.text for column in columns)} could each be the "
            f'{field}. Choose with {prefix}columns.{field} = "its header".'
        )
    return columns[0]


def _state_units(columns: dict[str, Column], options: ColumnOptions, prefix: str) -> None:
    for field, column in columns.items():
        if kind_of(field) in (*_TIMES, "cycle_time"):
            column.header = with_steps(column.header)
        if is_duration(field) and (pace := pace_of(column.header)).field == "cycle_time":
            column.header = column.header._replace(unit=pace.time_unit or "", multiple=pace.span)
    for field, unit in options.units.items():
        if field not in columns:
            raise InputError(
                f"{prefix}units.{field}: no column is read as that. "
                f'Name one with {prefix}columns.{field} = "its header".'
            )
        header = columns[field].header = in_unit(columns[field].header, unit)
        if kind_of(field) not in (*_TIMES, *PACES, *QUANTITIES):
            raise InputError(f"{prefix}units.{field}: this field has no unit. Remove the key.")
        if kind_of(field) in _TIMES and header.time_unit is None:
            raise InputError(f'{prefix}units.{field}: {unit!r} is no unit of time, such as "min".')
