"""`hybridopt record`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hybridopt.cli import options
from hybridopt.cli.options import flag
from hybridopt.cli.terminal import say, say_json, tell
from hybridopt.errors import InputError
from hybridopt.notices import muted

if TYPE_CHECKING:
    from hybridopt.model import Plan, Problem
    from hybridopt.model.progress.records import Record


_MOST_OTHER_MACHINES = 8
"""With more, the answer for the machine just recorded would scroll off the screen."""


def _names(meaning: str) -> Any:
    return flag("NAME", f"{meaning} Repeatable.")


def record(
    model: options.Model,
    job: Annotated[
        str | None, typer.Argument(metavar="[JOB]", help="The job that has started or finished.")
    ] = None,
    started: Annotated[str | None, flag("TIME", "When the job started, or now.")] = None,
    finished: Annotated[str | None, flag("TIME", "When it finished. By default, now.")] = None,
    remaining: Annotated[str | None, flag("LENGTH", "The time that a running job needs.")] = None,
    machine: Annotated[str | None, flag("NAME", "Where the job runs or ran.")] = None,
    wear: options.Wear = None,
    maintained: Annotated[list[str] | None, _names("A component maintained since.")] = None,
    replaced: Annotated[list[str] | None, _names("A component replaced by a new one.")] = None,
    down: Annotated[str | None, flag("MACHINE", "A machine that has broken down.")] = None,
    until: Annotated[str | None, flag("TIME", "When that machine will work again.")] = None,
    now: Annotated[str | None, flag("TIME", "The time now. By default, by the clock.")] = None,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="The plan that is being followed.")
    ] = None,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Record a start, a finish or a breakdown, and say what to do next."""
    from hybridopt.cli.inputs import followed_plan, open_model, readings
    from hybridopt.files.progress.recording import enter
    from hybridopt.files.progress.reports import Report
    from hybridopt.model.progress.remaining import AllDoneError

    with muted("note"):  # How the tables are read was said when the plan was made.
        opened = open_model(model, overrides)
    ledger = opened.ledger
    if not ledger.paths:
        raise InputError(f'{model}: it names no table. At its top, add progress = "progress.csv".')
    given, time_now = Report(
        job=job,
        started=started,
        finished=finished,
        remaining=remaining,
        machine=machine,
        wear=readings(wear or []),
        maintained=maintained or (),
        replaced=replaced or (),
        down=down,
        until=until,
        now=now,
    ).read(ledger)
    followed = followed_plan(plan, opened, ledger.whole)
    receipt = enter(ledger, given, followed)
    tell(_confirmation(receipt.row, ledger.whole, ledger.paths[-1]))
    try:
        problem = ledger.remaining(receipt.records, time_now)
    except AllDoneError:
        done = {"format": 1, "maintain": [], "replace": [], "next_job": None, "sequence": []}
        say_json(done) if as_json else say("Every job is done.")
        return
    _advise(problem, followed, receipt.machine, as_json)


def _advise(problem: "Problem", plan: "Plan | None", machine: str | None, as_json: bool) -> None:
    from hybridopt.advice.quick import quick_advice
    from hybridopt.cli.advice import AdviceDisplay

    try:
        advice = quick_advice(problem, plan, machine)
    except InputError as error:
        tell(f"Warning: the plan does not fit, and is not followed: {error}")
        advice = quick_advice(problem, None, machine)
    if as_json:
        say_json(advice.to_dict())
    else:
        reminder = "Once that is done, record it with --maintained."
        AdviceDisplay(advice, problem).show(_MOST_OTHER_MACHINES, reminder)


def _confirmation(row: "Record | None", problem: "Problem", path: Path) -> str:
    from hybridopt.report.words import length, moment

    if row is None:
        return f"{path} has that already, so nothing was added."
    if row.down_until is not None:
        return f"Recorded {row.machine} as down until {moment(problem, row.down_until)} in {path}."
    work = "maintenance" if row.has_maintenance else "reading"
    what = repr(row.job) if row.job else f"the {work} of {', '.join(row.components)}"
    what += " as started" if row.is_running else ""
    where = f" on {row.machine}" if row.machine and problem.shop.has_several else ""
    when = "" if row.time is None else f" at {moment(problem, row.time)}"
    left = "" if row.remaining is None else f", with {length(problem, row.remaining)} left,"
    return f"Recorded {what}{where}{when}{left} in {path}."
