"""`hybridopt solve`."""

from pathlib import Path
from typing import Annotated

import typer

from hybridopt.cli import options


def solve(
    model: options.Model,
    algorithm: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="hybrid, ga, anneal, exact, mip, rule or module:function."
        ),
    ] = None,
    seed: options.Seed = None,
    time_limit: options.TimeLimit = None,
    workers: options.Workers = None,
    ignore_wear: options.IgnoreWear = False,
    start: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="A plan to start from, and never do worse than."),
    ] = None,
    out: options.Out = None,
    report: options.Report = None,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Find a job order, each job's machine, and the wear at which to maintain."""
    from hybridopt.algorithms.registry import importing_from
    from hybridopt.algorithms.solve import solve as find_plan
    from hybridopt.cli.delivery import Delivery
    from hybridopt.cli.inputs import open_model, search_progress
    from hybridopt.errors import prefixed
    from hybridopt.files.plans import load_plan

    opened, delivery = open_model(model, overrides), Delivery(as_json, out, report)
    delivery.check(opened)
    problem = opened.problem
    first_plan = None if start is None else load_plan(start, problem)
    with (
        search_progress(time_limit or problem.algorithm.time_limit) as show,
        prefixed(f"{model}: "),
        importing_from(model.parent),
    ):
        result = find_plan(
            problem,
            algorithm,
            seed=seed,
            time_limit=time_limit,
            workers=workers,
            start=first_plan,
            ignore_wear=ignore_wear,
            on_progress=show,
        )
    delivery.deliver(result)
