"""The oracle for a single plain machine with wear, which evaluates plans by quadrature."""

from math import prod

import numpy as np

from hybridopt.evaluation.galerkin.inspection import ModelCache
from hybridopt.evaluation.galerkin.resolution import COARSE, FINE, MEDIUM, Resolution
from hybridopt.evaluation.quadrature import Quadrature, objective_at, states_per_component
from hybridopt.model import Floats, Ints, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.exact.beam import rebuild_by_beam
from hybridopt.search.exact.chain import Chain, QuadraturePricer
from hybridopt.search.exact.oracle import ExactOracle
from hybridopt.search.exact.sweep import Pricer
from hybridopt.search.lookahead import failure_levels

_MOST_STATES, _MOST_STORED_NUMBERS = 12_000, 30_000_000
_FEW_STATES, _FEW_STATES_IN_A_PLAN = 500, 10_000
# The beam's width doubles with each generation, and shrinks if there are many states.
_FIRST_WIDTH, _MOST_DOUBLINGS, _LEAST_WIDTH, _STATES_AT_FULL_WIDTH = 100, 5, 10, 200


class QuadratureOracle(ExactOracle):
    """An oracle that compares plans at a moderate resolution, and ranks orders at a coarse one."""

    tolerance = 1e-4

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._recent: ModelCache = {}
        # With few states the time goes on overhead, and accuracy is free.
        is_small = len(problem.jobs) * _states(problem, FINE) < _FEW_STATES_IN_A_PLAN
        self._resolution = FINE if is_small else MEDIUM
        self._move_resolution = MEDIUM if _states(problem, MEDIUM) < _FEW_STATES else COARSE

    def pricer(self, thresholds: Floats) -> Pricer:
        return QuadraturePricer(Chain.at(self.problem, thresholds, self._move_resolution))

    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        chain = Chain.at(self.problem, start.thresholds, COARSE)
        width = min(_FIRST_WIDTH * 2 ** min(effort, _MOST_DOUBLINGS), len(start.order) ** 2)
        width = max(_LEAST_WIDTH, int(width * min(1, _STATES_AT_FULL_WIDTH / chain.initial.size)))
        return rebuild_by_beam(chain, start.order, self.precedence, width, rng, clock)

    def cost(self, plan: Candidate) -> float:
        return objective_at(
            self.problem, plan.order, plan.thresholds, self._resolution, self._recent
        )

    def total_downtime(self, plan: Candidate) -> float:
        chain = Chain.at(self.problem, plan.thresholds, COARSE)
        return max(0.0, float(chain.downtimes(chain.initial, plan.order).sum()))


def is_affordable(problem: Problem) -> bool:
    """Tell whether quadrature applies, and is quick enough to search with."""
    if Quadrature().obstacle(problem):
        return False
    states = _states(problem, COARSE)
    return states <= _MOST_STATES and states * len(problem.jobs) <= _MOST_STORED_NUMBERS


def _states(problem: Problem, resolution: Resolution) -> int:
    """Count the joint states under fairly high thresholds."""
    thresholds = failure_levels(problem) * [0.6, 0.8]
    return prod(states_per_component(problem, thresholds, resolution))
