"""What a plan gains over the simpler ways of planning."""

from dataclasses import dataclass

import numpy as np

from hybridopt.evaluation.galerkin.resolution import FINE
from hybridopt.evaluation.quadrature import objective_at
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.simulation import standard_error
from hybridopt.problem import Floats, Ints, PlanArrays, Problem
from hybridopt.report.spread import report_runs
from hybridopt.rules.play import totals
from hybridopt.rules.scenarios import seeded_scenarios
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.no_wear.iterated_local_search import IteratedLocalSearch
from hybridopt.search.quadrature.oracle import QuadratureOracle
from hybridopt.search.thresholds.tuning import polish_fully, tune

QUICK_DRAWS = 2e5
_SECONDS = 1.0


@dataclass(frozen=True)
class Gain:
    baseline: float
    share: float
    """Of the baseline's objective that the plan saves; negative if the plan is worse."""
    baseline_error: float | None = None
    share_error: float | None = None


def gains(evaluation: Evaluation) -> tuple[Gain, Gain]:
    """Over ordering without wear and then tuning thresholds, and over running to failure."""
    problem, plan = evaluation.problem, evaluation.plan
    order, levels, seed = plan.order(problem), plan.levels(problem), problem.algorithm.seed
    oracle, clock = oracle_for(problem), Clock(_SECONDS)

    search = IteratedLocalSearch(problem.without_wear())
    separate = search.solve(20, np.random.default_rng(seed), clock.share(0.25))
    # The plan's own thresholds give the baseline a head start, so that haste does not handicap it.
    polish_fully(oracle, oracle.judge(separate, levels), clock.share(0.6))
    tune(oracle, separate, clock)

    never = np.array([[part.failure] * 2 for part in problem.components])
    plans = [(order, levels), (separate, oracle.best.levels), (order, never)]
    if isinstance(oracle, QuadratureOracle):
        own, *others = (objective_at(problem, *each, FINE) for each in plans)
        first, second = (Gain(other, 1 - own / other if other else 0.0) for other in others)
    else:
        own_runs, *other_runs = (_objectives(problem, *each) for each in plans)
        first, second = (_paired_gain(own_runs, other) for other in other_runs)
    return first, second


def _objectives(problem: Problem, order: Ints, levels: Floats) -> Floats:
    scenarios = seeded_scenarios(problem, report_runs(problem), problem.algorithm.seed)
    return totals(problem, PlanArrays.flat(order, levels), scenarios).objective


def _paired_gain(own: Floats, other: Floats) -> Gain:
    baseline = float(other.mean())
    if baseline == 0:
        return Gain(0.0, -1.0 if own.any() else 0.0, 0.0, 0.0)
    ratio = float(own.mean()) / baseline
    return Gain(
        baseline, 1 - ratio, standard_error(other), standard_error(own - ratio * other) / baseline
    )
