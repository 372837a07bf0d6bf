"""Beam search on a sample: rebuilds an order around the rhythm of maintenance."""

import numpy as np

from hybridopt.kernel.layout import LANES
from hybridopt.kernel.stepping import FIGURES, play_steps
from hybridopt.problem import Ints
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.orders.frontier import Frontier
from hybridopt.search.orders.precedence import Precedence
from hybridopt.search.simulation.forecast import Forecast
from hybridopt.search.simulation.scenarios import Sample, aligned
from hybridopt.search.simulation.simulator import Simulator

_WIDTH, _BLOCKS = 16, 4
_REACH = (7, 14)
"""The range of how many of the next jobs a partial order chooses from."""


def rebuild_by_beam(
    simulator: Simulator,
    plan: Candidate,
    sample: Sample,
    precedence: Precedence,
    rng: np.random.Generator,
    clock: Clock,
) -> Ints:
    """A new order. It may be worse than the plan's.

    The inspection after a job looks ahead to the next. So a partial order is kept as it stands
    before its last job, and that job is played again for each child.
    """
    order, reach = plan.order, int(rng.integers(*_REACH))
    forecast = Forecast(simulator, plan, sample, rng)
    frontier = Frontier(len(order), reach, rng)
    sample, most = sample.first(_BLOCKS), _WIDTH * reach
    limits, opening = simulator.schedule(plan).limits, simulator.opening(plan, sample)
    # Row 0 is the start. Then come the children at even depths, at odd ones, and played on.
    states = aligned(sample.blocks, 1 + 3 * most, opening.shape[1], LANES)
    states[:, 0] = opening
    figures = np.zeros((states.shape[1], len(FIGURES)))

    def play(jobs: Ints, next_jobs: Ints, rows: Ints, area: int) -> Ints:
        targets = 1 + area * most + np.arange(len(jobs))
        steps = np.column_stack([jobs, next_jobs, rows, targets])
        play_steps(simulator.shop, limits, sample.draws, forecast.prices, steps, states, figures)
        return targets

    rows = last_jobs = np.zeros(1, np.intp)
    for depth in range(len(order)):
        if clock.expired():
            return order
        parent, place = np.nonzero(~precedence.blocked(order[frontier.pending]))
        chosen = frontier.pending[parent, place]
        jobs, pending = order[chosen], order[frontier.pending_after(parent, chosen)]
        rows = play(last_jobs[parent], jobs, rows[parent], depth % 2) if depth else rows[parent]
        likely_next = pending[:, 0] if pending.size else np.full(len(jobs), len(order))
        played = play(jobs, likely_next, rows, area=2)
        costs = forecast.costs(figures[played], pending, later=depth + 1 + pending.shape[1])
        best = costs.argsort()
        kept = best[frontier.grow(parent[best], chosen[best], _WIDTH)]
        rows, last_jobs = rows[kept], jobs[kept]
    return order[frontier.best()]
