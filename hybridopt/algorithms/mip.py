"""The `mip` algorithm: an order from a mixed-integer program without wear, and then thresholds."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hybridopt.algorithms.options import MipOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.formulation.choice import choose_formulation, horizon
from hybridopt.formulation.conditioning import Conditioned
from hybridopt.formulation.dominance import with_dominance
from hybridopt.formulation.isolated import MipTask, solve_isolated
from hybridopt.formulation.solution import MipSolution
from hybridopt.model import Ints, Plan, Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.exact.no_wear import IteratedLocalSearch
from hybridopt.search.precedence import Precedence
from hybridopt.search.thresholds import ThresholdSpace
from hybridopt.simulation.simulate import objective_without_wear
from hybridopt.simulation.timing import no_wear_objective

_WARM_START_KICKS = 100
_SHARE_FOR_WARM_START, _SHARE_FOR_SOLVER = 0.15, 0.7
_ROUNDING = 1e-6
_WIDEST_RANGE = 1e6
"""The largest ratio of a shop's times at which the solver's tolerances hide no better plan."""


class _Solved(NamedTuple):
    plan: Sequencing
    bound: float
    timed_out: bool
    interrupted: bool


def mip(problem: Problem, run: Run) -> Outcome:
    """Schedule the jobs as if nothing wore, and then tune the maintenance for that schedule."""
    schedule = _on_plain_machine if is_plain_machine(problem) else _in_shop
    solved = schedule(run, MipOptions(**run.options))
    order, machines = solved.plan
    if solved.interrupted:
        untuned = run.oracle.evaluate_order(order, ThresholdSpace(problem).alike(), machines)
        return Outcome(untuned.plan(problem), "interrupted", solved.bound)
    best = run.oracle.tune(order, run.clock, machines=machines)
    status = "time_limit" if solved.timed_out or run.should_stop() else "finished"
    return Outcome(best.plan(problem), status, solved.bound)


def _on_plain_machine(run: Run, options: MipOptions) -> _Solved:
    conditioned = Conditioned.of(run.problem.without_wear())
    formulation = choose_formulation(conditioned.problem, options.formulation)
    plain = with_dominance(conditioned.problem)
    order = conditioned.by_block(_warm_start(plain, run))
    machines = np.zeros_like(order)
    start = Sequencing(order, machines)
    solution, interrupted = _call_solver(run, plain, start, formulation, options)
    if solution.sequence is not None:
        solved = conditioned.by_block(Plan(sequence=solution.sequence).order(run.problem))
        order = min(order, solved, key=partial(no_wear_objective, plain))
    bound = _proven_bound(solution, no_wear_objective(conditioned.problem, order))
    bound = 0.0 if bound is None else conditioned.original_bound(bound, order)
    return _Solved(Sequencing(order, machines), bound, solution.timed_out, interrupted)


def _in_shop(run: Run, options: MipOptions) -> _Solved:
    from hybridopt.algorithms.evolution.simulated import planned_without_wear  # Loads Numba.

    plain = run.problem.without_wear()
    formulation = choose_formulation(plain, options.formulation)
    start = planned_without_wear(run, _SHARE_FOR_WARM_START)
    solution, interrupted = _call_solver(run, plain, start, formulation, options)
    plans = [_as_plan(plain, start).arrays(plain)]
    if solution.sequence is not None:
        plans.append(Plan(sequence=solution.sequence, machines=solution.machines).arrays(plain))
    best = min(plans, key=partial(objective_without_wear, plain))
    bound = _proven_bound(solution, objective_without_wear(plain, best))
    times = np.concatenate([plain.arrays.duration, plain.arrays.wait])
    if bound is None or horizon(plain) > _WIDEST_RANGE * times[times > 0].min(initial=np.inf):
        bound = 0.0
    return _Solved(Sequencing(best.order, best.machines), bound, solution.timed_out, interrupted)


def _call_solver(
    run: Run, plain: Problem, start: Sequencing, formulation: str, options: MipOptions
) -> tuple[MipSolution, bool]:
    run.oracle.evaluate_order(start.order, ThresholdSpace(run.problem).alike(), start.machines)
    clock = run.clock.share(_SHARE_FOR_SOLVER if run.problem.components else 1)
    task = MipTask(
        plain, _as_plan(plain, start), clock, formulation, options.solver, options.solver_options
    )
    return solve_isolated(task, run.report_progress)


def _as_plan(plain: Problem, plan: Sequencing) -> Plan:
    return Plan.from_arrays(plain, plan.order, np.empty((0, 2)), plan.machines)


def _warm_start(plain: Problem, run: Run) -> Ints:
    search, brief = IteratedLocalSearch(plain), run.clock.share(_SHARE_FOR_WARM_START)
    orders = [search.solve(_WARM_START_KICKS, run.rng, brief)]
    if run.start is not None:
        given = Precedence.of(plain).repaired(run.start.order(run.problem))
        orders.append(search.improve(given, 0, run.rng, brief))
    return min(orders, key=partial(no_wear_objective, plain))


def _proven_bound(solution: MipSolution, objective: float) -> float | None:
    """Return the solver's bound, or None if the best plan's true `objective` disproves it."""
    if solution.bound is None or (objective > 0 and solution.bound > objective * (1 + _ROUNDING)):
        return None
    return objective if solution.status == "optimal" else min(solution.bound, objective)
