"""Iterated local search with block moves, for a shop whose machines never wait."""

from typing import Any

import numpy as np

from hybridopt.model import Problem
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.simulation.kernel.blocks.layout import SLOT, QueuedJobs, Queues, SavedQueues
from hybridopt.simulation.kernel.blocks.search import iterate
from hybridopt.simulation.kernel.random import generator_from
from hybridopt.simulation.timing import as_tardiness

_KICKS_PER_JOB, _MOST_KICKS, _KICKS_AT_ONCE = 20, 1500, 20
_MOST_DESCENTS = 200
_TOLERANCE, _TOLERANCE_SCATTER = 0.15, 1.0
"""The tolerance, in mean setups. It is drawn, so that searches overlook different moves."""
_NEVER_LATE = 1e30


class BlockSearch:
    """One search from one plan: a descent, and then a fixed number of kicks."""

    def __init__(self, problem: Problem, start: Sequencing, rng: np.random.Generator) -> None:
        shop, weights = problem.shop, problem.weights
        weight, due = as_tardiness(problem)
        machines, jobs = shop.durations.shape
        # On one machine that never waits, the makespan is the setup time and a constant.
        setup_cost = float(weights.money * problem.costs.setup + weights.makespan)
        due = due.clip(max=_NEVER_LATE)
        tolerance = float(shop.setups.mean() * _TOLERANCE * rng.lognormal(0, _TOLERANCE_SCATTER))
        setups = shop.family, shop.setups[0], setup_cost, tolerance
        self._jobs = QueuedJobs(shop.durations, weight.copy(), due, *setups)

        slots = np.zeros((machines, jobs + 2), SLOT)
        slots["family"][:, 0], slots["end"][:, 0] = shop.first_family, shop.available
        lengths, (machine_of, place_of) = np.zeros(machines, np.intp), np.zeros((2, jobs), np.intp)
        is_awake = np.ones(jobs, bool)
        self._queues = Queues(slots, lengths, np.zeros(machines), machine_of, place_of, is_awake)

        self._saved = SavedQueues(np.zeros((machines, jobs), np.intp), lengths.copy())
        for machine in range(machines):
            own = start.order[start.machines[start.order] == machine]
            self._saved.jobs[machine, : len(own)], self._saved.lengths[machine] = own, len(own)
        self._spare, self._generator = np.zeros(jobs, np.intp), generator_from(rng)

    @staticmethod
    def rough_seconds(jobs: int) -> float:
        """Guess how long one search takes."""
        return 1e-5 * jobs**2

    def example_calls(self) -> dict[Any, tuple[Any, ...]]:
        return {iterate: self._arguments(kicks=0)}

    def search(self, clock: Clock) -> Sequencing:
        for _ in range(_MOST_DESCENTS):
            if self._queues.is_awake.any() and not clock.expired():
                iterate(*self._arguments(kicks=0))
        kicks = min(_KICKS_PER_JOB * len(self._spare), _MOST_KICKS)
        for _ in range(0, kicks, _KICKS_AT_ONCE):
            if not clock.expired():
                iterate(*self._arguments(_KICKS_AT_ONCE))
        queues = [row[:length] for row, length in zip(*self._saved, strict=True)]
        order = np.concatenate(queues)
        machines = np.arange(len(queues)).repeat(self._saved.lengths)
        return Sequencing(order, machines[order.argsort()])

    def _arguments(self, kicks: int) -> tuple[Any, ...]:
        return self._jobs, self._queues, self._saved, kicks, self._spare, self._generator
