"""What the oracles without noise share: sweeps on exact prices, and Nelder-Mead on thresholds."""

from abc import abstractmethod

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search import tuning
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock
from hybridopt.search.exact.sweep import Pricer, descend
from hybridopt.search.oracle import Oracle


class ExactOracle(Oracle):
    sweeps = 2

    def descend(self, start: Candidate, clock: Clock) -> Candidate:
        """Local search. Moves are priced less finely than plans, so the outcome is checked."""
        pricer = self.pricer(start.levels)
        order = descend(pricer, start.order, self.precedence, clock, self.sweeps)
        if np.array_equal(order, start.order):
            return start
        return min(start, self.judge(order, start.levels), key=by_cost)

    def tune(
        self,
        order: Ints,
        clock: Clock,
        start: Candidate | None = None,
        machines: Ints | None = None,
    ) -> Candidate:
        if start is None:
            return tuning.tune(self, order, clock)
        polished = tuning.polish_fully(self, self.judge(order, start.levels), clock.share(0.6))
        return min(polished, tuning.tune(self, order, clock), key=by_cost)

    @abstractmethod
    def pricer(self, levels: Floats) -> Pricer: ...

    @abstractmethod
    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        """An order from a far larger neighbourhood than a sweep's. `effort` counts from 0."""
