"""How a timetable lies in memory. This needs no Numba."""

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


class Timetable(NamedTuple):
    """A plan with its times. Its rows are the jobs, and then the machines' openings."""

    plan: KernelPlan
    slots: Records
    """[row] for the plan, and then the same rows for a trial."""
    prices: Records
    """[row]."""
    cuts: Ints
    """[position // CUT_SPACING, machine]: the machine's last row before that position."""
    trial: Ints
    """[position]: the jobs in the order in which a trial has placed them."""
    last_rows: Ints
    is_changed: Ints
    """[machine]: in a trial, its last row so far, and whether that differs from the plan's."""
    last_jobs: Ints
    """The jobs for which no other waits."""


CURRENT, BEST = range(2)


class BestPlan(NamedTuple):
    """The best plan so far."""

    sequence: Ints
    machines: Ints
    costs: Floats
    """[current | best]. The current plan's leaves out the makespan."""
