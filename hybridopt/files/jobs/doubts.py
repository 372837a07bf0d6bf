"""Columns that may not mean what they were taken for."""

import logging
from collections.abc import Collection
from difflib import get_close_matches

from hybridopt.files.jobs.field_table import FieldTable
from hybridopt.files.jobs.headers import UNITS_OF_MASS_OR_LENGTH, kind_of

_log = logging.getLogger(__name__)

_WORDS_FOR_A_WHOLE = {"total", "incl", "including", "inkl", "gesamt", "gesamtzeit"}
_RUNNING = ("run", "proc", "machining", "bearbeitung", "lauf", "加工")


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
