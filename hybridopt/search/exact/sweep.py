"""Local search: passes over an order that price moves incrementally."""

from typing import Protocol

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.clock import Clock
from hybridopt.search.exact.moves import neighbours
from hybridopt.search.precedence import Precedence

_LEAST_GAIN = 1e-9


class Pricer(Protocol):
    """Prices rearrangements at a cursor that moves along an order, under fixed thresholds."""

    span: int
    """The most jobs that one move should rearrange."""

    def begin(self, order: Ints) -> None:
        """Put the cursor at position 0."""

    def price(self, order: Ints, position: int, windows: Ints) -> Floats:
        """The cost, up to a constant, with each row of `windows` placed at the cursor."""

    def advance(self, job: int) -> None:
        """Run `job` and move the cursor on."""


def sweep(
    pricer: Pricer,
    order: Ints,
    precedence: Precedence,
    clock: Clock,
    heat: tuple[float, np.random.Generator] | None = None,
) -> Ints:
    """One pass that takes the best move at each position or, with heat, a Boltzmann draw.

    The temperature is relative to the median move there, since early positions weigh most.
    """
    order = order.copy()
    pricer.begin(order)
    for position in range(len(order) - 1):
        if clock.expired():
            break
        windows = neighbours(order[position : position + pricer.span], precedence)
        if len(windows) > 1:
            costs = pricer.price(order, position, windows)
            change = costs - costs[0]
            change[0] -= _LEAST_GAIN * abs(costs[0])
            if heat is not None:
                temperature, rng = heat
                typical = np.median(np.abs(change[np.isfinite(change)]))
                change -= temperature * typical * rng.gumbel(size=len(change))
            order[position : position + pricer.span] = windows[change.argmin()]
        pricer.advance(order[position])
    return order


def descend(
    pricer: Pricer, order: Ints, precedence: Precedence, clock: Clock, most_sweeps: int
) -> Ints:
    """Sweep until nothing moves."""
    for _ in range(most_sweeps):
        previous, order = order, sweep(pricer, order, precedence, clock)
        if (previous == order).all():
            break
    return order
