"""Bringing an export to one table with a row per operation, and asking whether that is meant.

An export may have a column per operation, or keep what concerns whole orders on another sheet.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import Any

from hybridopt.errors import InputError, listed, prefixed, suggest
from hybridopt.files.jobs.evidence.measures import is_unexplained, says
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import AMOUNTS, JobMatcher
from hybridopt.files.jobs.sheets import SheetLayout
from hybridopt.files.matching.matcher import Match
from hybridopt.files.matching.phrases import phrase_of, phrase_of_word
from hybridopt.files.matching.roles import LIKELY, POSSIBLE
from hybridopt.files.tables.headers import as_text, parse_header, with_steps, with_unit_from_words
from hybridopt.files.tables.numbers import NO_VALUE, is_number, rough_number
from hybridopt.files.tables.questions import Choice, Urgency
from hybridopt.files.tables.sheets import Sheet
from hybridopt.files.tables.table import Column, Table

_OF_ORDERS = {
    "due": Urgency.DOUBT,
    "quantity": Urgency.DOUBT,
    "release": Urgency.CHECK,
    "weight": Urgency.CHECK,
    "after": Urgency.CHECK,
}
"""The fields worth looking up on another sheet, and how much it matters if they are not."""
_LOOKED_UP = {*_OF_ORDERS, *AMOUNTS, "done_quantity", "status", "product", "family"}
_BRACKETS = re.compile(r"[(\[].*[)\]]")


def with_a_row_per_step(table: Table, headers: Sequence[str], matcher: JobMatcher) -> Table:
    """Turn the columns of each step's time into rows. An empty cell or 0 skips a step."""
    with prefixed("jobs.steps: "):
        steps = [table.named(header) for header in headers]
    for column in steps:
        column.header = with_unit_from_words(with_steps(column.header))
    if len({(each.header.time_unit, each.header.multiple) for each in steps}) > 1:
        raise InputError("jobs.steps: these columns differ in their units. Give them the same.")
    cells = [
        (row, step)
        for row in range(len(steps[0].cells))
        for step in steps
        if str(step.cells[row]).casefold() not in NO_VALUE and rough_number(step.cells[row]) != 0
    ]
    if not cells:
        raise InputError("jobs.steps: these columns hold no times. Name others.")
    rows = [row for row, _ in cells]
    names = {step: _machine_of(step) for step in steps}
    if len(set(names.values())) < len(steps):
        names = {step: step.header.text for step in steps}
    kept = [each for each in table.columns if each not in steps]
    kept = [each.only(rows) for each in kept if not _is_of_a_step(each, matcher)]
    place, timed = steps[0].only(rows).place, steps[0].header
    duration = timed._replace(text="duration", words=("duration",), unit=timed.time_unit or "")
    added = [
        Column(parse_header("operation"), [names[step] for _, step in cells], place),
        Column(parse_header("machine"), [names[step] for _, step in cells], place),
        Column(duration, [step.cells[row] for row, step in cells], place),
    ]
    note = f"made an operation of each time under {', '.join(map(repr, headers))}"
    return Table(table.sheet, [*kept, *added], [*table.notes, note])


def _is_of_a_step(column: Column, matcher: JobMatcher) -> bool:
    scores = matcher.scores(column.header)
    return max(scores, key=scores.__getitem__, default="") in ("duration", "machines", "operation")


def _machine_of(step: Column) -> str:
    """Return "Cutting" for the column "Cutting time (min)"."""
    words = re.split(r"[\s_]+", _BRACKETS.sub("", step.header.text).strip())
    is_about_time = {"time", "duration"}.issuperset
    phrases = ((word, phrase_of_word(word)) for word in words)
    kept = [word for word, said in phrases if said.unknown or not is_about_time(said.concepts)]
    return " ".join(kept) or step.header.text


def choices_of_step_columns(match: Match) -> list[Choice]:
    """Return the answers that read a run of like columns as a time each, if there is such a run."""

    def likeness(column: Column) -> tuple[bool, str | None] | None:
        is_timed = says(column, "time", "duration") and not says(column, "total", "actual")
        is_numbered = bool(re.search(r"\d", column.header.key))
        is_free = column in free or column is match.columns.get("duration")
        if not (is_free and match.values(column).are_times and phrase_of(column.header).unknown):
            return None
        is_likely = is_timed or is_numbered
        return (is_likely, column.header.time_unit) if is_likely or is_unexplained(column) else None

    free = match.free_columns()
    runs = [(key[0], list(run)) for key, run in groupby(match.all_columns, likeness) if key]
    long_enough = (run for is_likely, run in runs if len(run) >= (2 if is_likely else 3))
    columns = max(long_enough, key=len, default=[])
    if not columns or match.claims_to("machines", least=LIKELY - 1):
        return []
    labels = ", ".join(map(match.label, columns))
    steps = {"jobs.steps": list(map(match.key_of, columns))}
    machines = {"machines": [{"name": _machine_of(column)} for column in columns]}
    return [
        Choice(f"{labels} are the steps of each job, in that order", steps),
        Choice(f"{labels} are the machines that each job can choose from", machines),
    ]


def with_orders_from(
    jobs: FieldTable, names: Sequence[str], sheets: Sequence[Sheet], matcher: JobMatcher
) -> Table:
    """Return the job table with the columns that other sheets give for its orders."""
    by_name = {str(sheet.name).casefold(): sheet for sheet in sheets}
    notes = [*jobs.table.notes]
    added: dict[str, Column] = {}
    missing = set(jobs.texts("name")) - {""}
    for name in names:
        if name.casefold() not in by_name:
            hint = suggest(name, (str(sheet.name) for sheet in sheets))
            raise InputError(f"jobs.orders: there is no other sheet {name!r}. {hint}")
        with prefixed(f"sheet {name!r}: "):
            other = SheetLayout(by_name[name.casefold()], matcher).table()
        if (key := _key_in(other, jobs)) is None:
            raise InputError(
                f"jobs.orders: no column of the sheet {name!r} holds the names of the jobs. "
                'Name those with jobs.columns.name = "its header", or choose another sheet.'
            )
        wanted = [each for each in other.columns if _kinds_of(each, matcher) & _LOOKED_UP]
        for each in wanted:
            if each is not key and each.header.text not in jobs.table.headers():
                _fill_in(added, _looked_up(each, key, jobs.columns["name"], matcher))
        missing -= set(key.texts())
        notes.append(f"looked each order up on the sheet {name!r}")
    if missing:
        notes.append(f"found nothing there for {listed(sorted(missing), 3)}")
    return replace(jobs.table, columns=[*jobs.table.columns, *added.values()], notes=notes)


def _fill_in(by_header: dict[str, Column], found: Column) -> None:
    """Fill the gaps in a column from another sheet's, as each may list only some of the orders."""
    column = by_header.setdefault(found.header.text, found)
    pairs = zip(column.cells, found.cells, strict=True)
    column.cells = [new if old == "" else old for old, new in pairs]


def _kinds_of(column: Column, matcher: JobMatcher) -> set[str]:
    return {role for role, score in matcher.scores(column.header).items() if score > POSSIBLE}


def _key_in(other: Table, jobs: FieldTable) -> Column | None:
    """Return the column of another table that names the same orders."""
    names = set(jobs.texts("name")) - {""}

    def rank(column: Column) -> tuple[bool, bool, int]:
        theirs = set(column.texts()) - {""}
        count = len(theirs & names)
        # Small numbers meet by chance, so those need a header that agrees.
        are_small = all(is_number(name) and len(name) < 4 for name in theirs)
        is_chance = are_small and not says(column, "name", "id", "number", "job", "order")
        is_enough = 2 * count >= min(len(theirs), len(names)) and not is_chance
        shared = count if is_enough else 0
        return shared > 0, not says(column, "predecessor", "later"), shared

    ranks = [rank(column) for column in other.columns]
    best = max(ranks)
    return other.columns[ranks.index(best)] if best[0] else None


def _looked_up(column: Column, key: Column, names: Column, matcher: JobMatcher) -> Column:
    rows: dict[str, list[Any]] = {}
    for name, cell in zip(key.texts(), column.cells, strict=True):
        if cell != "" and cell not in rows.setdefault(name, []):
            rows[name].append(cell)
    if "after" in _kinds_of(column, matcher):
        rows = {name: [";".join(map(as_text, cells))] for name, cells in rows.items()}
    for name in names.texts():
        if len(rows.get(name, ())) > 1:
            raise InputError(
                f"jobs.orders: {name!r} has several rows that differ in {column.header.text!r}. "
                "Keep one, or choose another sheet."
            )
    return Column(column.header, [rows.get(name, [""])[0] for name in names.texts()], names.place)


def ask_about_other_sheets(jobs: FieldTable, sheets: Sequence[Sheet], matcher: JobMatcher) -> None:
    """Ask about the sheets that name the same orders, and have a field that the jobs lack."""
    had = {*jobs.columns, *jobs.match.settled} - {"quantity"}
    if _has_quantities(jobs):
        had.add("quantity")
    lacking = [field for field in _OF_ORDERS if field not in had]
    found: dict[str, str] = {}
    for sheet in sheets if "name" in jobs.columns else ():
        layout = SheetLayout(sheet, matcher)
        kinds = {"quantity" if kind in AMOUNTS else kind for kind in layout.kinds}
        fields = [field for field in lacking if field in kinds]
        with suppress(InputError):  # It is no table.
            if fields and _key_in(layout.table(), jobs):
                found[str(sheet.name)] = fields[0]
    if not found:
        return
    names = sorted(found, key=lambda name: lacking.index(found[name]))
    field = found[names[0]]
    text = (
        f"The sheet {names[0]!r} is not read, though it names the same jobs and may hold "
        f"{jobs.match.roles[field].noun}."
    )
    choices = [jobs.choice(f"look them up on {name!r}", "orders", [name]) for name in names]
    choices.append(jobs.choice("read no other sheet", "orders", []))
    is_optional = field == "quantity" and bool(jobs.of_kind("duration"))
    jobs.ask("orders", text, choices, Urgency.CHECK if is_optional else _OF_ORDERS[field])


def _has_quantities(jobs: FieldTable) -> bool:
    """Tell whether the jobs have real quantities, unlike a routing's, which are often all 1."""
    if not jobs.match.settled.isdisjoint(AMOUNTS):
        return True
    columns = jobs.of_kind(*AMOUNTS).values()
    return any(set(jobs.match.values(column).figures) != {1} for column in columns)
