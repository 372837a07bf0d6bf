"""Which order and operation each row of a job table stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from itertools import groupby, product
from typing import NamedTuple

from hybridopt.files.jobs.evidence.measures import (
    grouped,
    is_unexplained,
    says,
    share_varying,
    subdivides,
    tells_rows_apart,
)
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import CYCLES, QUANTITIES
from hybridopt.files.jobs.source import JobSource, ModelOutline
from hybridopt.files.matching.roles import LIKELY, PLAIN
from hybridopt.files.tables.dates import SPREADSHEET_EPOCH, is_real_date
from hybridopt.files.tables.questions import Choice, Urgency
from hybridopt.files.tables.table import Column
from hybridopt.notices import warn

_REPEATS = {
    "merge": "they are one job, listed more than once",
    "steps": "they are the steps of one order, in the order listed",
    "jobs": "they are separate jobs",
    "machines": "they are the machines that one job can choose from",
}
_MOST_SHOWN = 3
_MANY_STEPS = 20
"""The size below which a table was probably typed by hand, as the manual describes."""


class Identities(NamedTuple):
    """The order and operation of each row. Every list has an entry for every row of the table."""

    orders: list[str]
    operations: list[str]
    """Each row's operation. They are all empty if no order has several."""
    ranks: list[float | None]
    """Each operation's place in its order, where a number gives it."""
    copies: set[int]
    """The rows that only repeat an earlier one."""


def operation_labels(table: FieldTable) -> list[str]:
    """Return each row's operation, reading "10.0" as "10"."""
    return [re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in table.texts("operation")]


def identify(
    jobs: FieldTable, source: JobSource, model: ModelOutline, still_open: Sequence[int]
) -> Identities:
    """Name each row, and ask what it means if several open rows have the same name."""
    if model.is_draft:
        _doubt_names(jobs)
    orders, labels = _order_names(jobs, still_open), operation_labels(jobs)
    ranks = _ranks(jobs, labels)
    copies = _copies(jobs, source, orders, set(still_open))
    rows = [row for row in range(len(jobs)) if row not in copies and row not in jobs.stepless]
    if source.repeats in ("steps", "jobs"):
        _number_repeats(orders, labels, rows, as_steps=source.repeats == "steps")
    elif clash := _first_clash(jobs, source, orders, labels, set(still_open) - copies):
        if _can_do_with_numbers(jobs, model):
            return _numbered(jobs)
        _ask_about_clash(jobs, *clash)
    if len({orders[row] for row in rows}) == len(rows) and "operation" not in jobs.match.settled:
        labels = [""] * len(jobs)
    elif model.is_draft and "operation" in jobs.columns:
        open_rows = [row for row in still_open if row not in copies]
        _doubt_choices(jobs, source, [(orders[row], labels[row]) for row in open_rows])
        if None in (ranks[row] for row in open_rows):
            _doubt_listed_order(jobs, source, [orders[row] for row in open_rows], open_rows)
    if merged := [row for row in still_open if row in copies]:
        jobs.note(f"left out {len(merged):,} as the same as another row in every column used")
    return Identities(orders, labels, ranks, copies)


def _ranks(jobs: FieldTable, labels: Sequence[str]) -> list[float | None]:
    """Return each row's place in its order, by the column `sequence` or else by its operation."""
    column = jobs.columns.get("sequence")
    if column is not None and jobs.match.values(column).are_dates:
        return _day_numbers(jobs, column)
    numbers = labels if column is None else column.texts()
    return [float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else None for text in numbers]


def _day_numbers(jobs: FieldTable, column: Column) -> list[float | None]:
    def day(row: int) -> float:
        moment = jobs.dates.cell(column, row).replace(tzinfo=None)
        return (moment - SPREADSHEET_EPOCH) / timedelta(days=1)

    return [day(row) if is_real_date(cell) else None for row, cell in enumerate(column.cells)]


def _doubt_choices(jobs: FieldTable, source: JobSource, steps: Sequence[tuple[str, str]]) -> None:
    """Ask about an operation listed on several machines. If that is rare, it may need them all."""
    counts = Counter(steps)
    twice = [step for step, count in counts.items() if count > 1]
    is_asked = any(question.topic == "jobs.repeats" for question in jobs.match.questions)
    if not twice or source.repeats is not None or is_asked:
        return
    order, operation = twice[0]
    text = (
        f"Operation {operation!r} of {order!r} has rows for several machines, which are "
        "taken as a choice of one."
    )
    is_usual = len(counts) < _MANY_STEPS or 3 * len(twice) > len(counts)
    urgency = Urgency.CHECK if is_usual else Urgency.DOUBT
    jobs.ask("repeats", text, _meanings(jobs, "machines", "steps", "jobs"), urgency)


def _doubt_listed_order(
    jobs: FieldTable, source: JobSource, orders: Sequence[str], rows: Sequence[int]
) -> None:
    """Ask whether unnumbered operations run as listed, if the table seems sorted otherwise."""
    match = jobs.match
    if "sequence" in match.settled or source.repeats == "steps" or "after" in jobs.columns:
        return
    dated = [each for each in match.candidates("start") if match.values(each).are_dates]
    numbered = [each for each in match.candidates("sequence") if each in match.free_columns()]

    def is_out_of_order(column: Column) -> bool:
        days = _day_numbers(jobs, column)
        chains = grouped(orders, [days[row] or 0 for row in rows])
        return any(chain != sorted(chain) for chain in chains)

    is_scattered = len(list(groupby(orders))) > len(set(orders)) and len(rows) >= _MANY_STEPS
    if (dated := list(filter(is_out_of_order, dated))) or numbered or is_scattered:
        text = "The operations have no numbers, so it is unclear in which order they run."
        choices = [match.choice("sequence", each, " gives it") for each in (*numbered, *dated)]
        choices.append(jobs.choice("in the order listed", "columns.sequence", False))
        jobs.ask("columns.sequence", text, choices, Urgency.DOUBT)


def _doubt_names(jobs: FieldTable) -> None:
    """Look for a column that names the orders, without which each row is planned by itself."""
    match, name = jobs.match, jobs.columns.get("name")
    if "name" in match.settled or "after" in jobs.columns:
        return
    free = [each for each in match.free_columns() if match.values(each).are_labels]
    claimed = [each for each in match.candidates("name") if each in free]
    if name is None:
        first = [each for each in free[:1] if is_unexplained(each) and each not in claimed]
        orders = claimed + first
        if orders and match.values(orders[0]).is_unique:
            match.claim_of(orders[0], "name").revise(LIKELY, "each row has its own")
            jobs.columns["name"] = orders[0]
        elif "operation" in jobs.columns or orders[:1] == [match.all_columns[0]]:
            text = "It is unclear which column names the jobs or their orders."
            match.ask("name", text, orders or free, Urgency.DOUBT)
    elif match.values(name).is_unique and not says(name, "order"):
        orders = [each for each in claimed if says(each, "order", "job")]
        orders = [each for each in orders if not says(each, "sales")]
        if orders := [each for each in orders if share_varying(each, name)]:
            text = (
                f"Each row is taken as a job of its own, named by {match.label(name)!r}, though "
                f"several have the same {match.label(orders[0])!r}. Which names an order?"
            )
            jobs.ask_which("name", text, [*orders, name])
    else:
        _doubt_parent_orders(jobs, name)


def _doubt_parent_orders(jobs: FieldTable, name: Column) -> None:
    """Ask whether the names are those of projects, whose orders would be chained by mistake."""
    match = jobs.match
    rivals = match.candidates("name", least=LIKELY)
    rivals = [each for each in rivals if says(each, "order") and not says(each, "sales")]
    free = [each for each in match.free_columns() if not match.values(each).is_unique]
    if finer := [each for each in rivals if each in free and subdivides(each, name)]:
        text = (
            f"The column {match.label(name)!r} is taken to name the orders, though "
            f"{match.label(finer[0])!r} divides each of them further."
        )
        jobs.ask_which("name", text, [*finer, name])


def _order_names(jobs: FieldTable, wanted: Sequence[int]) -> list[str]:
    """Return the order that each row names. Only the rows `wanted` must name one."""
    column = jobs.columns.get("name")
    if column is None or column.is_empty:
        return _numbered(jobs).orders
    names = column.texts()
    for index in wanted:
        if not names[index]:
            raise column.error(index, "needs a name. Fill it in, or delete the row.")
    return names


def _numbered(jobs: FieldTable) -> Identities:
    jobs.columns.pop("name", None)
    jobs.note("numbered the jobs from 1, as they have no names")
    rows = range(len(jobs))
    return Identities([str(row + 1) for row in rows], [""] * len(rows), [None] * len(rows), set())


def _can_do_with_numbers(jobs: FieldTable, model: ModelOutline) -> bool:
    """Tell whether repeated names may give way to numbers, which a model in use may rely on."""
    name = jobs.columns["name"]
    is_weak = jobs.match.claim_of(name, "name").score <= PLAIN + 1 or name.header.key == "wo"
    if model.is_draft or "operation" in jobs.columns or not is_weak:
        return False
    warn(
        "The column %r repeats, so the jobs are numbered. If its rows are the steps of an order, "
        'set jobs.repeats = "steps".',
        name.header.text,
    )
    return True


def _copies(
    jobs: FieldTable, source: JobSource, orders: Sequence[str], still_open: set[int]
) -> set[int]:
    """Return the rows that repeat another in every column used, as rows per material do."""
    if len(set(orders)) == len(orders):
        return set()
    match = jobs.match
    family = jobs.columns.get("family")
    is_material = family is not None and says(family, "material") and "family" not in match.settled
    unused = {"family"} if is_material else set()
    if jobs.of_kind("duration") and not jobs.of_kind(*CYCLES):
        unused |= set(QUANTITIES)
    used = [column for field, column in jobs.columns.items() if field not in unused]
    first_of: dict[tuple[object, ...], int] = {}
    keys = zip(*(column.cells for column in used), strict=True)
    firsts = {row: first_of.setdefault(key, row) for row, key in enumerate(keys)}
    firsts = {row: first for row, first in firsts.items() if row != first}
    others = [column for column in match.all_columns if column not in used]

    def differing_in(columns: Sequence[Column]) -> set[int]:
        pairs = product(columns, firsts.items())
        return {row for each, (row, first) in pairs if each.cells[row] != each.cells[first]}

    by_material = differing_in([each for each in others if says(each, "material", "component")])
    if family is not None and is_material and differing_in([family]):
        del jobs.columns["family"]
    if source.repeats is not None:
        return set(firsts) if source.repeats in ("merge", "machines") else by_material
    unsure = differing_in([each for each in others if _tells_jobs_apart(jobs, each)]) - by_material
    if not by_material:
        is_of_orders = not says(jobs.columns["name"], "product", "material", "description")
        remarks = [each for each in others if is_of_orders and not _numbers_rows(jobs, each)]
        unsure |= firsts.keys() - differing_in(remarks)
    if rows := sorted(unsure & still_open):
        text = (
            f"{len(rows):,} of the rows are taken as copies, since each agrees with another in "
            f"every column used, as {jobs.place(rows[0])} does with {jobs.place(firsts[rows[0]])}."
        )
        jobs.ask("repeats", text, _meanings(jobs, "jobs", "merge", "steps"), Urgency.DOUBT)
    return set(firsts)


def _tells_jobs_apart(jobs: FieldTable, column: Column) -> bool:
    telling = jobs.match.candidates("operation", "sequence", "start", "product", least=LIKELY)
    return says(column, "customer", "lot", "sales") or column in telling


def _numbers_rows(jobs: FieldTable, column: Column) -> bool:
    return jobs.match.values(column).is_unique and jobs.match.values(column).are_whole


def _number_repeats(
    orders: list[str], labels: list[str], rows: Sequence[int], as_steps: bool
) -> None:
    """Tell rows of the same name apart, as further steps of their order or as further orders."""
    seen = Counter[tuple[str, str]]()
    for row in rows:
        seen[orders[row], labels[row]] += 1
        count = seen[orders[row], labels[row]]
        if as_steps and not labels[row]:
            labels[row] = str(count)
        elif count > 1:
            names = labels if as_steps else orders
            names[row] = f"{names[row]} ({count})"


def _first_clash(
    jobs: FieldTable, source: JobSource, orders: list[str], labels: list[str], rows: set[int]
) -> tuple[int, int] | None:
    """Return two rows of one name, unless they are one operation on different machines."""
    machines = jobs.texts("machines")
    first_of: dict[tuple[str, str, str], int] = {}
    for row in sorted(rows):
        has_choice = labels[row] or source.repeats == "machines"
        key = orders[row], labels[row], machines[row].casefold() if has_choice else ""
        if first_of.setdefault(key, row) != row:
            return first_of[key], row
    return None


def _ask_about_clash(jobs: FieldTable, first: int, second: int) -> None:
    match, names = jobs.match, jobs.columns["name"]
    if "operation" in jobs.columns and (label := jobs.texts("operation")[second]):
        text = (
            f"{jobs.place(second)}: operation {label!r} is in its order twice, as in "
            f"{jobs.place(first)}."
        )
    else:
        cause = (
            f"is a duplicate of {jobs.place(first)}. Give each job its own name or, for the steps "
            "of an order, add a column 'operation'; or say what such rows are."
        )
        text = str(names.error(second, cause))
    free = [each for each in match.free_columns() if match.values(each).are_labels]
    scores = {claim.column: claim.score for claim in match.claims_to("operation")}
    steps = [each for each in free if each in scores or is_unexplained(each)]
    steps = [each for each in steps if tells_rows_apart(names, each)]
    steps.sort(key=lambda column: -scores.get(column, 0))
    choices = [match.choice("operation", each, " names the steps") for each in steps[:_MOST_SHOWN]]
    choices += _meanings(jobs, "steps", "jobs")
    if "machines" in jobs.columns and tells_rows_apart(names, jobs.columns["machines"]):
        choices += _meanings(jobs, "machines")
    unique = [each for each in free if match.values(each).is_unique][:1]
    choices += [match.choice("name", each, " names the jobs") for each in unique]
    jobs.ask("repeats", text, choices, Urgency.NEEDED)


def _meanings(jobs: FieldTable, *keys: str) -> list[Choice]:
    return [jobs.choice(_REPEATS[key], "repeats", key) for key in keys]
