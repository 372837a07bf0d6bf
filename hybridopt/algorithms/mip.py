"""Plan separately: order the jobs by the MIP, which ignores wear, then tune the thresholds."""

from functools import partial

from hybridopt.algorithms.options import MipOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.formulation.choice import choose_formulation
from hybridopt.formulation.conditioning import Conditioned
from hybridopt.formulation.dominance import with_dominance
from hybridopt.formulation.isolated import MipTask, solve_isolated
from hybridopt.formulation.solution import MipSolution
from hybridopt.problem import Ints, Plan, Problem
from hybridopt.rules.timing import no_wear_objective
from hybridopt.search.no_wear.iterated_local_search import IteratedLocalSearch
from hybridopt.search.orders.precedence import Precedence
from hybridopt.search.thresholds.space import ThresholdSpace

_WARM_START_KICKS = 100
_SHARE_FOR_WARM_START, _SHARE_FOR_SOLVER = 0.15, 0.7
_ROUNDING = 1e-6


def mip(problem: Problem, run: Run) -> Outcome:
    options = MipOptions(**run.options)
    conditioned = Conditioned.of(problem.without_wear())
    formulation = choose_formulation(conditioned.problem, options.formulation)
    plain = with_dominance(conditioned.problem)
    order = conditioned.in_turn(_warm_start(plain, run))
    levels = ThresholdSpace(problem).alike()
    run.oracle.judge(order, levels)

    clock = run.clock.share(_SHARE_FOR_SOLVER if problem.components else 1)
    start = [problem.jobs[job].name for job in order]
    task = MipTask(plain, start, clock, formulation, options.solver, options.solver_options)
    solution, interrupted = solve_isolated(task, run.report_progress)
    if solution.sequence is not None:
        solved = conditioned.in_turn(Plan(sequence=solution.sequence).order(problem))
        order = min(order, solved, key=partial(no_wear_objective, plain))
    bound = _proven_bound(solution, conditioned, order)

    if interrupted:
        return Outcome(run.oracle.judge(order, levels).plan(problem), "interrupted", bound)
    best = run.oracle.tune(order, run.clock)
    status = "time_limit" if solution.timed_out or run.should_stop() else "finished"
    return Outcome(best.plan(problem), status, bound)


def _warm_start(plain: Problem, run: Run) -> Ints:
    search, brief = IteratedLocalSearch(plain), run.clock.share(_SHARE_FOR_WARM_START)
    orders = [search.solve(_WARM_START_KICKS, run.rng, brief)]
    if run.start is not None:
        given = Precedence.of(plain).repaired(run.start.order(run.problem))
        orders.append(search.improve(given, 0, run.rng, brief))
    return min(orders, key=partial(no_wear_objective, plain))


def _proven_bound(solution: MipSolution, conditioned: Conditioned, order: Ints) -> float:
    """The solver's bound, unless the best order's true value shows it to be wrong."""
    value = no_wear_objective(conditioned.problem, order)
    if solution.bound is None or (value > 0 and solution.bound > value * (1 + _ROUNDING)):
        return 0.0
    bound = value if solution.status == "optimal" else min(solution.bound, value)
    return conditioned.original_bound(bound, order)
