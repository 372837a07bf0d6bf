"""What a plan gains over two simpler ways of planning.

Each baseline gets the best of several orders found without wear. Many such orders tie, above all
when most due dates can be met, and yet they differ widely once there is wear.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from hybridopt.algorithms.run import Run
from hybridopt.evaluation.galerkin.resolution import FINE
from hybridopt.evaluation.quadrature import Quadrature, objective_at
from hybridopt.evaluation.result import Evaluation
from hybridopt.evaluation.statistics import standard_error
from hybridopt.formulation.dominance import with_dominance
from hybridopt.model import Floats, PlanArrays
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
    """A baseline's objective, and the share of it that the plan saves (negative if it is worse)."""

    baseline: float
    share: float
    baseline_error: float | None = None
    share_error: float | None = None


def gains(evaluation: Evaluation) -> tuple[Saving, Saving]:
    """Return what a plan saves over planning separately, and over running to failure."""
    problem = evaluation.problem
    plan = evaluation.plan.arrays(problem)
    searched = from_now(problem)
    if plan.looks_ahead:
        searched = searched.replace(maintenance=problem.maintenance.replace(lookahead=True))
    oracle = oracle_for(searched)
    seconds = _SECONDS_TO_ORDER if is_plain_machine(searched) else _SECONDS_TO_ORDER_A_SHOP
    orders = _orders_without_wear(Run(searched, None, Clock(seconds)))
    separate = _planned_separately(oracle, orders, plan)
    never = _run_to_failure(oracle, [Sequencing(plan.order, plan.machines), *orders])

    plans = [plan, separate, never]
    if isinstance(oracle, QuadratureOracle) and Quadrature().obstacle(problem, plan) is None:
        sunk = cost_until_now(problem)
        own, *others = (sunk + objective_at(searched, x.order, x.thresholds, FINE) for x in plans)
        first, second = (Saving(other, 1 - own / other if other else 0.0) for other in others)
        return first, second
    scenarios = seeded_scenarios(problem, report_runs(problem), problem.algorithm.seed)
    own_runs, *other_runs = (totals(problem, each, scenarios).objective for each in plans)
    return _paired_saving(own_runs, other_runs[0]), _paired_saving(own_runs, other_runs[1])


def _planned_separately(oracle: Oracle, orders: list[Sequencing], plan: PlanArrays) -> PlanArrays:
    """Tune the maintenance for the best order, from the plan's own, since time is short."""

    def with_head_start(each: Sequencing) -> Candidate:
        start = oracle.unrefined(
            Candidate(inf, each.order, plan.thresholds, machines=each.machines)
        )
        lookahead = start.lookahead and start.lookahead._replace(maintain_first=plan.maintain_first)
        return oracle.evaluate(start._replace(lookahead=lookahead))

    best = min(map(with_head_start, orders), key=by_cost)
    tuned = oracle.tune(best.order, Clock(_SECONDS_TO_TUNE), best, best.machines)
    return tuned.arrays(oracle.problem)


def _run_to_failure(oracle: Oracle, orders: list[Sequencing]) -> PlanArrays:
    levels = failure_levels(oracle.problem).repeat(2, axis=1)
    plans = (Candidate(inf, each.order, levels, machines=each.machines) for each in orders)
    return min(map(oracle.evaluate, plans), key=by_cost).arrays(oracle.problem)


def _paired_saving(own: Floats, other: Floats) -> Saving:
    baseline = float(other.mean())
    if baseline == 0:
        return Saving(0.0, -1.0 if own.any() else 0.0, 0.0, 0.0)
    ratio = float(own.mean()) / baseline
    share_error = standard_error(own - ratio * other) / baseline
    return Saving(baseline, 1 - ratio, standard_error(other), share_error)


def _orders_without_wear(run: Run) -> list[Sequencing]:
    """Find distinct orders. The first is searched for hardest, and the rest get the time left."""
    found: dict[bytes, Sequencing] = {}
    for each in _on_plain_machine(run) if is_plain_machine(run.problem) else _in_shop(run):
        found[each.order.tobytes() + each.machines.tobytes()] = each
        if run.clock.expired():
            break
    return list(found.values())


def _in_shop(run: Run) -> Iterator[Sequencing]:
    from hybridopt.algorithms.evolution.simulated import planned_without_wear  # Loads Numba.

    for _ in range(_MOST_ORDERS_IN_SHOP):
        yield planned_without_wear(run, share=1)


def _on_plain_machine(run: Run) -> Iterator[Sequencing]:
    """Yield the order that `mip` starts from, and then those that other starts lead to."""
    plain = run.problem.without_wear()
    best = IteratedLocalSearch(with_dominance(plain)).solve(_FIRST_KICKS, run.rng, run.clock)
    machines = np.zeros_like(best)
    yield Sequencing(best, machines)

    search = IteratedLocalSearch(plain)
    precedence = Precedence.of(plain)
    for attempt in range(_MOST_ORDERS - 1):
        if attempt == 0:
            start = precedence.order_by(plain.arrays.due)
        else:
            start = precedence.repaired(run.rng.permutation(len(plain.jobs)))
        yield Sequencing(search.improve(start, _LATER_KICKS, run.rng, run.clock), machines)
