"""The figures by which a planner can check that an export was read rightly."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from hybridopt.files.jobs.export import Export
from hybridopt.model import SECONDS_PER_UNIT, Job, Problem


@dataclass(frozen=True)
class CheckFigures:
    """Totals over the jobs that will be planned, for the planner to hold against the export."""

    rows: int
    orders: int
    operations: int
    hours: float
    """The work on machines, with setups. A job with a choice counts on its fastest machine."""
    off_machine: int
    """The operations of no duration."""
    unplaced: int
    """The operations that name no machine, and so may run on any."""
    machines: int
    busiest: str | None
    """The machine or group with the most work that can run nowhere else."""
    busiest_hours: float
    first_due: datetime | float | None
    last_due: datetime | float | None
    orders_without_due: int
    rows_left_out: dict[str, int]
    """How many rows were left out, by the reason."""
    sheets_left_out: list[str]

    def to_dict(self) -> dict[str, Any]:
        figures = asdict(self).items()
        return {key: x.isoformat() if isinstance(x, datetime) else x for key, x in figures}


def check_figures(export: Export, jobs: Sequence[Job], clock: Problem) -> CheckFigures:
    """Sum up the jobs that were read from an export. `clock` has the model's unit and start."""
    states = export.states
    in_hours = SECONDS_PER_UNIT[clock.time_unit or "hours"] / SECONDS_PER_UNIT["hours"]
    loads = Counter[str]()
    for job in jobs:
        if len(job.named_durations) == 1:
            loads.update(job.named_durations)  # type: ignore[arg-type]
    busiest, most = next(iter(loads.most_common(1)), (None, 0))
    dues = [job.due for job in jobs if job.due is not None]
    first = last = None
    if dues:
        first, last = (clock.calendar_time(due) or due for due in (min(dues), max(dues)))
    orders = {export.identities.orders[row] for row in states.open}
    dated = {_order_of(job.name, orders) for job in jobs if job.due is not None}
    left_out = {
        "finished": len(states.finished),
        "cancelled or empty": len(states.cancelled),
        "with no duration": len(states.untimed),
        "repeated": len(export.identities.copies - set(export.jobs.stepless)),
        "with no operation": len(export.jobs.stepless),
    }
    on_machines = [job for job in jobs if job.takes_machine]
    return CheckFigures(
        rows=len(export.jobs),
        orders=len(orders),
        operations=len(jobs),
        hours=in_hours * sum(job.least_duration for job in jobs),
        off_machine=len(jobs) - len(on_machines),
        unplaced=sum(not (job.machines or job.named_durations) for job in on_machines),
        machines=max(len(export.model.machines), 1),
        busiest=busiest,
        busiest_hours=in_hours * most,
        first_due=first,
        last_due=last,
        orders_without_due=len(orders - dated),
        rows_left_out={why: count for why, count in left_out.items() if count},
        sheets_left_out=export.unread_sheets,
    )


def _order_of(job: str, orders: set[str]) -> str:
    """Return the order that a job is of. Both its name and the operation's may hold a slash."""
    while job and job not in orders:
        job = job.rpartition("/")[0]
    return job
