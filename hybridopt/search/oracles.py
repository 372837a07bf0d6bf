"""Fitness during a search: quick, and of the kind that suits the problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf, prod
from typing import NamedTuple

import numpy as np

from hybridopt.evaluation.galerkin.inspection import ModelCache
from hybridopt.evaluation.galerkin.resolution import COARSE, FINE, MEDIUM, Resolution
from hybridopt.evaluation.quadrature import Quadrature, objective_at, states_per_component
from hybridopt.problem import Floats, Ints, Problem
from hybridopt.rules.timing import no_wear_objective
from hybridopt.search.clock import Clock
from hybridopt.search.no_wear.iterated_local_search import IteratedLocalSearch
from hybridopt.search.no_wear.pricer import NoWearPricer
from hybridopt.search.orders.inflation import inflated, share_by_wear
from hybridopt.search.orders.precedence import Precedence
from hybridopt.search.orders.sweep import Pricer, descend
from hybridopt.search.quadrature.beam import rebuild_by_beam
from hybridopt.search.quadrature.pricer import Chain, QuadraturePricer
from hybridopt.search.simulation.beam import rebuild_by_sampled_beam
from hybridopt.search.simulation.pricer import SampledPricer
from hybridopt.search.simulation.sample import Sample, SampledMachine

_MOST_SEARCH_STATES = 12_000
_MOST_STORED_NUMBERS = 30_000_000
_MOST_SCENARIOS = 2000
_FAR_BEHIND = 1.1
_STRETCH_SPREADS = (0.02, 0.04, 0.12)
_BEAMS = 2


class Candidate(NamedTuple):
    """A plan as arrays, with its cost to the oracle."""

    cost: float
    order: Ints
    levels: Floats


def by_cost(candidate: Candidate) -> float:
    return candidate.cost


class Oracle(ABC):
    """Values plans, and remembers the best it has seen."""

    resolves = 1e-5
    """Relative gains below this are not worth searching on for."""
    polished_within = 1e-6
    """The same, for another round of polishing thresholds."""
    polish_gains = 0.015
    """The most that polishing a new plan's thresholds is likely to gain."""
    sweeps = 2
    population = 6
    """How many plans the hybrid can afford to keep."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.precedence = Precedence.of(problem)
        self.evaluations = 0
        self.best = Candidate(inf, np.empty(0, np.intp), np.empty((0, 2)))
        self.on_record: Callable[[], None] = lambda: None

    def judge(self, order: Ints, levels: Floats) -> Candidate:
        return self.record(Candidate(self._cost(order, levels), order, levels), 1)

    def record(self, candidate: Candidate, evaluations: int) -> Candidate:
        self.evaluations += evaluations
        if candidate.cost < self.best.cost:
            self.best = candidate
        self.on_record()
        return candidate

    def descend(self, start: Candidate, clock: Clock) -> Candidate:
        """Local search. Moves are priced less finely than plans, so the outcome is checked."""
        pricer = self.pricer(start.levels)
        order = descend(pricer, start.order, self.precedence, clock, self.sweeps)
        if np.array_equal(order, start.order):
            return start
        return min(start, self.judge(order, start.levels), key=by_cost)

    def inflated(self, order: Ints, levels: Floats, stretch: float = 1.0) -> Problem:
        """The pure scheduling problem in which jobs carry this plan's expected downtime."""
        shares = share_by_wear(self.problem, np.arange(len(order)))
        return inflated(self.problem, stretch * self._total_downtime(order, levels) * shares)

    @abstractmethod
    def pricer(self, levels: Floats) -> Pricer: ...

    @abstractmethod
    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        """An order from a far larger neighbourhood than a sweep's. `effort` counts from 0."""

    @abstractmethod
    def _cost(self, order: Ints, levels: Floats) -> float: ...

    @abstractmethod
    def _total_downtime(self, order: Ints, levels: Floats) -> float: ...


class NoWearOracle(Oracle):
    """For a machine that does not wear."""

    sweeps = 0  # Its rebuild already ends at a local optimum.

    def pricer(self, levels: Floats) -> Pricer:
        return NoWearPricer(self.problem)

    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        search = IteratedLocalSearch(self.problem)
        order = search.improve(start.order, 10 if effort == 0 else 25, rng, clock)
        self.evaluations += search.descents
        return order

    def _cost(self, order: Ints, levels: Floats) -> float:
        return no_wear_objective(self.problem, order)

    def _total_downtime(self, order: Ints, levels: Floats) -> float:
        return 0.0


class QuadratureOracle(Oracle):
    """Compares plans at a moderate resolution, and ranks orders at a coarse one."""

    resolves = 1e-4

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._recent: ModelCache = {}
        # With few states the time goes on overhead, and accuracy is free.
        self._resolution = FINE if len(problem.jobs) * _states(problem, FINE) < 1e4 else MEDIUM
        self._move_resolution = MEDIUM if _states(problem, MEDIUM) < 500 else COARSE

    def pricer(self, levels: Floats) -> Pricer:
        return QuadraturePricer(Chain.at(self.problem, levels, self._move_resolution))

    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        chain = Chain.at(self.problem, start.levels, COARSE)
        width = min(100 * 2 ** min(effort, 5), len(start.order) ** 2)
        width = max(10, int(width * min(1, 200 / chain.initial.size)))
        return rebuild_by_beam(chain, start.order, self.precedence, width, rng, clock)

    def _cost(self, order: Ints, levels: Floats) -> float:
        return objective_at(self.problem, order, levels, self._resolution, self._recent)

    def _total_downtime(self, order: Ints, levels: Floats) -> float:
        chain = Chain.at(self.problem, levels, COARSE)
        return max(0.0, float(chain.downtimes(chain.initial, order).sum()))


class SampledOracle(Oracle):
    """Compares plans on one set of scenarios, independent of those in the final report."""

    resolves = 1e-3
    polished_within = 3e-3
    polish_gains = 0.08
    population = 5

    def __init__(self, problem: Problem, seed: int, draws: float) -> None:
        super().__init__(problem)
        affordable = draws // (len(problem.jobs) * len(problem.components))
        self._sample = Sample(problem, int(np.clip(affordable, 16, _MOST_SCENARIOS)), seed)

    def pricer(self, levels: Floats) -> Pricer:
        return SampledPricer(SampledMachine(self._sample, levels))

    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        order = start.order
        # A beam moves jobs only a few places. The stand-in also changes which jobs are given up.
        if effort == 0 or start.cost > _FAR_BEHIND * self.best.cost or rng.random() < 0.5:
            stretch = rng.lognormal(0, rng.choice(_STRETCH_SPREADS))
            stand_in = self.inflated(order, start.levels, stretch)
            order = IteratedLocalSearch(stand_in).improve(order, 6, rng, clock)
        machine, rebuilt = SampledMachine(self._sample, start.levels), []
        for _ in range(_BEAMS):
            order = rebuild_by_sampled_beam(machine, order, self.precedence, rng, clock)
            rebuilt.append(self.judge(order, start.levels))
            order = min(rebuilt, key=by_cost).order
        return order

    def _cost(self, order: Ints, levels: Floats) -> float:
        return SampledMachine(self._sample, levels).play(order)[0]

    def _total_downtime(self, order: Ints, levels: Floats) -> float:
        return SampledMachine(self._sample, levels).play(order)[1]


def oracle_for(problem: Problem, seed: int, draws: float = 3e6) -> Oracle:
    """`draws` caps the size of a sample, where one is needed."""
    if not problem.components:
        return NoWearOracle(problem)
    if Quadrature().obstacle(problem) is None:
        states = _states(problem, COARSE)
        if states <= _MOST_SEARCH_STATES and states * len(problem.jobs) <= _MOST_STORED_NUMBERS:
            return QuadratureOracle(problem)
    return SampledOracle(problem, seed, draws)


def _states(problem: Problem, resolution: Resolution) -> int:
    """The joint states under fairly high thresholds."""
    levels = np.outer([part.failure for part in problem.components], [0.6, 0.8])
    return prod(states_per_component(problem, levels, resolution))
