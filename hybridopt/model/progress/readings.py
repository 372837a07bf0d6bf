"""One component's readings in a history, against the time that it has run."""

from collections.abc import Sequence
from math import nan
from typing import NamedTuple

from hybridopt.model import Component, Problem
from hybridopt.model.progress.history import Event
from hybridopt.model.progress.records import FAILED, doubt_about


class Reading(NamedTuple):
    stretch: int
    """A new one begins wherever the running time is lost track of."""
    running_time: float
    """Times the load, since the stretch began."""
    wear: float
    """NaN if there was only work on it."""
    is_maintained: bool = False


def readings_of(problem: Problem, history: Sequence[Event], part: Component) -> list[Reading]:
    """With the wear at the start, and that of a new part after each renewal."""
    machine = problem.shop.machine_of_part[problem.components.index(part)]
    found, stretch, time, has_started = list[Reading](), 0, 0.0, False
    for event in history:
        if event.finished >= 0 and not has_started:
            has_started, stretch, time = True, stretch + 1, 0.0
            found += [] if part.unmeasured else [Reading(stretch, time, part.initial)]
        if event.job is not None and event.machine == machine:
            time += event.duration * event.job.load_on(part.name)
            stretch += not event.is_listed
        record = event.record
        if part.name not in record.components:
            continue
        wear = record.wear.get(part.name, nan)
        is_replaced = part.name in record.replaced or wear >= part.failure
        is_maintained = part.name in record.maintained and not is_replaced
        if wear == FAILED or doubt_about(part, wear):
            wear = nan
        if is_replaced or (is_maintained and not part.repair[1]):
            found += [Reading(stretch, time, wear), Reading(stretch + 1, 0.0, 0.0)]
            stretch, time = stretch + 1, 0.0
        else:
            found.append(Reading(stretch, time, wear, is_maintained))
    return found
