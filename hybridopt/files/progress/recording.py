"""Checking a new record against the model and the progress so far, and then entering it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from hybridopt.advice.decision_point import check_components
from hybridopt.errors import InputError, listed, suggest
from hybridopt.files.moments import clock_if_current
from hybridopt.files.progress.appending import append_record, is_same_time, locked
from hybridopt.files.progress.ledger import (
    Ledger,
    is_before,
    latest_time,
    starts_of_running_jobs,
    was_interrupted,
)
from hybridopt.files.tables.names import Spellings
from hybridopt.model import Plan, Problem
from hybridopt.model.progress.history import machine_of
from hybridopt.model.progress.records import Record, doubt_about
from hybridopt.notices import note, warn


class Receipt(NamedTuple):
    """The outcome of entering a record."""

    row: Record | None
    """The row that was added, or None if the table had it already."""
    machine: str | None
    """The machine that the record is about."""
    records: list[Record]
    """All the records, the new one included, in time order."""


def enter(ledger: Ledger, record: Record, plan: Plan | None) -> Receipt:
    """Check a record, and add it to the last progress file unless the progress has it already."""
    problem, path = ledger.whole, ledger.paths[-1]
    record = _with_known_names(ledger, record)
    _check_is_whole(record)
    with locked(path):
        records = ledger.records()
        record = _located(ledger, record, records, plan)
        if (row := _news(ledger, record, records)) is None:
            return Receipt(None, record.machine, records)
        row = _timed(problem, row, records)
        _check_times(ledger, row, records)
        entries = append_record(path, ledger.source, problem, ledger.jobs, row)
    _warn_if_down_again(row, records)
    if plan is not None:
        _warn_if_not_next(row, records, plan, problem)
    return Receipt(row, row.machine, ledger.records_with(entries))


def _with_known_names(ledger: Ledger, record: Record) -> Record:
    """Spell the names as the model does, and refuse any name or reading that looks mistyped."""
    problem = ledger.whole
    components = {component.name: component for component in problem.components}
    mend = Spellings(components).mended
    record = replace(
        record,
        job=_job_named(record.job.strip(), ledger.jobs) if record.job else None,
        wear={mend(name): level for name, level in record.wear.items()},
        maintained=tuple(map(mend, record.maintained)),
        replaced=tuple(map(mend, record.replaced)),
    )
    check_components(problem, record.wear, "`wear`")
    check_components(problem, record.maintained, "`maintained`")
    check_components(problem, record.replaced, "`replaced`")
    for name, level in record.wear.items():
        if doubt := doubt_about(components[name], level):
            raise InputError(f"`wear`: {doubt} If it has failed, give {name}=failed.")
    return record


def _job_named(typed: str, jobs: Collection[str]) -> str:
    if (name := Spellings(jobs).mended(typed)) in jobs:
        return name
    if operations := [job for job in jobs if job.casefold().startswith(f"{typed.casefold()}/")]:
        remedy = f"Say which of its operations you mean: {listed(operations)}."
        raise InputError(f"{typed!r} is an order. {remedy}")
    order = typed.rpartition("/")[0].casefold()
    if own := [job for job in jobs if order and job.casefold().startswith(f"{order}/")]:
        raise InputError(f"there is no job {typed!r}. That order has {listed(own)}.")
    raise InputError(f"there is no job {typed!r}. {suggest(typed, jobs)}")


def _machine_named(typed: str, keyword: str, problem: Problem) -> str:
    shop = problem.shop
    name = Spellings([*shop.index, *shop.groups]).mended(typed.strip())
    if not (machines := shop.work_centres.machines_named(name)):
        raise InputError(f"{keyword}: there is no machine {typed!r}. {suggest(typed, shop.index)}")
    if len(machines) > 1:
        raise InputError(f"{keyword}: {name!r} is a group. Name one machine: {listed(machines)}.")
    return machines[0]


def _check_is_whole(record: Record) -> None:
    """Refuse a record that lacks a field, or has fields that do not go together."""
    if record.job is None and (record.started, record.remaining) != (None, None):
        raise InputError("`started` and `remaining` are about a job. Name it.")
    if record.job is None and record.down_until is None and not record.components:
        remedy = "Give a job, a reading, `maintained` or `down`."
        raise InputError(f"there is nothing to record. {remedy}")
    if record.job is not None and record.down_until is not None:
        raise InputError("`down` is about a machine. Record it and the job one after the other.")
    if record.remaining is not None and record.finished is not None:
        raise InputError("`remaining` is for a job that has not finished. Leave one of them out.")
    if (record.remaining or 0) < 0:
        raise InputError("`remaining`: it is below 0. Give the time that the job still needs.")


def _located(
    ledger: Ledger, record: Record, records: Sequence[Record], plan: Plan | None
) -> Record:
    """Give the record its machine: as named, as recorded before, the only one, or as planned."""
    problem = ledger.whole
    job = ledger.jobs.get(record.job or "")
    if job is not None and not job.takes_machine:
        return replace(record, machine=None)
    if record.machine is not None and record.down_until is not None:
        return replace(record, machine=_machine_named(record.machine, "`down`", problem))
    if not problem.machines:
        return replace(record, machine=None)
    if record.machine:
        return replace(record, machine=_machine_named(record.machine, "`machine`", problem))
    earlier = [each.machine for each in records if job and each.job == job.name and each.machine]
    planned = plan.machines.get(job.name) if plan and job else None
    if earlier:
        if planned not in (None, earlier[-1]) and _may_have_moved(record, earlier[-1], records):
            raise InputError(
                f"{record.job!r} was interrupted on {earlier[-1]!r}, and the plan moves it to "
                f"{planned!r}. Say where it went on, with `machine`."
            )
        return replace(record, machine=earlier[-1])
    centres = problem.shop.work_centres
    if job is not None and planned in centres.stand_ins(job):  # It may have been pinned there.
        job = centres.confined(job, {*centres.durations(job), planned})
    if (number := machine_of(problem, record, job)) is not None:
        return replace(record, machine=problem.shop.names[number])
    if job is None:
        return record
    if planned not in problem.shop.index:
        able = listed(centres.durations(job))
        raise InputError(f"{job.name!r} can run on {able}. Say on which, with `machine`.")
    return replace(record, machine=planned)


def _may_have_moved(record: Record, was_on: str, records: Sequence[Record]) -> bool:
    start = starts_of_running_jobs(records).get(record.job or "")
    is_estimate = record.started is None and record.remaining is not None
    return start is not None and not is_estimate and was_interrupted(start, was_on, records)


def _news(ledger: Ledger, record: Record, records: Sequence[Record]) -> Record | None:
    """Make the row that says what the table does not have yet, if there is anything."""
    if record.job is None:
        return None if _is_repeated(record, records, ledger.whole) else record
    for at, each in enumerate(records):
        if each.job == record.job and not each.is_running:
            return _news_of_finished_job(ledger.whole, record, records[at:])
    if record.finished is None and (record.started, record.remaining) != (None, None):
        return _news_of_running_job(ledger, record, records)
    return record


def _is_repeated(record: Record, records: Sequence[Record], problem: Problem) -> bool:
    """Tell whether a row between jobs is there already: at its time, or last on its machine."""
    is_only_machine = not problem.shop.has_several
    here = [each for each in records if is_only_machine or each.machine in (record.machine, None)]
    if record.down_until is not None:
        outages = [each for each in here if each.down_until is not None]
        if not outages or not is_same_time(outages[-1].down_until, record.down_until, problem):
            return False
        jobs = (each for each in here if each.job and each.machine)
        if any(is_before(outages[-1].time, each.time) for each in jobs):
            return False  # It has worked since, so this is another breakdown.
    if record.finished is None:
        alike = here[-2:] if record.down_until is not None else here[-1:]
    else:
        alike = [each for each in here if is_same_time(each.finished, record.finished, problem)]
    for each in alike:
        record = record.beyond(each)
    return not record.components


def _news_of_finished_job(
    problem: Problem, record: Record, from_finish: Sequence[Record]
) -> Record | None:
    """Put whatever is new about a finished job in a row of its own, as if between jobs."""
    finish, job = from_finish[0], record.job
    if record.remaining is not None or is_before(finish.finished, record.started):
        raise InputError(f"{job!r} is recorded as finished. If it is not, correct its row.")
    since = [each for each in from_finish if each.machine in (record.machine, None)]
    for earlier in [finish, *(each for each in since if each.job is None)]:
        record = record.beyond(earlier)
    if not record.components:
        _warn_if_time_differs(problem, finish, "finished", record.finished)
        return None
    if any(each.job not in (job, None) for each in since):
        raise InputError(
            f"{job!r} is recorded already, and other jobs have run since. Correct its row in the "
            "table; or, for what holds now, leave the job out."
        )
    is_early = is_before(record.finished, finish.finished)
    return replace(record, finished=finish.finished) if is_early else record


def _news_of_running_job(
    ledger: Ledger, record: Record, records: Sequence[Record]
) -> Record | None:
    """Make a further row for a running job, if it has moved, resumed or got a new estimate."""
    problem = ledger.whole
    start = starts_of_running_jobs(records).get(record.job or "")
    if start is None:
        if record.started is None:
            raise InputError(f"{record.job!r} is not recorded as started. Give `started` too.")
        return record
    machine, was_on = ledger.machine_running(record), ledger.machine_running(start)
    if was_on is not None and is_before(start.started, record.started):
        if machine != was_on or was_interrupted(start, was_on, records):
            return record
    elif was_on not in (machine, None):
        raise InputError(
            f"{record.job!r} is recorded as started on {was_on!r}. If it has moved, give the "
            "time of that as `started`; if not, correct its row."
        )
    _warn_if_time_differs(problem, start, "started", record.started)
    has_estimate = record.remaining is not None
    has_estimate = has_estimate and not is_same_time(record.remaining, start.remaining, problem)
    if (record if has_estimate else record.beyond(start)).components:
        raise InputError(
            f"{record.job!r} is running already. Record readings and maintenance without the job."
        )
    if not has_estimate:
        return None
    return Record(record.job, None, machine, started=start.started, remaining=record.remaining)


def _warn_if_time_differs(problem: Problem, row: Record, event: str, given: float | None) -> None:
    if given is not None and not is_same_time(given, row.time, problem):
        remedy = "To change it, correct its row."
        warn(f"{row.job!r} is recorded as {event} already, and that time stays. {remedy}")


def _timed(problem: Problem, record: Record, records: Sequence[Record]) -> Record:
    """Give a record without a finish the time on the clock, if that suits the model's dates."""
    if record.time is not None:
        return record
    last = latest_time(records)
    if (now := clock_if_current(problem, last)) is not None:
        return replace(record, finished=now)
    if problem.timeline is not None:
        note("Today does not suit the model's dates, so the time is estimated. Give `now`.")
    # An outage must sort behind the earlier ones of its machine, which it replaces.
    is_outage = record.down_until is not None
    return replace(record, finished=last) if is_outage and last else record


def _check_times(ledger: Ledger, row: Record, records: Sequence[Record]) -> None:
    """Refuse a row that would leave the table contradicting itself."""
    problem = ledger.whole
    running = starts_of_running_jobs(records)
    starts = [row.started, running[row.job].started if row.job in running else None]
    if any(is_before(row.finished, start) for start in starts):
        raise InputError(f"{row.job!r} would finish before it started. Check the two times.")
    was_down = any(each.down_until is not None and each.machine == row.machine for each in records)
    if is_before(row.down_until, row.finished) and not was_down:
        raise InputError("`until`: this has passed. Give the time when the machine is back.")
    if not row.is_running or (machine := ledger.machine_running(row)) is None:
        return
    for job, start in running.items():
        is_there = job != row.job and ledger.machine_running(start) == machine
        if is_there and not was_interrupted(start, machine, records):
            where = f" on {machine!r}" if problem.shop.has_several else ""
            raise InputError(f"{job!r} is still running{where}. Record its finish first.")


def _warn_if_down_again(row: Record, records: Sequence[Record]) -> None:
    """Warn that a repair which has overrun is read as a second breakdown."""
    here = [each for each in records if each.machine == row.machine]
    is_outage = is_before(row.finished, row.down_until)
    if is_outage and here and is_before(here[-1].down_until, row.finished):
        warn(
            f"{row.machine!r} was due back before this, so it is taken to have worked, and broken "
            "down again. If it has been down all along, correct `down until` in its earlier row."
        )


def _warn_if_not_next(row: Record, records: Sequence[Record], plan: Plan, problem: Problem) -> None:
    begun = {record.job for record in records}
    left = {job.name for job in problem.jobs if job.takes_machine} - begun
    if row.job not in left:
        return
    here = (name for name in plan.sequence if plan.machines.get(name, row.machine) == row.machine)
    if (expected := next((name for name in here if name in left), row.job)) != row.job:
        warn("The plan had %r next, and not %r. It goes on from here.", expected, row.job)
