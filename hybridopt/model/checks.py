"""Checks that the jobs, machines and calendars of a problem agree. Each raises `ValueError`."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from hybridopt.errors import listed
from hybridopt.model.base import check_count, check_names
from hybridopt.model.calendar import ALWAYS, Calendar
from hybridopt.model.component import Component
from hybridopt.model.job import Job
from hybridopt.model.machine import Machine
from hybridopt.model.setups import MAX_FAMILIES, Setups
from hybridopt.model.shop import ShopArrays, families_in_use, setups_in_use
from hybridopt.model.timeline import Timeline
from hybridopt.model.work_centres import WorkCentres

MAX_COMPONENTS_PER_MACHINE = 20
MAX_SETUP_TIMES = 10_000_000
"""The most pairs of families, over all the different setup tables."""


def check_loads(jobs: Sequence[Job], components: Sequence[Component]) -> None:
    known = dict.fromkeys(component.name for component in components)
    for job in jobs:
        if isinstance(job.load, Mapping) and not job.load.keys() <= known.keys():
            check_names(f"jobs[{job.name!r}].load", "component", job.load, known)


def check_machines(
    machines: Sequence[Machine], jobs: Sequence[Job], components: Sequence[Component]
) -> None:
    names = dict.fromkeys(machine.name for machine in machines)
    centres = WorkCentres(machines)
    known = names | dict.fromkeys(centres.groups)
    for job in jobs:
        if job.takes_machine:
            _check_places_of(job, centres, known)
    for component in components:
        place = f"components[{component.name!r}].machine"
        if component.machine in centres.groups and component.machine not in names:
            raise ValueError(
                f"{place}: {component.machine!r} is a group, and each of its machines wears by "
                f"itself. Give a component to each of {listed(centres.groups[component.machine])}."
            )
        if component.machine is not None:
            _check_machine(place, component.machine, names)
        elif len(names) > 1:
            raise ValueError(f"{place}: with several machines, this key is required. Add it.")
    per_machine = Counter(component.machine if len(names) > 1 else None for component in components)
    for owner, count in per_machine.items():
        what = "components" if owner is None else f"components on {owner!r}"
        check_count(count, MAX_COMPONENTS_PER_MACHINE, what, place="components: ")


def _check_machine(place: str, name: str, known: Collection[str]) -> None:
    if not known:
        raise ValueError(
            f"{place}: there is no machine {name!r}. Add [[machines]] with name = {name!r}."
        )
    check_names(place, "machine", [name], known)


def _check_places_of(job: Job, centres: WorkCentres, known: Collection[str]) -> None:
    table = job.duration if isinstance(job.duration, Mapping) else {}
    for key, names in (("duration", table), ("machines", job.machines)):
        for name in names:
            if name not in known:
                _check_machine(f"jobs[{job.name!r}].{key}", name, known)
    for name in job.machines if table else ():
        if not any(centres.stated_duration(job, each) for each in centres.machines_named(name)):
            raise ValueError(
                f"jobs[{job.name!r}]: it has no duration on {name!r}. Give one, or remove machines."
            )


def check_calendar_names(
    calendars: Mapping[str, Calendar], machines: Sequence[Machine], crew: str | None
) -> None:
    if ALWAYS in calendars:
        raise ValueError(f"calendars.{ALWAYS}: this name is built in. Choose another.")
    named = {f"machines[{machine.name!r}].calendar": machine.calendar for machine in machines}
    for place, name in (named | {"maintenance.calendar": crew}).items():
        if name is not None:
            check_names(place, "calendar", [name], [*calendars, ALWAYS])


def check_clock(calendars: Mapping[str, Calendar], timeline: Timeline | None) -> None:
    """Check that the calendars, given by their keys in the model, have the clock they need."""
    for key, calendar in calendars.items():
        if timeline is None:
            raise ValueError(
                f"{key}: a calendar needs a start and a time_unit. "
                'Add, say, start = 2026-03-02T06:00:00 and time_unit = "hours".'
            )
        for kind in ("closed", "open"):
            for number, period in enumerate(getattr(calendar, kind), 1):
                start, end = period.span
                if timeline.zone is None and (start.tzinfo or end.tzinfo):
                    raise ValueError(
                        f"{key}.{kind}[{number}]: it has a time zone, and the model has none. "
                        'Add one, such as timezone = "Europe/Berlin".'
                    )


def check_families(machines: Sequence[Machine], jobs: Sequence[Job], setups: Setups) -> None:
    """Refuse too many families, and two spellings of one, which would bring unmeant setups."""
    families = families_in_use(machines, jobs, setups)
    check_count(len(families), MAX_FAMILIES, "families", place="jobs.family: ")
    tables = setups_in_use(machines, setups)
    what = "pairs of families, over all the machines' own tables,"
    check_count(len(tables) * len(families) ** 2, MAX_SETUP_TIMES, what, place="machines.setups: ")
    in_tables = set().union(*(table.families for table in tables))
    spellings = {family.casefold(): family for family in sorted(in_tables)}
    for family in families:
        usual = spellings.setdefault(family.casefold(), family)
        if usual != family and family not in in_tables:
            raise ValueError(
                f"family: {family!r} and {usual!r} differ only in capitals. Spell them alike."
            )


def check_jobs_fit(jobs: Sequence[Job], shop: ShopArrays) -> None:
    for number in np.flatnonzero(~shop.places.any(0)).tolist():
        job = jobs[number]
        durations = shop.work_centres.durations(job)
        calendars = (shop.machine_calendars[shop.index[name]] for name in durations)
        longest = max(calendar.longest_interval for calendar in calendars)
        raise ValueError(
            f"jobs[{job.name!r}]: it may not pause, and fits no unbroken span of working time: "
            f"it takes {min(durations.values()):g}, and the longest is {longest:g}. Split it, or "
            "let it pause. Overtime does not count, since it could be missed: to run the job then, "
            "let it pause and set its release to the start of that span."
        )


def check_precedence(jobs: Sequence[Job]) -> None:
    """Refuse an unknown job in `after`, or a cycle."""
    names = dict.fromkeys(job.name for job in jobs)
    graph = {job.name: job.after for job in jobs if job.after}
    for name, earlier_jobs in graph.items():
        check_names(f"jobs[{name!r}].after", "job", earlier_jobs, names)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        cycle = " after ".join(repr(name) for name in reversed(error.args[1]))
        raise ValueError(f"jobs.after forms a cycle: {cycle}. Remove one of these.") from None
