"""How the kernel's data lie in memory. This needs no Numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.problem import Floats, Ints, Problem
from hybridopt.problem.steady_scale import sure_wear
from hybridopt.rules.life import pace_law

LANES = 32
"""Scenarios in a block. They are the last axis of an array, and are played side by side."""

Singles = NDArray[np.float32]

# A state is [field, lane]. Single precision cannot hold a date, so a state has only the delay
# behind a clock that ignores wear; that clock, and what it costs, are doubles shared by all lanes.
DELAY, COST, DOWNTIME, WEAR = range(4)
"""`WEAR` is the first component's field. Wear is a share of the failure level. If parts differ,
each one's own pace follows the last one's wear."""

INCREMENT, SHARE, PACE = range(3)
"""Draws are [block, job, component, one of these, lane], with `PACE` only if parts differ."""

OPPORTUNISTIC, PREVENTIVE = range(2)
"""Limits are [next job, component, one of these], with a last row for when no job is next."""

SUM, SQUARES = range(2)
"""Tallies of paired differences are [trial, one of these]."""

JOB = np.dtype(
    [
        (name, np.float64)
        for name in ("duration", "release", "due", "completion_weight", "tardiness_weight")
    ]
)
_OF_A_PART = (
    *("preventive_time", "corrective_time", "penalty", "preventive_cost", "corrective_cost"),
    *("least_share", "share_range", "initial", "log_pace_mean", "log_pace_deviation"),
)
PART = np.dtype([*((name, np.float32) for name in _OF_A_PART), ("number", np.int32)])
"""`number` is its place in the problem."""
ALL_BUT_FAILED = 1 - 1e-7  # In single precision, anything nearer would round up to failure.


def part_records(problem: Problem, per_time: float = 1, per_money: float = 0) -> NDArray[np.void]:
    """Sorted by machine."""
    records = []
    for number in problem.shop.machine_of_part.argsort(kind="stable").tolist():
        part = problem.components[number]
        times = part.preventive_time, part.corrective_time, part.opportunity_penalty * part.failure
        costs = per_money * part.preventive_cost, per_money * part.corrective_cost
        least, most = part.repair
        initial = min(sure_wear(part) / part.failure, ALL_BUT_FAILED)
        wear = least, most - least, 1 if part.name in problem.past.failed else initial
        pace = pace_law(part.variation)
        records.append((*(per_time * time for time in times), *costs, *wear, *pace, number))
    return np.array(records, PART)


def fields_per_part(problem: Problem) -> int:
    return 2 if problem.parts_differ else 1


class Shop(NamedTuple):
    """The problem, with its costs scaled to be near 1."""

    jobs: NDArray[np.void]
    parts: NDArray[np.void]
    makespan_weight: float
    downtime_weight: float
    """Tiny: it breaks ties."""
    stop_delays_own_job: bool


class Schedule(NamedTuple):
    """A plan. Limits belong to the job that comes next, so they follow it when it moves."""

    order: Ints
    """The jobs, and then the number of the last row of `limits`."""
    limits: Singles


class Trace(NamedTuple):
    """A plan's state before each position, so that a change is replayed from where it begins."""

    states: Singles
    """[block, position, field, lane]. Two further positions are room for a trial."""
    clocks: Floats
    """[position]: when the machine would be free without wear."""
    costs: Floats
    """[position]: what the jobs before would cost without wear."""
    known: Ints
    """[block]: the last position that is up to date."""


class Tails(NamedTuple):
    """What the jobs after a checkpoint will cost, so that a replay need not reach the end.

    It is piecewise linear in the *backlog*: the time, plus the downtime that the wear has in store.
    """

    horizon: int
    """How many jobs past a change are replayed, at least."""
    prices: Singles
    """[component]: downtime per life used."""
    origins: Floats
    """[checkpoint]: the time from which backlogs count."""
    knots: Singles
    """[checkpoint, knot]."""
    bends: Singles
    """[checkpoint, knot]: the change of slope. The first slope also holds below the first knot."""


CHECKPOINT_SPACING = 4


class Acceptance(NamedTuple):
    """When a move is made. Costs are in the kernel's units."""

    temperature: float
    margin: float
    """What it must gain, since it may risk a loss that the sample just missed."""
    usual_blocks: int
    """The rest of the sample only confirms moves that win on these, and by an uncertain amount."""
    tolerance: float
    """The standard error below which a win needs no confirming."""
