"""Which rows of a job table are still to do, and how many pieces are left to make in each."""

from collections.abc import Collection
from contextlib import suppress
from math import isnan, nan
from typing import NamedTuple

from hybridopt.errors import InputError, listed
from hybridopt.files.jobs.evidence.measures import says
from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import CYCLES, WAITS, is_duration
from hybridopt.files.jobs.source import JobSource
from hybridopt.files.matching.phrases import state_of
from hybridopt.files.tables.answers import YES
from hybridopt.files.tables.cycle_times import WITH_PIECES, pieces_per_count
from hybridopt.files.tables.dates import is_real_date
from hybridopt.files.tables.numbers import NO_VALUE, is_negative, rough_number
from hybridopt.files.tables.questions import Choice, Urgency
from hybridopt.files.tables.table import Column

_LEAST_SERIAL_DATE = 30_000
_MOST_STATUSES = 12


class States(NamedTuple):
    """The indices of the table's rows, sorted by whether they are still to do."""

    open: list[int]
    finished: list[int]
    cancelled: list[int]
    untimed: list[int]
    """The rows that are left out for having no duration."""

    def without(self, rows: Collection[int]) -> "States":
        return States(*([row for row in indices if row not in rows] for indices in self))


def states_of(jobs: FieldTable, source: JobSource) -> States:
    """Sort the rows, and ask what to do if none is open."""
    said = _said_states(jobs, source)
    marks = jobs.texts("done")
    ended, complete = _dated_rows(jobs, "finished"), _complete_rows(jobs)
    untimed = _untimed_rows(jobs) if source.untimed == "skip" else set()
    states = States([], [], [], [])
    for index in (index for index in range(len(jobs)) if index not in jobs.stepless):
        is_marked = "finished" in said[index] or marks[index].casefold() in YES
        is_finished = is_marked or index in ended or _is_all_made(jobs, index) or index in complete
        if "cancelled" in said[index]:
            states.cancelled.append(index)
        elif is_finished and not source.plan_finished:
            states.finished.append(index)
        elif _is_for_nothing(jobs, index):
            states.cancelled.append(index)
        elif index in untimed:
            states.untimed.append(index)
        else:
            states.open.append(index)
    if not states.open:
        _ask_about_history(jobs, states, len(ended) == len(jobs))
    return states


def _untimed_rows(jobs: FieldTable) -> set[int]:
    """Return the rows that say nothing of how long they take. A time below 0 says nothing."""

    def lacking(column: Column) -> set[int]:
        cells = enumerate(column.texts())
        return {row for row, text in cells if text.casefold() in NO_VALUE or is_negative(text)}

    ways = [lacking(column) for column in jobs.of_kind("duration", *CYCLES, *WAITS).values()]
    if "end" in jobs.columns:
        ways.append(lacking(jobs.columns["start"]) | lacking(jobs.columns["end"]))
    return set(range(len(jobs))).intersection(*ways)


def _complete_rows(jobs: FieldTable) -> set[int]:
    """Return the rows that are 100% done. A spreadsheet keeps 100% as 1."""
    if "progress" not in jobs.columns:
        return set()
    shares = [rough_number(text.rstrip(" %")) or 0 for text in jobs.texts("progress")]
    whole = 1 if max(shares) <= 1 and "%" not in "".join(jobs.texts("progress")) else 100
    return {row for row, share in enumerate(shares) if share >= whole}


def _dated_rows(jobs: FieldTable, field: str) -> set[int]:
    """Return the rows that have a real date under a field."""
    cells = jobs.columns[field].cells if field in jobs.columns else ()
    real = set(filter(is_real_date, set(cells)))
    low, high = _LEAST_SERIAL_DATE, 3 * _LEAST_SERIAL_DATE
    real |= {cell for cell in set(cells) - real if low < (rough_number(cell) or 0) < high}
    return {row for row, cell in enumerate(cells) if cell in real}


def _said_states(jobs: FieldTable, source: JobSource) -> list[tuple[str | None, ...]]:
    """Return for each row what its status, and that of its order, say."""
    chosen = {word.casefold(): state for word, state in source.statuses.items()}
    columns = [jobs.texts("status"), jobs.texts("order_status")]
    meant = {text: chosen.get(text.casefold()) or state_of(text) for text in set().union(*columns)}
    return [(meant[own], meant[order]) for own, order in zip(*columns, strict=True)]


def _ask_about_history(jobs: FieldTable, states: States, have_all_ended: bool) -> None:
    match = jobs.match
    text = "every row is finished or cancelled"
    choices = [jobs.choice("plan the finished rows all the same", "plan_finished", True)]
    if have_all_ended:
        column = jobs.columns["finished"]
        text = f"every row is finished, as each has an actual end in {match.label(column)!r}"
        if not says(column, "actual"):
            choices.append(match.choice("due", column, " is when they are due"))
    elif fields := [field for field in ("status", "done") if field in jobs.columns]:
        ignored = {match.prefix + field: False for field in fields}
        choices.append(Choice("take no notice of the status", ignored))
    choices = choices if states.finished else choices[1:]
    text += ", so there is nothing to plan. Export the open orders, or plan these again."
    jobs.ask("plan_finished", text, choices, Urgency.NEEDED)


def _ask_about_statuses(
    jobs: FieldTable, source: JobSource, words: list[str], is_any_known: bool
) -> None:
    def meaning(label: str, states: dict[str, str]) -> Choice:
        return jobs.choice(label, "statuses", {**source.statuses, **states})

    if len(words) > _MOST_STATUSES:
        return
    choices = [meaning("they are still to do", dict.fromkeys(words, "open"))]
    choices += [meaning(f"{word} means finished", {word: "finished"}) for word in words]
    is_blind = not is_any_known and len(words) > 1 and not source.statuses
    text = f"The rows of status {listed(words)} are taken as still to do."
    jobs.ask("statuses", text, choices, Urgency.DOUBT if is_blind else Urgency.CHECK)


def remark_on_states(jobs: FieldTable, source: JobSource, states: States, is_draft: bool) -> None:
    """Note the rows that are left out, those that have begun, and the words that are not known."""
    left_out = {
        "finished": states.finished,
        "cancelled or empty": states.cancelled,
        "having no duration": states.untimed,
    }
    for why, rows in left_out.items():
        if rows:
            jobs.note(f"left out {len(rows):,} as {why} ({jobs.places(rows)})")
    said, statuses = _said_states(jobs, source), jobs.texts("status")
    if unknown := [statuses[row] for row in states.open if statuses[row] and not said[row][0]]:
        words = list(dict.fromkeys(unknown))
        jobs.note(f"kept the rows of unknown status {listed(words)}")
        if is_draft:
            _ask_about_statuses(jobs, source, words, is_any_known=any(own for own, _ in said))
    begun = _dated_rows(jobs, "started") - _dated_rows(jobs, "finished")
    if rows := [row for row in states.open if row in begun]:
        jobs.note(
            f"planned {len(rows):,} in full that have an actual start and no end "
            f"({jobs.places(rows)}); record those that are running as started"
        )


def quantity_to_make(jobs: FieldTable, index: int) -> float:
    """Return the quantity still open, or else that ordered. It is NaN if the row gives neither."""
    left = _left(jobs, index)
    if left > 0:
        return left
    ordered = _count(jobs, "quantity", index)
    if ordered < 0:
        raise jobs.columns["quantity"].error(index, "is below 0. Give the quantity to make.")
    return ordered


def _is_all_made(jobs: FieldTable, index: int) -> bool:
    with suppress(InputError):  # It is raised again if the quantity is needed.
        return _left(jobs, index) <= 0
    return False


def is_partly_made(jobs: FieldTable, index: int) -> bool:
    with suppress(InputError):
        return 0 < _left(jobs, index) < _count(jobs, "quantity", index)
    return False


def _is_for_nothing(jobs: FieldTable, index: int) -> bool:
    """Tell whether no pieces were ordered, and the row has no duration of its own."""
    if "quantity" not in jobs.columns:
        return False
    if any(is_duration(field) and each.cells[index] != "" for field, each in jobs.columns.items()):
        return False
    with suppress(InputError):
        return quantity_to_make(jobs, index) == 0
    return False


def _left(jobs: FieldTable, index: int) -> float:
    if not isnan(left := _count(jobs, "open_quantity", index)):
        return left
    done = _count(jobs, "done_quantity", index)
    return _count(jobs, "quantity", index) - done if done > 0 else nan


def _count(jobs: FieldTable, field: str, index: int) -> float:
    if (column := jobs.columns.get(field)) is None:
        return nan
    if (multiple := pieces_per_count(column.header)) is None:
        raise InputError(
            f"the unit of the column {column.header.text!r} is unclear. "
            f'Set jobs.units.{field} = "pcs" or "1000 pcs".'
        )
    with_word = WITH_PIECES.fullmatch(str(column.cells[index]))
    figure = with_word[1] if with_word else ""
    return multiple * jobs.numbers.cell(column, index, blanks=True, text=figure)
