"""Rows that contradict each other, whichever files they are in."""

from collections.abc import Iterable, Mapping, Sequence

from hybridopt.errors import InputError
from hybridopt.files.progress.reading import Entry
from hybridopt.model import Job, Problem
from hybridopt.model.progress.history import machine_of
from hybridopt.model.progress.records import Record


def starts_of_running_jobs(records: Sequence[Record]) -> dict[str, Record]:
    """Find the last start of each job that has not finished, among records in time order."""
    done = {record.job for record in records if not record.is_running}
    return {each.job: each for each in records if each.job is not None and each.job not in done}


def was_interrupted(start: Record, machine: str, records: Iterable[Record]) -> bool:
    """Tell whether a job's machine has been down at some time since the job started."""
    ends = [each.down_until for each in records if each.machine == machine]
    return any(is_before(start.started, end) for end in ends)


def machine_running(start: Record, problem: Problem, jobs: Mapping[str, Job]) -> str | None:
    """Name the machine that a started job is on, unless it takes none or nothing says which."""
    job = jobs.get(start.job or "")
    if job is not None and not job.takes_machine:
        return None
    number = machine_of(problem, start, job)
    return None if number is None else problem.shop.names[number]


def check_entries(
    entries: Sequence[Entry], records: Sequence[Record], problem: Problem, jobs: Mapping[str, Job]
) -> None:
    """Raise `InputError` for a contradiction. `records` are those of the entries, in time order."""
    places = {id(record): place for record, place in entries}
    _check_finishes(records, places)
    _check_outages(records, places)
    outages = [record for record in records if record.down_until is not None]
    busy: dict[str, Record] = {}
    for start in starts_of_running_jobs(records).values():
        machine = machine_running(start, problem, jobs)
        if machine is None or was_interrupted(start, machine, outages):
            continue
        if (other := busy.setdefault(machine, start)) is not start:
            where = repr(machine) if problem.shop.has_several else "the machine"
            raise InputError(
                f"{places[id(start)]}: {start.job!r} is running on {where}, and so is "
                f"{other.job!r} ({places[id(other)]}). Fill in the finish of one, or remove its "
                "start."
            )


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
    """Only a machine that was down can be reported as back since some earlier time."""
    were_down = set()
    for outage in (record for record in records if record.down_until is not None):
        if outage.machine not in were_down and is_before(outage.down_until, outage.finished):
            raise InputError(
                f"{places[id(outage)]}: the machine is back before it is reported as down. Under "
                '"down until", give the time when it will work again.'
            )
        were_down.add(outage.machine)


def is_before(time: float | None, other: float | None) -> bool:
    """Tell whether both times are known, and the first is the earlier."""
    return time is not None and other is not None and time < other
