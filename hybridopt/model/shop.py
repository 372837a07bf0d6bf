"""Machines, their calendars and their changeovers as arrays, for the numerical code."""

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
    """A problem that names no machine has one."""

    index: Mapping[str, int]
    """Each machine's number, by name."""
    work_centres: WorkCentres
    machine_calendars: Sequence[WorkingCalendar]
    crew_calendars: Sequence[WorkingCalendar]
    """[machine]: when it runs, and when it can be maintained."""
    available: Floats
    durations: Floats
    """[machine, job]: at that machine's speed, and infinite where it cannot run."""
    takes_machine: Bools
    may_pause: Bools
    machine_of_component: Ints
    components: Sequence[Ints]
    """[machine]: the numbers of its components."""
    setups: Floats
    """[table, from, to], by the numbers in `setup_table`, `family` and `first_family`."""
    setup_table: Ints
    """[machine]. Machines with the same changeovers share one."""
    family: Ints
    first_family: Ints
    first_setups: Floats
    """[machine, job]: the setup that is still to be done if the job is the machine's first."""

    @classmethod
    def of(
        cls,
        machines: Sequence[Machine],
        jobs: Sequence[Job],
        components: Sequence[Component],
        setups: Setups,
        calendars: tuple[Sequence[WorkingCalendar], Sequence[WorkingCalendar]],
        past: ShopState,
    ) -> "ShopArrays":
        """`calendars` are each machine's own, and those of its maintenance."""
        index = {machine.name: number for number, machine in enumerate(machines)}
        work_centres, (machine_calendars, crew_calendars) = WorkCentres(machines), calendars
        machine_of_component = np.array(
            [index.get(component.machine or "", 0) for component in components], dtype=np.intp
        )
        families = families_in_use(machines, jobs, setups)
        numbers = {family: number for number, family in enumerate(families)}
        family = np.array([numbers.get(_family_of(job), len(numbers)) for job in jobs])
        first_family = np.array([numbers.get(each.family or "", len(numbers)) for each in machines])

        tables = setups_in_use(machines, setups)
        matrices = np.array([table.matrix(families) for table in tables])
        setup_table = np.array([tables.index(each.setups or setups) for each in machines])
        first_setups = matrices[setup_table, first_family][:, family]

        may_pause = np.array([job.pause for job in jobs])
        return cls(
            index=index,
            work_centres=work_centres,
            machine_calendars=machine_calendars,
            crew_calendars=crew_calendars,
            available=np.array([machine.available for machine in machines]),
            durations=_that_fit(
                _durations(machines, work_centres, jobs), may_pause, machine_calendars
            ),
            takes_machine=np.array([job.takes_machine for job in jobs]),
            may_pause=may_pause,
            machine_of_component=machine_of_component,
            components=[
                np.flatnonzero(machine_of_component == number) for number in index.values()
            ],
            setups=matrices,
            setup_table=setup_table,
            family=family,
            first_family=first_family,
            first_setups=_less_head_starts(first_setups, index, jobs, past),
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
        """[machine, job]."""
        return np.isfinite(self.durations)

    @cached_property
    def places(self) -> Bools:
        """[machine or `outside`, job]: where a plan may put the job."""
        return np.vstack([self.can_run, ~self.takes_machine])

    @cached_property
    def ever_closes(self) -> bool:
        return any(each.ever_closes for each in (*self.machine_calendars, *self.crew_calendars))

    def setup_before(self, job: int, machine: int, previous: int | None) -> float:
        """Find the changeover to this job from the previous one, or from the state now."""
        if previous is None:
            return float(self.first_setups[machine, job])
        table = self.setups[self.setup_table[machine]]
        return float(table[self.family[previous], self.family[job]])


def setups_in_use(machines: Sequence[Machine], setups: Setups) -> list[Setups]:
    """List the different tables of changeovers that the machines have."""
    return list(dict.fromkeys(machine.setups or setups for machine in machines)) or [setups]


def families_in_use(machines: Sequence[Machine], jobs: Sequence[Job], setups: Setups) -> list[str]:
    """None if there are no changeovers, since families then make no difference."""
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


def _that_fit(
    durations: Floats, may_pause: Bools, machine_calendars: Sequence[WorkingCalendar]
) -> Floats:
    if may_pause.all():
        return durations
    longest = np.array([each.longest_interval for each in machine_calendars])[:, None]
    return np.where(may_pause | (durations <= longest * (1 + ROUNDING / 10)), durations, inf)


def _less_head_starts(
    setups: Floats, index: Mapping[str, int], jobs: Sequence[Job], past: ShopState
) -> Floats:
    """Take off the part of each first setup that was done before now."""
    for machine, head_start in past.head_starts.items():
        excepted = set(head_start.except_for)
        has_it = np.array([job.name not in excepted for job in jobs])
        setups[index[machine], has_it] -= head_start.time
    return setups.clip(0)
