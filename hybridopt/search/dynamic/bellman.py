"""Grids of wear, and the backward step on them for a controller that chooses what to maintain."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cache, lru_cache
from math import prod
from typing import Protocol

import numpy as np
from scipy.special import gammainc

from hybridopt.evaluation.galerkin.mesh import Mesh, panel_edges
from hybridopt.evaluation.galerkin.operators import Growth, repair_operator
from hybridopt.model import Component, Floats, Ints, Problem
from hybridopt.model.component import gamma_wear, life_used_now
from hybridopt.search.dynamic.subsets import subset_delay_weights, subset_values
from hybridopt.simulation import maintenance as rules

PRECISION = np.float32


class Grid(Protocol):
    """The points at which one component's wear is followed. Point 0 is a new part."""

    component: Component
    size: int
    initial: int
    """The point of the component's present wear."""
    repair: Floats
    """The transition from wear before preventive maintenance to wear after it, by [from, to]."""

    def growth(self, exposure: float) -> Floats:
        """Return the transition through a job, by [from, to]. A last column is for failure."""


class FloorGrid:
    """A grid that rounds wear down at every step, and so never overstates a cost: for bounds."""

    def __init__(self, component: Component, size: int) -> None:
        self.component, self.size = component, size
        self.initial = min(int(life_used_now(component) * size), size - 1)
        points = np.arange(size)
        least, most = component.repair
        # The chance that η · wear falls below the cell's top, by [from, cell].
        room = (points + 1) - least * points[:, None]
        below = np.clip(room / np.maximum((most - least) * points[:, None], 1e-300), 0, 1)
        self.repair = np.diff(below, prepend=0)
        self._cells_gained = np.maximum(points - points[:, None], -1)

    def growth(self, exposure: float) -> Floats:
        law = gamma_wear(self.component)
        tops = np.arange(1, self.size + 1) * law.failure / self.size
        below = gammainc(max(exposure, 1e-300), tops / law.scale)
        chances = np.append(np.diff(below, prepend=0), 0)
        return np.column_stack([chances[self._cells_gained], 1 - below[::-1]])


class SmoothGrid:
    """A grid of Gauss nodes with polynomials between them, which is accurate on few points."""

    TERMS = 3

    def __init__(self, component: Component, panels: int, exposures: Floats) -> None:
        edges = panel_edges([], 1 / panels)
        self.mesh = mesh = Mesh(edges, [self.TERMS] * panels, life_used_now(component), top=1.0)
        self.component = component
        self.size, self.initial = mesh.size, mesh.initial_index
        self._to_values = mesh.to_values()
        self._to_coefficients = np.linalg.inv(self._to_values)
        self._growth = Growth(mesh, component.degradation.life_per_exposure, exposures)
        repair = repair_operator(mesh, component.repair)
        self.repair = self._to_values @ repair @ self._to_coefficients

    def growth(self, exposure: float) -> Floats:
        growth = self._to_values @ self._growth.operators(np.array([exposure]))[0]
        growth[:, :-1] = growth[:, :-1] @ self._to_coefficients
        return growth


class Treatment(IntEnum):
    """What is done to a component at an inspection."""

    NONE = 0
    REPAIR = 1
    REPLACE = 2


_AS_RULE = (rules.Action.NONE, rules.Action.PREVENTIVE, rules.Action.CORRECTIVE)


class Bellman:
    """The steps of the backward recursion, in which a failed part must be replaced.

    A value is the expected cost from some moment on, by [batch, grid point of each component].
    """

    def __init__(self, grids: Sequence[Grid], may_replace_early: bool = False) -> None:
        self.grids = grids
        self.shape = tuple(grid.size for grid in grids)
        self.initial = tuple(grid.initial for grid in grids)
        self._repairs = [grid.repair.astype(PRECISION) for grid in grids]
        self._replaceable = slice(None) if may_replace_early else slice(-1, None)
        self.stop_length = cache(self._stop_length)
        self._growth = lru_cache(maxsize=64)(self._growth_of)

    def _growth_of(self, component: int, exposure: float) -> Floats:
        growth = self.grids[component].growth(exposure)
        # Denormal numbers would slow every product that they enter.
        return np.where(np.abs(growth) > 1e-15, growth, 0).astype(PRECISION)

    def choices(
        self, values: Floats, taken: tuple[Treatment, ...] = ()
    ) -> Iterator[tuple[tuple[Treatment, ...], Floats]]:
        """Yield each set of actions with the values after it. A replaced axis has length 1."""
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
        """Return the values of the best choice at an inspection. Each axis gains a failed point."""
        best = np.full((len(values), *(size + 1 for size in self.shape)), np.inf, PRECISION)
        on_stop = on_stop.astype(PRECISION).reshape(-1, *(1 for _ in self.shape))
        for actions, after in self.choices(values):
            where = (self._replaceable if a == Treatment.REPLACE else slice(-1) for a in actions)
            region = best[:, *where]
            np.minimum(region, after + on_stop * self.stop_length(actions), out=region)
        return best

    def run(self, inspected: Floats, exposures: Floats) -> Floats:
        """Return the values before a job, from those at the inspection after it."""
        for component, exposure in enumerate(exposures.tolist()):
            inspected = _along(inspected, component + 1, self._growth(component, exposure))
        return inspected

    def back(
        self, later: Floats, duration: float, exposures: Floats, on_job: Floats, on_stop: Floats
    ) -> Floats:
        """Return the values before a job, from those before the next."""
        values = self.run(self.inspect(later.reshape(-1, *self.shape), on_stop), exposures)
        return values.reshape(len(values), -1) + (on_job * duration).astype(PRECISION)[:, None]

    def adaptive_values(self, problem: Problem, exposure: Floats) -> Floats:
        """Return the values if each next job is chosen too, by [set of jobs left, joint point]."""
        waiting, duration = subset_delay_weights(problem), problem.arrays.duration

        def run_first(job: int, sets: Ints, later: Floats) -> Floats:
            on_stop = waiting[problem.completion.delayed_by_stop(sets, sets ^ 1 << job)]
            return self.back(later, duration[job], exposure[:, job], waiting[sets], on_stop)

        return subset_values(problem, prod(self.shape), run_first, PRECISION)


def _along(values: Floats, axis: int, matrix: Floats) -> Floats:
    """Apply a [to, from] matrix along one axis."""
    shape = values.shape
    if axis == values.ndim - 1:
        return (values.reshape(-1, shape[-1]) @ matrix.T).reshape(*shape[:-1], -1)
    product = matrix @ values.reshape(prod(shape[:axis]), shape[axis], -1)
    return product.reshape(*shape[:axis], -1, *shape[axis + 1 :])
