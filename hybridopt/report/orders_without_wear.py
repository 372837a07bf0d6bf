"""Several of the best orders for a planner who leaves wear out.

Many tie, above all when most due dates can be met, and yet they differ widely once there is wear.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from hybridopt.algorithms.run import Run
from hybridopt.formulation.dominance import with_dominance
from hybridopt.model import Ints, Problem
from hybridopt.model.capabilities import is_shop
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.exact.iterated_local_search import IteratedLocalSearch
from hybridopt.search.precedence import Precedence

_MOST_ORDERS, _MOST_ORDERS_IN_SHOP = 8, 4
_FIRST_KICKS, _LATER_KICKS = 100, 5


def orders_without_wear(run: Run) -> list[Sequencing]:
    """All different. The first is searched for hardest, and the rest get what time it leaves."""
    found: dict[bytes, Sequencing] = {}
    for each in _in_shop(run) if is_shop(run.problem) else _on_lone_machine(run):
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
