"""Machines, their calendars and their setups as arrays, for the numerical code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from hybridopt.model.base import Bools, Floats, Ints
from hybridopt.model.component import Component
from hybridopt.model.job import Job
from hybridopt.model.machine import Machine
from hybridopt.model.setups import Setups
from hybridopt.model.shop_state import ShopState
from hybridopt.model.work_centres import WorkCentres
from hybridopt.model.working_calendar import ROUNDING, WorkingCalendar


@dataclass(frozen=True, eq=False)
class ShopArrays:
    """The machines by number, and what each can run. A problem that names no machine has one."""

    index: Mapping[str, int]
    """Each machine's number, by name."""
    work_centres: WorkCentres
    machine_calendars: Sequence[WorkingCalendar]
    crew_calendars: Sequence[WorkingCalendar]
    """When each machine can be maintained."""
    available: Floats
    durations: Floats
    """The running times, by [machine, job]: at that machine's speed, or infinite if it cannot."""
    takes_machine: Bools
    may_pause: Bools
    machine_of_component: Ints
    components: Sequence[Ints]
    """The numbers of each machine's components."""
    setups: Floats
    """The setup times, by [table, from, to], as `setup_table` and `family` number them."""
    setup_table: Ints
    """Each machine's table. Machines with the same setups share one."""
    family: Ints
    first_family: Ints
    first_setups: Floats
    """The setup that is still to be done if the job is the machine's first, by [machine, job]."""

    @classmethod
    def of(
        cls,
        machines: Sequence[Machine],
        jobs: Sequence[Job],
        components: Sequence[Component],
        setups: Setups,
        machine_calendars: Sequence[WorkingCalendar],
        crew_calendars: Sequence[WorkingCalendar],
        past: ShopState,
    ) -> "ShopArrays":
        index = {machine.name: number for number, machine in enumerate(machines)}
        owners = np.array([index.get(each.machine or "", 0) for each in components], np.intp)
        work_centres = WorkCentres(machines)
        durations = _durations(machines, work_centres, jobs)
        may_pause = np.array([job.pause for job in jobs])
        if not may_pause.all():
            # A job that may not pause can run only where it fits an availability interval.
            longest = np.array([each.longest_interval for each in machine_calendars])[:, None]
            fits = may_pause | (durations <= longest * (1 + ROUNDING / 10))
            durations = np.where(fits, durations, inf)

        families = families_in_use(machines, jobs, setups)
        numbers = {family: number for number, family in enumerate(families)}
        family = np.array([numbers.get(_family_of(job), len(numbers)) for job in jobs])
        first_family = np.array([numbers.get(each.family or "", len(numbers)) for each in machines])
        tables = setups_in_use(machines, setups)
        matrices = np.array([table.matrix(families) for table in tables])
        setup_table = np.array([tables.index(each.setups or setups) for each in machines])
        first_setups = matrices[setup_table, first_family][:, family]
        # Take off what was done of each first setup before now.
        for machine, head_start in past.head_starts.items():
            excepted = set(head_start.except_for)
            has_it = np.array([job.name not in excepted for job in jobs])
            first_setups[index[machine], has_it] -= head_start.time
        return cls(
            index=index,
            work_centres=work_centres,
            machine_calendars=machine_calendars,
            crew_calendars=crew_calendars,
            available=np.array([machine.available for machine in machines]),
            durations=durations,
            takes_machine=np.array([job.takes_machine for job in jobs]),
            may_pause=may_pause,
            machine_of_component=owners,
            components=[np.flatnonzero(owners == number) for number in index.values()],
            setups=matrices,
            setup_table=setup_table,
            family=family,
            first_family=first_family,
            first_setups=first_setups.clip(0),
        )

    @property
    def names(self) -> list[str]:
        return list(self.index)

    @property
    def groups(self) -> Mapping[str, tuple[str, ...]]:
        """The names of each group's machines."""
        return self.work_centres.groups

    @property
    def outside(self) -> int:
        """The number that a plan gives to a job that takes no machine: one past the last."""
        return len(self.index)

    @property
    def has_several(self) -> bool:
        return len(self.index) > 1

    @cached_property
    def has_setups(self) -> bool:
        return bool(self.setups.any())

    @cached_property
    def can_run(self) -> Bools:
        """Whether the machine can run the job, by [machine, job]."""
        return np.isfinite(self.durations)

    @cached_property
    def places(self) -> Bools:
        """Whether a plan may put the job there, by [machine or `outside`, job]."""
        return np.vstack([self.can_run, ~self.takes_machine])

    @cached_property
    def ever_closes(self) -> bool:
        return any(each.ever_closes for each in (*self.machine_calendars, *self.crew_calendars))

    def setup_before(self, job: int, machine: int, previous: int | None) -> float:
        """Find the setup time for this job after the previous one, or from the state now."""
        if previous is None:
            return float(self.first_setups[machine, job])
        table = self.setups[self.setup_table[machine]]
        return float(table[self.family[previous], self.family[job]])


def setups_in_use(machines: Sequence[Machine], setups: Setups) -> list[Setups]:
    """List the different setup tables that the machines have."""
    return list(dict.fromkeys(machine.setups or setups for machine in machines)) or [setups]


def families_in_use(machines: Sequence[Machine], jobs: Sequence[Job], setups: Setups) -> list[str]:
    """List the families, or none if there are no setups, since they then make no difference."""
    if not any(table.default or table.times for table in setups_in_use(machines, setups)):
        return []
    named = (*map(_family_of, jobs), *(machine.family for machine in machines))
    return list(dict.fromkeys(filter(None, named)))


def _family_of(job: Job) -> str:
    return job.family if job.family and job.takes_machine else ""


def _durations(machines: Sequence[Machine], centres: WorkCentres, jobs: Sequence[Job]) -> Floats:
    index = {machine.name: number for number, machine in enumerate(machines)}
    speeds = np.array([machine.speed for machine in machines])
    durations = np.full((len(index), len(jobs)), inf)
    for number, job in enumerate(jobs):
        if job.named_durations:
            own = centres.durations(job)
            durations[[index[name] for name in own], number] = list(own.values())
        elif job.takes_machine:
            durations[:, number] = job.least_duration / speeds
    return durations
