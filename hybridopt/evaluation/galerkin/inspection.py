"""One component through one job and the inspection after it."""

from dataclasses import dataclass

import numpy as np

from hybridopt.evaluation.galerkin.mesh import Mesh
from hybridopt.evaluation.galerkin.operators import Growth, repair_operator
from hybridopt.evaluation.galerkin.resolution import Resolution
from hybridopt.model import Floats, Ints, Problem
from hybridopt.model.component import gamma_wear, life_used_now

ZONES = 4
"""Wear at an inspection is below D_O, below D_P, below D_F, or failed (the paper's Fig. 2)."""


@dataclass(frozen=True)
class Operators:
    """One component's operators for a list of jobs."""

    moves: Floats
    """Three transitions, by [job, 3, state, state]. A whole job is ⊗A + ⊗S − ⊗B.

    A: it ends below D_P, and is left alone. S: it ends anywhere, and is maintained if past D_O.
    B: it ends below D_P, and is maintained if past D_O.
    """
    zones: Floats
    """The chance of each zone at the inspection, by [job, state, zone]."""


class ComponentModel:
    """One component under given thresholds, on a mesh."""

    def __init__(self, problem: Problem, index: int, thresholds: Floats, mesh: Mesh) -> None:
        component = problem.components[index]
        self.mesh = mesh
        self._shapes = problem.arrays.exposure[index]
        self._growth = Growth(mesh, component.degradation.life_per_exposure, self._shapes)
        zone = (thresholds / component.end_of_life).searchsorted(mesh.centre, side="right")[:, None]

        kept, repaired = np.eye(mesh.size, mesh.states), repair_operator(mesh, component.repair)
        below = zone < 2
        stopped = np.where(zone == 0, kept, repaired)
        self._outcomes = np.zeros((3, mesh.size + 1, mesh.states))
        self._outcomes[:, :-1] = kept * below, stopped, stopped * below
        self._outcomes[1, -1, 0] = 1
        self._zones = np.zeros((mesh.size + 1, ZONES))
        self._zones[:-1] = mesh.one[:, None] * (zone == np.arange(ZONES))
        self._zones[-1, -1] = 1

    def operators(self, jobs: Ints, with_check: bool = False) -> Operators:
        """Build these jobs' operators. A check adds an axis: as is, and with two terms fewer."""
        growth = self._growth.operators(self._shapes[jobs])
        if with_check:
            coarse = np.append(~self.mesh.is_finest, True)
            both = np.empty((len(jobs), 2, *growth.shape[1:]))
            both[:, 0] = growth
            np.multiply(growth, coarse[: self.mesh.states, None] & coarse, out=both[:, 1])
            growth = both
        return Operators(growth[..., None, :, :] @ self._outcomes, growth @ self._zones)

    def initial(self) -> Floats:
        state = np.zeros(self.mesh.states)
        state[self.mesh.initial_index] = 1
        return state


ModelCache = dict[object, ComponentModel]


def component_models(
    problem: Problem, thresholds: Floats, resolution: Resolution, recent: ModelCache | None = None
) -> list[ComponentModel]:
    """Build a model for each component. Those that are alike share one.

    `recent` carries models from one call to the next at the same resolution, since a search
    mostly changes the order alone, or one component's thresholds.
    """
    recent = {} if recent is None else recent
    built: ModelCache = {}
    models = []
    for index, component in enumerate(problem.components):
        low, high = thresholds[index].tolist()
        shapes = problem.arrays.exposure[index].tobytes()
        law = gamma_wear(component)
        initial = life_used_now(component)
        key = (low, high, law.scale, law.failure, initial, component.repair, shapes)
        if key in recent:
            built[key] = recent[key]
        elif key not in built:
            mesh = resolution.mesh(component, low, high)
            built[key] = ComponentModel(problem, index, thresholds[index], mesh)
        models.append(built[key])
    recent.clear()
    recent.update(built)
    return models


def operators_of(
    models: list[ComponentModel], jobs: Ints, with_check: bool = False
) -> list[Operators]:
    """Build each model's operators for these jobs, once for a model that is shared."""
    built = {model: model.operators(jobs, with_check) for model in dict.fromkeys(models)}
    return [built[model] for model in models]
