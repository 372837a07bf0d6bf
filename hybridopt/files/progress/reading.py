"""Reading records from a progress table, or from work lists that have been filled in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

from hybridopt.errors import InputError, listed, prefixed, suggest
from hybridopt.files.matching.phrases import state_of
from hybridopt.files.progress import cells
from hybridopt.files.progress.layout import ProgressLayout, ProgressSource, find_layouts, wear_field
from hybridopt.files.progress.times import TIME_FIELDS, RowTimes
from hybridopt.files.tables.escaping import unguarded
from hybridopt.files.tables.headers import as_text
from hybridopt.files.tables.names import Spellings, unmangled
from hybridopt.files.tables.numbers import NumberReader
from hybridopt.files.tables.table import is_totals_label
from hybridopt.files.tables.times import TimeReader
from hybridopt.model import Job, Problem
from hybridopt.model.progress.history import machine_of
from hybridopt.model.progress.records import Record
from hybridopt.notices import warn

_SAYS_ACTUAL = 99
"""The matcher's score for "started" or "actual start". A plain "start" may be a planned one."""


class Entry(NamedTuple):
    """A record, with the file and row that it came from."""

    record: Record
    place: str


class _State(Enum):
    """How far the job in a row has got."""

    WAITING = auto()
    RUNNING = auto()
    DONE = auto()


def read_entries(
    path: Path, source: ProgressSource, problem: Problem, jobs: Mapping[str, Job]
) -> list[Entry]:
    """Read a file's records in its own order. `jobs` are all that are known, by name."""
    layouts = find_layouts(path, source, problem)
    entries: list[Entry] = []
    for layout in (each for each in layouts if each.table is not None):
        sheet = f"sheet {layout.sheet.name!r}, " if len(layouts) > 1 else ""
        with prefixed(sheet):
            rows = _RowReader(layout, source, problem, jobs).entries()
            entries += [Entry(record, f"{path}: {sheet}{place}") for record, place in rows]
    return entries


class _RowReader:
    """A reader of one table, which works out from each row what has happened."""

    def __init__(
        self,
        layout: ProgressLayout,
        source: ProgressSource,
        problem: Problem,
        jobs: Mapping[str, Job],
    ) -> None:
        self._layout, self._problem, self._known = layout, problem, jobs
        self._columns = columns = layout.columns
        self._components = [component.name for component in problem.components]
        fields = {name: wear_field(name) for name in self._components}
        self._wear = {name: columns[field] for name, field in fields.items() if field in columns}
        timed = [columns[field] for field in (*TIME_FIELDS, "remaining") if field in columns]
        reading, separator = source.settings, layout.sheet.separator
        self._numbers = NumberReader([*self._wear.values(), *timed], reading, separator)
        times = TimeReader(self._numbers, reading, problem.time_unit, problem.timeline)
        self._times = RowTimes(columns, times)
        self._machines_and_groups = {*problem.shop.index, *problem.shop.groups}
        self._spellings = Spellings(self._machines_and_groups)
        self._names = self._job_names()
        if layout.sheet.encoding_doubt and not all(map(str.isascii, set(self._names) - set(jobs))):
            raise layout.sheet.encoding_error(reading)
        self._are_starts_actual = bool(layout.match.claims_to("started", least=_SAYS_ACTUAL))
        self._starts: dict[str, Record] = {}
        """The last start of each job, in the rows so far."""

    def entries(self) -> Iterator[Entry]:
        for row, name in enumerate(self._names):
            if name in self._known or not is_totals_label(name):
                yield from (Entry(record, self._place(row)) for record in self._records(row, name))
        self._times.warn_of_days_only()

    def _records(self, row: int, name: str) -> list[Record]:
        machines = self._machines_named(row, self._known.get(name))
        found = self._untimed_record(row, machines)
        state = self._state(row, found) if name else _State.WAITING
        if state is _State.RUNNING:
            records = [self._running(row, self._on_one_of(row, found, machines))]
        elif state is _State.DONE:
            records = self._done(row, self._on_one_of(row, found, machines))
        elif found.components:
            records = [replace(found, job=None, finished=self._time_of(row, found.machine))]
        else:
            records = []
        if (until := self._times.down_until(row, found.machine)) is not None:
            return self._with_outages(row, records, machines, until)
        is_stray = not (name or records or self._layout.is_work_list)
        if is_stray and (self._times.has_finish(row) or self._times.has_start(row)):
            raise self._error("job", row, "needs a job. Fill it in, or delete the row.")
        return records

    def _state(self, row: int, found: Record) -> _State:
        """Decide how far a row's job has got: by its status, or else by which cells are filled."""
        times = self._times
        status = self._status(row)
        is_done = cells.is_done(status, figures_count=True)
        if is_done or (is_done is None and times.has_finish(row)):
            return _State.DONE
        if cells.says_running(status):
            return self._state_if_said_to_run(row)
        if is_done is False:
            is_open = self._are_starts_actual and times.has_start(row) and not times.has_finish(row)
            is_running = is_open and not cells.says_not_begun(status)
            return _State.RUNNING if is_running else _State.WAITING
        if times.has_start(row):
            return _State.RUNNING
        if "done" in self._columns:
            return _State.DONE if found.components else _State.WAITING
        if times.remaining(row):
            return _State.RUNNING
        if not cells.is_empty(self._cell("down_until", row)):
            return _State.WAITING
        return _State.WAITING if self._layout.is_work_list and not found.components else _State.DONE

    def _state_if_said_to_run(self, row: int) -> _State:
        if self._times.has_start(row) or self._names[row] in self._starts:
            return _State.RUNNING
        warn(
            f"The progress says in {self._place(row)} that {self._names[row]!r} is running, but "
            'not since when, so it is planned whole. Give its start in a column "started".'
        )
        return _State.WAITING

    def _status(self, row: int) -> Any:
        """Find the cell that says in a word or a tick whether the job is done, if there is one."""
        status, finished = self._cell("done", row), self._cell("finished", row)
        if cells.is_done(status, figures_count=True) is not None:
            return status
        if status not in ("", "-"):
            if (state := state_of(as_text(status))) in ("finished", "open"):
                return state
            raise self._error("done", row, 'is unclear. Write "done", "running" or "open".')
        return "" if cells.is_done(finished) is None else finished

    def _running(self, row: int, found: Record) -> Record:
        name = self._names[row]
        if self._times.has_start(row):
            found = replace(found, started=self._times.started(row, found.machine))
        elif (earlier := self._starts.get(name)) is not None:
            found = replace(found, started=earlier.started, machine=earlier.machine)
        else:
            cause = 'is for a job that has started. Say when, under "started".'
            raise self._error("remaining", row, cause)
        if self._layout.is_work_list and found.wear:
            warn(
                f"{name!r} has readings and no finish on its work list, so it counts as running, "
                "and they as taken before it. If it is done, fill in its finish."
            )
        self._starts[name] = replace(found, remaining=self._times.remaining(row))
        return self._starts[name]

    def _done(self, row: int, found: Record) -> list[Record]:
        started = self._times.started_if_clear(row, found.machine)
        finished = self._times.finished(row, found.machine)
        if started is None:
            return [replace(found, finished=finished)]
        if finished is None:  # With its start alone, the record would be of a running job.
            return [Record(found.job, machine=found.machine, started=started), found]
        if started <= finished:
            return [replace(found, started=started, finished=finished)]
        if self._times.start_is_time_of_day(row):  # It began on the evening before.
            return [replace(found, finished=finished)]
        raise self._error("started", row, "is after the job's finish. Correct one of the two.")

    def _with_outages(
        self, row: int, others: Sequence[Record], machines: Sequence[str], until: float
    ) -> list[Record]:
        """Add a record for each machine that is down to the row's `others`."""
        shop = self._problem.shop
        if not machines and shop.has_several:
            raise self._error("down_until", row, 'needs a machine. Name it under "machine".')
        if len(machines) > 1:
            warn(
                f"The progress names a group in {self._place(row)}, so all of {listed(machines)} "
                "are down. If only one is, name it."
            )
        machines = machines or shop.names
        if not others:
            reported = self._time_of(row, machines[0])
        elif others[-1].job is None and len(machines) == 1:
            return [replace(others[-1], machine=machines[0], down_until=until)]
        else:  # The start of a running job does not say when its machine broke down.
            reported = others[-1].finished
        return [*others, *(Record(None, reported, name, down_until=until) for name in machines)]

    def _time_of(self, row: int, machine: str | None) -> float | None:
        """Read the one time of a row between jobs."""
        if self._times.has_finish(row) or self._names[row]:
            return self._times.finished(row, machine)
        return self._times.started_if_clear(row, machine)

    def _job_names(self) -> list[str]:
        jobs = self._known
        names = [unguarded(text) for text in self._columns["job"].texts()]
        if "operation" in self._columns:
            steps = zip(names, self._columns["operation"].texts(), strict=True)
            names = [name if name in jobs or not step else f"{name}/{step}" for name, step in steps]
        return unmangled(list(map(Spellings(jobs).mended, names)), jobs)

    def _untimed_record(self, row: int, machines: Sequence[str]) -> Record:
        """Read the row's job, machine and readings, and the components that were worked on."""
        wear = {}
        for component, column in self._wear.items():
            if (reading := cells.reading_in(column, row, self._numbers)) is not None:
                wear[component] = reading
        named = machines[0] if len(machines) == 1 else None
        record = Record(self._names[row] or None, machine=named, wear=wear)
        if self._cell("maintained", row) == self._cell("replaced", row) == "":
            return record
        machine = machine_of(self._problem, record, self._known.get(record.job or ""))
        here = [] if machine is None else self._problem.components_on(machine)
        on_machine = [component.name for component in here]

        def named_in(field: str) -> tuple[str, ...]:
            if (column := self._columns.get(field)) is None:
                return ()
            return tuple(cells.components_in(column, row, self._components, on_machine))

        return replace(record, maintained=named_in("maintained"), replaced=named_in("replaced"))

    def _machines_named(self, row: int, job: Job | None) -> Sequence[str]:
        """List the machine that the row names, or those of its group."""
        shop = self._problem.shop
        typed = unguarded(as_text(self._cell("machine", row)))
        if not shop.has_several or typed in ("", "-") or (job and not job.takes_machine):
            return ()
        name = self._spellings.mended(typed)
        if name not in self._machines_and_groups:
            (name,) = unmangled([name], self._machines_and_groups)
        if name not in self._machines_and_groups:
            hint = suggest(name, shop.index)
            raise self._error("machine", row, f"is not one of the machines. {hint}")
        return shop.work_centres.machines_named(name)

    def _on_one_of(self, row: int, record: Record, machines: Sequence[str]) -> Record:
        """Settle which machine of a group ran the job, by its start, routing or components."""
        if len(machines) < 2:
            return record
        start = self._starts.get(self._names[row])
        shop = self._problem.shop
        if start is not None and start.machine in machines:
            return replace(record, machine=start.machine)
        number = machine_of(self._problem, record, self._known.get(self._names[row]))
        if number is None or shop.names[number] not in machines:
            remedy = f"Name the machine that ran the job: {listed(machines)}."
            raise self._error("machine", row, f"is a group of machines. {remedy}")
        return replace(record, machine=shop.names[number])

    def _cell(self, field: str, row: int) -> Any:
        return self._columns[field].cells[row] if field in self._columns else ""

    def _place(self, row: int) -> str:
        return self._columns["job"].place(row)

    def _error(self, field: str, row: int, cause: str) -> InputError:
        return self._columns[field].error(row, cause)
