"""Values plans by plain arithmetic."""

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.exact.iterated_local_search import IteratedLocalSearch
from hybridopt.search.exact.no_wear_pricer import NoWearPricer
from hybridopt.search.exact.oracle import ExactOracle
from hybridopt.search.exact.sweep import Pricer
from hybridopt.simulation.timing import no_wear_objective

_FIRST_KICKS, _LATER_KICKS = 10, 25


class NoWearOracle(ExactOracle):
    """For a machine that does not wear."""

    sweeps = 0  # Its rebuild already ends at a local optimum.

    def pricer(self, levels: Floats) -> Pricer:
        return NoWearPricer(self.problem)

    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        search = IteratedLocalSearch(self.problem)
        order = search.improve(
            start.order, _FIRST_KICKS if effort == 0 else _LATER_KICKS, rng, clock
        )
        self.evaluations += search.descents
        return order

    def cost(self, plan: Candidate) -> float:
        return no_wear_objective(self.problem, plan.order)

    def total_downtime(self, plan: Candidate) -> float:
        return 0.0
