"""The answer of `advise`."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from hybridopt.advice.decision_point import DecisionPoint
from hybridopt.advice.next_steps import MachineSteps, OutsideStep, machine_steps, outside_steps
from hybridopt.model import PlanArrays, Problem
from hybridopt.notices import Notice
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.lookahead import failure_levels


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """One choice for now, and the expected objective if all later choices are made well."""

    maintain: Sequence[str]
    """Every component worked on, replaced ones included."""
    next_job: str | None
    objective: float
    standard_error: float | None = None


@dataclass(frozen=True, kw_only=True)
class Advice(Alternative):
    """What `advise` returns: the best choice for now, and the others.

    Attributes
    ----------
    maintain, replace
        The components to work on now, and those among them that have failed.
    next_job
        The job to run then, on the machine that has just run.
    next_jobs, machines
        With several machines: each one's next job, and where each remaining job is to run.
    machine
        With several machines: the one that has just run, which the alternatives are about.
    by_machine
        For each machine: its maintenance now, the job that it is running, and its next job with
        that job's start and limits. Their times count from now.
    outside
        The jobs of no duration that are away or ready to leave, and when they are back.
    now
        The time since the model's start.
    problem
        What is left to do; or None if nothing is.
    objective, standard_error
        The expected cost of the remaining jobs, with time counted from now.
    method
        "adaptive", "fixed_order", "simulation" or "no_wear"; or "done" if no job is left.
    sequence
        The order assumed for the remaining jobs, unless the method chooses as it goes.
    alternatives
        Best first: other things to maintain and, if adaptive, other jobs to run next.
    notes
        What was assumed.
    notices
        The notes and warnings that were given on the way.
    """

    replace: Sequence[str]
    method: str
    sequence: Sequence[str] | None
    alternatives: Sequence[Alternative]
    notes: Sequence[str]
    next_jobs: Mapping[str, str] = field(default_factory=dict)
    machines: Mapping[str, str] = field(default_factory=dict)
    machine: str | None = None
    by_machine: Sequence[MachineSteps] = ()
    outside: Sequence[OutsideStep] = ()
    now: float = 0.0
    problem: Problem | None = field(default=None, repr=False, compare=False)
    notices: Sequence[Notice] = field(default=(), repr=False, compare=False)

    @classmethod
    def of(
        cls,
        decision: DecisionPoint,
        method: str,
        choices: Sequence[Alternative],
        kept: Sequencing | None,
        limits: PlanArrays | None = None,
    ) -> "Advice":
        """Build advice from `choices`, best first, which assume the order `kept` and `limits`."""
        rest, best = decision.rest, choices[0]
        plan = limits or _without_limits(rest, kept, best.next_job)
        steps = machine_steps(rest, plan, best.maintain, has_limits=limits is not None)
        names = rest.shop.names
        machines, next_jobs, machine = {}, {}, None
        if kept is not None and rest.shop.has_several:
            placed = (job for job in kept.order if rest.shop.takes_machine[job])
            machines = {rest.jobs[job].name: names[kept.machines[job]] for job in placed}
            next_jobs = {each.machine: each.next.name for each in steps if each.next}
            machine = None if decision.machine is None else names[decision.machine]
        return cls(
            **vars(best),
            replace=rest.past.failed,
            method=method,
            sequence=None if kept is None else tuple(rest.jobs[job].name for job in kept.order),
            alternatives=tuple(choices),
            notes=tuple(decision.notes),
            next_jobs=next_jobs,
            machines=machines,
            machine=machine,
            by_machine=tuple(steps),
            outside=tuple(outside_steps(rest)),
            now=decision.problem.past.now,
            problem=decision.problem,
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON document of `advise --json`."""
        if self.method == "done":
            return {"format": 1, "maintain": [], "replace": [], "next_job": None, "sequence": []}
        document = {"format": 1, **asdict(dataclasses.replace(self, problem=None))}
        del document["problem"], document["notices"]
        if not self.machines:
            del document["next_jobs"], document["machines"]
        return document


ALL_DONE = Advice(
    maintain=(),
    replace=(),
    next_job=None,
    objective=0.0,
    method="done",
    sequence=(),
    alternatives=(),
    notes=(),
)


def _without_limits(rest: Problem, kept: Sequencing | None, first: str | None) -> PlanArrays:
    """Run every part to failure, which changes nothing before the end of a machine's first job."""
    if kept is None:  # There is one machine, and the later jobs are chosen as they come.
        order = np.argsort([job.name != first for job in rest.jobs], kind="stable")
        kept = Sequencing(order, np.zeros(len(order), np.intp))
    failures = np.broadcast_to(failure_levels(rest), (len(rest.components), 2))
    return PlanArrays.threshold_only(kept.order, failures, kept.machines)
