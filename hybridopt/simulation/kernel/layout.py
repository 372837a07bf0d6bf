"""How the kernel's data lie in memory. This needs no Numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Ints, Problem
from hybridopt.model.component import gamma_wear, sure_wear
from hybridopt.model.gamma_process import random_effect_law

LANES = 32
"""Scenarios in a block. They are the last axis of an array, and are played side by side."""

Float32s = NDArray[np.float32]
Records = NDArray[np.void]

OPPORTUNISTIC, PREVENTIVE = range(2)
"""Limits are [next job, component, one of these], with a last row for when no job is next."""

SUM, SQUARES = range(2)
"""Tallies of paired differences are [trial, one of these]."""

_OF_A_COMPONENT = (
    *("preventive_time", "corrective_time", "penalty", "preventive_cost", "corrective_cost"),
    *("least_repair", "repair_range", "initial", "log_effect_mean", "log_effect_deviation"),
)
COMPONENT = np.dtype([*((name, np.float32) for name in _OF_A_COMPONENT), ("number", np.int32)])
"""`number` is its place in the problem."""
ALL_BUT_FAILED = 1 - 1e-7  # In single precision, anything nearer would round up to failure.


def component_records(problem: Problem, per_time: float, per_money: float) -> Records:
    """Sorted by machine."""
    records = []
    for number in problem.shop.machine_of_component.argsort(kind="stable").tolist():
        component = problem.components[number]
        times = (
            component.preventive_time,
            component.corrective_time,
            component.opportunity_penalty * component.end_of_life,
        )
        costs = per_money * component.preventive_cost, per_money * component.corrective_cost
        least, most = component.repair
        initial = min(sure_wear(component) / component.end_of_life, ALL_BUT_FAILED)
        wear = least, most - least, 1 if component.name in problem.past.failed else initial
        random_effect = random_effect_law(gamma_wear(component).variation)
        records.append(
            (*(per_time * time for time in times), *costs, *wear, *random_effect, number)
        )
    return np.array(records, COMPONENT)


def fields_per_component(problem: Problem) -> int:
    return 2 if problem.parts_differ else 1


def record_type(numbers: str, whole_numbers: str = "") -> np.dtype[np.void]:
    """Make a record type from two lists of field names."""
    fields: list[tuple[str, type]] = [(name, np.float64) for name in numbers.split()]
    # Unsigned, so that Numba need not allow for an index that counts from the end.
    fields += [(name, np.uint32) for name in whole_numbers.split()]
    return np.dtype(fields, align=True)


PLACE = record_type("time setup", "machine previous following position")
"""A job in a plan. `time` is about when it ends, and `setup` is the one before it.

`previous` and `following` link a machine's jobs into a ring, with the machine's *opening*: a row
that stands for the time before its first job. Those rows are numbered on from the last job.
"""


class KernelPlan(NamedTuple):
    """The order of a plan's jobs, and their machines."""

    sequence: Ints
    """The jobs by `time`, each after all that it waits for."""
    places: Records
    """[job or opening]."""


class Orders(NamedTuple):
    """Groups of jobs that are tied together by `after`. Any other job is one by itself."""

    order_of: Ints
    """[job]."""
    members: Ints
    first_members: Ints
    """Order k has `members[first_members[k]:first_members[k + 1]]`, each after all it waits for."""


class Mix(NamedTuple):
    """What kinds of move are drawn. Distances count a machine's jobs, and most are short."""

    furthest_run: float
    aims: bool
    """Whether some runs are sent to their due dates, or to the very end."""
    of_orders: float
    """The share of moves that shift whole orders."""
    furthest_order: float
    overshoot: float
    """An order is shifted by up to this share further, in time."""


UNMOVED = 1
MOST_TOUCHED = 32
"""More orders than two runs can have jobs."""


class TrialMove(NamedTuple):
    """New places for some jobs. The key 2p stands for just before position p; odd keys stay."""

    keys: Ints
    machines: Ints
    """[job]."""
    touched: Ints
    """[number, order | side]: the orders that take part. A first row holds how many."""
    jobs: Ints
    """Those that move, by rising key."""

    @classmethod
    def empty(cls, jobs: int) -> "TrialMove":
        """Make room for any move among so many jobs."""
        keys, touched = np.full(jobs, UNMOVED), np.zeros((1 + MOST_TOUCHED, 2), np.intp)
        return cls(keys, np.zeros_like(keys), touched, np.zeros_like(keys))


class Acceptance(NamedTuple):
    """When a move is made. Costs are in the kernel's units."""

    temperature: float
    margin: float
    """What it must gain, since it may risk a loss that the sample just missed."""
    usual_blocks: int
    """The rest of the sample only confirms moves that win on these, and by an uncertain amount."""
    tolerance: float
    """The standard error below which a win needs no confirming."""
