"""Records from a progress table, or from work lists that have been filled in."""

import logging
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from hybridopt.errors import listed, suggest
from hybridopt.files.mangled_names import unmangled
from hybridopt.files.progress import cells
from hybridopt.files.progress.layout import Layout, ProgressSource, find_layouts, wear_field
from hybridopt.files.spreadsheet_text import unguarded
from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.names import Spellings
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.table import is_totals_label
from hybridopt.files.tables.times import TimeReader
from hybridopt.problem import Problem
from hybridopt.progress.history import machine_of
from hybridopt.progress.records import Record

_log = logging.getLogger(__name__)


def read_records(
    path: Path, source: ProgressSource, problem: Problem, jobs: Collection[str]
) -> list[Record]:
    """In the file's order. `jobs` are all names that are known, for mending their spelling."""
    layouts = find_layouts(path, source, [part.name for part in problem.components])
    readers = [_Rows(each, source, problem, jobs) for each in layouts if each.table is not None]
    return [record for reader in readers for record in reader.records()]


class _Rows:
    def __init__(
        self, layout: Layout, source: ProgressSource, problem: Problem, jobs: Collection[str]
    ) -> None:
        self._layout, self._problem, self._columns = layout, problem, layout.columns
        self._names = [part.name for part in problem.components]
        columns = self._columns
        self._wear = {
            name: columns[wear_field(name)] for name in self._names if wear_field(name) in columns
        }
        timed = [columns[field] for field in ("finished", "date") if field in columns]
        reading = source.reading
        self._numbers = NumberReader(
            [*self._wear.values(), *timed], reading, layout.sheet.separator
        )
        self._jobs, self._known = self._job_names(jobs), jobs
        if layout.sheet.encoding_doubt and not all(map(str.isascii, set(self._jobs) - set(jobs))):
            raise layout.sheet.encoding_error(reading)
        self._times: list[float | None] = [None] * len(self._jobs)
        self._days_only: list[int] = []
        if timed:
            times = TimeReader(self._numbers, reading, problem.time_unit, problem.timeline)
            days = timed[1] if len(timed) > 1 else None
            self._times, self._days_only = cells.finishing_times(timed[0], days, times)

    def records(self) -> Iterator[Record]:
        if self._days_only:
            _log.warning(
                "The progress has no time of day in %s, so it is estimated. Give one, or --now.",
                listed(map(self._columns["job"].place, self._days_only), 3).replace("'", ""),
            )
        for row, job in enumerate(self._jobs):
            if job not in self._known and is_totals_label(job):
                continue
            record, is_done = self._record(row), self._is_done(row)
            is_filled = record.finished is not None or record.components or row in self._days_only
            if is_done is None:
                is_done = bool(is_filled) or not (
                    self._layout.is_work_list or "done" in self._columns
                )
            if job and is_done:
                yield record
            elif record.components:
                yield replace(record, job=None)
            elif not job and is_filled and not self._layout.is_work_list:
                raise self._columns["job"].error(row, "needs a job. Fill it in, or delete the row.")

    def _job_names(self, jobs: Collection[str]) -> list[str]:
        names = [unguarded(text) for text in self._columns["job"].texts()]
        if "operation" in self._columns:
            steps = zip(names, self._columns["operation"].texts(), strict=True)
            names = [name if name in jobs or not step else f"{name}/{step}" for name, step in steps]
        return unmangled(list(map(Spellings(jobs).mended, names)), jobs)

    def _is_done(self, row: int) -> bool | None:
        if (column := self._columns.get("done")) is not None:
            if (answer := cells.is_done(column.cells[row], True)) is not None:
                return answer
            if column.cells[row] not in ("", "-"):
                raise column.error(row, 'is unclear. Write "done" or "open".')
        column = self._columns.get("finished")
        return None if column is None else cells.is_done(column.cells[row], False)

    def _record(self, row: int) -> Record:
        problem, name = self._problem, self._jobs[row]
        wear = {}
        for part, column in self._wear.items():
            if (reading := cells.reading_in(column, row, self._numbers)) is not None:
                wear[part] = reading
        record = Record(name or None, self._times[row], self._machine(row), wear)
        job = problem.jobs[problem.job_index[name]] if name in problem.job_index else None
        machine = machine_of(problem, record, job)
        on_machine = [] if machine is None else [part.name for part in problem.parts_on(machine)]
        maintained, replaced = (
            tuple(cells.components_in(self._columns[field], row, self._names, on_machine))
            if field in self._columns
            else ()
            for field in ("maintained", "replaced")
        )
        return replace(record, maintained=maintained, replaced=replaced)

    def _machine(self, row: int) -> str | None:
        column, shop = self._columns.get("machine"), self._problem.shop
        if column is None or not shop.has_several or column.cells[row] in ("", "-"):
            return None
        typed = unguarded(as_text(column.cells[row]))
        (name,) = unmangled([Spellings(shop.index).mended(typed)], shop.index)
        if name not in shop.index:
            raise column.error(row, f"is not one of the machines. {suggest(name, shop.index)}")
        return name
