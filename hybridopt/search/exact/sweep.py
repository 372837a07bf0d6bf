"""Local search: passes over an order that price moves incrementally."""

from functools import cache
from typing import Protocol

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.clock import Clock
from hybridopt.search.precedence import Precedence

_LEAST_GAIN = 1e-9
_LONGEST_ROTATION = 6


class Pricer(Protocol):
    """What prices moves at a cursor that passes along an order, under fixed thresholds."""

    span: int
    """The most jobs that one move should rearrange."""

    def begin(self, order: Ints) -> None:
        """Put the cursor at position 0."""

    def price(self, order: Ints, position: int, windows: Ints) -> Floats:
        """Return the cost, up to a constant, with each row of `windows` placed at the cursor."""

    def advance(self, job: int) -> None:
        """Run `job` and move the cursor on."""


def sweep(
    pricer: Pricer,
    order: Ints,
    precedence: Precedence,
    clock: Clock,
    heat: tuple[float, np.random.Generator] | None = None,
) -> Ints:
    """Pass along the order, taking the best move at each position or, with heat, a Boltzmann draw.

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


@cache
def _rearrangements(length: int) -> Ints:
    """List no move, then every swap, shift and short rotation that changes a window's first job."""
    places = list(range(length))
    found = [places]
    for last in range(1, length):
        head, rest = places[: last + 1], places[last + 1 :]
        found.append([last, *head[1:-1], 0, *rest])
        shifts = range(1, last + 1) if last < _LONGEST_ROTATION else (1, last)
        found += [head[shift:] + head[:shift] + rest for shift in shifts]
    return np.array(list(dict.fromkeys(map(tuple, found))), dtype=np.intp)


def neighbours(window: Ints, precedence: Precedence) -> Ints:
    """Return the feasible rearrangements of consecutive jobs, one per row, `window` first."""
    moves = _rearrangements(len(window))
    if precedence.binds:
        earlier, later = precedence.among(window).nonzero()
        place = moves.argsort(1)
        moves = moves[(place[:, earlier] < place[:, later]).all(1)]
    return window[moves]
