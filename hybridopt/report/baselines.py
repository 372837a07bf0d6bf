"""What a plan gains over the simpler ways of planning.

Many tie, above all when most due dates can be met, and yet they differ widely once there is wear.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import inf

import numpy as np

from hybridopt.algorithms.run import Run
from hybridopt.evaluation.galerkin.resolution import FINE
from hybridopt.evaluation.quadrature import Quadrature, objective_at
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.statistics import standard_error
from hybridopt.formulation.dominance import with_dominance
from hybridopt.model import Floats, Ints, PlanArrays, Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.report.spread import report_runs
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.exact.no_wear import IteratedLocalSearch
from hybridopt.search.exact.quadrature_oracle import QuadratureOracle
from hybridopt.search.lookahead import failure_levels
from hybridopt.search.oracle import Oracle
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.from_now import cost_until_now, from_now
from hybridopt.simulation.scenarios import seeded_scenarios
from hybridopt.simulation.simulate import totals

_SECONDS_TO_ORDER, _SECONDS_TO_ORDER_A_SHOP, _SECONDS_TO_TUNE = 1.0, 3.0, 2.0

_MOST_ORDERS, _MOST_ORDERS_IN_SHOP = 8, 4
_FIRST_KICKS, _LATER_KICKS = 100, 5


@dataclass(frozen=True)
class Saving:
    baseline: float
    share: float
    """Of the baseline's objective that the plan saves; negative if the plan is worse."""
    baseline_error: float | None = None
    share_error: float | None = None


def gains(evaluation: Evaluation) -> tuple[Saving, Saving]:
    """Over ordering without wear and then tuning the maintenance, and over running to failure.

    Each baseline gets the order that suits it best, out of several.
    """
    problem, plan = evaluation.problem, evaluation.plan.arrays(evaluation.problem)
    searched = from_now(problem)
    if plan.looks_ahead:
        searched = searched.replace(maintenance=problem.maintenance.replace(lookahead=True))
    oracle = oracle_for(searched)
    seconds = _SECONDS_TO_ORDER_A_SHOP if not is_plain_machine(searched) else _SECONDS_TO_ORDER
    orders = orders_without_wear(Run(searched, None, Clock(seconds)))
    separate = _planned_separately(oracle, orders, plan)
    never = _run_to_failure(oracle, [Sequencing(plan.order, plan.machines), *orders])

    plans = [plan, separate, never]
    if isinstance(oracle, QuadratureOracle) and Quadrature().obstacle(problem, plan) is None:
        sunk = cost_until_now(problem)
        own, *others = (sunk + objective_at(searched, x.order, x.levels, FINE) for x in plans)
        first, second = (Saving(other, 1 - own / other if other else 0.0) for other in others)
    else:
        scenarios = seeded_scenarios(problem, report_runs(problem), problem.algorithm.seed)
        own_runs, *other_runs = (totals(problem, each, scenarios).objective for each in plans)
        first, second = (_paired_gain(own_runs, other) for other in other_runs)
    return first, second


def _planned_separately(oracle: Oracle, orders: list[Sequencing], plan: PlanArrays) -> PlanArrays:
    """The plan's own maintenance gives it a head start, so that haste does not handicap it."""

    def with_head_start(each: Sequencing) -> Candidate:
        start = oracle.unrefined(Candidate(inf, each.order, plan.levels, machines=each.machines))
        lookahead = start.lookahead and start.lookahead._replace(maintain_first=plan.maintain_first)
        return oracle.evaluate(start._replace(lookahead=lookahead))

    best = min(map(with_head_start, orders), key=by_cost)
    tuned = oracle.tune(best.order, Clock(_SECONDS_TO_TUNE), best, best.machines)
    return tuned.arrays(oracle.problem)


def _run_to_failure(oracle: Oracle, orders: list[Sequencing]) -> PlanArrays:
    levels = failure_levels(oracle.problem).repeat(2, axis=1)
    plans = (Candidate(inf, each.order, levels, machines=each.machines) for each in orders)
    return min(map(oracle.evaluate, plans), key=by_cost).arrays(oracle.problem)


def _paired_gain(own: Floats, other: Floats) -> Saving:
    baseline = float(other.mean())
    if baseline == 0:
        return Saving(0.0, -1.0 if own.any() else 0.0, 0.0, 0.0)
    ratio = float(own.mean()) / baseline
    return Saving(
        baseline, 1 - ratio, standard_error(other), standard_error(own - ratio * other) / baseline
    )


def orders_without_wear(run: Run) -> list[Sequencing]:
    """All different. The first is searched for hardest, and the rest get what time it leaves."""
    found: dict[bytes, Sequencing] = {}
    for each in _in_shop(run) if not is_plain_machine(run.problem) else _on_lone_machine(run):
        found[each.order.tobytes() + each.machines.tobytes()] = each
        if run.clock.expired():
            break
    return list(found.values())


def _in_shop(run: Run) -> Iterator[Sequencing]:
    from hybridopt.algorithms.evolution.simulated import planned_without_wear  # Loads Numba.

    for _ in range(_MOST_ORDERS_IN_SHOP):
        yield planned_without_wear(run, share=1)


def _on_lone_machine(run: Run) -> Iterator[Sequencing]:
    """The first is found as `mip` finds its own, before its solver proves it."""
    plain = run.problem.without_wear()
    best = IteratedLocalSearch(with_dominance(plain)).solve(_FIRST_KICKS, run.rng, run.clock)
    machines = np.zeros_like(best)
    yield Sequencing(best, machines)

    search = IteratedLocalSearch(plain)
    for start in islice(_starts(plain, run.rng), _MOST_ORDERS - 1):
        yield Sequencing(search.improve(start, _LATER_KICKS, run.rng, run.clock), machines)


def _starts(plain: Problem, rng: np.random.Generator) -> Iterator[Ints]:
    precedence = Precedence.of(plain)
    yield precedence.order_by(plain.arrays.due)
    while True:
        yield precedence.repaired(rng.permutation(len(plain.jobs)))
