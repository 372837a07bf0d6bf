"""What a plan gains over the simpler ways of planning."""

from dataclasses import dataclass
from math import inf

import numpy as np

from hybridopt.algorithms.run import Run
from hybridopt.capabilities import is_shop
from hybridopt.evaluation.galerkin.resolution import FINE
from hybridopt.evaluation.quadrature import objective_at
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.statistics import standard_error
from hybridopt.problem import Floats, PlanArrays, Problem
from hybridopt.report.spread import report_runs
from hybridopt.rules.play import totals
from hybridopt.rules.scenarios import seeded_scenarios
from hybridopt.search.candidate import Candidate
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.lookahead import failure_levels
from hybridopt.search.no_wear.iterated_local_search import IteratedLocalSearch
from hybridopt.search.quadrature.oracle import QuadratureOracle
from hybridopt.search.shop.dispatch import Sequencing

_SECONDS, _SECONDS_IN_SHOP = 1.0, 5.0


@dataclass(frozen=True)
class Gain:
    baseline: float
    share: float
    """Of the baseline's objective that the plan saves; negative if the plan is worse."""
    baseline_error: float | None = None
    share_error: float | None = None


def gains(evaluation: Evaluation) -> tuple[Gain, Gain]:
    """Over ordering without wear and then tuning thresholds, and over running to failure."""
    problem, plan = evaluation.problem, evaluation.plan.arrays(evaluation.problem)
    oracle = oracle_for(problem)
    (order, machines), clock = _planned_without_wear(problem)
    # The plan's own thresholds give the baseline a head start, so that haste does not handicap it.
    start = oracle.unrefined(Candidate(inf, order, plan.levels))
    separate = oracle.tune(order, clock, start, machines).arrays(problem)
    never = PlanArrays.flat(plan.order, failure_levels(problem).repeat(2, axis=1), plan.machines)

    plans = [plan, separate, never]
    if isinstance(oracle, QuadratureOracle) and not plan.looks_ahead:
        own, *others = (objective_at(problem, each.order, each.levels, FINE) for each in plans)
        first, second = (Gain(other, 1 - own / other if other else 0.0) for other in others)
    else:
        scenarios = seeded_scenarios(problem, report_runs(problem), problem.algorithm.seed)
        own_runs, *other_runs = (totals(problem, each, scenarios).objective for each in plans)
        first, second = (_paired_gain(own_runs, other) for other in other_runs)
    return first, second


def _planned_without_wear(problem: Problem) -> tuple[Sequencing, Clock]:
    """With the clock, and what it has left for tuning."""
    if is_shop(problem):
        from hybridopt.algorithms.evolution.in_shop import planned_without_wear  # Loads Numba.

        run = Run(problem, None, Clock(_SECONDS_IN_SHOP))
        return planned_without_wear(run, share=0.6), run.clock
    clock, rng = Clock(_SECONDS), np.random.default_rng(problem.algorithm.seed)
    order = IteratedLocalSearch(problem.without_wear()).solve(20, rng, clock.share(0.25))
    return Sequencing(order, np.zeros_like(order)), clock


def _paired_gain(own: Floats, other: Floats) -> Gain:
    baseline = float(other.mean())
    if baseline == 0:
        return Gain(0.0, -1.0 if own.any() else 0.0, 0.0, 0.0)
    ratio = float(own.mean()) / baseline
    return Gain(
        baseline, 1 - ratio, standard_error(other), standard_error(own - ratio * other) / baseline
    )
