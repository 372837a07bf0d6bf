"""The column of a log that records maintenance, and what each of its entries means."""

import re
from collections.abc import Callable
from itertools import groupby

import numpy as np

from hybridopt.errors import listed
from hybridopt.files.matching.matcher import Match
from hybridopt.files.tables.answers import NO, YES
from hybridopt.files.tables.headers import as_text, words_of
from hybridopt.files.tables.numbers import NO_VALUE
from hybridopt.files.tables.table import Column
from hybridopt.fitting.readings import Origin
from hybridopt.model import Bools, Floats, Ints

_REPLACING = re.compile(
    r"\b(replac|(ex)?chang|renew|swap|new\b|cm\b|correct|neu\b)|wechsel|tausch|ersetzt|更换|换新"
)
_MAINTAINING = re.compile(
    r"\b(maint|repair|servic|overhaul|pm\b|prevent|regr[io]|(re)?sharpen|dress|recondition|refurb)"
    r"|wartung|gewartet|reparatur|维修|维护|保养"
)
_NO_WORK = re.compile(
    r"\b(no|not|none|ok|due|soon|needs?|plan\w*|inspect\w*|check\w*|read\w*|measur\w*|kein\w*)\b"
    r"|prüfung|messung|检查|检测|无"
)
_MOST_KINDS, _SAMPLE = 200, 20_000


def event_column(match: Match) -> Column | None:
    """Find a column that is named for events, or else one of remarks that name some work."""
    named = [claim.column for claim in match.claims_to("event")]
    for column in match.all_columns:
        is_named = column in named or _work_in(column.header.text)
        if is_named and _could_mark_events(column):
            return column
    for column in (claim.column for claim in match.claims_to("remark")):
        if any(map(_work_in, set(column.cells))) and not _gives_states(column, _work_in):
            return column
    return None


def read_events(column: Column, unit: Ints, wear: Floats) -> tuple[Ints, str]:
    """Return an `Origin` or 0 for each row, and a note on which entries were taken as work."""
    cells = np.array(column.texts(), object)
    usual = _work_in(column.header.text)
    is_beside_drop = _is_beside_drop(unit, wear)
    beyond_chance = (1 + is_beside_drop.mean()) / 2
    events, taken = np.zeros(len(cells), np.intp), []
    kinds = [kind for kind in dict.fromkeys(cells) if kind.casefold() not in NO | NO_VALUE]
    for number, kind in enumerate(kinds):
        work = _work_in(kind)
        if work is None and kind.casefold() in YES:
            work = usual or Origin.MAINTENANCE
        elif work is None and _may_be_work(kind) and number < _MOST_KINDS:
            # A word that is not known to us is judged by what the wear does there.
            is_work = usual is not None or is_beside_drop[cells == kind].mean() > beyond_chance
            work = (usual or Origin.MAINTENANCE) if is_work else None
        if work is not None:
            events[cells == kind] = work
            taken.append(kind)
    others = [kind for kind in kinds if kind not in taken]
    note = f"took {listed(taken) if taken else 'nothing'} there as a repair"
    return events, note + (f", but not {listed(others)}" if others else "")


def _work_in(cell: object) -> Origin | None:
    text = " ".join(words_of(as_text(cell)))
    if re.search(r"\b(no|not|due|soon|needs?|since|kein\w*)\b", text):
        return None
    if _REPLACING.search(text):
        return Origin.REPLACEMENT
    return Origin.MAINTENANCE if _MAINTAINING.search(text) else None


def _could_mark_events(column: Column) -> bool:
    """Tell a column of events from one of states, or of figures such as "service hours"."""
    kinds = {as_text(cell).casefold() for cell in set(column.cells)} - YES - NO - NO_VALUE
    has_figures = any(not re.search(r"[^\W\d_]", kind) for kind in kinds)
    if column.is_empty or has_figures or len(kinds) > _MOST_KINDS:
        return False
    return not _gives_states(column, _may_be_work)


def _may_be_work(cell: object) -> bool:
    text = as_text(cell).casefold()
    return text not in NO | NO_VALUE and bool(_work_in(text) or not _NO_WORK.search(text))


def _gives_states(column: Column, is_marked: Callable[[object], object]) -> bool:
    """Tell whether the marks come in long runs, as "refurbished" does on all of a unit's rows."""
    runs = [len(list(run)) for cell, run in groupby(column.cells[:_SAMPLE]) if is_marked(cell)]
    return sum(length for length in runs if length > 2) > sum(runs) / 2


def _is_beside_drop(unit: Ints, wear: Floats) -> Bools:
    """Tell for each row whether wear moves against its trend just before or after it."""
    rows = np.flatnonzero(~np.isnan(wear))
    rows = rows[unit[rows].argsort(kind="stable")]
    moves = np.diff(wear[rows]) * (np.diff(unit[rows]) == 0)
    found = np.ones(len(wear), bool)  # A row with no reading is there for its event.
    if len(moves):
        against = np.pad(moves * np.sign(moves).sum() < 0, 1)
        found[rows] = against[:-1] | against[1:]
    return found
