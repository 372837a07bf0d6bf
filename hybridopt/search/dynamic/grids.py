"""One component's wear on a grid of points, free of any threshold."""

from typing import Protocol

import numpy as np
from scipy.special import gammainc

from hybridopt.evaluation.galerkin.mesh import Mesh, panel_edges
from hybridopt.evaluation.galerkin.operators import Growth, repair_operator
from hybridopt.model import Component, Floats
from hybridopt.model.component import gamma_wear, life_used_now


class Grid(Protocol):
    """Point 0 is new wear."""

    component: Component
    size: int
    initial: int
    """The point of the component's present wear."""
    repair: Floats
    """[point, point]: from wear before preventive maintenance to wear after it."""

    def growth(self, shape: float) -> Floats:
        """[point, point + 1]: through a job with this gamma shape. The last column is failure."""


class FloorGrid:
    """Rounds wear down at every step. It can only flatter the machine, which a bound needs."""

    def __init__(self, component: Component, size: int) -> None:
        self.component, self.size = component, size
        self.initial = min(int(life_used_now(component) * size), size - 1)
        points = np.arange(size)
        least, most = component.repair
        # [from, cell]: the chance that η · wear falls below the cell's top.
        room = (points + 1) - least * points[:, None]
        below = np.clip(room / np.maximum((most - least) * points[:, None], 1e-300), 0, 1)
        self.repair = np.diff(below, prepend=0)
        self._cells_gained = np.maximum(points - points[:, None], -1)

    def growth(self, shape: float) -> Floats:
        law = gamma_wear(self.component)
        tops = np.arange(1, self.size + 1) * law.failure / self.size
        below = gammainc(max(shape, 1e-300), tops / law.scale)
        chances = np.append(np.diff(below, prepend=0), 0)
        return np.column_stack([chances[self._cells_gained], 1 - below[::-1]])


class SmoothGrid:
    """Values at Gauss nodes, with polynomials between them: accurate on few points."""

    TERMS = 3

    def __init__(self, component: Component, panels: int, shapes: Floats) -> None:
        edges = panel_edges([], 1 / panels)
        self._mesh = Mesh(edges, [self.TERMS] * panels, life_used_now(component), top=1.0)
        self.component, self.size, self.initial = (
            component,
            self._mesh.size,
            self._mesh.initial_index,
        )
        self._to_values = self._mesh.to_values()
        self._to_coefficients = np.linalg.inv(self._to_values)
        self._growth = Growth(self._mesh, component.degradation.life_per_exposure, shapes)
        repair = repair_operator(self._mesh, component.repair)
        self.repair = self._to_values @ repair @ self._to_coefficients

    def growth(self, shape: float) -> Floats:
        growth = self._to_values @ self._growth.operators(np.array([shape]))[0]
        growth[:, :-1] = growth[:, :-1] @ self._to_coefficients
        return growth

    def weights_at(self, wear: Floats) -> Floats:
        """[level, point]: interpolates values to these levels of wear."""
        weights = self._mesh.basis_at(np.minimum(wear / self.component.end_of_life, 1))
        weights = weights @ self._to_coefficients
        for level, point in ((self.component.degradation.mean_wear_now(), self.initial), (0, 0)):
            weights[wear == level] = np.arange(self.size) == point
        return weights
