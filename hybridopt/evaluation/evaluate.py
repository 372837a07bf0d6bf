"""Evaluating a plan with the most exact evaluator that applies."""

from dataclasses import replace

from hybridopt.errors import InputError, suggest
from hybridopt.evaluation.deterministic import evaluate_without_wear
from hybridopt.evaluation.marginal import Marginal
from hybridopt.evaluation.monte_carlo import MonteCarlo
from hybridopt.evaluation.quadrature import Quadrature
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Plan, Problem
from hybridopt.model.remainder import remainder, with_stand_ins
from hybridopt.notices import warn

# These apply to quadrature's estimate of its own relative error.
_WARN_ABOVE = 1e-5
_SIMULATE_ABOVE = 1e-3

Evaluator = Quadrature | Marginal | MonteCarlo
"""Each has a `name`, an `obstacle` that says why it does not apply, and an `evaluate`."""


def evaluate(
    problem: Problem,
    plan: Plan,
    *,
    evaluator: str | None = None,
    runs: int | None = None,
    seed: int | None = None,
) -> Evaluation:
    """Find a plan's expected objective, and each job's expected times.

    Parameters
    ----------
    problem
        The jobs and the machines, or the name of their model file.
    plan
        The plan, or its result or file. Jobs that are done are left out. Limits that the
        problem's strategy rules out are replaced, with a warning.
    evaluator
        "quadrature", "marginal" or "simulation". By default, the most exact that applies.
    runs
        How many scenarios, if anything is simulated. By default 100,000, or fewer for many jobs.
    seed
        The seed of those scenarios. By default, the problem's.

    Returns
    -------
    Evaluation
        With a `standard_error` if the objective was simulated.

    Raises
    ------
    InputError
        If the plan does not fit the problem, or the evaluator cannot handle them.
    """
    settings = problem.algorithm if seed is None else problem.algorithm.replace(seed=seed)
    return evaluate_with(problem, plan, Quadrature(), MonteCarlo(runs, settings.seed), evaluator)


def evaluate_with(
    problem: Problem,
    plan: Plan,
    quadrature: Quadrature,
    simulation: MonteCarlo,
    name: str | None = None,
) -> Evaluation:
    """Do as `evaluate` does, with evaluators whose effort the caller has set."""
    problem = with_stand_ins(problem, plan)
    arrays = remainder(plan, problem).arrays(problem)
    evaluators: tuple[Evaluator, ...] = (quadrature, Marginal(), simulation)
    by_name = {evaluator.name: evaluator for evaluator in evaluators}
    if name is not None and name not in by_name:
        raise InputError(f"evaluator: {name!r} is not a choice. {suggest(name, by_name)}")
    if not problem.components and name != simulation.name:
        return evaluate_without_wear(problem, arrays)

    if name is None:
        chosen: Evaluator = simulation if quadrature.obstacle(problem, arrays) else quadrature
    else:
        chosen = by_name[name]
        if obstacle := chosen.obstacle(problem, arrays):
            raise InputError(f"evaluator: {name} does not apply here: {obstacle}. Use simulation.")
    evaluation = chosen.evaluate(problem, arrays)

    error = evaluation.error_estimate or 0
    if error > _SIMULATE_ABOVE and name is None:
        return simulation.evaluate(problem, arrays)
    if error > _WARN_ABOVE:
        warn("Quadrature stopped refining at an estimated relative error of %.0e.", error)
    has_due_dates = any(job.due is not None for job in problem.jobs)
    if evaluation.runs or not (has_due_dates or problem.has_prices):
        return evaluation
    return _with_simulated_figures(evaluation, simulation.evaluate(problem, arrays))


def _with_simulated_figures(exact: Evaluation, simulated: Evaluation) -> Evaluation:
    """Add the due-date figures and the money, which only simulation gives."""
    keys = ("tardiness", "on_time_probability", "completion_p90")
    jobs = []
    for job, sampled in zip(exact.jobs, simulated.jobs, strict=True):
        if sampled.due is not None:
            figures = {key: getattr(sampled, key) for key in keys}
            errors = {key: sampled.standard_errors[key] for key in keys}
            job = replace(job, due=sampled.due, standard_errors=errors, **figures)
        jobs.append(job)
    return replace(exact, jobs=tuple(jobs), runs=simulated.runs, costs=simulated.costs)
