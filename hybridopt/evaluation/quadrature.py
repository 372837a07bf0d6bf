"""The exact joint law of wear, to a stated error."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import prod

import numpy as np

from hybridopt.evaluation.galerkin.inspection import (
    ZONES,
    ComponentModel,
    ModelCache,
    component_models,
    operators_of,
)
from hybridopt.evaluation.galerkin.resolution import LADDER, Resolution
from hybridopt.evaluation.galerkin.tensor import contract, factors_of, outer, step
from hybridopt.evaluation.result import Evaluation, combination_label
from hybridopt.evaluation.stops import Stops, delay_weights, evaluation_from, linear_objective
from hybridopt.model import Floats, Ints, PlanArrays, Problem
from hybridopt.model.capabilities import MOST_JOINT_COMPONENTS, QUADRATURE

TOLERANCE = 1e-6
_MOST_JOINT_STATES = 3_000_000
_MOST_STATES = 500
_NUMBERS_PER_BATCH = 1_000_000


class Quadrature:
    """Refines its mesh until the estimated relative error is below `TOLERANCE`."""

    name = "quadrature"

    def __init__(self, most_work: float = 2e11) -> None:
        """`most_work` caps the multiplications of any pass after the first."""
        self._most_work = most_work

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        if obstacle := QUADRATURE.obstacle(problem, plan):
            return obstacle
        if len(problem.components) < MOST_JOINT_COMPONENTS:
            return None
        meshes = [
            LADDER[0].mesh(component, component.end_of_life, component.end_of_life)
            for component in problem.components
        ]
        if prod(mesh.states for mesh in meshes) > _MOST_JOINT_STATES / 3:
            return "the wear of this many components is too steady to resolve"
        return None

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        order, levels = plan.order, plan.levels
        times = stop_times(problem, levels).sum(1)
        _, on_stop = delay_weights(problem, order)
        for resolution in self._affordable(problem, levels):
            models = component_models(problem, levels, resolution)
            chances = region_chances(models, order, with_check=True)
            downtime, check = (chances @ times).T
            # Summing each job's error unsigned keeps chance cancellation from passing as accuracy.
            error = float(on_stop @ np.abs(downtime - check))
            error /= max(linear_objective(problem, order, downtime), 1e-300)
            if error < TOLERANCE:
                break
        stops = stops_from(problem, levels, chances[:, 0])
        return evaluation_from(problem, plan, stops, self.name, error)

    def _affordable(self, problem: Problem, levels: Floats) -> Iterator[Resolution]:
        yield LADDER[0]
        for resolution in LADDER[1:]:
            sizes = states_per_component(problem, levels, resolution)
            work = 6 * len(problem.jobs) * (prod(sizes) * sum(sizes) + sum(sizes) ** 3 / len(sizes))
            if (
                max(sizes) > _MOST_STATES
                or prod(sizes) > _MOST_JOINT_STATES
                or work > self._most_work
            ):
                return
            yield resolution


def states_per_component(problem: Problem, levels: Floats, resolution: Resolution) -> list[int]:
    pairs = zip(problem.components, levels.tolist(), strict=True)
    return [resolution.mesh(component, *pair).states for component, pair in pairs]


def objective_at(
    problem: Problem,
    order: Ints,
    levels: Floats,
    resolution: Resolution,
    recent: ModelCache | None = None,
) -> float:
    """The objective alone, at a fixed resolution: what a search calls."""
    chances = region_chances(component_models(problem, levels, resolution, recent), order)[:, 0]
    return linear_objective(problem, order, chances @ stop_times(problem, levels).sum(1))


def batches(models: list[ComponentModel], order: Ints, numbers_per_job: int = 0) -> Iterator[Ints]:
    """The order in pieces whose operators fit in a few megabytes."""
    numbers_per_job += sum(4 * model.mesh.states * model.mesh.size for model in models)
    length = max(1, _NUMBERS_PER_BATCH // numbers_per_job)
    return (order[first : first + length] for first in range(0, len(order), length))


def region_chances(models: list[ComponentModel], order: Ints, with_check: bool = False) -> Floats:
    """[position, 1 or 2, region]: where wear lies at each inspection, and the check on that."""
    state = np.tile(outer([model.initial() for model in models]), (1 + with_check, 1))
    chances = []
    for jobs in batches(models, order, state.size):
        operators = operators_of(models, jobs, with_check)
        states = np.empty((len(jobs), *state.shape))
        for position, factors in enumerate(zip(*factors_of(operators), strict=True)):
            states[position] = state
            state = step(state, factors)
        zones = [each.zones if with_check else each.zones[:, None] for each in operators]
        chances.append(contract(states, zones))
    return np.concatenate(chances)


@dataclass(frozen=True)
class _Regions:
    actions: Floats
    """[region, component, action]: 1 where it is taken."""
    labels: list[str]
    combinations: Floats
    """[region, label]: 1 for the region's combination."""


@cache
def _regions(components: int) -> _Regions:
    zones = np.array(list(product(range(ZONES), repeat=components)))
    stopped = zones.max(1, keepdims=True) >= 2
    actions = (zones * stopped)[..., None] == np.arange(1, ZONES)
    kinds, kind = np.unique(actions.sum(1)[:, ::-1], axis=0, return_inverse=True)
    labels = [combination_label(*counts) for counts in kinds.tolist()]
    return _Regions(actions.astype(float), labels, np.eye(len(kinds))[kind.ravel()])


def stop_times(problem: Problem, levels: Floats) -> Floats:
    """[region, 3]: preventive, corrective and penalty time (eq. 9)."""
    actions = _regions(len(levels)).actions
    components = problem.components
    lengths = [
        (component.preventive_time, component.preventive_time, component.corrective_time)
        for component in components
    ]
    longest = (actions * lengths).max((1, 2))
    replaces = actions[:, :, 2].any(1)
    penalties = (levels[:, 1] - levels[:, 0]) * [
        component.opportunity_penalty for component in components
    ]
    return np.array([longest * ~replaces, longest * replaces, actions[:, :, 0] @ penalties]).T


def stops_from(problem: Problem, levels: Floats, chances: Floats) -> Stops:
    """From each [position, region] probability: eqs. 15-21 and 45-49."""
    regions = _regions(len(levels))
    actions = chances @ regions.actions.reshape(len(regions.actions), -1)
    return Stops(
        times=chances @ stop_times(problem, levels),
        actions=actions.reshape(len(chances), len(levels), -1),
        labels=regions.labels,
        combinations=chances @ regions.combinations,
    )
