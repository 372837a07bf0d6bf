"""From what a planner reports to the problem that is left."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from pydantic import Field

from hybridopt.errors import InputError, listed, suggest
from hybridopt.model import Plan, Problem
from hybridopt.model.base import Frozen, Name, NonNegative
from hybridopt.model.progress.history import history_of, machine_of
from hybridopt.model.progress.records import FAILED, Record
from hybridopt.model.progress.remaining import remaining
from hybridopt.model.timeline import time_of


class _Report(Frozen):
    done: Sequence[Name] = ()
    wear: Mapping[Name, NonNegative] = Field(default_factory=dict)
    now: NonNegative | None = None


def take_stock(
    problem: Problem,
    done: Sequence[str],
    wear: Mapping[str, float],
    now: float | datetime | None,
    plan: Plan | None = None,
) -> Problem:
    """The plan, if any, says where the jobs that are done have run."""
    if isinstance(now, datetime):
        now = max(time_of("now", now, problem.timeline), 0.0)
    failure = {part.name: part.failure for part in problem.components}
    wear = {
        name: failure.get(name, 0) if level == FAILED else level for name, level in wear.items()
    }
    report = _Report(done=[done] if isinstance(done, str) else done, wear=wear, now=now)
    if report == _Report():
        return problem
    check_components(problem, report.wear, "wear")
    records = _records(problem, report.done, plan)
    history = history_of(problem, [*records, Record(wear=report.wear)])
    _check_readings(problem, report.wear, {event.machine for event in history[:-1]})
    return remaining(problem, history, report.now)


def _records(problem: Problem, done: Sequence[str], plan: Plan | None) -> list[Record]:
    records: dict[str, Record] = {}
    for name in done:
        if name in problem.past.done:
            continue
        if name not in problem.job_index:
            raise InputError(f"done: there is no job {name!r}. {suggest(name, problem.job_index)}")
        if name in records:
            raise InputError(f"done: {name!r} is listed twice. List each job once.")
        planned = None if plan is None else plan.machines.get(name)
        if name in problem.past.running:
            planned = problem.past.running[name].machine
        records[name] = Record(name, machine=planned if planned in problem.shop.index else None)
        job = problem.jobs[problem.job_index[name]]
        if job.takes_machine and machine_of(problem, records[name], job) is None:
            raise InputError(
                f"done: {name!r} can run on several machines. Give the plan that says where it "
                "did, with --plan."
            )
    return list(records.values())


def check_components(problem: Problem, names: Iterable[str], place: str) -> None:
    known = [part.name for part in problem.components]
    for name in names:
        if name not in known:
            raise InputError(f"{place}: there is no component {name!r}. {suggest(name, known)}")


def _check_readings(problem: Problem, wear: Mapping[str, float], used: Iterable[int]) -> None:
    """A list of jobs does not say what was maintained, so it cannot carry a reading forward."""
    stale = (part.name for machine in used for part in problem.parts_on(machine))
    if unread := [name for name in stale if name not in wear]:
        raise InputError(
            f"wear: jobs have run, so a reading is needed for {listed(unread)}. "
            f"Give it as --wear {unread[0]}=LEVEL, or keep a progress table."
        )
