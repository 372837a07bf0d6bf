"""Which machines a job's names stand for, and how long it takes on each."""

from collections.abc import Collection, Mapping, Sequence

from hybridopt.model.job import Job
from hybridopt.model.machine import Machine


class WorkCentres:
    """The machines and their groups. Where a name is both, it stands for the machine."""

    def __init__(self, machines: Sequence[Machine]) -> None:
        self._machines = {machine.name: machine for machine in machines}
        self.groups: dict[str, tuple[str, ...]] = {}
        """The names of each group's machines."""
        for machine in machines:
            if machine.group:
                self.groups[machine.group] = (*self.groups.get(machine.group, ()), machine.name)

    def machines_named(self, name: str) -> tuple[str, ...]:
        """List the machines that the name of a machine or a group stands for."""
        return (name,) if name in self._machines else self.groups.get(name, ())

    def durations(self, job: Job) -> dict[str, float]:
        """Find the job's running time on each machine that may run it, at that machine's speed."""
        if not job.takes_machine:
            return {}
        names = job.machines or job.named_durations or self._machines
        able = (machine for name in names for machine in self.machines_named(name))
        stated = {machine: self.stated_duration(job, machine) for machine in able}
        return {
            machine: duration / self._machines[machine].speed
            for machine, duration in stated.items()
            if duration is not None
        }

    def stated_duration(self, job: Job, machine: str) -> float | None:
        """Look up the duration under the machine's own name, or else under its group's."""
        if not isinstance(job.duration, Mapping):
            return job.duration
        group = self._machines[machine].group or ""
        if machine not in job.duration and machine in self.machines_named(group):
            return job.duration.get(group)
        return job.duration.get(machine)

    def stand_ins(self, job: Job) -> list[str]:
        """List the machines that may run the job, and the others of their groups."""
        able = self.durations(job)
        others = (other for machine in able for other in self._group_of(machine))
        return list(dict.fromkeys([*able, *others]))

    def running_time(self, job: Job, machine: str) -> float:
        """Find how long the job takes on any machine, even one that it does not name.

        There, it has the shortest duration that it states within that machine's group, or else
        the shortest of all.
        """
        return self._nearest_duration(job, machine) / self._machines[machine].speed

    def confined(self, job: Job, machines: Collection[str], share: float = 1.0) -> Job:
        """Copy the job, or this share of it, so that only these machines can run it."""
        durations = {each: share * self._nearest_duration(job, each) for each in machines}
        return job.replace(duration=durations, machines=())

    def _nearest_duration(self, job: Job, machine: str) -> float:
        if (own := self.stated_duration(job, machine)) is not None:
            return own
        stated = (self.stated_duration(job, each) for each in self._group_of(machine))
        return min(filter(None, stated), default=job.least_duration)

    def _group_of(self, machine: str) -> tuple[str, ...]:
        return self.groups.get(self._machines[machine].group or "", ())
