"""The arrays and records that the packages of the kernel share."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Ints

LANES = 32
"""The number of scenarios in a block. They are the last axis of an array."""

Float32s = NDArray[np.float32]
Indices = NDArray[np.uint32]
"""Unsigned, which spares Numba a test for a negative index at every use."""
Records = NDArray[np.void]
Record = Any
"""One element of `Records`. Numba reads its fields as attributes, which mypy does not know."""

OPPORTUNISTIC, PREVENTIVE = range(2)
"""The places of D_O and D_P on the last axis of an array of limits."""


def record_type(numbers: str, whole_numbers: str = "") -> np.dtype[np.void]:
    """Make a record type from the names of its doubles and of its `Indices`."""
    fields: list[tuple[str, type]] = [(name, np.float64) for name in numbers.split()]
    fields += [(name, np.uint32) for name in whole_numbers.split()]
    return np.dtype(fields, align=True)


PLACE = record_type("time setup", "machine previous following position")
"""A job in a plan. `time` is about when it ends, and `setup` is the setup time before it.

`previous` and `following` link a machine's jobs into a ring, with the machine's *opening*: a row
that stands for the time before its first job. Those rows are numbered on from the last job.
"""


class KernelPlan(NamedTuple):
    """The order of a plan's jobs, and their machines."""

    sequence: Ints
    """The jobs in order of `time`, each after all that it waits for."""
    places: Records
    """A `PLACE` for each job and opening."""


class Orders(NamedTuple):
    """The groups of jobs that `after` ties together. Any other job is an order by itself."""

    order_of: Ints
    members: Ints
    first_members: Ints
    """Order k has `members[first_members[k]:first_members[k + 1]]`, each after all it waits for."""


class Mix(NamedTuple):
    """The mix of moves to draw. Distances count a machine's jobs, and most moves are short."""

    furthest_run: float
    aims: bool
    """Whether some runs are sent to their due dates, or to the very end."""
    of_orders: float
    """The share of moves that shift whole orders."""
    furthest_order: float
    overshoot: float
    """An order may be shifted past the job that it aims at, by up to this share of the way."""


UNMOVED = 1
MOST_TOUCHED = 32
"""Room for the orders of one move. Its two runs never have this many jobs."""


class TrialMove(NamedTuple):
    """A move that is being tried: new places for some jobs."""

    keys: Ints
    """Where each job goes. The key 2p means just before position p; an odd key means it stays."""
    machines: Ints
    """The machine that each job goes to."""
    orders: Orders
    touched: Ints
    """A row (order, side it is dragged to) per order that takes part. Row 0 holds their number."""
    jobs: Ints
    """The jobs that move, by rising key."""

    @classmethod
    def empty(cls, orders: Orders) -> "TrialMove":
        """Make room for any move among the jobs of these orders."""
        keys = np.full(len(orders.order_of), UNMOVED)
        touched = np.zeros((1 + MOST_TOUCHED, 2), np.intp)
        return cls(keys, np.zeros_like(keys), orders, touched, np.zeros_like(keys))


class Acceptance(NamedTuple):
    """The rule by which a move is accepted. Costs are in the kernel's units."""

    temperature: float
    margin: float
    """What a move must gain, since it may risk a loss that the sample just missed."""
    usual_blocks: int
    """The blocks that a move races on. The rest of the sample only confirms an uncertain win."""
    tolerance: float
    """The standard error below which a win needs no confirming."""
