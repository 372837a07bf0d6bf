"""A plan played out, job by job, on many scenarios at once: the model of docs/method.md.

The last axis of every array is the scenario.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridopt.model import Bools, Floats, PlanArrays, Problem
from hybridopt.model.component import sure_wear
from hybridopt.model.degradation import ALL_BUT_FAILED
from hybridopt.simulation import maintenance
from hybridopt.simulation.money import Money, life_used, stop_money
from hybridopt.simulation.scenarios import Draws, Scenarios, no_wear
from hybridopt.simulation.timing import job_costs, tardiness


@dataclass(frozen=True)
class Stop:
    """Maintenance on one machine, of no length where none is done."""

    actions: maintenance.Actions
    """[component of that machine, scenario]."""
    wear_after: Floats
    longest_action: Floats
    penalty: Floats
    begins: Floats
    """From when the machine waits for it."""
    ends: Floats

    @property
    def length(self) -> Floats:
        return self.longest_action + self.penalty


@dataclass(frozen=True)
class SimulatedJob:
    """One job, with the setup before it and the stop after it."""

    job: int
    machine: int
    """`shop.outside` for a job that takes no machine. Its setup and stop have no length."""
    free_from: Floats
    """When the machine was free for the setup."""
    setup: float
    start: Floats
    wear: Floats
    """[component of that machine, scenario], at the inspection."""
    stop: Stop
    completion: Floats
    """With its wait."""


class Totals(NamedTuple):
    objective: Floats
    downtime: Floats
    money: Money


class Simulation:
    """Only each machine's state is held, and the completions that other jobs still wait for."""

    def __init__(self, problem: Problem, plan: PlanArrays, scenarios: Scenarios) -> None:
        self._problem, self._plan, self._scenarios = problem, plan, scenarios
        shop = problem.shop
        self._components = [problem.components_on(machine) for machine in range(len(shop.index))]
        self._has_prices = problem.has_prices
        self._money = Money()
        self._downtime: Floats = np.zeros(1)
        self.first_stops: list[Stop] = []
        """[machine]: the maintenance before its first job."""
        self._random_effects: list[Floats | None] = []
        for machine in range(len(shop.index)):
            draws = scenarios(len(problem.jobs), machine)
            self.first_stops.append(self._first_stop(machine, draws))
            self._random_effects.append(draws.random_effects)

        self._wear = [stop.wear_after for stop in self.first_stops]
        self._free = [
            np.maximum(stop.ends, available)
            for stop, available in zip(self.first_stops, shop.available, strict=True)
        ]
        self._last_job: dict[int, int] = {}
        self._job_costs = self._makespan = np.zeros(len(self._free[0]))

    def jobs(self) -> Iterator[SimulatedJob]:
        """Each position in turn."""
        problem, plan = self._problem, self._plan
        successors: list[list[int]] = [[] for _ in problem.jobs]
        for earlier, later in problem.arrays.arcs.tolist():
            successors[earlier].append(later)
        ready: dict[int, Floats] = {}
        for job, limits in zip(plan.order.tolist(), plan.limits, strict=True):
            release = np.maximum(ready.pop(job, 0.0), problem.arrays.release[job])
            if problem.shop.takes_machine[job]:
                simulated = self._simulate_job(job, int(plan.machines[job]), release, limits)
            else:
                simulated = self._simulate_outside(job, release)
            for later in successors[job]:
                ready[later] = np.maximum(ready.get(later, 0.0), simulated.completion)
            self._charge(simulated)
            yield simulated

    def totals(self) -> Totals:
        """Once every turn has been played."""
        weights, money = self._problem.weights, self._money
        for components, wear in zip(self._components, self._wear, strict=True):
            money = money.plus(life_used(components, wear))
        objective = self._job_costs + weights.makespan * self._makespan
        return Totals(objective + weights.money * money.besides_lateness, self._downtime, money)

    def _simulate_job(
        self, job: int, machine: int, release: Floats, limits: Floats
    ) -> SimulatedJob:
        shop, components = self._problem.shop, self._components[machine]
        working_calendar, duration = shop.machine_calendars[machine], shop.durations[machine, job]
        free_from = self._free[machine]
        setup = shop.setup_before(job, machine, self._last_job.get(machine))
        start, finish = working_calendar.run_job(
            free_from, setup, release, duration, shop.may_pause[job]
        )

        increments, repair_factors, new_effects = self._scenarios(job, machine)
        if (random_effects := self._random_effects[machine]) is not None:
            increments = increments * random_effects
        wear, limits = self._wear[machine] + increments, limits[shop.components[machine]]
        actions = maintenance.inspect(components, wear, limits)
        penalty = maintenance.penalty(components, actions, limits)
        stop = self._stop(machine, finish, wear, actions, repair_factors, penalty)

        self._wear[machine], self._free[machine] = stop.wear_after, stop.ends
        if random_effects is not None and new_effects is not None:
            self._random_effects[machine] = maintenance.random_effects_after(
                random_effects, actions, new_effects
            )
        self._last_job[machine] = job
        completion = self._problem.completion.time(job, finish, stop.ends)
        return SimulatedJob(job, machine, free_from, setup, start, wear, stop, completion)

    def _simulate_outside(self, job: int, release: Floats) -> SimulatedJob:
        """Play a job that takes no machine: it leaves as soon as it is ready, and only waits."""
        problem, zeros = self._problem, np.zeros_like(self._makespan)
        start, no_components = (
            np.maximum(release, zeros + problem.past.now),
            np.zeros((0, len(zeros))),
        )
        no_stop = Stop(no_components.astype(np.int8), no_components, zeros, zeros, start, start)
        completion = problem.completion.time(job, start, start)
        return SimulatedJob(
            job, problem.shop.outside, start, 0.0, start, no_components, no_stop, completion
        )

    def _first_stop(self, machine: int, draws: Draws) -> Stop:
        problem, zeros = self._problem, np.zeros(draws.repair_factors.shape[1])
        ranges = [
            (sure_wear(component), ALL_BUT_FAILED * component.end_of_life)
            for component in self._components[machine]
        ]
        sure, most = np.reshape(ranges, (-1, 2, 1)).swapaxes(0, 1)
        actions = maintenance.first_actions(self._plan.maintain_first, problem.has_failed)
        actions = np.broadcast_to(
            actions[problem.shop.components[machine]], draws.repair_factors.shape
        )
        begins, wear = zeros + problem.past.now, np.minimum(sure + draws.increments, most)
        return self._stop(machine, begins, wear, actions, draws.repair_factors, penalty=zeros)

    def _stop(
        self,
        machine: int,
        begins: Floats,
        wear: Floats,
        actions: maintenance.Actions,
        repair_factors: Floats,
        penalty: Floats,
    ) -> Stop:
        problem, components = self._problem, self._components[machine]
        longest = maintenance.longest_action(components, actions)
        length = longest + penalty
        self._downtime = self._downtime + length
        if self._has_prices:
            self._money = self._money.plus(stop_money(problem.costs, components, actions, length))
        ends = problem.shop.crew_calendars[machine].after(begins, length)
        wear_after = maintenance.wear_after(wear, actions, repair_factors)
        return Stop(actions, wear_after, longest, penalty, begins, ends)

    def _charge(self, simulated: SimulatedJob) -> None:
        problem, arrays = self._problem, self._problem.arrays
        self._job_costs = self._job_costs + job_costs(problem, simulated.job, simulated.completion)
        self._makespan = np.maximum(self._makespan, simulated.completion)
        if self._has_prices:
            lateness = arrays.weight[simulated.job] * tardiness(
                simulated.completion, arrays.due[simulated.job]
            )
            setups = problem.costs.setup * simulated.setup
            self._money = self._money.plus(Money(lateness=lateness, setups=setups))


def totals(problem: Problem, plan: PlanArrays, scenarios: Scenarios) -> Totals:
    simulation = Simulation(problem, plan, scenarios)
    for _ in simulation.jobs():
        pass
    return simulation.totals()


def objective_without_wear(problem: Problem, plan: PlanArrays) -> float:
    """For a problem that has no components."""
    return float(totals(problem, plan, no_wear).objective[0])


def first_stop_lengths(problem: Problem, maintain_first: Bools) -> Floats:
    """[machine]: how long the stop before its first job takes."""
    actions = maintenance.first_actions(maintain_first, problem.has_failed)
    return np.concatenate(
        [
            maintenance.longest_action(problem.components_on(machine), actions[components])
            for machine, components in enumerate(problem.shop.components)
        ]
    )
