"""What advice means at each machine, and for the jobs that take none. Times count from now."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hybridopt.model import Plan, PlanArrays, Problem
from hybridopt.simulation.scenarios import Scenarios, Stream, no_wear, seeded_scenarios
from hybridopt.simulation.simulate import SimulatedJob, Simulation

_RUNS = 101  # Enough scenarios for the median of a start.

_ByMachine = dict[int, SimulatedJob]


@dataclass(frozen=True, kw_only=True)
class NextJob:
    """A job at the head of a machine's queue."""

    name: str
    start: float
    end: float
    """When it will likely leave the machine."""
    setup: float
    waits_for: Sequence[str]
    """The unfinished jobs that must come before it."""
    limits: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The `opportunistic` and `preventive` limits at the inspection after it, by component."""


@dataclass(frozen=True, kw_only=True)
class MachineSteps:
    """What to do at one machine."""

    machine: str
    down_until: float | None
    maintain: Sequence[str]
    replace: Sequence[str]
    """Those of `maintain` that have failed."""
    running: NextJob | None
    """The job that it is in the middle of. If it is down, the job goes on afterwards."""
    next: NextJob | None


@dataclass(frozen=True, kw_only=True)
class OutsideStep:
    """A job of no duration whose pieces are away, or are ready to leave."""

    name: str
    is_away: bool
    back: float


def machine_steps(
    rest: Problem, plan: PlanArrays, maintain: Collection[str], has_limits: bool
) -> list[MachineSteps]:
    """Simulate the plan, after this maintenance, as far as each machine's next job."""
    is_chosen = np.array([component.name in maintain for component in rest.components], bool)
    plan = plan._replace(maintain_first=is_chosen & ~rest.has_failed)
    in_readings = Plan.of(rest, plan) if has_limits else None
    running, following = _first_jobs(rest, plan)
    steps = []
    for number, machine in enumerate(rest.shop.names):
        components = [component.name for component in rest.components_on(number)]
        steps.append(
            MachineSteps(
                machine=machine,
                down_until=rest.past.down.get(machine),
                maintain=tuple(name for name in components if name in maintain),
                replace=tuple(name for name in components if name in rest.past.failed),
                running=_described(rest, running.get(number), in_readings),
                next=_described(rest, following.get(number), in_readings),
            )
        )
    return steps


def outside_steps(rest: Problem) -> list[OutsideStep]:
    """List the jobs that take no machine and wait for nothing."""
    ready = (job for job in rest.jobs if not (job.takes_machine or job.after or job.release))
    return [
        OutsideStep(name=job.name, is_away=job.name in rest.past.running, back=job.wait)
        for job in ready
    ]


def _first_jobs(rest: Problem, plan: PlanArrays) -> tuple[_ByMachine, _ByMachine]:
    """Simulate the job that each machine is in the middle of, and the next one that it starts."""
    scenarios: Scenarios = no_wear
    if rest.components:
        scenarios = seeded_scenarios(rest, _RUNS, rest.algorithm.seed, Stream.REPORT)
    running, following = _ByMachine(), _ByMachine()
    names, busy = rest.shop.names, rest.past.busy
    in_use = set(plan.machines.tolist()) - {rest.shop.outside}
    for simulated in Simulation(rest, plan, scenarios).jobs():
        if simulated.machine not in in_use or simulated.machine in following:
            continue
        is_running = busy.get(names[simulated.machine]) == rest.jobs[simulated.job].name
        (running if is_running else following)[simulated.machine] = simulated
        if len(following) == len(in_use):
            break
    return running, following


def _described(rest: Problem, simulated: SimulatedJob | None, plan: Plan | None) -> NextJob | None:
    if simulated is None:
        return None
    job, limits = rest.jobs[simulated.job], {}
    if plan is not None:
        thresholds = plan.limits_after(job.name)
        limits = {
            component.name: thresholds[component.name].model_dump()
            for component in rest.components_on(simulated.machine)
        }
    return NextJob(
        name=job.name,
        start=float(np.median(simulated.start)),
        end=float(np.median(simulated.stop.begins)),
        setup=simulated.setup,
        waits_for=job.after,
        limits=limits,
    )
