"""A model's progress files: their records, checked against each other, and what is left to do."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hybridopt.errors import InputError, prefixed
from hybridopt.files.progress.layout import ProgressSource, is_blank
from hybridopt.files.progress.reading import Entry, read_entries
from hybridopt.model import Job, Problem
from hybridopt.model.progress.history import Event, history_of, machine_of
from hybridopt.model.progress.records import Record, in_time_order
from hybridopt.model.progress.remaining import remaining
from hybridopt.notices import muted, note


@dataclass(frozen=True)
class Ledger:
    """A model's progress files, with all that is needed to read them."""

    whole: Problem
    """The problem as it stood at the start, before any progress."""
    finished_jobs: Sequence[Job]
    """The jobs that the job table marks as done."""
    source: ProgressSource
    paths: Sequence[Path]
    """The progress files. New records go into the last."""
    follows: Mapping[str, Sequence[str]]
    """For each job, those of `finished_jobs` that came before it and have a wait."""

    @cached_property
    def jobs(self) -> dict[str, Job]:
        return {job.name: job for job in (*self.finished_jobs, *self.whole.jobs)}

    def records(self) -> list[Record]:
        """Read the records from the files, in time order, and refuse any that contradict others."""
        entries = [entry for path in self.paths for entry in self._entries(path)]
        records = in_time_order(entry.record for entry in entries)
        places = {id(record): place for record, place in entries}
        _check_finishes(records, places)
        _check_outages(records, places)
        _check_running(records, places, self)
        return records

    def records_with(self, last_file: Sequence[Entry]) -> list[Record]:
        """List the records in time order, given those of the last file as it has become."""
        with muted("note", "warning"):
            others = [entry for path in self.paths[:-1] for entry in self._entries(path)]
        return in_time_order(entry.record for entry in (*others, *last_file))

    def latest(self) -> float:
        """Find the last time that the files tell of, without repeating their warnings."""
        with muted("note", "warning"):
            return latest_time(self.records())

    def history(self, records: Sequence[Record]) -> list[Event]:
        return history_of(self.whole, records, self.finished_jobs)

    def remaining(self, records: Sequence[Record], now: float | None) -> Problem:
        """Return the problem that is left after these records."""
        if not records and not self.finished_jobs and now is None:
            return self.whole
        finished = [job.name for job in self.finished_jobs if job.name not in self.whole.job_index]
        return remaining(self.whole, self.history(records), now, finished, self.follows)

    def announce(self, records: Sequence[Record]) -> None:
        """Tell the user how much progress was found, and which files or rows add nothing."""
        if missing := [str(path) for path in self.paths if not path.exists()]:
            note("%s: there is no such file yet, so it has no progress.", ", ".join(missing))
        if records:
            files = ", ".join(str(path) for path in self.paths if path.exists())
            running = starts_of_running_jobs(records)
            done = {record.job for record in records} - {None, *running}
            more = f", and {len(running)} started" if running else ""
            note("%s: %d of the jobs are done%s.", files, len(done), more)
        if earlier := sum((record.finished or 0) < 0 for record in records):
            note(
                f"{earlier} of its rows are from before the model's start, so they do not change "
                "the wear: that is each component's initial."
            )

    def machine_running(self, start: Record) -> str | None:
        """Name the machine that a started job is on, unless it takes none or nothing says which."""
        job = self.jobs.get(start.job or "")
        if job is not None and not job.takes_machine:
            return None
        number = machine_of(self.whole, start, job)
        return None if number is None else self.whole.shop.names[number]

    def _entries(self, path: Path) -> list[Entry]:
        with prefixed(f"{path}: "):
            return [] if is_blank(path) else read_entries(path, self.source, self.whole, self.jobs)


def latest_time(records: Sequence[Record]) -> float:
    """Find the last time that the records tell of, which is the start if they give none."""
    return max([0.0, *(each.time for each in records if each.time is not None)])


def starts_of_running_jobs(records: Sequence[Record]) -> dict[str, Record]:
    """Find the last start of each job that has not finished, among records in time order."""
    done = {record.job for record in records if not record.is_running}
    return {each.job: each for each in records if each.job is not None and each.job not in done}


def was_interrupted(start: Record, machine: str, records: Iterable[Record]) -> bool:
    """Tell whether a job's machine has been down at some time since the job started."""
    ends = [each.down_until for each in records if each.machine == machine]
    return any(is_before(start.started, end) for end in ends)


def is_before(time: float | None, other: float | None) -> bool:
    """Tell whether both times are known, and the first is the earlier."""
    return time is not None and other is not None and time < other


def _check_finishes(records: Sequence[Record], places: Mapping[int, str]) -> None:
    finishes: dict[str | None, Record] = {}
    for record in records:
        if not record.is_running:
            finishes.setdefault(record.job, record)
        elif (finish := finishes.get(record.job)) and is_before(finish.finished, record.started):
            raise InputError(
                f"{places[id(record)]}: {record.job!r} starts after it has finished "
                f"({places[id(finish)]}). Correct one of the two times."
            )


def _check_outages(records: Sequence[Record], places: Mapping[int, str]) -> None:
    """Refuse a machine that is back before it is reported as down, unless it was down earlier."""
    were_down = set()
    for outage in (record for record in records if record.down_until is not None):
        if outage.machine not in were_down and is_before(outage.down_until, outage.finished):
            raise InputError(
                f"{places[id(outage)]}: the machine is back before it is reported as down. Under "
                '"down until", give the time when it will work again.'
            )
        were_down.add(outage.machine)


def _check_running(records: Sequence[Record], places: Mapping[int, str], ledger: Ledger) -> None:
    """Refuse two jobs that run on one machine at once."""
    outages = [record for record in records if record.down_until is not None]
    busy: dict[str, Record] = {}
    for start in starts_of_running_jobs(records).values():
        machine = ledger.machine_running(start)
        if machine is None or was_interrupted(start, machine, outages):
            continue
        if (other := busy.setdefault(machine, start)) is not start:
            where = repr(machine) if ledger.whole.shop.has_several else "the machine"
            raise InputError(
                f"{places[id(start)]}: {start.job!r} is running on {where}, and so is "
                f"{other.job!r} ({places[id(other)]}). Fill in the finish of one, or remove its "
                "start."
            )
