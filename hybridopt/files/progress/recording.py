"""A report from the shop floor, checked and entered."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from hybridopt.errors import InputError, suggest
from hybridopt.files.moments import wall_clock
from hybridopt.files.progress.appending import append_record, locked
from hybridopt.files.progress.ledger import Ledger
from hybridopt.files.tables.names import Spellings
from hybridopt.policy.taking_stock import check_components
from hybridopt.problem import SECONDS_PER_UNIT, Plan, Problem
from hybridopt.progress.history import machine_of
from hybridopt.progress.records import Record, doubt_about, in_time_order

_log = logging.getLogger(__name__)

_MOST_DAYS_SINCE_LAST = 31
"""If the clock is further on than this, the model is taken to be of another time."""


def enter(ledger: Ledger, record: Record, plan: Plan | None) -> tuple[Record | None, list[Record]]:
    """Returns the row that was added, unless it said nothing new; and all records."""
    problem, path = ledger.whole, ledger.paths[-1]
    record = _located(ledger, _checked(ledger, record), plan)
    with locked(path):
        records = ledger.records()
        if (row := _news(record, records)) is None:
            return None, records
        row = row if row.finished is not None else _by_the_clock(problem, row, records)
        append_record(path, ledger.source, problem, ledger.jobs, row)
    if plan is not None and row.job is not None:
        _warn_if_out_of_turn(row, records, plan, problem)
    return row, in_time_order([*records, row])


def _checked(ledger: Ledger, record: Record) -> Record:
    """With names as the model spells them. A slip of the hand must not enter the table."""
    problem = ledger.whole
    parts = {part.name: part for part in problem.components}
    mend = Spellings(parts).mended
    record = Record(
        job=record.job and Spellings(ledger.jobs).mended(record.job.strip()),
        finished=record.finished,
        machine=record.machine and Spellings(problem.shop.index).mended(record.machine),
        wear={mend(name): level for name, level in record.wear.items()},
        maintained=tuple(map(mend, record.maintained)),
        replaced=tuple(map(mend, record.replaced)),
    )
    if not record.job and not record.components:
        raise InputError("there is nothing to record. Give a job, a reading or --maintained.")
    if record.job and record.job not in ledger.jobs:
        raise InputError(f"there is no job {record.job!r}. {suggest(record.job, ledger.jobs)}")
    if record.machine and problem.machines and record.machine not in problem.shop.index:
        hint = suggest(record.machine, problem.shop.index)
        raise InputError(f"--machine: there is no machine {record.machine!r}. {hint}")
    check_components(problem, record.wear, "--wear")
    check_components(problem, record.maintained, "--maintained")
    check_components(problem, record.replaced, "--replaced")
    for name, level in record.wear.items():
        if doubt := doubt_about(parts[name], level):
            raise InputError(f"--wear: {doubt} If it has failed, give {name}=failed.")
    return record


def _located(ledger: Ledger, record: Record, plan: Plan | None) -> Record:
    problem, job = ledger.whole, ledger.jobs.get(record.job or "")
    if not problem.machines:
        return replace(record, machine=None)
    if (number := machine_of(problem, record, job)) is not None:
        return replace(record, machine=problem.shop.names[number])
    if job is None:
        return record
    if plan is None or (planned := plan.machines.get(job.name)) not in problem.shop.index:
        raise InputError(f"{job.name!r} can run on several machines. Say where it did: --machine.")
    return replace(record, machine=planned)


def _news(record: Record, records: Sequence[Record]) -> Record | None:
    """More about a job that is done becomes a row of its own, as if between jobs."""
    places = [at for at, each in enumerate(records) if record.job and each.job == record.job]
    if not places:
        return record
    since = [each for each in records[places[0] :] if each.machine in (record.machine, None)]
    job = record.job
    for earlier in [records[places[0]], *(each for each in since if each.job is None)]:
        record = record.beyond(earlier)
    if not record.components:
        return None
    if any(each.job not in (job, None) for each in since):
        raise InputError(
            f"{job!r} is recorded already, and other jobs have run since. Correct its row in the "
            "table; or, for what holds now, leave the job out."
        )
    return record


def _by_the_clock(problem: Problem, record: Record, records: Sequence[Record]) -> Record:
    if problem.timeline is None:
        return record
    last, now = max((each.finished or 0.0 for each in records), default=0.0), wall_clock(problem)
    days = (now - max(last, 0)) * problem.timeline.seconds_per_unit / SECONDS_PER_UNIT["days"]
    if 0 <= days <= _MOST_DAYS_SINCE_LAST:
        return replace(record, finished=now)
    _log.info("Today does not suit the model's dates, so the time is estimated. Give --finished.")
    return record


def _warn_if_out_of_turn(
    row: Record, records: Sequence[Record], plan: Plan, problem: Problem
) -> None:
    done = {record.job for record in records}
    left = (name for name in plan.sequence if name in problem.job_index and name not in done)
    here = (name for name in left if plan.machines.get(name, row.machine) == row.machine)
    if (expected := next(here, row.job)) != row.job:
        _log.warning("The plan had %r next, and not %r. It goes on from here.", expected, row.job)
