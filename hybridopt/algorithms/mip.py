"""Plan separately: order the jobs by the MIP, which ignores wear, then tune the thresholds."""

from hybridopt.algorithms.options import MipOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.formulation.choice import choose_formulation
from hybridopt.formulation.dominance import with_dominance
from hybridopt.formulation.isolated import MipTask, solve_isolated
from hybridopt.problem import Plan, Problem
from hybridopt.rules.timing import no_wear_objective
from hybridopt.search.no_wear.iterated_local_search import IteratedLocalSearch
from hybridopt.search.orders.precedence import Precedence
from hybridopt.search.thresholds.space import ThresholdSpace

_WARM_START_KICKS = 100


def mip(problem: Problem, run: Run) -> Outcome:
    options, plain = MipOptions(**run.options), problem.without_wear()
    formulation = choose_formulation(plain, options.formulation)
    plain = with_dominance(plain)
    search, brief = IteratedLocalSearch(plain), run.clock.share(0.15)
    order = search.solve(_WARM_START_KICKS, run.rng, brief)
    if run.start is not None:
        given = search.improve(
            Precedence.of(plain).repaired(run.start.order(problem)), 0, run.rng, brief
        )
        order = min(order, given, key=lambda order: no_wear_objective(plain, order))
    levels = ThresholdSpace(problem).alike()
    run.oracle.judge(order, levels)

    clock = run.clock.share(0.7 if problem.components else 1)
    start = [problem.jobs[job].name for job in order]
    task = MipTask(plain, start, clock, formulation, options.solver, options.solver_options)
    solution, interrupted = solve_isolated(task, run.report_progress)
    if solution.sequence is not None:
        solved = Plan(sequence=solution.sequence).order(problem)
        order = min(order, solved, key=lambda order: no_wear_objective(plain, order))
    bound = solution.bound or 0.0
    if solution.status == "optimal":
        bound = no_wear_objective(plain, order)

    if interrupted:
        best = run.oracle.judge(order, levels)
        return Outcome(best.plan(problem), "interrupted", bound)
    best = run.oracle.tune(order, run.clock)
    in_time = (
        solution.status == "optimal" or clock.limit == float("inf")
    ) and not run.should_stop()
    plan = best.plan(problem)
    return Outcome(plan, "finished" if in_time else "time_limit", bound)
