"""How a shop and the replay of its plan lie in memory. This needs no Numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Floats, Ints
from hybridopt.simulation.kernel.layout import Float32s, KernelPlan, Records, record_type

FREE, COMPLETION, TIME_COST, STOP, WEAR_COST, WEAR = range(6)
"""States are [row, one of these, lane], each for a machine after one job or after its opening.

Wear does not depend on the time, so a state has two halves that can be replayed apart.

- `FREE` is in the machine's working time. `COMPLETION` is on the clock if the job `is_on_clock`,
  and else in working time too. `TIME_COST` is what that completion costs.
- `STOP` is the length of the stop after the job, and `WEAR_COST` what its wear and its stop cost.
  `WEAR` is the first component's field, as a share of the failure level. If parts differ, each
  one's own pace follows the wear of the machine's last.
"""

JOB = record_type(
    "due wait completion_weight tardiness_weight downtime_cost",
    "takes_machine may_pause is_on_clock has_cost rank"
    " first_arc end_arc first_later end_later first_choice end_choice",
)
"""`downtime_cost` is per tick of the stop after it. Openings have such a record too."""
OPTION = record_type("duration release due")
"""A job on a machine, in that machine's working time. It lasts for ever where it cannot run.

Jobs that take no machine share one more, after the last, on which none waits for another.
"""
MACHINE = record_type("available", "calendar crew setup_table first_component end_component")
CALENDAR = record_type("per_time per_worked", "first last")
INTERVAL = record_type("opens worked_before", "guess_by_time guess_by_worked")
"""A calendar's last one never closes. The guesses are a table of where to look first."""
ROUND_THE_CLOCK = 0

ENDS_WEIGHT = 0.2
"""Under makespan, a search also counts the mean of the last completions by this much: most moves
leave the very last one as it is."""


class KernelShop(NamedTuple):
    """The problem, with its costs scaled to be near 1."""

    jobs: Records
    options: Records
    """[job, machine]."""
    machines: Records
    choices: Ints
    """[choice]: a job's own run of these are the machines that can run it."""
    earlier: Ints
    """[arc]: the job that is waited for. Arcs are sorted by the job that waits."""
    later: Ints
    """A job's own run of these are the jobs that wait for it."""
    last_waits: Ints
    """The jobs that can be the last to complete, without being the last on a machine."""
    family: Ints
    setups: Floats
    """[table, from, to]."""
    first_setups: Floats
    """[machine, job]."""
    calendars: Records
    intervals: Records
    setup_cost: float
    makespan_weight: float
    has_setups: bool
    completion_includes_stop: bool
    arcs_can_delay: bool
    """False on one machine without waits, where the queue itself keeps the precedence."""


class DrawTable(NamedTuple):
    """A sample. Each job reads its own run of rows from two pools, a row per block."""

    normals: Floats
    uniforms: Floats
    """[row, lane]. Their lengths are powers of 2."""
    first_rows: Ints
    """[job or opening, field from `WEAR` on]."""


class Wear(NamedTuple):
    """The components, how they are maintained, and a sample of their luck."""

    components: Records
    growth: Float32s
    """[job, component, 2]: with z a normal draw, the wear grows by max(0, first + second × z)³.

    A last row is for the wear that is there before the first job, beyond `components.initial`.
    """
    stop_cost: float
    limits: Float32s
    """[next job, component, D_O | D_P], or one row for all. The last is for when none is next."""
    draws: DrawTable


UNTOUCHED, RETIMED, REPLAYED = range(3)
"""How much of a job's state is played again: none, the times, or the wear as well."""

Extents = NDArray[np.uint8]

STEP = record_type(
    "setup price", "job machine previous following extent is_last_replayed has_cost_to_go"
)
"""A job to be played. The last three fields, and `price`, say how what follows it is estimated.

After a step that `is_last_replayed`, a change of wear is turned into time and money. After one
that `has_cost_to_go`, that of its machine is charged. `price` is charged per tick of delay.
"""


class Trace(NamedTuple):
    """A plan's states on a sample, so that a change is replayed only as far as it reaches."""

    states: Floats
    """A row per job and opening for each block in turn, and then for a trial."""
    stale: Extents
    """[block, job or opening]: how much of its state is out of date."""
    known: Ints
    """[block]: the position before which nothing is."""
    steps: Records
    """Room for bringing states up to date."""


class CostToGo(NamedTuple):
    """What the jobs beyond a replay will cost.

    A machine that a move changes has a *tail* before each job. That is piecewise linear in its
    *backlog*: its time, plus the downtime that its wear has in store. All else is priced linearly.
    """

    wear_prices: Floats
    """[sorted component, downtime | money]: per life used."""
    job_prices: Floats
    """[job]: per tick that it is delayed."""
    queue_prices: Floats
    """[job]: per tick that its machine is free later for it."""
    arc_prices: Floats
    """[place in `KernelShop.later`]: per tick that the earlier job is delayed."""
    knots: Floats
    bends: Floats
    """[job, knot]. A bend is a change of slope; the first slope also holds below the first knot."""
    is_fitted: Extents
    """[job]: whether its tail still holds."""


DOWNTIME, MONEY = range(2)


class Reach(NamedTuple):
    """How far a change is followed, in jobs."""

    wear: int
    """Along its machine, with the wear."""
    queue: int
    """Further along it, with the stops as they were."""
    route: int
    """From there through the jobs that wait, and those behind them."""


class Trial(NamedTuple):
    """A changed plan, and the jobs that the change reaches."""

    places: Records
    """As the plan's, and the same as those between trials."""
    relinked: Ints
    """The rows whose places may differ."""
    steps: Records
    """The jobs reached, in the trial's order."""
    extents: Extents
    """[job or opening]."""
    depths: Ints
    ranks: Ints
    """[job]: how much further the change is followed from it, and what sorts it in the trial."""
    pending: Ints
    """Room for the jobs still to be followed."""
    last_changes: Ints
    """[machine]: the rank of its last job that has a new neighbour, or -1."""


class Replay(NamedTuple):
    """All that the kernel needs to price changes to one plan on one sample."""

    shop: KernelShop
    wear: Wear
    plan: KernelPlan
    trace: Trace
    cost_to_go: CostToGo
    trial: Trial
