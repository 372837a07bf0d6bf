"""The oracle and the iterated local search for a machine that does not wear."""

from collections.abc import Callable
from functools import partial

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

_LONGEST_SEGMENT = 120
_SWAPS_PER_KICK = 6
_KICKS_FROM_BEST = 5
_FIRST_KICKS, _LATER_KICKS = 10, 25
_MOST_LATER_JOBS_PRICED = 150


class IteratedLocalSearch:
    """A search that kicks an order and descends again: by dynasearch or, with releases, sweeps."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._precedence = Precedence.of(problem)
        self.descents = 0

    def solve(self, kicks: int, rng: np.random.Generator, clock: Clock) -> Ints:
        return self.improve(dispatch(self._problem), kicks, rng, clock)

    def improve(self, order: Ints, kicks: int, rng: np.random.Generator, clock: Clock) -> Ints:
        """Return the best order found from this one, with about so many random kicks."""
        problem, arrays = self._problem, self._problem.arrays
        if rule_is_optimal(problem):
            return dispatch(problem)
        if not DYNASEARCH.handles(problem):
            pricer, precedence = _NoWearPricer(problem), self._precedence
            settle = partial(descend, pricer, precedence=precedence, clock=clock, most_sweeps=20)
            cost_of = partial(no_wear_objective, problem)
            kicks = kicks * 10 // max(len(order), 20)
            return self._iterate(order, settle, cost_of, precedence, kicks, rng, clock)

        order = order.copy()
        weight, due = as_tardiness(problem)
        for segment in _segments(len(order), rng):
            if clock.expired():
                break
            jobs = order[segment]
            begins = arrays.duration[order[: segment.start]].sum()
            precedence = self._precedence.within(jobs)
            search = Dynasearch(arrays.duration[jobs], weight[jobs], due[jobs] - begins, precedence)
            share = kicks * len(jobs) // len(order)
            given = np.arange(len(jobs))
            best = self._iterate(given, search.descend, search.cost, precedence, share, rng, clock)
            order[segment] = jobs[best]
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


def _segments(size: int, rng: np.random.Generator) -> list[slice]:
    """Cut a long order into segments, which overlap so that jobs can travel far."""
    if size <= _LONGEST_SEGMENT:
        return [slice(0, size)]
    stride = _LONGEST_SEGMENT // 2
    firsts = range(-int(rng.integers(stride)), size - stride, stride)
    segments = [slice(max(first, 0), first + _LONGEST_SEGMENT) for first in firsts]
    return segments if rng.random() < 0.5 else segments[::-1]


def _kicked(order: Ints, rng: np.random.Generator) -> Ints:
    order = order.copy()
    for first, second in rng.integers(len(order), size=(_SWAPS_PER_KICK, 2)).tolist():
        order[first], order[second] = order[second], order[first]
    return order


class _NoWearPricer:
    """A `Pricer` that also times the jobs after a move, since a changed wait shifts them all."""

    span = 30

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def begin(self, order: Ints) -> None:
        self._free = 0.0

    def price(self, order: Ints, position: int, windows: Ints) -> Floats:
        arrays = self._problem.arrays
        if arrays.release.any():
            rest = order[position + windows.shape[1] :][:_MOST_LATER_JOBS_PRICED]
            windows = np.hstack([windows, np.broadcast_to(rest, (len(windows), len(rest)))])
        finish = finish_times(arrays.duration[windows], arrays.release[windows], self._free)
        return objective_of(self._problem, windows, finish)

    def advance(self, job: int) -> None:
        arrays = self._problem.arrays
        self._free = max(self._free, arrays.release[job]) + arrays.duration[job]


class NoWearOracle(ExactOracle):
    """The oracle for a single plain machine that does not wear."""

    sweeps = 0  # Its rebuild already ends at a local optimum.

    def pricer(self, thresholds: Floats) -> Pricer:
        return _NoWearPricer(self.problem)

    def rebuild(
        self, start: Candidate, effort: int, rng: np.random.Generator, clock: Clock
    ) -> Ints:
        search = IteratedLocalSearch(self.problem)
        kicks = _FIRST_KICKS if effort == 0 else _LATER_KICKS
        order = search.improve(start.order, kicks, rng, clock)
        self.evaluations += search.descents
        return order

    def cost(self, plan: Candidate) -> float:
        return no_wear_objective(self.problem, plan.order)

    def total_downtime(self, plan: Candidate) -> float:
        return 0.0
