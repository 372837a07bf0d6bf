"""`hybridopt record`."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hybridopt.cli import options
from hybridopt.cli.terminal import say, say_json, say_wrapped, tell
from hybridopt.errors import InputError, notices_from

if TYPE_CHECKING:
    from hybridopt.problem import Problem
    from hybridopt.progress.records import Record


def _names(meaning: str) -> Any:
    return typer.Option(metavar="NAME", help=f"{meaning} Repeatable.")


def record(
    model: options.Model,
    job: Annotated[
        str | None, typer.Argument(metavar="[JOB]", help="The job just finished, if any.")
    ] = None,
    wear: options.Wear = None,
    maintained: Annotated[list[str] | None, _names("A component maintained since.")] = None,
    replaced: Annotated[list[str] | None, _names("A component replaced by a new one.")] = None,
    finished: Annotated[
        str | None,
        typer.Option("--finished", "--now", metavar="TIME", help="When. By default, by the clock."),
    ] = None,
    machine: Annotated[str | None, typer.Option(metavar="NAME", help="Where it ran.")] = None,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="The plan that is being followed.")
    ] = None,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Add a finished job to the progress table, and say what to do next."""
    from hybridopt.cli.advice import say_what_to_do, say_why
    from hybridopt.cli.inputs import followed_plan, open_model, readings
    from hybridopt.files.moments import read_moment
    from hybridopt.files.progress.recording import enter
    from hybridopt.policy.quick import quick_advice
    from hybridopt.progress.records import Record
    from hybridopt.progress.remaining import AllDoneError

    with notices_from(logging.WARNING):  # How the tables are read was said when the plan was made.
        opened = open_model(model, overrides)
    ledger = opened.ledger
    if not ledger.paths:
        raise InputError(f'{model}: it names no table. At its top, add progress = "progress.csv".')
    time = None if finished is None else read_moment(finished, "--finished", ledger.whole)
    given = Record(job, time, machine, readings(wear or []), maintained or (), replaced or ())
    followed = followed_plan(plan, opened, ledger.whole)
    row, records = enter(ledger, given, followed)
    tell(_receipt(row, ledger.whole, ledger.paths[-1]))
    try:
        problem = ledger.remaining(records, None)
    except AllDoneError:
        done = {"format": 1, "maintain": [], "replace": [], "next_job": None, "sequence": []}
        say_json(done) if as_json else say("Every job is done.")
        return
    try:
        advice = quick_advice(problem, followed)
    except InputError as error:
        tell(f"Warning: the plan does not fit, and is not followed: {error}")
        advice = quick_advice(problem, None)
    if as_json:
        say_json(advice.to_dict())
        return
    say_what_to_do(advice)
    if advice.maintain:
        say_wrapped("Once that is done, record it with --maintained.")
    say_why(advice, problem)


def _receipt(row: "Record | None", problem: "Problem", path: Path) -> str:
    from hybridopt.report.words import moment

    if row is None:
        return f"{path} has that already, so nothing was added."
    work = "maintenance" if row.has_maintenance else "reading"
    what = repr(row.job) if row.job else f"the {work} of {', '.join(row.components)}"
    where = f" on {row.machine}" if row.machine and problem.shop.has_several else ""
    when = "" if row.finished is None else f" at {moment(problem, row.finished)}"
    return f"Recorded {what}{where}{when} in {path}."
