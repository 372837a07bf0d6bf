"""Move prices for a machine that does not wear."""

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.simulation.timing import finish_times, objective_of

_LOOKAHEAD = 150


class NoWearPricer:
    """Replays each move and the jobs after it, since a changed wait shifts them all."""

    span = 30

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._free = 0.0

    def begin(self, order: Ints) -> None:
        self._free = 0.0

    def price(self, order: Ints, position: int, windows: Ints) -> Floats:
        arrays = self._problem.arrays
        if arrays.release.any():
            rest = order[position + windows.shape[1] :][:_LOOKAHEAD]
            windows = np.hstack([windows, np.broadcast_to(rest, (len(windows), len(rest)))])
        finish = finish_times(arrays.duration[windows], arrays.release[windows], self._free)
        return objective_of(self._problem, windows, finish)

    def advance(self, job: int) -> None:
        arrays = self._problem.arrays
        self._free = max(self._free, arrays.release[job]) + arrays.duration[job]
