"""The arrays and records that hold a timetable."""

from typing import NamedTuple

from hybridopt.model import Floats, Ints
from hybridopt.simulation.kernel.layout import KernelPlan, Records, record_type

SLOT = record_type("start end completion setup cost shift", "job machine previous")
"""A job's time on its machine. `start` and `end` are in the machine's working time.

In a trial, `previous` is the row of the slot before, and `shift` is how much later it ends.
"""

PRICE = record_type("whole by_route by_queue", "cause reach")
"""What the plan would cost more per tick of delay to a job.

Of the `whole`, `by_route` is through the jobs that wait for it, and `by_queue` through the next on
its machine. `cause` is the job that it waits for, if that decides its start. `reach` is the
position after the last job that waits for it.
"""

CUT_SPACING = 8
"""A *cut* notes the last job of every machine, once in so many positions."""


class Timetable(NamedTuple):
    """A plan with its times. Its rows are the jobs, and then the machines' openings."""

    plan: KernelPlan
    slots: Records
    """A `SLOT` for each row of the plan, and then the same rows for a trial."""
    prices: Records
    cuts: Ints
    """The last row before each cut, by [position // CUT_SPACING, machine]."""
    trial: Ints
    """The jobs in the order in which a trial has placed them."""
    last_rows: Ints
    is_changed: Ints
    """For each machine, its last row so far in a trial, and whether the plan's differs."""
    last_jobs: Ints
    """The jobs for which no other waits."""


CURRENT, BEST = range(2)


class Best(NamedTuple):
    """The best plan so far."""

    sequence: Ints
    machines: Ints
    costs: Floats
    """The `CURRENT` plan's cost, which leaves out the makespan, and the `BEST` plan's."""
