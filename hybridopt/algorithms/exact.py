"""The `exact` algorithm, which proves that its order is the best for the thresholds it returns."""

from contextlib import suppress
from math import prod

import numpy as np

from hybridopt.algorithms.evolution.exactly import evolve
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.errors import InputError
from hybridopt.evaluation.galerkin.resolution import FINE
from hybridopt.evaluation.quadrature import Quadrature, states_per_component
from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.search.clock import Clock, OutOfTimeError
from hybridopt.search.dispatching.priority_rules import dispatch, rule_is_optimal
from hybridopt.search.dynamic.subsets import best_order_by_subsets
from hybridopt.search.exact.branch_and_bound import best_order
from hybridopt.search.thresholds import ThresholdSpace, polish_fully

MAX_JOBS = {0: 18, 1: 18, 2: 16, 3: 12}
"""The most jobs that it accepts, by the number of components."""
_MOST_STORED_NUMBERS = 150_000_000
_SHARE_FOR_RECURSION = 0.9
_LAYER_GROWTH = 3
"""A layer of the recursion cannot be interrupted. It takes up to this many times the last one."""


def exact(problem: Problem, run: Run) -> Outcome:
    """Find thresholds by the hybrid, then alternate branch and bound with polishing them."""
    if obstacle := _obstacle(problem):
        raise InputError(f"algorithm.name: exact does not apply here: {obstacle}. Use hybrid.")
    if not problem.components:
        return _without_wear(problem, run)

    evolve(run, HybridOptions(patience=2))
    best = run.oracle.best
    with suppress(OutOfTimeError):
        while True:
            order = best_order(problem, best.order, best.thresholds, run.should_stop)
            proven = run.oracle.evaluate_order(order, best.thresholds)
            if np.array_equal(order, best.order):
                break
            best = polish_fully(run.oracle, proven, run.clock)
            if best.cost >= proven.cost * (1 - 1e-7):
                break
        # Running to failure leaves no thresholds to choose, so there the proof is complete.
        status = "optimal_order" if ThresholdSpace(problem).size else "optimal"
        return Outcome(
            Plan.of(problem, PlanArrays.threshold_only(proven.order, proven.thresholds)), status
        )
    return run.outcome()


def _without_wear(problem: Problem, run: Run) -> Outcome:
    """Run the recursion over sets of jobs or, if that cannot end in time, the hybrid."""
    clock, layer = run.clock.share(_SHARE_FOR_RECURSION), Clock()

    def give_up_in_time() -> None:
        nonlocal layer
        if _LAYER_GROWTH * layer.elapsed > clock.left:
            raise OutOfTimeError
        layer = Clock()

    order = dispatch(problem)
    run.oracle.evaluate_order(order, np.empty((0, 2)))
    try:
        if not rule_is_optimal(problem):
            order, _ = best_order_by_subsets(problem, give_up_in_time)
    except OutOfTimeError:
        evolve(run, HybridOptions())
        return run.outcome("time_limit")
    return run.outcome(bound=run.oracle.evaluate_order(order, np.empty((0, 2))).cost)


def _obstacle(problem: Problem) -> str | None:
    components, jobs = len(problem.components), len(problem.jobs)
    if components and (obstacle := Quadrature().obstacle(problem)):
        return obstacle
    if jobs > (most := MAX_JOBS[components]):
        return f"with {components} components it takes at most {most} jobs, not {jobs:,}"
    states = prod(states_per_component(problem, ThresholdSpace(problem).alike(0.9, 0.7), FINE))
    if states * 2**jobs > _MOST_STORED_NUMBERS:
        return "wear this steady needs too fine a mesh for this many jobs"
    return None
