"""Priority rules, which order jobs without regard to wear."""

from collections.abc import Iterator

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.model.capabilities import RELEASE_ORDER, SMITHS_RULE
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.timing import as_tardiness, no_wear_objective

_MOST_JOBS_FOR_DYNAMIC_RULE = 2_000


def smith_ratio(duration: Floats, weight: Floats) -> Floats:
    """Return duration over weight. Smith's rule runs jobs in rising order of this."""
    return duration / np.maximum(weight, 1e-200)


def rule_is_optimal(problem: Problem) -> bool:
    """Tell whether `dispatch` provably gives the best order for a machine that does not wear."""
    return SMITHS_RULE.handles(problem) or RELEASE_ORDER.handles(problem)


def dispatch(problem: Problem) -> Ints:
    """Return the best of the classic rules' orders for one machine."""
    return min(_rule_orders(problem), key=lambda order: no_wear_objective(problem, order))


def _rule_orders(problem: Problem) -> Iterator[Ints]:
    arrays, precedence = problem.arrays, Precedence.of(problem)
    yield precedence.order_by(smith_ratio(arrays.duration, arrays.weight))
    if arrays.release.any():
        yield precedence.order_by(arrays.release)
    if problem.weights.tardiness:
        yield precedence.order_by(arrays.due)
    if not rule_is_optimal(problem) and len(problem.jobs) <= _MOST_JOBS_FOR_DYNAMIC_RULE:
        yield _modified_due_date_order(problem, precedence)


def _modified_due_date_order(problem: Problem, precedence: Precedence) -> Ints:
    """Order by the weighted modified due date rule, charging twice for any wait for a release."""
    arrays = problem.arrays
    _, due = as_tardiness(problem)
    due = np.minimum(due, 1e50)
    waiting_on = precedence.predecessor_counts.copy()
    order, now = [], 0.0
    for _ in problem.jobs:
        wait = np.maximum(arrays.release - now, 0)
        urgency = smith_ratio(np.maximum(arrays.duration + 2 * wait, due - now), arrays.weight)
        job = int(np.where(waiting_on == 0, urgency, np.inf).argmin())
        order.append(job)
        now += wait[job] + arrays.duration[job]
        waiting_on[[job, *precedence.successors[job]]] -= 1
    return np.array(order, dtype=np.intp)
