"""`hybridopt evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from hybridopt.cli import options
from hybridopt.cli.terminal import tell
from hybridopt.errors import InputError, prefixed


def evaluate(
    model: options.Model,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="A plan: .json, .csv or .xlsx.")
    ] = None,
    sequence: Annotated[
        str | None, typer.Option(metavar="A,B,C", help="Job names in order, instead of a plan.")
    ] = None,
    opportunistic: Annotated[
        float | None, typer.Option(metavar="WEAR", help="D_O for all components; default D_P.")
    ] = None,
    preventive: Annotated[
        float | None, typer.Option(metavar="WEAR", help="D_P for all components.")
    ] = None,
    evaluator: Annotated[
        str | None, typer.Option(metavar="NAME", help="quadrature, marginal or simulation.")
    ] = None,
    runs: Annotated[int | None, typer.Option(metavar="N", help="Scenarios to simulate.")] = None,
    seed: options.Seed = None,
    now: options.Now = None,
    ignore_wear: options.IgnoreWear = False,
    out: options.Out = None,
    report: options.Report = None,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
) -> None:
    """Work out what a given plan is expected to cost."""
    from hybridopt.cli.delivery import Delivery
    from hybridopt.cli.inputs import job_names, open_model
    from hybridopt.cli.progress import progress
    from hybridopt.evaluation.cautions import cautions
    from hybridopt.evaluation.evaluate import evaluate as value_plan
    from hybridopt.files.plans.saving import load_plan
    from hybridopt.model import Plan, Thresholds

    if opportunistic is not None and preventive is None:
        raise InputError("--opportunistic needs --preventive too.")
    opened, delivery = open_model(model, overrides, now), Delivery(as_json, out, report)
    plan = plan or (opened.plan if sequence is None else None)
    if (plan is None) == (sequence is None):
        raise InputError("give either --plan FILE or --sequence A,B,C, and not both.")
    delivery.check(opened)
    problem = opened.problem.without_wear() if ignore_wear else opened.problem
    given = load_plan(plan, problem) if plan else Plan(sequence=job_names(sequence or "", problem))
    if preventive is not None:
        with prefixed("thresholds: "):
            levels = Thresholds(
                opportunistic=preventive if opportunistic is None else opportunistic,
                preventive=preventive,
            )
        if given.limits:
            tell("The plan's limits are dropped, since --preventive overrides them.")
        thresholds = {component.name: levels for component in problem.components}
        given = given.replace(thresholds=thresholds, limits={})
    with progress("Evaluating"), prefixed(f"{plan or model}: "):
        evaluation = value_plan(problem, given, evaluator=evaluator, runs=runs, seed=seed)
    for caution in cautions(evaluation):
        tell(f"Warning: {caution}")
    delivery.deliver(evaluation)
