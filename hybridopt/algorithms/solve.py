"""Running an algorithm, and reporting its plan at full accuracy."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from math import inf
from numbers import Integral
from typing import Any

from hybridopt.algorithms.registry import (
    BUILT_IN,
    check_applies,
    checked_settings,
    find_algorithm,
    keeps_to_thresholds,
)
from hybridopt.algorithms.replanning.pins import in_pinned_order
from hybridopt.algorithms.replanning.replan import Replan
from hybridopt.algorithms.result import LiveProgress, Result
from hybridopt.algorithms.run import AlgorithmFunction, Outcome, Run
from hybridopt.cancelling import cancellable
from hybridopt.errors import InputError, prefixed
from hybridopt.evaluation.cautions import cautions
from hybridopt.evaluation.evaluate import evaluate_with
from hybridopt.evaluation.monte_carlo import MonteCarlo, default_runs, draws_per_run
from hybridopt.evaluation.quadrature import Quadrature
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Plan, Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.notices import warn
from hybridopt.processes import single_threaded_blas
from hybridopt.search.choice import must_simulate
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.first_plan import dispatch_anywhere
from hybridopt.search.thresholds import FIRST_GENES, ThresholdSpace
from hybridopt.simulation.from_now import cost_until_now, from_now

# Rough speeds, used only to fit the final evaluation into a time limit.
_DRAWS_PER_SECOND = 1.2e7
_MULTIPLICATIONS_PER_SECOND = 3e9
_SECONDS_PER_JOB_AND_COMPONENT = 1.7e-4
_SECONDS_PER_SIMULATED_JOB = 5e-4
_TOLERATED_SECONDS = 0.2

_ROUNDING = 1e-9
_SOLVERS_TOLERANCE = 1e-6
_STANDARD_ERRORS = 6


def solve(
    problem: Problem,
    algorithm: str | AlgorithmFunction | None = None,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    start: Plan | None = None,
    keep: int | None = None,
    ignore_wear: bool = False,
    on_progress: Callable[[LiveProgress], None] | None = None,
    **options: Any,
) -> Result:
    """Find a job order, each job's machine, and the wear at which to maintain.

    Arguments that are left out come from `problem.algorithm`. Ctrl-C ends the search, and returns
    the best plan so far.

    Parameters
    ----------
    problem
        What to plan, or the name of its model file.
    algorithm
        A built-in algorithm's name, "module:function", or a function of the problem and a `Run`.
    seed
        For the search and for every simulation.
    time_limit
        In seconds. Without one, the search stops by itself and repeats exactly from its seed.
    workers
        How many processes to use. Without a time limit, this does not change the plan.
    start
        A plan to start from, or its result or file. Jobs may have come and gone. The result is
        never worse, and keeps the old order unless another gains more than the noise.
    keep
        How many of the start's next jobs on each machine are held in place, if they are running
        or can start once the jobs held are done.
    ignore_wear
        Whether to drop the components, which leaves pure scheduling.
    on_progress
        Called now and then with the `seconds`, `evaluations` and best `objective` so far.
    **options
        The algorithm's own keys.

    Returns
    -------
    Result
        The plan, valued at full accuracy, and how the search went.

    Raises
    ------
    InputError
        If a setting or `start` is wrong, the algorithm cannot handle the problem, or it returns a
        plan or a bound that cannot be right.
    """
    clock = Clock()
    name = algorithm
    if callable(algorithm):
        name = f"{algorithm.__module__}:{getattr(algorithm, '__name__', 'function')}"
    given = {"name": name, "seed": seed, "time_limit": time_limit, "workers": workers}
    if keep is not None and start is None and (name or problem.algorithm.name) not in BUILT_IN:
        options, keep = {**options, "keep": keep}, None  # A key of the user's own algorithm.
    with prefixed("algorithm."):
        settings = problem.algorithm.replace(
            **{key: value for key, value in given.items() if value is not None}, **options
        )
    function = algorithm if callable(algorithm) else find_algorithm(settings.name)
    problem = problem.without_wear() if ignore_wear else problem
    problem = problem.replace(algorithm=checked_settings(settings))
    replan = _replan(problem, start, keep)
    problem = problem if replan is None else replan.problem
    searched = from_now(problem)
    check_applies(searched)
    run = Run(searched, None if replan is None else replan.start, clock, on_progress)
    result = run_algorithm(function, run, problem, replan)
    for caution in cautions(result):
        warn(caution)
    return result


def _replan(problem: Problem, start: Plan | None, keep: int | None) -> Replan | None:
    if keep is not None and (not isinstance(keep, Integral) or keep < 0):
        raise InputError(f"keep: {keep!r} is not allowed. Give a whole number of at least 0.")
    if start is None:
        if keep:
            raise InputError("keep: it needs the plan whose jobs are to be kept. Give a start.")
        return None
    with prefixed("start: "):
        return Replan(problem, start, keep or 0)


def run_algorithm(
    function: AlgorithmFunction, run: Run, problem: Problem, replan: Replan | None = None
) -> Result:
    """As `solve`, once all has been checked. The run's problem is `from_now(problem)`."""
    evaluate = _final_evaluator(problem)
    run.sunk = cost_until_now(problem)
    values_start = replan is not None and not replan.has_new_jobs
    run.clock.limit = _search_seconds(run.problem, evaluations=1 + values_start)
    with single_threaded_blas():
        outcome = _search(function, run, replan)
        try:
            return _result(run, outcome, evaluate, replan)
        except KeyboardInterrupt:
            return _result(run, outcome, evaluate, replan)


def _reporting_seconds(problem: Problem) -> float:
    return 0.3 + 0.04 * (problem.algorithm.time_limit or inf)


def _search_seconds(problem: Problem, evaluations: int) -> float:
    """The time limit, less what the last step and the report take on a large problem."""
    limit = problem.algorithm.time_limit or inf
    simulates = Quadrature().obstacle(problem) or any(job.due is not None for job in problem.jobs)
    per_job = len(problem.components) / len(problem.shop.index) * _SECONDS_PER_JOB_AND_COMPONENT
    per_job += (
        _SECONDS_PER_SIMULATED_JOB
        if not is_plain_machine(problem) or (simulates and problem.components)
        else 0
    )
    reserve = max(0, evaluations * len(problem.jobs) * per_job - _TOLERATED_SECONDS)
    if must_simulate(problem) and limit < inf:
        draws = default_runs(problem) * draws_per_run(problem)
        reserve += evaluations * min(_reporting_seconds(problem), draws / _DRAWS_PER_SECOND)
    return max(limit - reserve, limit / 5)


def _final_evaluator(problem: Problem) -> Callable[[Plan], Evaluation]:
    seconds = _reporting_seconds(problem)
    quadrature = Quadrature()
    runs = default_runs(problem)
    if seconds < inf:
        quadrature = Quadrature(most_work=3 * seconds * _MULTIPLICATIONS_PER_SECOND)
        runs = min(runs, default_runs(problem, seconds * _DRAWS_PER_SECOND))
    simulation = MonteCarlo(runs, problem.algorithm.seed)
    return lambda plan: evaluate_with(problem, plan, quadrature, simulation)


def _search(function: AlgorithmFunction, run: Run, replan: Replan | None) -> Outcome:
    checked = partial(_checked_outcome, function)
    try:
        run.bound  # noqa: B018  (found first, so that its time counts against the limit)
        with cancellable():
            return checked(run.problem, run) if replan is None else replan.search(checked, run)
    except BaseException as error:
        if not _comes_from_ctrl_c(error):
            raise
        plan = run.best_plan or run.start or _any_plan(run.problem)
        return Outcome(in_pinned_order(run.problem, plan), "interrupted")


def _comes_from_ctrl_c(error: BaseException | None) -> bool:
    """Tell a Ctrl-C, also where an import or a compiled function has wrapped it in an error."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _checked_outcome(function: AlgorithmFunction, problem: Problem, run: Run) -> Outcome:
    part = run
    if problem.looks_ahead and keeps_to_thresholds(problem.algorithm.name):
        warn(
            "maintenance.lookahead is ignored: %s gives thresholds only. Use hybrid.",
            problem.algorithm.name,
        )
        part = run.without_lookahead()
    answer = function(part.problem, part)
    outcome = Outcome(answer) if isinstance(answer, Plan) else answer
    with prefixed(f"algorithm {problem.algorithm.name!r} returned a bad plan: "):
        if not isinstance(outcome, Outcome) or not isinstance(outcome.plan, Plan):
            raise InputError(f"it is a {type(answer).__name__}. Return a Plan or an Outcome.")
        run.arrays_of(outcome.plan)
    return replace(outcome, plan=in_pinned_order(problem, outcome.plan))


def _any_plan(problem: Problem) -> Plan:
    order, machines = dispatch_anywhere(problem)
    return Plan.from_arrays(problem, order, ThresholdSpace(problem).alike(*FIRST_GENES), machines)


def _result(
    run: Run, outcome: Outcome, evaluate: Callable[[Plan], Evaluation], replan: Replan | None
) -> Result:
    evaluation = own = evaluate(outcome.plan)
    if replan is not None and not replan.has_new_jobs and replan.start != outcome.plan:
        evaluation = min(own, evaluate(replan.start), key=lambda each: each.objective)
    changes = None if replan is None else replan.changes(evaluation)
    settings = run.problem.algorithm
    outcome = replace(outcome, bound=outcome.bound + run.sunk)
    with prefixed(f"algorithm {settings.name!r}: "):
        status, bound = status_and_bound(outcome, own, evaluation, run.bound + run.sunk)
    return Result(
        **{field.name: getattr(evaluation, field.name) for field in fields(Evaluation)},
        changes=changes,
        algorithm=settings.name,
        seed=settings.seed,
        status=status,
        bound=bound,
        runtime=run.clock.elapsed,
        evaluations=run.evaluations,
        history=tuple(run.history),
    )


def status_and_bound(
    outcome: Outcome, own: Evaluation, best: Evaluation, known_bound: float
) -> tuple[str, float]:
    """`own` is the outcome's plan, and `best` the better of that and the start.

    Raises `InputError` if the algorithm claims a bound that `best` is below.
    """
    claimed = own.objective if outcome.status == "optimal" else outcome.bound
    if not claimed <= best.objective + _uncertainty(best):
        raise InputError(
            f"it claims that no plan is below {claimed:g}, but there is one at "
            f"{best.objective:g}. Return a bound, or the status optimal, only if it is proved."
        )
    bound = max(known_bound, claimed)
    if best.standard_error is None and abs(best.objective - bound) <= _ROUNDING * bound:
        return "optimal", best.objective
    if best is not own and outcome.status == "optimal_order":
        return "finished", bound
    return outcome.status, bound


def _uncertainty(evaluation: Evaluation) -> float:
    relative = _SOLVERS_TOLERANCE + (evaluation.error_estimate or 0)
    return relative * evaluation.objective + _STANDARD_ERRORS * (evaluation.standard_error or 0)
