"""One solve, from the user's arguments to the result.

`solve` checks the settings, and restates the problem with its time counted from now.
`run_algorithm` then lets the algorithm search, and evaluates the plan found at full accuracy.
"""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from math import inf
from numbers import Integral
from typing import Any

from hybridopt.algorithms import registry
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
from hybridopt.search.dispatching.first_plan import first_sequencing
from hybridopt.search.thresholds import FIRST_GENES, ThresholdSpace
from hybridopt.simulation.from_now import cost_until_now, from_now

# Rough speeds, used only to fit the final evaluation into a time limit.
_DRAWS_PER_SECOND = 1.2e7
_MULTIPLICATIONS_PER_SECOND = 3e9
_SECONDS_PER_JOB_AND_COMPONENT = 1.7e-4
_SECONDS_PER_SIMULATED_JOB = 5e-4
_TOLERATED_SECONDS = 0.2

# How closely an objective must meet a bound, and how far it may fall below one that is claimed.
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
        The seed of the search and of every simulation.
    time_limit
        The seconds allowed. With none, the search stops by itself, and a seed repeats it exactly.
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
        The plan, evaluated at full accuracy, and how the search went.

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
    given = {key: value for key, value in given.items() if value is not None}
    name = name or problem.algorithm.name
    if keep is not None and start is None and name not in registry.BUILT_IN:
        options["keep"] = keep  # With no start, it is a key of the user's own algorithm.
        keep = None
    with prefixed("algorithm."):
        settings = problem.algorithm.replace(**given, **options)
    function = algorithm if callable(algorithm) else registry.find_algorithm(settings.name)

    if ignore_wear:
        problem = problem.without_wear()
    problem = problem.replace(algorithm=registry.checked_settings(settings))
    if replan := _replan(problem, start, keep):
        problem, start = replan.problem, replan.start
    searched = from_now(problem)
    registry.check_applies(searched)

    run = Run(searched, start, clock, on_progress)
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
    """Search, and evaluate the plan found. `run.problem` must be `from_now(problem)`."""
    evaluate = _final_evaluator(problem)
    run.sunk_cost = cost_until_now(problem)
    evaluates_start = replan is not None and not replan.has_new_jobs
    run.clock.limit = _search_seconds(run.problem, evaluations=1 + evaluates_start)
    with single_threaded_blas():
        outcome = _search(function, run, replan)
        try:
            return _result(run, outcome, evaluate, replan)
        except KeyboardInterrupt:  # A Ctrl-C just after the search must not lose its plan.
            return _result(run, outcome, evaluate, replan)


def _search(function: AlgorithmFunction, run: Run, replan: Replan | None) -> Outcome:
    """Call the algorithm. On Ctrl-C, return the best plan that there is so far."""
    checked = partial(_checked_outcome, function)
    try:
        run.bound  # noqa: B018  (found first, so that its time counts against the limit)
        with cancellable():
            return checked(run.problem, run) if replan is None else replan.search(checked, run)
    except BaseException as error:
        if not _comes_from_ctrl_c(error):
            raise
        plan = run.best_plan or run.start or _fallback_plan(run.problem)
        return Outcome(in_pinned_order(run.problem, plan), "interrupted")


def _checked_outcome(function: AlgorithmFunction, problem: Problem, run: Run) -> Outcome:
    """Call the algorithm, and raise `InputError` unless it returns a plan that fits."""
    own_run = run
    if problem.looks_ahead and registry.keeps_to_thresholds(problem.algorithm.name):
        warn(
            "maintenance.lookahead is ignored: %s gives thresholds only. Use hybrid.",
            problem.algorithm.name,
        )
        own_run = run.without_lookahead()
    answer = function(own_run.problem, own_run)
    outcome = Outcome(answer) if isinstance(answer, Plan) else answer
    with prefixed(f"algorithm {problem.algorithm.name!r} returned a bad plan: "):
        if not isinstance(outcome, Outcome) or not isinstance(outcome.plan, Plan):
            raise InputError(f"it is a {type(answer).__name__}. Return a Plan or an Outcome.")
        run.arrays_of(outcome.plan)
    return replace(outcome, plan=in_pinned_order(problem, outcome.plan))


def _comes_from_ctrl_c(error: BaseException | None) -> bool:
    """Tell whether this is a Ctrl-C, even one that an import or compiled code has wrapped."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _fallback_plan(problem: Problem) -> Plan:
    order, machines = first_sequencing(problem)
    return Plan.from_arrays(problem, order, ThresholdSpace(problem).alike(*FIRST_GENES), machines)


def _result(
    run: Run, outcome: Outcome, evaluate: Callable[[Plan], Evaluation], replan: Replan | None
) -> Result:
    """Evaluate the plan found, fall back on the start if that is better, and build the result."""
    best = found = evaluate(outcome.plan)
    if replan is not None and not replan.has_new_jobs and replan.start != outcome.plan:
        best = min(found, evaluate(replan.start), key=lambda each: each.objective)
    changes = None if replan is None else replan.changes(best)
    settings = run.problem.algorithm
    outcome = replace(outcome, bound=outcome.bound + run.sunk_cost)
    with prefixed(f"algorithm {settings.name!r}: "):
        status, bound = _status_and_bound(outcome, found, best, run.bound + run.sunk_cost)
    return Result(
        **{field.name: getattr(best, field.name) for field in fields(Evaluation)},
        changes=changes,
        algorithm=settings.name,
        seed=settings.seed,
        status=status,
        bound=bound,
        runtime=run.clock.elapsed,
        evaluations=run.evaluations,
        history=tuple(run.history),
    )


def _status_and_bound(
    outcome: Outcome, found: Evaluation, best: Evaluation, known_bound: float
) -> tuple[str, float]:
    """Return the status and bound to report, or raise `InputError` if `best` disproves a claim."""
    claimed = found.objective if outcome.status == "optimal" else outcome.bound
    relative_error = _SOLVERS_TOLERANCE + (best.error_estimate or 0)
    uncertainty = relative_error * best.objective + _STANDARD_ERRORS * (best.standard_error or 0)
    if not claimed <= best.objective + uncertainty:
        raise InputError(
            f"it claims that no plan is below {claimed:g}, but there is one at "
            f"{best.objective:g}. Return a bound, or the status optimal, only if it is proved."
        )
    bound = max(known_bound, claimed)
    if best.standard_error is None and abs(best.objective - bound) <= _ROUNDING * bound:
        return "optimal", best.objective
    if best is not found and outcome.status == "optimal_order":
        return "finished", bound
    return outcome.status, bound


def _final_evaluator(problem: Problem) -> Callable[[Plan], Evaluation]:
    """Return a function that evaluates a plan as accurately as the time limit allows."""
    seconds = _reporting_seconds(problem)
    quadrature = Quadrature()
    runs = default_runs(problem)
    if seconds < inf:
        quadrature = Quadrature(most_work=3 * seconds * _MULTIPLICATIONS_PER_SECOND)
        runs = min(runs, default_runs(problem, seconds * _DRAWS_PER_SECOND))
    simulation = MonteCarlo(runs, problem.algorithm.seed)
    return lambda plan: evaluate_with(problem, plan, quadrature, simulation)


def _search_seconds(problem: Problem, evaluations: int) -> float:
    """Return the time limit, less what the last step and the report take on a large problem."""
    limit = problem.algorithm.time_limit or inf
    simulates = Quadrature().obstacle(problem) or any(job.due is not None for job in problem.jobs)
    per_job = len(problem.components) / len(problem.shop.index) * _SECONDS_PER_JOB_AND_COMPONENT
    if not is_plain_machine(problem) or (simulates and problem.components):
        per_job += _SECONDS_PER_SIMULATED_JOB
    reserve = max(0, evaluations * len(problem.jobs) * per_job - _TOLERATED_SECONDS)
    if must_simulate(problem) and limit < inf:
        draws = default_runs(problem) * draws_per_run(problem)
        reserve += evaluations * min(_reporting_seconds(problem), draws / _DRAWS_PER_SECOND)
    return max(limit - reserve, limit / 5)


def _reporting_seconds(problem: Problem) -> float:
    """Return how long the final evaluation may take."""
    return 0.3 + 0.04 * (problem.algorithm.time_limit or inf)
