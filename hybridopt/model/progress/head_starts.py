"""The setups that free machines have begun.

A setup begins when its machine is free, which may have been some time ago. No row records it, so
it is taken as begun for any next job that fits the facts: one that would not have started by now.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from hybridopt.model import Floats, HeadStart, Problem
from hybridopt.model.progress.history import Event

_ROUNDING = 1e-9


def head_starts(
    before: Problem, problem: Problem, events: Sequence[Event], ready: Mapping[str, float]
) -> dict[str, HeadStart]:
    """`events` have led from `before` to `problem`. `ready` is when each job could first start."""
    shop, past = problem.shop, problem.past
    free_since = _free_since(before, events)
    ready_at = np.array([past.now if job.after else ready[job.name] for job in problem.jobs])
    cannot_set_up = {*past.busy, *past.down}
    cannot_set_up |= {shop.names[each] for each in shop.machine_of_part[problem.has_failed]}
    found = {}
    for name, machine in shop.index.items():
        if name in cannot_set_up or machine not in free_since:
            continue
        if past.now == before.past.now and name in before.past.head_starts:
            found[name] = before.past.head_starts[name]
        elif head_start := _head_start(problem, machine, free_since[machine], ready_at):
            found[name] = head_start
    return found


def _free_since(problem: Problem, events: Sequence[Event]) -> dict[int, float]:
    """By machine, unless the time of its last work is only an estimate."""
    available = problem.shop.available.clip(problem.past.now).tolist()
    back: dict[int, float] = {}
    last_work: dict[int, float | None] = dict(enumerate(available))
    for event in events:
        if event.job is not None or event.record.has_maintenance:
            last_work[event.machine] = event.record.time
        if event.record.down_until is not None:
            back[event.machine] = event.record.down_until
    return {
        machine: max(time, since, back.get(machine, 0.0))
        for machine, since in enumerate(available)
        if (time := last_work[machine]) is not None
    }


def _head_start(problem: Problem, machine: int, free: float, ready: Floats) -> HeadStart | None:
    shop, open_time = problem.shop, problem.shop.open_time[machine]
    # These are in the machine's working time.
    freed, now = open_time.worked(np.array([free, problem.past.now])).tolist()
    jobs = np.flatnonzero(shop.can_run[machine] & (shop.first_setups[machine] > 0))
    if freed >= now or not len(jobs):
        return None
    starts = np.maximum(freed + shop.first_setups[machine, jobs], open_time.worked(ready[jobs]))
    for at in np.flatnonzero(~shop.may_pause[jobs]):
        starts[[at]] = open_time.unbroken_from(starts[[at]], shop.durations[machine, jobs[at]])
    would_have_started = jobs[starts < now * (1 - _ROUNDING)]
    if len(would_have_started) == len(jobs):
        return None
    names = tuple(problem.jobs[job].name for job in would_have_started)
    return HeadStart(time=now - freed, except_for=names)
