"""A first plan at once, by a dispatching rule."""

from typing import NamedTuple

import numpy as np

from hybridopt.model import Ints, Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.search.dispatching.atcs import Parameters
from hybridopt.search.dispatching.floor import Floor
from hybridopt.search.dispatching.list_scheduling import Schedule, list_schedule
from hybridopt.search.dispatching.priority_rules import dispatch

_FACTORS = {
    "look_ahead": 2.0,
    "setup_aversion": 2.5,
    "thrift": 3.0,
    "queueing": 4.0,
    "idle_aversion": 3.0,
    "later_work": 5.0,
}
"""The factor by which each parameter is stepped. Those that matter most come first."""
_MOST_STEPS = 3

_PATIENT = Parameters(look_ahead=1.0, setup_aversion=1.0, idle_aversion=1.0, thrift=0.3)
"""These serve the most urgent job, even if a machine must wait or be set up for it."""
_BATCHING = Parameters(look_ahead=100.0, setup_aversion=100.0, idle_aversion=0.1, frugality=1e3)
"""These save setups before all else, which is right where no due date is near."""


class Sequencing(NamedTuple):
    """An order of the jobs, and each job's machine: a plan without its maintenance."""

    order: Ints
    machines: Ints


def first_sequencing(problem: Problem) -> Sequencing:
    """Order the jobs and choose their machines, by the rule that suits the problem."""
    if is_plain_machine(problem):
        return Sequencing(dispatch(problem), np.zeros(len(problem.jobs), np.intp))
    schedule = best_schedule(problem)
    return Sequencing(schedule.order, schedule.machines)


def best_schedule(problem: Problem) -> Schedule:
    """Return the best list schedule from a few settings, and from stepping each parameter."""
    tries = _Tries(Floor(problem))
    if tries.left >= len(_FACTORS):
        tries.attempt(_PATIENT)
        if problem.weights.money and problem.costs.setup and problem.shop.has_setups:
            tries.attempt(_BATCHING)
    for name in _parameters_that_matter(problem):
        factor = _FACTORS[name]
        if not tries.step(name, factor):
            tries.step(name, 1 / factor)
    return tries.best


def _affordable_tries(problem: Problem) -> int:
    """Decide how many schedules to try: by the shop's size, not the clock, so the plan repeats."""
    machines, jobs = problem.shop.can_run.shape
    choices = problem.shop.can_run.sum()
    # Placing a job takes longer where it has many machines, or a machine has many jobs.
    effort = 1 + choices / jobs / 60 + choices / machines / 2_500
    tries = 24 if jobs <= 40 else min(11, 35_000 / jobs)
    return round(tries / effort)


def _parameters_that_matter(problem: Problem) -> list[str]:
    arrays, shop, weights = problem.arrays, problem.shop, problem.weights
    has_choices = (shop.can_run.sum(0) > 1).any()
    has_routings = len(arrays.arcs) > 0
    matters = {
        "look_ahead": weights.tardiness or weights.makespan,
        "setup_aversion": shop.has_setups or has_choices,
        "thrift": has_choices,
        "queueing": has_routings and weights.tardiness,
        "idle_aversion": has_routings or arrays.release.any(),
        "later_work": has_routings and not weights.makespan,
    }
    return [name for name in _FACTORS if matters[name]]


class _Tries:
    """The best schedule so far, and how many more may be tried."""

    def __init__(self, floor: Floor) -> None:
        self._floor, self._parameters = floor, Parameters()
        self.best = list_schedule(floor, self._parameters)
        self.left = _affordable_tries(floor.problem) - 1

    def attempt(self, parameters: Parameters) -> bool:
        """Keep the schedule if it is the best, and tell whether it was at least as good."""
        if self.left <= 0 or self.best.cost == 0:
            return False
        self.left -= 1
        schedule = list_schedule(self._floor, parameters)
        if schedule.cost < self.best.cost:
            self.best, self._parameters = schedule, parameters
        return schedule.cost == self.best.cost

    def step(self, name: str, factor: float) -> bool:
        """Multiply a parameter until that does harm, and tell whether it gained on the way."""
        before, value = self.best, getattr(self._parameters, name)
        for _ in range(_MOST_STEPS):
            value *= factor
            if not self.attempt(self._parameters._replace(**{name: value})):
                break
        return self.best is not before
