"""`hybridopt advise`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybridopt.cli import options
from hybridopt.cli.terminal import say, say_json, say_table
from hybridopt.errors import InputError

if TYPE_CHECKING:
    from hybridopt.policy.advice import Advice
    from hybridopt.problem import Problem

_METHODS = {
    "adaptive": "Looks ahead over every later choice of maintenance and of job.",
    "fixed_order": "Looks ahead over every later choice of maintenance, along one job order.",
    "simulation": "± is the standard error of the simulation.",
    "no_wear": "Nothing wears, so only the order was planned.",
}


def advise(
    model: options.Model,
    done: Annotated[
        str,
        typer.Option(metavar="A,B", help="The jobs done, in the order run.", show_default=False),
    ] = "",
    wear: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=LEVEL", help="A component's wear just measured. Repeatable."),
    ] = None,
    now: Annotated[
        str | None, typer.Option(metavar="TIME", help="The time now: a number, or a calendar time.")
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option("--plan", metavar="PLAN", help="Keep its order, and improve on its limits."),
    ] = None,
    seed: options.Seed = None,
    time_limit: options.TimeLimit = None,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Say what to maintain now, and which job to run next."""
    from hybridopt.cli.inputs import job_names, open_model, search_progress
    from hybridopt.files.job_times import with_plain_times
    from hybridopt.files.plans import load_plan
    from hybridopt.policy.advise import advise as find_advice

    opened = open_model(model, overrides)
    problem = opened.problem
    (clock,) = with_plain_times(
        [{"name": "--now", "release": now}], problem.time_unit, problem.timeline
    )
    with search_progress(time_limit) as show:
        advice = find_advice(
            problem,
            job_names(done, opened),
            _readings(wear or []),
            now=clock["release"],
            plan=None if plan is None else load_plan(plan, problem),
            seed=seed,
            time_limit=time_limit,
            on_progress=show,
        )
    say_json(advice.to_dict()) if as_json else _show(advice, problem)


def _readings(settings: list[str]) -> dict[str, float]:
    readings = {}
    for setting in settings:
        name, _, level = (part.strip() for part in setting.rpartition("="))
        if name in readings:
            raise InputError(f"--wear: {name!r} is given twice. Give each component once.")
        try:
            readings[name] = float(level if name else "")
        except ValueError:
            raise InputError(f"--wear {setting!r}: write NAME=LEVEL, such as a=6.1.") from None
    return readings


def _show(advice: "Advice", problem: "Problem") -> None:
    from hybridopt.report import words

    if advice.replace:
        say(f"Replace now (failed): {', '.join(advice.replace)}")
    repairs = [name for name in advice.maintain if name not in advice.replace]
    say(f"Maintain now: {', '.join(repairs) or ('nothing else' if advice.replace else 'nothing')}")
    by_machine = ", ".join(f"{job} on {machine}" for machine, job in advice.next_jobs.items())
    say(f"Run next: {by_machine or advice.next_job}")
    value = words.with_error(advice.objective, advice.standard_error)
    say(f"{words.objective_name(problem).capitalize()} from now: {value}\n")
    rows = (
        (
            ", ".join(each.maintain) or "nothing",
            str(each.next_job),
            words.with_error(each.objective, each.standard_error),
            f"{each.objective - advice.objective:+,.2f}",
        )
        for each in advice.alternatives
    )
    say_table(("Maintain", "Then run", "Expected cost", "Extra"), rows, left=[0, 1])
    say()
    for note in (_METHODS[advice.method], *advice.notes):
        say(note)
