"""What the oracles without noise share: sweeps on exact prices, and Nelder-Mead on thresholds."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search import thresholds
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock
from hybridopt.search.exact.sweep import Pricer, descend
from hybridopt.search.lookahead import failure_levels
from hybridopt.search.oracle import Oracle

_SAME_BASIN = 0.1  # of the failure level
_MOST_THAT_POLISH_GAINS = 0.015
_POLISH_STEPS = (0.02, 0.05)


class ExactOracle(Oracle):
    """An oracle whose costs have no sampling noise."""

    sweeps = 2

    def descend(self, start: Candidate, clock: Clock) -> Candidate:
        """Improve the order by sweeps. They price moves coarsely, so the outcome is checked."""
        pricer = self.pricer(start.thresholds)
        order = descend(pricer, start.order, self.precedence, clock, self.sweeps)
        if np.array_equal(order, start.order):
            return start
        return min(start, self.evaluate_order(order, start.thresholds), key=by_cost)

    def tune(
        self,
        order: Ints,
        clock: Clock,
        start: Candidate | None = None,
        machines: Ints | None = None,
    ) -> Candidate:
        if start is None:
            return thresholds.tune(self, order, clock)
        given = self.evaluate_order(order, start.thresholds)
        polished = thresholds.polish_fully(self, given, clock.share(0.6))
        return min(polished, thresholds.tune(self, order, clock), key=by_cost)

    @abstractmethod
    def pricer(self, thresholds: Floats) -> Pricer:
        """Return the pricer of moves under these thresholds."""

    @abstractmethod
    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        """Search a far larger neighbourhood than a sweep's. `effort` counts from 0."""


@dataclass(frozen=True)
class ExactImprovement:
    """One plan to improve. It carries its own seed, so any process gives the same result."""

    plan: Candidate
    leader: Candidate | None
    effort: int
    seed: int
    clock: Clock
    without: Collection[str]

    def __call__(self, oracle: ExactOracle) -> Candidate | None:
        """Rebuild the order, search it locally and polish the thresholds, keeping what helps."""
        clock, rng = self.clock, np.random.default_rng(self.seed)
        if clock.expired():
            return None
        best = given = oracle.evaluate(self.plan)
        if "rebuild" not in self.without:
            best = oracle.evaluate_order(
                oracle.rebuild(best, self.effort, rng, clock), best.thresholds
            )
        if "local_search" not in self.without and not clock.expired():
            best = oracle.descend(best, clock)
        best = min(given, best, key=by_cost)
        if "polish" not in self.without and self._could_lead(oracle, best):
            best = thresholds.polish(oracle, best, clock, step=rng.uniform(*_POLISH_STEPS))
        return best

    def _could_lead(self, oracle: ExactOracle, child: Candidate) -> bool:
        """Tell whether to polish: not a child far behind, nor one that would copy the leader."""
        leader = self.leader
        if leader is None or child.cost < leader.cost:
            return True
        if child.cost == leader.cost or child.cost >= leader.cost * (1 + _MOST_THAT_POLISH_GAINS):
            return False
        distance = np.abs(child.thresholds - leader.thresholds) / failure_levels(oracle.problem)
        return not ((distance < _SAME_BASIN).all() and np.array_equal(child.order, leader.order))
