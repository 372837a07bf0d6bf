"""Iterated local search for a machine that does not wear."""

from collections.abc import Callable

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.model.capabilities import DYNASEARCH
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.priority_rules import dispatch, rule_is_optimal
from hybridopt.search.exact.dynasearch import Dynasearch
from hybridopt.search.exact.oracle import ExactOracle
from hybridopt.search.exact.sweep import Pricer, descend
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.timing import as_tardiness, finish_times, no_wear_objective, objective_of

_LONGEST_STRETCH = 120
_SWAPS_PER_KICK = 6
_KICKS_FROM_BEST = 5

_LOOKAHEAD = 150

_FIRST_KICKS, _LATER_KICKS = 10, 25


class IteratedLocalSearch:
    """Dynasearch on stretches of the order, or sweeps where release dates rule it out."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._precedence = Precedence.of(problem)
        self.descents = 0

    def solve(self, kicks: int, rng: np.random.Generator, clock: Clock) -> Ints:
        return self.improve(dispatch(self._problem), kicks, rng, clock)

    def improve(self, order: Ints, kicks: int, rng: np.random.Generator, clock: Clock) -> Ints:
        problem, arrays = self._problem, self._problem.arrays
        if rule_is_optimal(problem):
            return dispatch(problem)
        if not DYNASEARCH.handles(problem):
            pricer = NoWearPricer(problem)
            return self._iterate(
                order,
                lambda order: descend(pricer, order, self._precedence, clock, most_sweeps=20),
                lambda order: no_wear_objective(problem, order),
                self._precedence,
                kicks * 10 // max(len(order), 20),
                rng,
                clock,
            )

        order = order.copy()
        weight, due = as_tardiness(problem)
        for stretch in _stretches(len(order), rng):
            if clock.expired():
                break
            jobs, begins = order[stretch], arrays.duration[order[: stretch.start]].sum()
            precedence = self._precedence.within(jobs)
            search = Dynasearch(arrays.duration[jobs], weight[jobs], due[jobs] - begins, precedence)
            share = kicks * len(jobs) // len(order)
            places = np.arange(len(jobs))
            order[stretch] = jobs[
                self._iterate(places, search.descend, search.cost, precedence, share, rng, clock)
            ]
        return order

    def _iterate(
        self,
        order: Ints,
        settle: Callable[[Ints], Ints],
        cost_of: Callable[[Ints], float],
        precedence: Precedence,
        kicks: int,
        rng: np.random.Generator,
        clock: Clock,
    ) -> Ints:
        best = order = settle(order)
        least = cost_of(best)
        self.descents += 1
        for kick in range(kicks):
            if least <= 0 or clock.expired():
                break
            order = best if kick % _KICKS_FROM_BEST == 0 else order
            order = settle(precedence.repaired(_kicked(order, rng)))
            self.descents += 1
            if (cost := cost_of(order)) <= least:
                best, least = order, cost
        return best


def _stretches(size: int, rng: np.random.Generator) -> list[slice]:
    """Everything at once if it fits; otherwise overlapping pieces, so jobs can travel far."""
    if size <= _LONGEST_STRETCH:
        return [slice(0, size)]
    stride = _LONGEST_STRETCH // 2
    firsts = range(-int(rng.integers(stride)), size - stride, stride)
    stretches = [slice(max(first, 0), first + _LONGEST_STRETCH) for first in firsts]
    return stretches if rng.random() < 0.5 else stretches[::-1]


def _kicked(order: Ints, rng: np.random.Generator) -> Ints:
    order = order.copy()
    for first, second in rng.integers(len(order), size=(_SWAPS_PER_KICK, 2)).tolist():
        order[first], order[second] = order[second], order[first]
    return order


class NoWearPricer:
    """Replays each move and the jobs after it, since a changed wait shifts them all."""

    span = 30

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._free = 0.0

    def begin(self, order: Ints) -> None:
        self._free = 0.0

    def price(self, order: Ints, position: int, windows: Ints) -> Floats:
        arrays = self._problem.arrays
        if arrays.release.any():
            rest = order[position + windows.shape[1] :][:_LOOKAHEAD]
            windows = np.hstack([windows, np.broadcast_to(rest, (len(windows), len(rest)))])
        finish = finish_times(arrays.duration[windows], arrays.release[windows], self._free)
        return objective_of(self._problem, windows, finish)

    def advance(self, job: int) -> None:
        arrays = self._problem.arrays
        self._free = max(self._free, arrays.release[job]) + arrays.duration[job]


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
