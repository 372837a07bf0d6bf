"""`hybridopt advise`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from hybridopt.cli import options
from hybridopt.cli.terminal import say_json


def advise(
    model: options.Model,
    done: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="The jobs done, in the order run. Repeatable."),
    ] = None,
    wear: options.Wear = None,
    now: options.Now = None,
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
    from hybridopt.advice.advise import advise as find_advice
    from hybridopt.cli.advice import AdviceDisplay
    from hybridopt.cli.inputs import followed_plan, job_names, open_model, readings, search_progress

    opened = open_model(model, overrides, now)
    # Jobs that are done ran before now, so the time moves on only after them.
    problem = (replace(opened, now=None) if done else opened).problem
    with search_progress(time_limit) as show:
        advice = find_advice(
            problem,
            [name for text in done or () for name in job_names(text, problem)],
            readings(wear or []),
            now=opened.now,
            plan=followed_plan(plan, opened, problem),
            seed=seed,
            time_limit=time_limit,
            on_progress=show,
        )
    if as_json:
        say_json(advice.to_dict())
    else:
        AdviceDisplay(advice, problem).show()
