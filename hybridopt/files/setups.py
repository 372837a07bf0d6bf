"""Setup times from a spreadsheet: a matrix, or rows of from, to and time."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import compress, islice, zip_longest
from math import isnan
from pathlib import Path
from typing import Any

from hybridopt.errors import InputError, listed
from hybridopt.files.matching.matcher import Matcher
from hybridopt.files.matching.phrases import phrase_of
from hybridopt.files.matching.roles import SETUP_ROLES
from hybridopt.files.tables.headers import (
    STEP_OF_TIME,
    TIME_UNIT_OF,
    as_text,
    in_unit,
    parse_header,
    with_steps,
    words_of,
)
from hybridopt.files.tables.names import Spellings
from hybridopt.files.tables.numbers import NumberReader, is_number
from hybridopt.files.tables.options import TableOptions, TableSettings
from hybridopt.files.tables.sheets import MaximumSize, Sheet
from hybridopt.files.tables.table import (
    Column,
    Score,
    Table,
    choose_sheet,
    header_index,
    read_sheets,
    table_under,
)
from hybridopt.files.tables.times import TimeReader
from hybridopt.model import Machine, Problem
from hybridopt.model.base import NonNegative
from hybridopt.model.setups import MAX_FAMILIES, Setups
from hybridopt.model.timeline import TimeUnit
from hybridopt.notices import note, warn

_LIMITS = MaximumSize(MAX_FAMILIES**2 + 100, 60, f"{MAX_FAMILIES:,} families")
_MATCHER = Matcher(SETUP_ROLES)
_CROSSED_OUT = {"x", "×", "/", "\\"}
_MOST_TEXT_COLUMNS = 5
_WORD = re.compile(r"[^\W\d]")
_ROWS_SCORE = 1000
"""The score of a header with from and to, above that of any matrix."""
_SELDOM_UNITS = {"day", "week", "second"}


class SetupSource(TableOptions):
    """The `[setups]` table of a model, where it names a file."""

    file: str
    default: NonNegative = 0.0
    time_unit: TimeUnit | None = None
    """The unit of the file's plain numbers."""


def read_setups(
    path: Path, source: SetupSource, families: Collection[str], time_unit: str | None, prefix: str
) -> dict[str, dict[str, float]]:
    """Read the setup times, by the family before and the family after, spelt as in `families`.

    `prefix` is where the model names the file, such as "setups.".
    """
    settings = TableSettings(source, prefix)
    sheets = read_sheets(path, settings, _LIMITS)
    sheet = choose_sheet(sheets, lambda each: header_index(each, _score_in(each))[1] > 0, settings)
    index, score = header_index(sheet, _score_in(sheet))
    if not score:
        raise InputError(
            "no setups were found. Give the columns from, to and time; or a matrix, with the "
            "families along its top and, spelt alike, down its side."
        )
    table = table_under(sheet, index)
    if is_matrix := score < _ROWS_SCORE:
        table.columns = _with_families_first(table.columns)
    pairs = list(_matrix_pairs(table) if is_matrix else _listed_pairs(table))
    columns = [column for _, _, column in pairs]
    if is_matrix or columns[0].header.time_unit is None:
        unit, multiple = _unit_around(table, index, columns, source.time_unit)
        for column in columns:
            column.header = column.header._replace(words=(), unit=unit or "", multiple=multiple)
    if (stated := columns[0].header.time_unit) and time_unit is None:
        raise InputError(f'its times are in {stated}. Give the model a unit: time_unit = "hours".')
    times = TimeReader(NumberReader(columns, settings, sheet.separator), settings, time_unit)

    spellings, found = Spellings(families), dict[str, dict[str, float]]()
    for befores, afters, column in pairs:
        for row, time in enumerate(times.lengths(column, blanks=True).tolist()):
            if isnan(time):
                continue
            before, after = spellings.mended(befores[row]), spellings.mended(afters[row])
            if not before or not after:
                raise column.error(row, "lacks a family. Name the one before and the one after.")
            if time < 0:
                raise column.error(row, "is below 0. Give a time of at least 0.")
            if found.setdefault(before, {}).setdefault(after, time) != time:
                raise column.error(row, f"is a second time from {before!r} to {after!r}. Keep one.")

    layout = _matrix_layout(table) if is_matrix else "rows of from, to and time"
    if (multiple := columns[0].header.multiple) != 1:
        stated = f"steps of {multiple:g} {stated}"
    listed_families = set(found).union(*found.values())
    notes = [f"read {layout}, in " + (stated or "the model's unit")]
    notes += sheet.notes_on_encoding(listed_families, settings)
    if absent := [family for family in families if family not in listed_families]:
        notes.append(f"found no times for {listed(absent)}")
    note("%s: %s.", path, "; ".join(notes))
    return found


def warn_of_missing_setups(problem: Problem, has_default: Mapping[str, bool]) -> None:
    """Warn of setups that are needed but not listed, so that a misspelt family does not pass.

    `has_default` has an entry for each set of setups in the model, by a prefix such as "setups.".
    """
    if has_default and not any(job.family for job in problem.jobs):
        warn("No job has a family, so no setups are planned. Give the jobs one.")
        return
    served: dict[str, tuple[Setups, list[int]]] = {}
    for number, machine in enumerate(problem.machines or [Machine()]):
        prefix = "setups." if machine.setups is None else f"machines.{machine.name}.setups."
        served.setdefault(prefix, (machine.setups or problem.setups, []))[1].append(number)
    for prefix, (setups, numbers) in served.items():
        if has_default.get(prefix) or not setups.times:
            continue
        jobs = compress(problem.jobs, list(problem.shop.can_run[numbers].sum(0)))
        wanted = dict.fromkeys(job.family for job in jobs if job.family)
        present = (each.family for at, each in enumerate(problem.machines) if at in numbers)
        unlisted = [
            f"{before} to {after}"
            for before in wanted | dict.fromkeys(filter(None, present))
            for after in wanted
            if before != after and after not in setups.times.get(before, ())
        ]
        if unlisted:
            warn(
                "The setups do not list %s, so that takes no time. Add it, or set %sdefault.",
                *(listed(unlisted, 5), prefix),
            )


def _role(cell: Any) -> str | None:
    scores = _MATCHER.scores(parse_header(cell))
    roles = [role for role in ("from", "to") if role in scores]
    return roles[0] if len(roles) == 1 else None


def _score_in(sheet: Sheet) -> Score:
    """Return the function that scores a row of this sheet as the header of its setups."""
    leads = {as_text(next(cell for cell in row if cell != "")).casefold() for row in sheet.rows}
    sides = {0: leads} | dict(islice(_columns_of_names(sheet), _MOST_TEXT_COLUMNS))

    def score(row: Sequence[Any]) -> float:
        if {"from", "to"} <= set(map(_role, row[:50])):
            return _ROWS_SCORE
        families = max(
            _families_among(cells, side)
            for place, side in sides.items()
            for cells in (row[place + 1 :], [*row[:place], *row[place + 1 :]])
        )
        return min(families, _ROWS_SCORE - 1)

    return score


def _families_among(cells: Sequence[Any], side: set[str]) -> int:
    """Count the cells that also stand down the side, or return 0 unless most of them do."""
    names = {as_text(cell).casefold() for cell in cells if cell != ""}
    families = len(names & side)
    return families if 2 * families > len(names) > 1 else 0


def _columns_of_names(sheet: Sheet) -> Iterator[tuple[int, set[str]]]:
    """Yield the later columns that could list the families, each with its place."""
    for place, column in enumerate(zip_longest(*sheet.rows[:MAX_FAMILIES], fillvalue="")):
        names = [cell.casefold() for cell in column if isinstance(cell, str) and _WORD.search(cell)]
        if place and len(set(names)) == len(names) > 1:
            yield place, set(names)


def _with_families_first(columns: list[Column]) -> list[Column]:
    """Put the column of families first, and drop what stands before it and holds no times."""
    top = {column.header.text.casefold() for column in columns} - {""}

    def families_in(column: Column) -> int:
        is_a_family = column is not columns[0] and is_number(column.header.text)
        return 0 if is_a_family else len(top & {text.casefold() for text in column.texts()})

    side = max(columns, key=families_in)
    place, names = columns.index(side), {text.casefold() for text in side.texts()} - {""}
    before = [column for column in columns[:place] if column.header.text.casefold() in names]
    return [side, *before, *columns[place + 1 :]]


def _listed_pairs(table: Table) -> Iterator[tuple[list[str], list[str], Column]]:
    by_role = {_role(column.header.text): column for column in reversed(table.columns)}
    others = [column for column in table.columns if _role(column.header.text) is None]
    for column in others:
        column.header = with_steps(column.header)
    timed = [claim.column for claim in _MATCHER.match(others).claims_to("time")]
    timed = [each for each in timed if "money" not in phrase_of(each.header).concepts] or others
    if len(timed) != 1:
        raise InputError(
            f"the times could be in any of the columns {listed(table.headers())}. "
            'Keep one called "time".'
        )
    yield by_role["from"].texts(), by_role["to"].texts(), timed[0]


def _matrix_pairs(table: Table) -> Iterator[tuple[list[str], list[str], Column]]:
    side, *columns = table.columns
    names = side.texts()
    if len(columns) > MAX_FAMILIES:
        raise _LIMITS.refusal()
    folded = {name.casefold() for name in names}
    for column in columns:
        if column.header.text.casefold() not in folded and not re.search(r"\d", str(column.cells)):
            continue  # Remarks.
        top = [column.header.text] * len(names)
        on_diagonal = (name.casefold() == column.header.text.casefold() for name in names)
        column.cells = [
            "" if is_own and str(cell).casefold() in _CROSSED_OUT else cell
            for is_own, cell in zip(on_diagonal, column.cells, strict=True)
        ]
        yield (top, names, column) if _is_transposed(table) else (names, top, column)


def _is_transposed(table: Table) -> bool:
    """Tell whether the corner cell says that the rows are "to", as in "to \\ from"."""
    roles = (_role(word) for word in table.columns[0].header.words)
    return next(filter(None, roles), None) == "to"


def _matrix_layout(table: Table) -> str:
    return "a matrix " + ("from column to row" if _is_transposed(table) else "from row to column")


def _unit_around(
    table: Table, index: int, times: Sequence[Column], chosen: str | None
) -> tuple[str | None, float]:
    """Find the unit and its multiple in a row of units, the corner, a title or the sheet's name."""
    texts = [cell for row in table.sheet.rows[:index] for cell in row if isinstance(cell, str)]
    texts += [table.columns[0].header.text, table.sheet.name or ""]
    found = {unit for text in texts for unit in _units_in(text, is_settled=chosen is not None)}
    if table.notes:  # It has a row of units.
        headers = (column.header for column in times if column.header.unit in TIME_UNIT_OF)
        found |= {(TIME_UNIT_OF[header.unit], header.multiple) for header in headers}
    if chosen is not None:
        found = {unit for unit in found if unit[0] == chosen} or {(chosen, 1.0)}
    # A sheet called "Hours" does not contradict a title that says "1/100 h".
    found -= {(name, 1.0) for name, multiple in found if multiple != 1}
    if len(units := sorted(found)) > 1:
        spelt = (name if multiple == 1 else f"{multiple:g} {name}" for name, multiple in units)
        remedy = "Keep one" if chosen else f'Set setups.time_unit = "{units[0][0]}"'
        raise InputError(f"it speaks of {' and '.join(spelt)}. {remedy}.")
    return units[0] if units else (None, 1.0)


def _units_in(text: str, is_settled: bool) -> set[tuple[str, float]]:
    header = parse_header(text)
    if header.multiple == 1 and (step := STEP_OF_TIME.search(text.casefold())):
        is_fraction = step["by"].startswith(("1/", "0.", "0,"))
        if is_fraction or step[0] in (header.unit, text.casefold()):
            header = in_unit(header, step[0])
        elif not is_settled and step["unit"] not in _SELDOM_UNITS:
            raise InputError(
                f"{text!r} could mean that its numbers count steps of {step[0]}. If so, write "
                f'"({step[0]})" at the end of that cell; if not, set setups.time_unit.'
            )
    if header.multiple != 1:
        return {(TIME_UNIT_OF[header.unit], header.multiple)}
    bracketed = text.replace("[", "(").replace("]", ")")
    words = {word for word in words_of(text) if len(word) > 1 or f"({word})" in bracketed}
    return {(TIME_UNIT_OF[word], 1.0) for word in words - _SELDOM_UNITS if word in TIME_UNIT_OF}
