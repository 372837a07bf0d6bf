"""Machines, their calendars and their changeovers as arrays, for the numerical code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from hybridopt.problem.base import Bools, Floats, Ints
from hybridopt.problem.component import Component
from hybridopt.problem.job import Job
from hybridopt.problem.machine import Machine
from hybridopt.problem.open_time import ROUNDING, OpenTime
from hybridopt.problem.setups import Setups


@dataclass(frozen=True, eq=False)
class ShopArrays:
    """A problem that names no machine has one."""

    index: Mapping[str, int]
    """Each machine's number, by name."""
    open_time: Sequence[OpenTime]
    crew_time: Sequence[OpenTime]
    """[machine]: when it runs, and when it can be maintained."""
    available: Floats
    durations: Floats
    """[machine, job]: infinite where it cannot run."""
    may_pause: Bools
    machine_of_part: Ints
    parts: Sequence[Ints]
    """[machine]: the numbers of its components."""
    setups: Floats
    """[from, to], by the numbers in `family` and `first_family`."""
    family: Ints
    first_family: Ints

    @classmethod
    def of(
        cls,
        machines: Sequence[Machine],
        jobs: Sequence[Job],
        components: Sequence[Component],
        setups: Setups,
        open_time: Sequence[OpenTime],
        crew_time: Sequence[OpenTime],
    ) -> "ShopArrays":
        index = {machine.name: number for number, machine in enumerate(machines)}
        machine_of_part = np.array(
            [index.get(part.machine or "", 0) for part in components], dtype=np.intp
        )
        families = families_in_use(machines, jobs, setups)
        numbers = {family: number for number, family in enumerate(families)}

        def family_numbers(items: Sequence[Job] | Sequence[Machine]) -> Ints:
            return np.array([numbers.get(item.family or "", len(numbers)) for item in items])

        may_pause = np.array([job.pause for job in jobs])
        return cls(
            index=index,
            open_time=open_time,
            crew_time=crew_time,
            available=np.array([machine.available for machine in machines]),
            durations=_that_fit(_durations(index, jobs), may_pause, open_time),
            may_pause=may_pause,
            machine_of_part=machine_of_part,
            parts=[np.flatnonzero(machine_of_part == number) for number in index.values()],
            setups=setups.matrix(families),
            family=family_numbers(jobs),
            first_family=family_numbers(machines),
        )

    @property
    def names(self) -> list[str]:
        return list(self.index)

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
    def ever_closes(self) -> bool:
        return any(each.ever_closes for each in (*self.open_time, *self.crew_time))


def families_in_use(machines: Sequence[Machine], jobs: Sequence[Job], setups: Setups) -> list[str]:
    """None if there are no changeovers, since families then make no difference."""
    if not setups.default and not setups.times:
        return []
    named = (*(job.family for job in jobs), *(machine.family for machine in machines))
    return list(dict.fromkeys(filter(None, named)))


def _durations(index: Mapping[str, int], jobs: Sequence[Job]) -> Floats:
    durations = np.full((len(index), len(jobs)), inf)
    for number, job in enumerate(jobs):
        if named := job.named_durations:
            durations[[index[name] for name in named], number] = list(named.values())
        else:
            durations[:, number] = job.least_duration
    return durations


def _that_fit(durations: Floats, may_pause: Bools, open_time: Sequence[OpenTime]) -> Floats:
    if may_pause.all():
        return durations
    longest = np.array([each.longest_stretch for each in open_time])[:, None]
    return np.where(may_pause | (durations <= longest * (1 + ROUNDING / 10)), durations, inf)
