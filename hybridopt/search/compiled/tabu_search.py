"""Tabu search for the makespan of a job shop."""

from typing import Any

import numpy as np

from hybridopt.model import Problem
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.simulation.kernel.critical.graph import build
from hybridopt.simulation.kernel.critical.layout import lay_out, new_memory
from hybridopt.simulation.kernel.critical.search import iterate
from hybridopt.simulation.kernel.random import generator_from

_PATIENCE_PER_JOB, _MOST_PATIENCE = 40, 12_000  # steps without a new record
_MOST_STEPS = 50_000
_WORK_AT_ONCE = 500_000
"""The work between two looks at the clock: steps, times the pairs of job and possible machine."""
_MOST_WORK_WEIGHT = 0.6


class TabuSearch:
    """One search from one plan. It ends when it has not found a shorter one for a while.

    The reward for less work is drawn at random, since shops differ in how large it should be.
    """

    def __init__(self, problem: Problem, start: Sequencing, rng: np.random.Generator) -> None:
        self._jobs, self._graph = lay_out(problem)
        self._memory = new_memory(self._jobs, *start)
        self._work_weight = rng.uniform(0, _MOST_WORK_WEIGHT)
        self._generator = generator_from(rng)
        self._patience = min(_PATIENCE_PER_JOB * len(problem.jobs), _MOST_PATIENCE)
        affordable = _WORK_AT_ONCE // int(problem.shop.can_run.sum()) + 1
        self._steps_at_once = min(affordable, self._patience)

    @staticmethod
    def rough_seconds(jobs: int) -> float:
        """Guess how long one search takes."""
        return 5e-4 * jobs

    def example_calls(self) -> dict[Any, tuple[Any, ...]]:
        start = self._jobs, self._graph, *self._memory.best
        return {build: start, iterate: self._arguments(0, 0, 0.0)}

    def search(self, clock: Clock) -> Sequencing:
        """Return the best plan found, which is no longer than the start."""
        record = build(self._jobs, self._graph, *self._memory.best)
        step, last_step = 0, self._patience
        while step < last_step and not clock.expired():
            end = step + self._steps_at_once
            makespan = iterate(*self._arguments(step, end, record))
            if makespan < record:
                record = makespan
                last_step = min(end + self._patience, _MOST_STEPS)
            step = end
        return Sequencing(*self._memory.best)

    def _arguments(self, first: int, end: int, record: float) -> tuple[Any, ...]:
        state = self._jobs, self._graph, self._memory
        return *state, (first, end), record, self._work_weight, self._generator
