"""One backward step for a controller that chooses what to maintain at each inspection."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cache, lru_cache
from math import prod

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.search.dynamic.grids import Grid
from hybridopt.search.dynamic.subsets import subset_delay_weights, subset_values
from hybridopt.simulation import maintenance as rules

PRECISION = np.float32


class Treatment(IntEnum):
    NONE = 0
    REPAIR = 1
    REPLACE = 2


_AS_RULE = (rules.Action.NONE, rules.Action.PREVENTIVE, rules.Action.CORRECTIVE)


def _along(values: Floats, axis: int, matrix: Floats) -> Floats:
    """Apply a [to, from] matrix along one axis."""
    shape = values.shape
    if axis == values.ndim - 1:
        return (values.reshape(-1, shape[-1]) @ matrix.T).reshape(*shape[:-1], -1)
    product = matrix @ values.reshape(prod(shape[:axis]), shape[axis], -1)
    return product.reshape(*shape[:axis], -1, *shape[axis + 1 :])


class Bellman:
    """Values are [batch, point of each component]. Failed parts must be replaced."""

    def __init__(self, grids: Sequence[Grid], may_replace_early: bool = False) -> None:
        self.grids = grids
        self.shape = tuple(grid.size for grid in grids)
        self.initial = tuple(grid.initial for grid in grids)
        self._repairs = [grid.repair.astype(PRECISION) for grid in grids]
        self._replaceable = slice(None) if may_replace_early else slice(-1, None)
        self.stop_length = cache(self._stop_length)
        self._growth = lru_cache(maxsize=64)(self._growth_of)

    def _growth_of(self, component: int, shape: float) -> Floats:
        growth = self.grids[component].growth(shape)
        # Denormal numbers would slow every product that they enter.
        return np.where(np.abs(growth) > 1e-15, growth, 0).astype(PRECISION)

    def choices(
        self, values: Floats, taken: tuple[Treatment, ...] = ()
    ) -> Iterator[tuple[tuple[Treatment, ...], Floats]]:
        """Each set of actions, with the expected value after it. A replaced axis has length 1."""
        if len(taken) == len(self.grids):
            yield taken, values
            return
        axis = len(taken) + 1
        yield from self.choices(values, (*taken, Treatment.NONE))
        repaired = _along(values, axis, self._repairs[len(taken)])
        yield from self.choices(repaired, (*taken, Treatment.REPAIR))
        yield from self.choices(values.take([0], axis), (*taken, Treatment.REPLACE))

    def _stop_length(self, actions: tuple[Treatment, ...]) -> float:
        taken = np.array([_AS_RULE[action] for action in actions], np.int8)[:, None]
        return float(rules.longest_action([grid.component for grid in self.grids], taken)[0])

    def inspect(self, values: Floats, on_stop: Floats) -> Floats:
        """The value of the best choice, by measured wear; each axis gains a point for failure."""
        best = np.full((len(values), *(size + 1 for size in self.shape)), np.inf, PRECISION)
        on_stop = on_stop.astype(PRECISION).reshape(-1, *(1 for _ in self.shape))
        for actions, after in self.choices(values):
            where = (self._replaceable if a == Treatment.REPLACE else slice(-1) for a in actions)
            region = best[:, *where]
            np.minimum(region, after + on_stop * self.stop_length(actions), out=region)
        return best

    def run(self, inspected: Floats, shapes: Floats) -> Floats:
        """Values before a job with these gamma shapes, from values at the inspection after it."""
        for component, shape in enumerate(shapes.tolist()):
            inspected = _along(inspected, component + 1, self._growth(component, shape))
        return inspected

    def back(
        self, later: Floats, duration: float, shapes: Floats, on_job: Floats, on_stop: Floats
    ) -> Floats:
        """Values before a job, from those before the next."""
        values = self.run(self.inspect(later.reshape(-1, *self.shape), on_stop), shapes)
        return values.reshape(len(values), -1) + (on_job * duration).astype(PRECISION)[:, None]

    def adaptive_values(self, problem: Problem, exposure: Floats) -> Floats:
        """[set of remaining jobs, joint point], when the next job is chosen freely too."""
        waiting, duration = subset_delay_weights(problem), problem.arrays.duration

        def run_first(job: int, sets: Ints, later: Floats) -> Floats:
            on_stop = waiting[problem.completion.delayed_by_stop(sets, sets ^ 1 << job)]
            return self.back(later, duration[job], exposure[:, job], waiting[sets], on_stop)

        return subset_values(problem, prod(self.shape), run_first, PRECISION)
