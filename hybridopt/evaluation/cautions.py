"""What a planner should be told about a plan, though it is the best there is."""

from bisect import bisect_left
from math import inf

import numpy as np

from hybridopt.errors import listed
from hybridopt.evaluation.result import Evaluation
from hybridopt.model import Component, Floats, Problem
from hybridopt.model.component import mean_reading_now
from hybridopt.model.degradation import Degradation

_LIKELY = 0.25


def cautions(evaluation: Evaluation) -> list[str]:
    """List the likely failures that no threshold can prevent, and other traps, with remedies."""
    problem, found = evaluation.problem, []
    machines = evaluation.plan.assignment(problem)
    for number, component in enumerate(problem.components):
        degradation = component.degradation
        runs_here = machines == problem.shop.machine_of_component[number]
        exposures = problem.arrays.exposure[number, runs_here]
        is_too_long = exposures >= _least_failing_exposure(degradation, exposures)
        too_long = [problem.jobs[job].name for job in np.flatnonzero(runs_here)[is_too_long]]
        if too_long:
            life = 1 / (degradation.exposure_rate * degradation.life_per_exposure)
            lasts = f"{life:.3g} {problem.time_unit or ''}".strip()
            found.append(
                f"even a new {component.name!r} is likely to fail during {listed(too_long)}: it "
                f"lasts about {lasts} at load 1. Split such a job, so that the part can be "
                "maintained in between."
            )
        first = next((job for job in evaluation.jobs if component.name in job.actions), None)
        if first is None or first.running:
            continue
        chance = first.actions[component.name]["corrective"]
        if chance >= _LIKELY and first.name not in too_long:
            remedy = "Maintain it before you start"
            if not problem.maintenance.lookahead:
                remedy += ", or set maintenance.lookahead = true to let the plan decide"
            found.append(
                f"{component.name!r} starts at {wear_now(component)} of {component.end_of_life:g}, "
                f"and fails in the first job with a chance of {chance:.0%}. {remedy}."
            )
    return found + _overdue(evaluation) + _hidden_groups(problem)


def _hidden_groups(problem: Problem) -> list[str]:
    """Name the groups that no job can use, since their name stands for a machine."""
    return [
        f"{name!r} names a machine and a group, so a job that names it runs on that machine only. "
        f"To use all of {listed(machines)}, rename the machine."
        for name, machines in problem.shop.groups.items()
        if name in problem.shop.index and machines != (name,)
    ]


def _overdue(evaluation: Evaluation) -> list[str]:
    """Name the components that the last inspection should have sent for maintenance."""
    problem, found = evaluation.problem, []
    past, names = problem.past, problem.shop.names
    owners = [names[machine] for machine in problem.shop.machine_of_component]
    for component, machine in zip(problem.components, owners, strict=True):
        threshold = evaluation.thresholds[component.name].preventive
        was_inspected = machine in past.last_jobs and machine not in past.busy
        is_due = was_inspected and not component.unmeasured and component.initial >= threshold
        if is_due and component.name not in (*evaluation.maintain_first, *past.fresh):
            found.append(
                f"{component.name!r} was last read at {component.initial:g}, past the plan's "
                f"threshold of {threshold:.3g}, and these figures run on without maintaining it. "
                "If you do, record it as maintained, and plan again."
            )
    return found


def wear_now(component: Component) -> str:
    """Put into words what the component's gauge would read now."""
    if not component.unmeasured:
        return f"{component.initial:g}"
    return f"about {mean_reading_now(component):.3g}"


def _least_failing_exposure(degradation: Degradation, exposures: Floats) -> float:
    """Find the least of these exposures that is likely to fail a new part."""
    rising = np.sort(exposures).tolist()
    return [*rising, inf][bisect_left(rising, _LIKELY, key=degradation.chance_to_fail)]
