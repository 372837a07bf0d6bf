"""Which column of a job table holds which field."""

import logging
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from hybridopt.errors import InputError, listed, prefixed
from hybridopt.files.job_headers import (
    NAME_ALONE,
    QUANTITIES,
    UNITS_OF_MASS_OR_LENGTH,
    JobHeaders,
    is_duration,
    is_pace,
    kind_of,
)
from hybridopt.files.job_pace import pace_of
from hybridopt.files.job_source import ColumnOptions
from hybridopt.files.job_source import ModelOutline as ModelOutline
from hybridopt.files.tables.answers import NO, YES
from hybridopt.files.tables.headers import in_unit, with_steps
from hybridopt.files.tables.numbers import NumberReader, is_number
from hybridopt.files.tables.options import Reading
from hybridopt.files.tables.table import Column, Table

_log = logging.getLogger(__name__)

_TEXT_FIELDS = ("name", "after", "family", "machines", "pause", "operation", "status", "product")
_WORDS_FOR_A_WHOLE = {"total", "incl", "including", "inkl", "gesamt", "gesamtzeit"}
_RUNNING = ("run", "proc", "machining", "bearbeitung", "lauf", "加工")

Claims = dict[str, list[tuple[int, Column]]]
"""By field: the columns that could hold it, each with its rank."""


@dataclass
class FieldTable:
    """A table of jobs or products, with its columns by field."""

    path: Path
    table: Table
    columns: dict[str, Column]
    headers: JobHeaders
    options: ColumnOptions
    prefix: str
    """Of its keys in the model, such as "jobs."."""
    ignored: Collection[Column]

    @property
    def reading(self) -> Reading:
        return Reading(self.options, self.prefix)

    @cached_property
    def numbers(self) -> NumberReader:
        figures = [column for field, column in self.columns.items() if field not in _TEXT_FIELDS]
        return NumberReader(figures, self.reading, self.table.sheet.separator)

    def __len__(self) -> int:
        return len(self.table.columns[0].cells)

    def place(self, index: int) -> str:
        return self.table.columns[0].place(index)

    def of_kind(self, *kinds: str) -> dict[str, Column]:
        return {field: each for field, each in self.columns.items() if kind_of(field) in kinds}

    def check_encoding(self) -> None:
        """A misread name, status or family would match nothing."""
        columns = self.of_kind("name", "product", "family", "status", "weight").values()
        texts = (text for column in columns for text in column.texts())
        self.table.notes += self.table.sheet.notes_on_encoding(texts, self.reading)

    def note(self, note: str) -> None:
        if note not in self.table.notes:
            self.table.notes.append(note)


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
    orders = [pair for pair in claims.get("name", ()) if not headers.is_product(pair[1].header)]
    if orders and not any(map(is_duration, [*claims, *chosen])):
        claims["name"] = orders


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
        if kind_of(field) in ("duration", "cycle_time", "setup", "due", "release"):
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
        if not is_pace(field) and field not in QUANTITIES and header.time_unit is None:
            raise InputError(f'{prefix}units.{field}: {unit!r} is no unit of time, such as "min".')


def drop_setup_within_duration(jobs: FieldTable) -> None:
    """A sheet that works its durations out may have counted the setup already."""
    duration, setup = jobs.columns.get("duration"), jobs.columns.get("setup")
    if duration is None or setup is None or "setup" in jobs.options.columns:
        return
    is_worked_out = jobs.of_kind("cycle_time", "rate") and "" not in duration.cells
    is_running = any(word in duration.header.key for word in _RUNNING)
    if _WORDS_FOR_A_WHOLE & {*duration.header.words} or (is_worked_out and not is_running):
        del jobs.columns["setup"]
        jobs.ignored = [*jobs.ignored, setup]
        _log.warning(
            'The column %r is taken to include the setup. If not, set jobs.columns.setup = "%s".',
            *(duration.header.text, setup.header.text),
        )


def warn_of_near_misses(jobs: FieldTable, kinds: Collection[str]) -> None:
    """Of unused columns that look like one of `kinds`."""
    by_key = {
        key: field
        for key, (field, _) in jobs.headers.by_key.items()
        if field not in jobs.columns and field != "duration" and kind_of(field) in kinds
    }
    for column in jobs.table.columns:
        header = column.header
        if column in (*jobs.columns.values(), *jobs.ignored) or column.is_empty:
            continue
        if header.unit in UNITS_OF_MASS_OR_LENGTH or jobs.headers.meaning(header):
            continue
        named = [word for word in header.words if word in by_key and len(word) > 2]
        if close := named or get_close_matches(header.key, by_key, 1, cutoff=0.8):
            field = by_key[close[0]]
            _log.warning(
                "The column %r is ignored. If it is the %s, set %scolumns.%s to it.",
                *(header.text, field, jobs.prefix, field),
            )
