"""Where the shop stands: the jobs left, and the wear just measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hybridopt.capabilities import is_shop
from hybridopt.problem import Bools, Floats, Job, Plan, PlanArrays, Problem
from hybridopt.rules.maintenance import Action, first_actions, inspect, longest_action
from hybridopt.rules.money import stop_money


class StopsNow(NamedTuple):
    lengths: Floats
    ends: Floats
    """[machine]."""
    money: float


@dataclass(frozen=True)
class Situation:
    rest: Problem
    """The remaining jobs, timed from now, with the wear as measured; failed parts count as new."""
    failed: list[bool]
    last_jobs: Mapping[int, Job]
    """By machine: the job that it ran last, timed from now."""
    last_machine: int | None
    """That of the job just run."""
    measured: Floats
    """[component]: the wear as read, failed parts included."""
    notes: list[str]

    def stops(self, maintained: Bools) -> StopsNow:
        """Those in which these components are maintained, and the failed ones replaced."""
        actions = first_actions(maintained, np.array(self.failed, bool))
        lengths, ends, money = np.zeros((3, len(self.rest.shop.index)))
        for machine, numbers in enumerate(self.rest.shop.parts):
            parts, own = self.rest.parts_on(machine), actions[numbers]
            length = longest_action(parts, own)
            lengths[machine] = length[0]
            ends[machine] = self.rest.shop.crew_time[machine].after(np.zeros(1), length)[0]
            money[machine] = np.sum(
                stop_money(self.rest.costs, parts, own, length).besides_lateness
            )
        return StopsNow(lengths, ends, float(money.sum()))

    @cached_property
    def after_replacing(self) -> Problem:
        """The rest, in which no machine does anything until its failed parts have been replaced."""
        rest, waits = self.rest, self.stops(np.zeros(len(self.failed), bool)).ends.tolist()
        if not is_shop(rest):
            return rest.replace(
                jobs=[job.replace(release=max(job.release, *waits)) for job in rest.jobs]
            )
        machines = [
            machine.replace(available=max(machine.available, wait))
            for machine, wait in zip(rest.machines, waits, strict=True)
        ]
        return rest.replace(machines=machines)

    def cost_to_waiting_job(self, ends: Floats) -> float:
        """What stops that end at `ends[machine]` add to the cost of the job just run."""
        if self.last_machine is None or not self.rest.stop_delays_own_job:
            return 0.0
        job, stop = self.last_jobs[self.last_machine], float(ends[self.last_machine])
        weights = self.rest.weights
        later = 0.0 if job.due is None else max(0.0, stop - max(job.due, 0))
        return job.weight * (weights.completion * stop + weights.tardiness * later)

    def remainder(self, plan: Plan) -> Plan:
        """The plan without the jobs that are done."""
        remaining = self.rest.job_index
        return plan.replace(
            sequence=[job for job in plan.sequence if job in remaining],
            limits={job: own for job, own in plan.limits.items() if job in remaining},
            machines={job: name for job, name in plan.machines.items() if job in remaining},
        )

    def continuation(self, plan: Plan) -> PlanArrays:
        """What the plan itself does from here: at this inspection, and at the later ones."""
        arrays = self.remainder(plan).arrays(self.rest)
        chosen = arrays.maintain_first.copy()
        for machine, job in self.last_jobs.items():
            own = self.rest.shop.parts[machine]
            here = plan.replace(thresholds=plan.limits_after(job.name)).levels(self.rest)
            actions = inspect(self.rest.parts_on(machine), self.measured[own, None], here[own])
            chosen[own] = actions[:, 0] != Action.NONE
        return arrays._replace(maintain_first=chosen & ~np.array(self.failed))

    def next_job(self, plan: PlanArrays) -> str:
        """On the machine that has just run, if it has more to do; or else on any."""
        own = plan.order[plan.machines[plan.order] == self.last_machine]
        return self.rest.jobs[own[0] if len(own) else plan.order[0]].name

    def names(self, chosen: Sequence[bool]) -> tuple[str, ...]:
        return tuple(
            part.name for part, yes in zip(self.rest.components, chosen, strict=True) if yes
        )
