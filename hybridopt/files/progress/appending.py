"""Adding a record to a progress table, so that no row is damaged or lost."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from math import isclose
from pathlib import Path

from filelock import FileLock, Timeout

from hybridopt.errors import InputError, prefixed
from hybridopt.files.progress.layout import (
    ProgressLayout,
    ProgressSource,
    find_layouts,
    is_blank,
    wear_field,
)
from hybridopt.files.progress.reading import Entry, read_entries
from hybridopt.files.progress.writers import Cells, write_delimited, write_header, write_workbook
from hybridopt.files.tables.headers import parse_header
from hybridopt.files.tables.workbooks import is_workbook
from hybridopt.model import SECONDS_PER_UNIT, Job, Problem
from hybridopt.model.progress.records import FAILED, Record
from hybridopt.notices import muted
from hybridopt.outputs import atomic_output, check_output

_SECONDS_TO_WAIT = 60
_LOCK_MODE = 0o666
"""The lock holds no data, and every user of the table must be able to open it."""


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """The table itself is replaced when it is written, so the lock is a file beside it."""
    check_output(path)
    target = path.resolve()
    lock = target.with_name(f".{target.name}.lock")
    try:
        with FileLock(lock, timeout=_SECONDS_TO_WAIT, mode=_LOCK_MODE):
            yield
    except Timeout:
        raise InputError(f"{path}: another record has held it for a minute. Try again.") from None
    except PermissionError:
        raise InputError(
            f"{lock}: you may not open this lock. It holds no data, so delete it and try again."
        ) from None


def append_record(
    path: Path, source: ProgressSource, problem: Problem, jobs: Mapping[str, Job], record: Record
) -> list[Entry]:
    """Add a row, under the lock, and return what the file then holds.

    The file is replaced only if it reads back rightly.
    """

    def entries_in(file: Path) -> list[Entry]:
        with muted("note", "warning"):  # The table's warnings have been given already.
            return read_entries(file, source, problem, jobs)

    with atomic_output(path) as draft, prefixed(f"{path}: "):
        old = draft if is_blank(path) else path
        if old is draft:
            _begin(draft, problem, record)
        with muted("note", "warning"):
            layouts = find_layouts(
                old, source, [component.name for component in problem.components]
            )
        before = [entry.record for entry in entries_in(old)]
        write = write_workbook if is_workbook(old) else write_delimited
        write(old, draft, layouts, _cells(problem, record, layouts[0]), source)
        after = entries_in(draft)
        if not _adds_only(record, before, [entry.record for entry in after], problem):
            raise InputError("the row would not be read back as it is meant. Type it in yourself.")
    return after


def _begin(path: Path, problem: Problem, record: Record) -> None:
    header = ["job", *([] if record.started is None else ["started"]), "finished"]
    header += ["machine"] if problem.machines else []
    header += [*(component.name for component in problem.components), "maintained"]
    write_header(path, header)


def _cells(problem: Problem, record: Record, layout: ProgressLayout) -> Cells:
    def length(field: str, time: float | None) -> float | None:
        """Count it in the unit that the column's header states."""
        if time is None or field not in layout.places:
            return time
        header = parse_header(layout.header[layout.places[field]])
        if header.time_unit and problem.time_unit:
            time *= SECONDS_PER_UNIT[problem.time_unit] / SECONDS_PER_UNIT[header.time_unit]
        return time / header.multiple

    def moment(field: str, time: float | None) -> float | datetime | None:
        if time is None or problem.timeline is None:
            return length(field, time)
        return problem.calendar_time(time)

    cells = {
        "job": record.job,
        "started": moment("started", record.started),
        "finished": moment("finished", record.finished),
        "machine": record.machine,
        "remaining": length("remaining", record.remaining),
        "down_until": moment("down_until", record.down_until),
        **{wear_field(name): "failed" if x == FAILED else x for name, x in record.wear.items()},
        "maintained": ", ".join(record.maintained),
        "replaced": ", ".join(record.replaced),
    }
    return {field: cell for field, cell in cells.items() if cell not in (None, "")}


def _adds_only(
    meant: Record, before: Sequence[Record], after: Sequence[Record], problem: Problem
) -> bool:
    """Tell whether the table has gained this record, and every other row means what it meant."""
    old, new = Counter(map(repr, before)), Counter(map(repr, after))
    gained, lost = new - old, old - new
    added = [each for each in after if repr(each) in gained]
    changed = [each for each in before if repr(each) in lost]
    # On a work list, a job's finish goes into the row that has its start.
    if not all(each.is_running and each.job == meant.job for each in changed):
        return False
    is_about_it = all(each.job == meant.job for each in added)
    return is_about_it and any(_says(each, meant, problem) for each in added)


def _says(read: Record, meant: Record, problem: Problem) -> bool:
    """Tell whether a row says all that was meant. It may also hold the job's earlier start."""
    times = [(read.finished, meant.finished), (read.down_until, meant.down_until)]
    times += [] if meant.started is None else [(read.started, meant.started)]
    times += [(read.remaining, meant.remaining)] if meant.is_running else []
    is_timed_alike = all(is_same_time(*pair, problem) for pair in times)
    is_of_same_job = (read.job, read.is_running) == (meant.job, meant.is_running)
    return is_timed_alike and is_of_same_job and not meant.beyond(read).components


def is_same_time(one: float | None, other: float | None, problem: Problem) -> bool:
    """Compare two times as closely as a table holds them, which is to the second."""
    if one is None or other is None:
        return one is other
    second = 1 / problem.timeline.seconds_per_unit if problem.timeline else 0.0
    return isclose(one, other, abs_tol=2 * second)
