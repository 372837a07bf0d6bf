"""Beam search, which rebuilds a long segment of an order around the rhythm of maintenance."""

import numpy as np

from hybridopt.evaluation.stops import delay_weights
from hybridopt.model import Floats, Ints
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.priority_rules import smith_ratio
from hybridopt.search.exact.chain import Chain, QuadraturePricer
from hybridopt.search.inflation import share_by_wear
from hybridopt.search.precedence import Precedence

_SHORTEST_SEGMENT, _LONGEST_SEGMENT = 30, 250
_TYPICAL_MIX = 8


def rebuild_by_beam(
    chain: Chain,
    order: Ints,
    precedence: Precedence,
    width: int,
    rng: np.random.Generator,
    clock: Clock,
) -> Ints:
    """Cut the order into random segments, and rebuild each one where that is better."""
    order = order.copy()
    pricer = QuadraturePricer(chain)
    pricer.begin(order)
    first = 0
    while first < len(order) - 1:
        length = int(rng.integers(_SHORTEST_SEGMENT, _LONGEST_SEGMENT))
        jobs = order[first : first + length]
        beam = _Beam(chain, jobs, pricer.law, pricer.beyond(first + len(jobs)), precedence, rng)
        if (rebuilt := beam.search(width, clock)) is None:
            break
        choices = np.array([jobs, rebuilt])
        jobs[:] = choices[pricer.price(order, first, choices).argmin()]
        for job in jobs:
            pricer.advance(job)
        first += len(jobs)
    return order


class _Beam:
    """A search that reorders a segment one position at a time, keeping the best partial orders.

    A partial order is ranked by its exact cost so far, plus a forecast for the rest: Smith's
    order with each job charged a typical downtime, and the wear priced against a typical mix of
    coming jobs. At the segment's end the forecast gives way to the exact cost-to-go.
    Its settings are drawn at random, so that repeated searches err differently.
    """

    def __init__(
        self,
        chain: Chain,
        jobs: Ints,
        law: Floats,
        beyond: tuple[Floats, float],
        precedence: Precedence,
        rng: np.random.Generator,
    ) -> None:
        problem, arrays = chain.problem, chain.problem.arrays
        self._chain, self._rng, self._first_law = chain, rng, law
        self._last_value, self._later = beyond
        self._reach = int(rng.integers(8, 16 + len(problem.jobs) // 50).clip(max=40))

        downtime = chain.downtimes(law, jobs).sum()
        charge = downtime * share_by_wear(problem, jobs, rng.normal(0.9, 0.12))
        length = arrays.duration[jobs] + charge
        weight = arrays.completion_weight[jobs]
        priority = smith_ratio(length, weight) if weight.any() else rng.random(len(jobs))
        ranked = precedence.within(jobs).order_by(priority)
        self._jobs, self._charge = jobs[ranked], charge[ranked]
        self._weight, self._length = weight[ranked], length[ranked]
        self._precedence = precedence

    def _forecasts(self) -> Floats:
        """Forecast what wear will cost, by [number of the segment's jobs run, joint state]."""
        chain, size = self._chain, len(self._jobs)
        _, on_stop = delay_weights(chain.problem, self._jobs, self._later)
        forecasts = np.empty((size + 1, len(self._last_value)))
        forecasts[size] = self._last_value
        for depth in reversed(range(size)):
            near = self._jobs[max(0, depth - _TYPICAL_MIX // 2) : depth + _TYPICAL_MIX]
            later = chain.backward(forecasts[depth + 1 : depth + 2].repeat(len(near), 0), near)
            forecasts[depth] = (on_stop[depth] * chain.downtime[near] + later).mean(0)
        return forecasts

    def search(self, width: int, clock: Clock) -> Ints | None:
        """Return the segment's jobs in their new order, or None if time ran out."""
        chain, size = self._chain, len(self._jobs)
        forecasts = self._forecasts()
        waiting, _ = delay_weights(chain.problem, self._jobs, self._later)

        # One row per partial order. Jobs are numbered by their place in Smith's order.
        laws, costs, waiting = self._first_law, np.zeros(1), waiting[:1]
        frontier = _Frontier(size, self._reach, self._rng)
        for depth in range(size):
            if clock.expired():
                return None
            pending = frontier.pending
            offered = np.flatnonzero(np.bincount(pending.ravel()))
            column = np.zeros(size, dtype=np.intp)
            column[offered] = np.arange(len(offered))
            jobs = self._jobs[offered]
            later = chain.backward(forecasts[depth + 1 : depth + 2].repeat(len(jobs), 0), jobs)
            cell = column[pending] + len(jobs) * np.arange(len(laws))[:, None]
            downtime = (laws @ chain.downtime[jobs].T).take(cell)
            child_costs = costs[:, None] + self._step_costs(pending, waiting, downtime, depth)
            scores = (child_costs + (laws @ later.T).take(cell)).ravel()

            best = _lowest(scores, 3 * width)
            best = best[frontier.grow(best // pending.shape[1], pending.take(best), width)]
            parent, chosen = best // pending.shape[1], pending.take(best)
            laws = chain.forward(laws[parent], self._jobs[chosen])
            costs, waiting = child_costs.take(best), waiting[parent] - self._weight[chosen]
        return self._jobs[frontier.best()]

    def _step_costs(self, pending: Ints, waiting: Floats, downtime: Floats, depth: int) -> Floats:
        """Return what running each pending job next adds to the forecast's cost."""
        weight, length = self._weight[pending], self._length[pending]
        overtaking = length * weight.cumsum(1) - weight * length.cumsum(1)
        is_last = depth + 1 == len(self._jobs)
        later = np.full(pending.shape, self._later) if is_last else waiting[:, None] - weight
        on_stop = self._chain.problem.completion.delayed_by_stop(waiting[:, None], later)
        costs = overtaking + on_stop * (downtime - self._charge[pending])
        if self._precedence.binds:
            costs[self._precedence.blocked(self._jobs[pending])] = np.inf
        return costs


def _lowest(scores: Floats, count: int) -> Ints:
    """Return the indices of the lowest finite scores, lowest first."""
    best = scores.argpartition(count)[:count] if count < len(scores) else np.arange(len(scores))
    best = best[scores[best].argsort()]
    return best[np.isfinite(scores[best])]


class _Frontier:
    """Partial orders of jobs 0..size−1, one per row, grown one position at a time.

    Each may run next any of its `pending` jobs: the `reach` lowest that it has not run yet.
    """

    def __init__(self, size: int, reach: int, rng: np.random.Generator) -> None:
        self.pending = np.arange(min(reach, size))[None]
        self._size, self._reach = size, reach
        self._codes = rng.integers(2**63, size=(size, 2), dtype=np.uint64)
        self._forgetting = np.uint64(-(-64 // int(rng.integers(1, 4))))
        self._done_code, self._recent_code = np.zeros((2, 1), dtype=np.uint64)
        self._trail: list[tuple[Ints, Ints]] = []

    def grow(self, parent: Ints, chosen: Ints, width: int) -> Ints:
        """Keep the first `width` of these children, given best first, and return their indices.

        Of orders with the same jobs done and the same latest few, only the best matters.
        """
        done = self._done_code[parent] ^ self._codes[chosen, 0]
        recent = (self._recent_code[parent] << self._forgetting) ^ self._codes[chosen, 1]
        kept = np.sort(np.unique(done + recent, return_index=True)[1])[:width]
        self._done_code, self._recent_code = done[kept], recent[kept]
        parent, chosen = parent[kept], chosen[kept]
        pending = self.pending[parent]
        self.pending = pending[pending != chosen[:, None]].reshape(len(parent), -1)
        if (entering := len(self._trail) + self._reach) < self._size:
            self.pending = np.column_stack([self.pending, np.full(len(parent), entering)])
        self._trail.append((parent, chosen))
        return kept

    def best(self) -> Ints:
        """Return the jobs of the first row, in order."""
        row, jobs = 0, []
        for parent, chosen in reversed(self._trail):
            jobs.append(chosen[row])
            row = parent[row]
        return np.array(jobs[::-1])
