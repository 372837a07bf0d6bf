"""The evaluators' protocol, and the choice between them."""

from dataclasses import replace
from typing import Protocol

from hybridopt.errors import InputError, suggest
from hybridopt.evaluation.deterministic import Deterministic
from hybridopt.evaluation.marginal import Marginal
from hybridopt.evaluation.monte_carlo import MonteCarlo
from hybridopt.evaluation.quadrature import Quadrature
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.model.remainder import remainder, with_stand_ins
from hybridopt.notices import warn

_WARN_ABOVE = 1e-5
_SIMULATE_ABOVE = 1e-3


class Evaluator(Protocol):
    """A way to find a plan's expected objective."""

    name: str

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        """Why it does not apply to this problem and plan, or None if it does."""

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        """The plan has been checked against the problem."""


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
        What to value, or its result or file. Jobs that are done are left out. Limits that the
        problem's strategy rules out are replaced, with a warning.
    evaluator
        "quadrature", "marginal" or "simulation". By default, the most exact that applies.
    runs
        How many scenarios, if anything is simulated. By default 100,000, or fewer for many jobs.
    seed
        For those scenarios. By default, the problem's.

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
    """As `evaluate`, with the effort of the evaluators set by the caller."""
    problem = with_stand_ins(problem, plan)
    arrays = remainder(plan, problem).arrays(problem)
    chosen = _choose(problem, arrays, name, quadrature, simulation)
    evaluation = chosen.evaluate(problem, arrays)
    error = evaluation.error_estimate or 0
    if error > _SIMULATE_ABOVE and name is None:
        return simulation.evaluate(problem, arrays)
    if error > _WARN_ABOVE:
        warn("Quadrature stopped refining at an estimated relative error of %.0e.", error)
    has_promises = any(job.due is not None for job in problem.jobs)
    if evaluation.runs or not problem.components or not (has_promises or problem.has_prices):
        return evaluation
    return _with_promises(evaluation, simulation.evaluate(problem, arrays))


def _choose(
    problem: Problem,
    plan: PlanArrays,
    name: str | None,
    quadrature: Quadrature,
    simulation: MonteCarlo,
) -> Evaluator:
    evaluators: tuple[Evaluator, ...] = (quadrature, Marginal(), simulation)
    by_name = {evaluator.name: evaluator for evaluator in evaluators}
    if name is not None and name not in by_name:
        raise InputError(f"evaluator: {name!r} is not a choice. {suggest(name, by_name)}")
    if not problem.components and name != simulation.name:
        return Deterministic()
    if name is None:
        return simulation if quadrature.obstacle(problem, plan) else quadrature
    if obstacle := by_name[name].obstacle(problem, plan):
        raise InputError(f"evaluator: {name} does not apply here: {obstacle}. Use simulation.")
    return by_name[name]


def _with_promises(exact: Evaluation, simulated: Evaluation) -> Evaluation:
    """Add the due-date figures and the money, which only simulation gives."""
    keys = ("tardiness", "on_time_probability", "completion_p90")
    jobs = tuple(
        job
        if sampled.due is None
        else replace(
            job,
            due=sampled.due,
            standard_errors={key: sampled.standard_errors[key] for key in keys},
            **{key: getattr(sampled, key) for key in keys},
        )
        for job, sampled in zip(exact.jobs, simulated.jobs, strict=True)
    )
    return replace(exact, jobs=jobs, runs=simulated.runs, costs=simulated.costs)
