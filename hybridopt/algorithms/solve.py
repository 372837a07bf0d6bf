"""Running an algorithm, and reporting its plan at full accuracy."""

from collections.abc import Callable
from dataclasses import fields
from math import inf
from typing import Any

from hybridopt.algorithms.registry import check_applies, checked_settings, find_algorithm
from hybridopt.algorithms.result import Progress, Result
from hybridopt.algorithms.run import AlgorithmFunction, Outcome, Run
from hybridopt.errors import InputError, prefixed
from hybridopt.evaluation.evaluate import evaluate_with
from hybridopt.evaluation.quadrature import Quadrature
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.simulation import Simulation, default_runs
from hybridopt.problem import Plan, Problem
from hybridopt.processes import single_threaded_blas
from hybridopt.search.clock import Clock
from hybridopt.search.orders.dispatch import dispatch
from hybridopt.search.thresholds.space import ThresholdSpace

# Rough speeds, used only to fit the final evaluation into a time limit.
_DRAWS_PER_SECOND = 1.2e7
_MULTIPLICATIONS_PER_SECOND = 3e9
_SECONDS_PER_JOB_AND_COMPONENT = 1.7e-4
_SECONDS_PER_SIMULATED_JOB = 5e-4
_TOLERATED_SECONDS = 0.2


def solve(
    problem: Problem,
    algorithm: str | AlgorithmFunction | None = None,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    start: Plan | None = None,
    ignore_wear: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Find a job order and thresholds.

    Arguments left out come from `problem.algorithm`; `options` are the algorithm's own keys.
    The result is never worse than `start`. Ctrl-C returns the best plan so far.
    """
    clock = Clock()
    name = algorithm
    if callable(algorithm):
        name = f"{algorithm.__module__}:{getattr(algorithm, '__name__', 'function')}"
    given = {"name": name, "seed": seed, "time_limit": time_limit, "workers": workers}
    with prefixed("algorithm."):
        settings = problem.algorithm.replace(
            **{key: value for key, value in given.items() if value is not None}, **options
        )
    function = algorithm if callable(algorithm) else find_algorithm(settings.name)
    problem = problem.without_wear() if ignore_wear else problem
    problem = problem.replace(algorithm=checked_settings(settings))
    check_applies(problem)
    if start is not None:
        with prefixed("start: "):
            start = Plan.of(problem, start.arrays(problem))

    evaluate = _final_evaluator(problem)
    clock.limit = _search_seconds(problem, evaluations=1 + (start is not None))
    run = Run(problem, start, clock, on_progress)
    with single_threaded_blas():
        outcome = _search(function, run)
        try:
            return _result(run, outcome, evaluate)
        except KeyboardInterrupt:
            return _result(run, outcome, evaluate)


def _reporting_seconds(problem: Problem) -> float:
    return 0.3 + 0.04 * (problem.algorithm.time_limit or inf)


def _search_seconds(problem: Problem, evaluations: int) -> float:
    """The time limit, less what the last step and the report take on a large problem."""
    limit = problem.algorithm.time_limit or inf
    simulates = Quadrature().obstacle(problem) or any(job.due is not None for job in problem.jobs)
    per_job = len(problem.components) * _SECONDS_PER_JOB_AND_COMPONENT
    per_job += _SECONDS_PER_SIMULATED_JOB if simulates and problem.components else 0
    reserve = max(0, evaluations * len(problem.jobs) * per_job - _TOLERATED_SECONDS)
    return max(limit - reserve, limit / 5)


def _final_evaluator(problem: Problem) -> Callable[[Plan], Evaluation]:
    seconds = _reporting_seconds(problem)
    quadrature = Quadrature()
    runs = default_runs(problem)
    if seconds < inf:
        quadrature = Quadrature(most_work=3 * seconds * _MULTIPLICATIONS_PER_SECOND)
        runs = min(runs, default_runs(problem, seconds * _DRAWS_PER_SECOND))
    simulation = Simulation(runs, problem.algorithm.seed)
    return lambda plan: evaluate_with(problem, plan, quadrature, simulation)


def _search(function: AlgorithmFunction, run: Run) -> Outcome:
    problem = run.problem
    try:
        run.bound  # noqa: B018  (found first, so that its time counts against the limit)
        answer = function(problem, run)
    except KeyboardInterrupt:
        fallback = Plan.from_arrays(problem, dispatch(problem), ThresholdSpace(problem).alike())
        return Outcome(run.best_plan or run.start or fallback, "interrupted")
    outcome = Outcome(answer) if isinstance(answer, Plan) else answer
    with prefixed(f"algorithm {problem.algorithm.name!r} returned a bad plan: "):
        if not isinstance(outcome, Outcome) or not isinstance(outcome.plan, Plan):
            raise InputError(f"it is a {type(answer).__name__}. Return a Plan or an Outcome.")
        run.arrays_of(outcome.plan)
    return outcome


def _result(run: Run, outcome: Outcome, evaluate: Callable[[Plan], Evaluation]) -> Result:
    evaluation, status = evaluate(outcome.plan), outcome.status
    bound = max(run.bound, outcome.bound, evaluation.objective * (status == "optimal"))
    if run.start is not None and run.start != outcome.plan:
        given = evaluate(run.start)
        if given.objective < evaluation.objective:
            evaluation = given
            status = "finished" if status == "optimal_order" else status
    if evaluation.standard_error is None and evaluation.objective <= bound * (1 + 1e-9):
        status, bound = "optimal", evaluation.objective
    settings = run.problem.algorithm
    return Result(
        **{field.name: getattr(evaluation, field.name) for field in fields(Evaluation)},
        algorithm=settings.name,
        seed=settings.seed,
        status=status,
        bound=bound,
        runtime=run.clock.elapsed,
        evaluations=run.evaluations,
        history=tuple(run.history),
    )
