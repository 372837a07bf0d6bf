"""Where each row of a job table can run, and for how long."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from hybridopt.errors import listed, suggest
from hybridopt.files.tables.names import Spellings, names_in
from hybridopt.files.tables.table import Column

_log = logging.getLogger(__name__)

Row = dict[str, Any]
"""The keys of a `Job`, and on the way there `setup`, `quantity`, `by_machine` and the like."""

_ANYWHERE = {"any", "all", "*", "anywhere", "alle"}


def machines_by_row(column: Column, machines: Sequence[str]) -> list[list[str] | None]:
    """An empty list is anywhere, and None an empty cell. With several machines, all are known."""
    spellings, rows = Spellings(machines), list[list[str] | None]()
    folded = {name.casefold() for name in machines}
    for index, text in enumerate(column.texts()):
        is_one = text.casefold() in folded
        if not is_one and text.casefold() in _ANYWHERE:
            rows.append([])
            continue
        typed = [text] if is_one else names_in(text.replace("/", ","), {*machines, *folded})
        named = [spellings.mended(name) for name in typed]
        for name in named:
            if name not in machines and len(machines) > 1:
                raise column.error(
                    index, f"cannot be met: there is no machine {name!r}. {suggest(name, machines)}"
                )
        rows.append(named or None)
    return rows


def machines_named(columns: Iterable[Column], machines: Sequence[str] = ()) -> list[str]:
    """Each once, as it is first spelt."""
    by_folded: dict[str, str] = {}
    for column in columns:
        for named in machines_by_row(column, machines):
            for name in named or ():
                by_folded.setdefault(name.casefold(), name)
    return list(by_folded.values())


def warn_of_one_queue(column: Column, machines: Sequence[str]) -> None:
    if len(machines) < 2 and len(named := machines_named([column], machines)) > 1:
        _log.warning(
            "The column %r names %s, but the model has one machine, so all jobs share it. "
            "To plan them side by side, add [[machines]] with those names.",
            *(column.header.text, listed(named)),
        )


def gather_by_machine(
    row: Row, key: str, with_column: Collection[str], machines: Sequence[str]
) -> None:
    """Make the row's `KEY.MACHINE` fields its table of times.

    A machine with no column of its own takes the plain time, and so do all if their cells are
    all empty. Otherwise an empty cell means that the job cannot run there.
    """
    own = {name: row.pop(f"{key}.{name}") for name in machines if f"{key}.{name}" in row}
    if not own:
        return
    if key in row:
        own |= dict.fromkeys((name for name in machines if name not in with_column), row[key])
    row[key] = own


def durations_by_machine(row: Row) -> dict[str, float]:
    """Empty for a row that can run anywhere."""
    if isinstance(row["duration"], Mapping):
        return dict(row["duration"])
    return dict.fromkeys(row.get("machines", ()), float(row["duration"]))


def as_alternatives(rows: Sequence[Row]) -> Row:
    """One job from its rows for different machines, each with its own time, setup and load."""
    if len(rows) == 1:
        return rows[0]
    job: Row = {key: value for row in reversed(rows) for key, value in row.items()}
    job.update(machines=(), duration={}, by_machine={})
    for row in rows:
        durations = durations_by_machine(row)
        job["duration"] |= durations
        job["by_machine"] |= row.get("by_machine") or dict.fromkeys(durations, row)
    return job
