"""Where each row of a job table can run, and for how long."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from hybridopt.errors import listed, suggest
from hybridopt.files.tables.names import Spellings, names_in
from hybridopt.files.tables.table import Column

_log = logging.getLogger(__name__)

_ANYWHERE = {"any", "all", "*", "anywhere", "alle"}


def machines_by_row(column: Column, machines: Sequence[str]) -> list[list[str]] | None:
    """An empty list is anywhere. None if the column is not about the model's only machine."""
    spellings, rows = Spellings(machines), []
    folded = {name.casefold() for name in machines}
    for text in column.texts():
        is_one = text.casefold() in folded
        typed = [text] if is_one else names_in(text.replace("/", ","), {*machines, *folded})
        named = [spellings.mended(name) for name in typed]
        rows.append([] if text.casefold() in _ANYWHERE and not is_one else named)
    unknown = [
        (row, name) for row, named in enumerate(rows) for name in named if name not in machines
    ]
    if not unknown:
        return rows
    if len(machines) > 1:
        row, name = unknown[0]
        raise column.error(
            row, f"cannot be met: there is no machine {name!r}. {suggest(name, machines)}"
        )
    if len(distinct := dict.fromkeys(name for named in rows for name in named)) > 1:
        _log.warning(
            "The column %r names %s, but the model has one machine, so all jobs share it. "
            "To plan them side by side, add [[machines]] with those names.",
            *(column.header.text, listed(distinct)),
        )
    return None


def merge_durations(
    row: dict[str, Any], columns: Mapping[str, Column], machines: Sequence[str]
) -> None:
    """Make the row's `duration.MACHINE` fields its table of durations.

    A machine with no column of its own takes the plain duration, and so do all if their cells are
    all empty. Otherwise an empty cell means that the job cannot run there.
    """
    own = {name: row.pop(f"duration.{name}") for name in machines if f"duration.{name}" in row}
    if not own:
        return
    if "duration" in row:
        others = [name for name in machines if f"duration.{name}" not in columns]
        own |= dict.fromkeys(others, row["duration"])
    row["duration"] = own
