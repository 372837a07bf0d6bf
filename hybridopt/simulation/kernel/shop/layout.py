"""The arrays and records that hold a shop, and the replay of its plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Floats, Ints
from hybridopt.simulation.kernel.layout import Float32s, KernelPlan, Records, record_type

FREE, COMPLETION, TIME_COST, STOP, WEAR_COST, WEAR = range(6)
"""The fields of a machine's state after a job or an opening. States are by [row, field, lane].

Wear does not depend on the time, so a state has two halves that can be replayed apart.

- `FREE` is when the machine is free again, in its working time. `COMPLETION` is on the clock if
  the job `is_on_clock`, and else in working time too. `TIME_COST` is what that completion costs.
- `STOP` is the length of the stop after the job, and `WEAR_COST` what its wear and its stop cost.
  From `WEAR` on come the wear of each of the machine's components and then, if parts differ, the
  random effect of each.
"""

JOB = record_type(
    "due wait completion_weight tardiness_weight downtime_cost",
    "takes_machine may_pause is_on_clock has_cost rank"
    " first_arc end_arc first_later end_later first_choice end_choice",
)
"""A job or an opening. `downtime_cost` is per tick of the stop after it, and `rank` keeps pins.

The last six fields mark its slices of `KernelShop.earlier`, `later` and `choices`.
"""
OPTION = record_type("duration release due")
"""A job on a machine, in that machine's working time. Its duration is infinite if it cannot run.

Jobs that take no machine share one extra machine, on which no job waits for another.
"""
MACHINE = record_type("available", "calendar crew setup_table first_component end_component")
CALENDAR = record_type("per_time per_worked", "first last")
"""A working calendar: its first and last interval, and how many fall in a tick on average."""
INTERVAL = record_type("opens worked_before", "guess_by_time guess_by_worked")
"""An availability interval. A calendar's last never closes. The guesses say where to search."""
ROUND_THE_CLOCK = 0

_OF_A_COMPONENT = (
    *("preventive_time", "corrective_time", "penalty", "preventive_cost", "corrective_cost"),
    *("least_repair", "repair_range", "initial", "log_effect_mean", "log_effect_deviation"),
)
COMPONENT = np.dtype([*((name, np.float32) for name in _OF_A_COMPONENT), ("number", np.int32)])
"""A component, in the kernel's units. `number` is its place in the problem's list."""
ALL_BUT_FAILED = 1 - 1e-7  # In single precision, anything nearer would round up to failure.

ENDS_WEIGHT = 0.2
"""Under makespan, a search also counts the mean of the last completions by this much: most moves
leave the very last one as it is."""


class KernelShop(NamedTuple):
    """The problem, with its costs scaled to be near 1."""

    jobs: Records
    options: Records
    """An `OPTION` for each [job, machine]."""
    machines: Records
    choices: Ints
    """The machines that can run each job, one job after another."""
    earlier: Ints
    """The jobs that each job waits for, one job after another."""
    later: Ints
    """The jobs that wait for each job, likewise."""
    last_waits: Ints
    """The jobs that can be the last to complete, without being the last on a machine."""
    family: Ints
    setups: Floats
    """The setup times, by [table, family before, family after]."""
    first_setups: Floats
    """The setup time if a job is a machine's first, by [machine, job]."""
    calendars: Records
    intervals: Records
    setup_cost: float
    makespan_weight: float
    has_setups: bool
    completion_includes_stop: bool
    arcs_can_delay: bool
    """False on one machine without waits, where the queue itself keeps the precedence."""


class DrawTable(NamedTuple):
    """A sample's random numbers. Each job reads its own run of rows, one row per block."""

    normals: Floats
    uniforms: Floats
    """Two pools of draws, by [row, lane]. Their lengths are powers of 2."""
    first_rows: Ints
    """Where each run of rows begins, by [job or opening, field from `WEAR` on]."""


class Wear(NamedTuple):
    """The components, how they are maintained, and the draws that decide their wear."""

    components: Records
    growth: Float32s
    """The pair (a, b) by [job, component]: the wear grows by max(0, a + bz)³ for a normal draw z.

    A last row is for the wear that is there before the first job, beyond `components.initial`.
    """
    stop_cost: float
    limits: Float32s
    """D_O and D_P by [next job, component], with a last row for no next job; or one row for all."""
    draws: DrawTable


KEPT, RETIMED, REPLAYED = range(3)
"""The *extent* to which a job is simulated again: not at all, its times, or its wear as well."""

Extents = NDArray[np.uint8]

STEP = record_type(
    "setup price", "job machine previous following extent is_last_replayed has_cost_to_go"
)
"""A job to be simulated. `price` and the last two fields say how what follows it is estimated.

After a step that `is_last_replayed`, a change of wear is turned into time and money. After one
that `has_cost_to_go`, its machine's cost-to-go is charged. `price` is charged per tick of delay.
"""


class Trace(NamedTuple):
    """A plan's states on a sample, so that a change is replayed only as far as it reaches."""

    states: Floats
    """A row per job and opening for each block in turn, and then for a trial."""
    stale: Extents
    """The extent to which each state is out of date, by [block, job or opening]."""
    known: Ints
    """For each block, the position before which every state is up to date."""
    steps: Records
    """Room for bringing states up to date."""


class CostToGo(NamedTuple):
    """An estimate of what the jobs beyond a replay will cost.

    On a machine that a move changes, the cost from a job on is piecewise linear in the machine's
    *backlog*: when it is free, plus the downtime that its wear has in store. Any other delay has a
    fixed price per tick.
    """

    wear_prices: Floats
    """What a whole life's wear has in store, by [sorted component, `DOWNTIME` or `MONEY`]."""
    job_prices: Floats
    """The price of a delay to each job."""
    queue_prices: Floats
    """The price of each job's machine being free later for it."""
    arc_prices: Floats
    """The price of a delay to the earlier job, for each arc in `KernelShop.later`."""
    knots: Floats
    bends: Floats
    """The change of slope, by [job, knot]. The first slope also holds below the first knot."""
    is_fitted: Extents
    """Whether each job's knots and bends still fit the plan."""


DOWNTIME, MONEY = range(2)


class Reach(NamedTuple):
    """How far a change is followed, in jobs."""

    wear: int
    """How far along its machine the wear is simulated again."""
    queue: int
    """How many more jobs there are only timed again, with their stops as they were."""
    route: int
    """How far it is followed through the jobs that wait for those, and the jobs behind them."""


class Trial(NamedTuple):
    """A changed plan, and the jobs that the change reaches."""

    places: Records
    """A copy of the plan's places, which differs from them only during a trial."""
    relinked: Ints
    """The rows whose places may differ."""
    steps: Records
    """The jobs reached, in the trial's order."""
    extents: Extents
    """The extent to which each job or opening is simulated again."""
    depths: Ints
    ranks: Ints
    """For each job, how much further the change is followed, and what sorts it in the trial."""
    pending: Ints
    """Room for the jobs still to be followed."""
    last_changes: Ints
    """For each machine, the rank of its last job that has a new neighbour, or -1."""


class Replay(NamedTuple):
    """All that the kernel needs to price changes to one plan on one sample."""

    shop: KernelShop
    wear: Wear
    plan: KernelPlan
    trace: Trace
    cost_to_go: CostToGo
    trial: Trial
