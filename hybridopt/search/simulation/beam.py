"""Beam search on a sample: rebuilds an order around the rhythm of maintenance."""

import numpy as np

from hybridopt.problem import Ints
from hybridopt.search.clock import Clock
from hybridopt.search.orders.frontier import Frontier
from hybridopt.search.orders.precedence import Precedence
from hybridopt.search.simulation.forecast import Forecast
from hybridopt.search.simulation.sample import SampledMachine

_WIDTH, _SCENARIOS = 20, 256


def rebuild_by_sampled_beam(
    machine: SampledMachine,
    order: Ints,
    precedence: Precedence,
    rng: np.random.Generator,
    clock: Clock,
) -> Ints:
    """A new order, on a random part of the sample. It may be worse, so the caller checks it."""
    sample, reach = machine.sample, int(rng.integers(7, 14))
    first = int(rng.integers(max(sample.scenarios - _SCENARIOS, 0) + 1))
    scenarios = slice(first, first + _SCENARIOS)
    forecast = Forecast(machine, order, scenarios, rng)
    frontier, runs = Frontier(len(order), reach, rng), sample.fresh_runs().copies(1, scenarios)
    for depth in range(len(order)):
        if clock.expired():
            return order
        parent, place = np.nonzero(~precedence.blocked(order[frontier.pending]))
        chosen, runs = frontier.pending[parent, place], runs.rows(parent)
        machine.run(runs, order[chosen], scenarios)
        pending = order[frontier.pending_after(parent, chosen)]
        best = forecast.costs(runs, pending, depth + 1 + pending.shape[1]).argsort()
        runs = runs.rows(best[frontier.grow(parent[best], chosen[best], _WIDTH)])
    return order[frontier.best()]
