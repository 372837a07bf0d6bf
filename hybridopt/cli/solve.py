"""`hybridopt solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybridopt.cli import options
from hybridopt.errors import InputError, prefixed

if TYPE_CHECKING:
    from hybridopt.model import Algorithm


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
    workers: Annotated[
        int | None,
        options.flag("N", "How many processes to use. Under a time limit, one per core, up to 8."),
    ] = None,
    ignore_wear: options.IgnoreWear = False,
    start: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="The last plan. Jobs may have come and gone."),
    ] = None,
    keep: Annotated[
        int | None, typer.Option(metavar="N", help="Hold its next N jobs on each machine.")
    ] = None,
    first: Annotated[
        list[str] | None, typer.Option(metavar="JOB", help="Run this job first. Repeatable.")
    ] = None,
    pin: Annotated[
        list[str] | None, typer.Option(metavar="JOB=MACHINE", help="Run it there. Repeatable.")
    ] = None,
    now: options.Now = None,
    out: options.Out = None,
    report: options.Report = None,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Find a job order, each job's machine, and the wear at which to maintain."""
    from hybridopt.algorithms.registry import importing_from
    from hybridopt.algorithms.replanning.pins import with_pins
    from hybridopt.algorithms.solve import solve as find_plan
    from hybridopt.cli.delivery import Delivery
    from hybridopt.cli.inputs import open_model, search_progress
    from hybridopt.files.plans.saving import read_plan

    opened, delivery = open_model(model, overrides, now), Delivery(as_json, out, report)
    delivery.check(opened)
    problem = opened.problem
    if first or pin:
        problem = with_pins(problem, first or (), _machines_by_job(pin or []))
    start = start or (opened.plan if keep is not None else None)
    if start is None and keep is not None:
        raise InputError("--keep needs the plan whose jobs are to be kept. Give --start PLAN.")
    first_plan = None if start is None else read_plan(start, problem)
    seconds = time_limit or problem.algorithm.time_limit
    if workers is None:
        workers = _workers_without_flag(problem.algorithm, algorithm, seconds)
    with (
        search_progress(seconds) as show,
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
            keep=keep,
            ignore_wear=ignore_wear,
            on_progress=show,
        )
    delivery.deliver(result)


def _workers_without_flag(settings: "Algorithm", name: str | None, seconds: float | None) -> int:
    """Take the model's number or, if it gives none, the cores that a built-in search can use."""
    from hybridopt.algorithms.registry import BUILT_IN
    from hybridopt.processes import default_workers

    if "workers" in settings.model_fields_set or (name or settings.name) not in BUILT_IN:
        return settings.workers
    return default_workers(seconds)


def _machines_by_job(pins: list[str]) -> dict[str, str]:
    pairs = [[part.strip() for part in each.rsplit("=", 1)] for each in pins]
    if wrong := [text for text, pair in zip(pins, pairs, strict=True) if len(pair) < 2]:
        raise InputError(f"--pin {wrong[0]!r}: write JOB=MACHINE. For first place, use --first.")
    return {pair[0]: pair[1] for pair in pairs}
