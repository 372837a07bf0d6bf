"""A plan carried out job by job, on many scenarios at once: the model of docs/method.md.

Start at `Simulation._simulate_job`. The last axis of every array is the scenario.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridopt.model import Bools, Floats, PlanArrays, Problem
from hybridopt.model.component import sure_wear
from hybridopt.model.degradation import ALL_BUT_FAILED
from hybridopt.simulation import maintenance
from hybridopt.simulation.maintenance import Actions
from hybridopt.simulation.money import Money, life_used, stop_money
from hybridopt.simulation.scenarios import Draws, Scenarios, no_wear
from hybridopt.simulation.timing import job_costs, tardiness


@dataclass(frozen=True)
class Stop:
    """A stop of one machine for maintenance. It has no length in a scenario where none is done."""

    actions: Actions
    """What is done, by [component of that machine, scenario]."""
    wear_after: Floats
    longest_action: Floats
    penalty: Floats
    begins: Floats
    """When the machine starts to wait. The work itself needs the crew's calendar to be open."""
    ends: Floats

    @property
    def length(self) -> Floats:
        return self.longest_action + self.penalty


@dataclass(frozen=True)
class SimulatedJob:
    """One job, with the setup before it and the stop after it."""

    job: int
    machine: int
    """This is `shop.outside` for a job that takes no machine. Its setup and stop have no length."""
    free_from: Floats
    """When the machine was free for the setup."""
    setup: float
    start: Floats
    wear: Floats
    """What the inspection finds, by [component of that machine, scenario]."""
    stop: Stop
    completion: Floats
    """When the job counts as complete, its wait included. See `Completion`."""


class Totals(NamedTuple):
    """What the whole plan comes to, by scenario."""

    objective: Floats
    downtime: Floats
    money: Money


@dataclass
class _MachineState:
    """A machine between two jobs."""

    free_from: Floats
    wear: Floats
    random_effects: Floats | None
    last_job: int | None = None


class Simulation:
    """One plan on one set of scenarios. Go through `jobs()`, and then ask for `totals()`.

    It holds only each machine's state, and the completions that other jobs still wait for.
    """

    def __init__(self, problem: Problem, plan: PlanArrays, scenarios: Scenarios) -> None:
        self._problem, self._plan, self._scenarios = problem, plan, scenarios
        self._components = [problem.components_on(each) for each in problem.shop.index.values()]
        self._money = Money()
        self._downtime: Floats = np.zeros(1)
        self._states: list[_MachineState] = []
        self.first_stops: list[Stop] = []
        """The stop before its first job, by machine."""
        for machine, available in enumerate(problem.shop.available):
            draws = scenarios(len(problem.jobs), machine)
            stop = self._first_stop(machine, draws)
            free_from = np.maximum(stop.ends, available)
            self.first_stops.append(stop)
            self._states.append(_MachineState(free_from, stop.wear_after, draws.random_effects))
        self._job_costs = self._makespan = np.zeros(len(free_from))

    def jobs(self) -> Iterator[SimulatedJob]:
        """Simulate the jobs in the plan's order, and yield each one."""
        problem, plan = self._problem, self._plan
        successors: list[list[int]] = [[] for _ in problem.jobs]
        for earlier, later in problem.arrays.arcs.tolist():
            successors[earlier].append(later)
        waits_until: dict[int, Floats] = {}
        for job, limits in zip(plan.order.tolist(), plan.limits, strict=True):
            ready = np.maximum(waits_until.pop(job, 0.0), problem.arrays.release[job])
            if problem.shop.takes_machine[job]:
                simulated = self._simulate_job(job, int(plan.machines[job]), ready, limits)
            else:
                simulated = self._simulate_outside(job, ready)
            for later in successors[job]:
                waits_until[later] = np.maximum(waits_until.get(later, 0.0), simulated.completion)
            self._charge(job, simulated.setup, simulated.completion)
            yield simulated

    def totals(self) -> Totals:
        """Add up the plan, once every job has been simulated."""
        weights, money = self._problem.weights, self._money
        for components, state in zip(self._components, self._states, strict=True):
            money = money.plus(life_used(components, state.wear))
        objective = self._job_costs + weights.makespan * self._makespan
        return Totals(objective + weights.money * money.besides_lateness, self._downtime, money)

    def _simulate_job(self, job: int, machine: int, ready: Floats, limits: Floats) -> SimulatedJob:
        shop, components = self._problem.shop, self._components[machine]
        state, draws = self._states[machine], self._scenarios(job, machine)

        # The machine is set up, and runs the job once that is ready.
        setup = shop.setup_before(job, machine, state.last_job)
        start, finish = shop.machine_calendars[machine].run_job(
            state.free_from, setup, ready, shop.durations[machine, job], shop.may_pause[job]
        )

        # The job wears the machine's components.
        effects = state.random_effects
        wear = state.wear + (draws.increments if effects is None else draws.increments * effects)

        # They are inspected, and the machine stops for whatever they need.
        limits = limits[shop.components[machine]]
        actions = maintenance.inspect(components, wear, limits)
        penalty = maintenance.penalty(components, actions, limits)
        stop = self._stop(machine, finish, wear, actions, draws.repair_factors, penalty)
        if effects is not None and draws.random_effects is not None:
            effects = maintenance.random_effects_after(effects, actions, draws.random_effects)

        self._states[machine] = _MachineState(stop.ends, stop.wear_after, effects, last_job=job)
        completion = self._problem.completion.time(job, finish, stop.ends)
        return SimulatedJob(job, machine, state.free_from, setup, start, wear, stop, completion)

    def _simulate_outside(self, job: int, ready: Floats) -> SimulatedJob:
        """Simulate a job that takes no machine: it leaves once it is ready, and only waits."""
        problem, zeros = self._problem, np.zeros_like(self._makespan)
        start = np.maximum(ready, zeros + problem.past.now)
        wear = np.zeros((0, len(zeros)))  # There are no components.
        no_stop = Stop(wear.astype(np.int8), wear, zeros, zeros, start, start)
        completion = problem.completion.time(job, start, start)
        return SimulatedJob(job, problem.shop.outside, start, 0.0, start, wear, no_stop, completion)

    def _first_stop(self, machine: int, draws: Draws) -> Stop:
        """Replace what has failed and do the plan's `maintain_first`, starting now."""
        problem, components = self._problem, self._components[machine]
        sure = np.array([sure_wear(component) for component in components])
        most = np.array([ALL_BUT_FAILED * component.end_of_life for component in components])
        wear = np.minimum(sure[:, None] + draws.increments, most[:, None])
        actions = maintenance.first_actions(self._plan.maintain_first, problem.has_failed)
        actions = np.broadcast_to(actions[problem.shop.components[machine]], wear.shape)
        zeros = np.zeros(wear.shape[1])
        now = zeros + problem.past.now
        return self._stop(machine, now, wear, actions, draws.repair_factors, penalty=zeros)

    def _stop(
        self,
        machine: int,
        begins: Floats,
        wear: Floats,
        actions: Actions,
        repair_factors: Floats,
        penalty: Floats,
    ) -> Stop:
        """Carry out the actions. The stop lasts as long as the longest one, plus the penalty."""
        problem, components = self._problem, self._components[machine]
        longest = maintenance.longest_action(components, actions)
        length = longest + penalty
        self._downtime = self._downtime + length
        if problem.has_prices:
            self._money = self._money.plus(stop_money(problem.costs, components, actions, length))
        ends = problem.shop.crew_calendars[machine].after(begins, length)
        wear_after = maintenance.wear_after(wear, actions, repair_factors)
        return Stop(actions, wear_after, longest, penalty, begins, ends)

    def _charge(self, job: int, setup: float, completion: Floats) -> None:
        problem, arrays = self._problem, self._problem.arrays
        self._job_costs = self._job_costs + job_costs(problem, job, completion)
        self._makespan = np.maximum(self._makespan, completion)
        if problem.has_prices:
            lateness = arrays.weight[job] * tardiness(completion, arrays.due[job])
            self._money = self._money.plus(Money(lateness, setups=problem.costs.setup * setup))


def totals(problem: Problem, plan: PlanArrays, scenarios: Scenarios) -> Totals:
    """Simulate the whole plan, and add it up."""
    simulation = Simulation(problem, plan, scenarios)
    for _ in simulation.jobs():
        pass
    return simulation.totals()


def objective_without_wear(problem: Problem, plan: PlanArrays) -> float:
    """Return the plan's objective, for a problem that has no components."""
    return float(totals(problem, plan, no_wear).objective[0])


def first_stop_lengths(problem: Problem, maintain_first: Bools) -> Floats:
    """Return how long the stop before its first job takes, by machine."""
    actions = maintenance.first_actions(maintain_first, problem.has_failed)
    lengths = [
        maintenance.longest_action(problem.components_on(machine), actions[components])
        for machine, components in enumerate(problem.shop.components)
    ]
    return np.concatenate(lengths)
