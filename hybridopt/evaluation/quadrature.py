"""Evaluation by quadrature: the exact joint law of the components' wear, to a stated error.

A *region* is one zone of wear for each component, which settles what the stop is like.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import prod

import numpy as np

from hybridopt.evaluation.galerkin.inspection import ZONES, ModelCache, component_models
from hybridopt.evaluation.galerkin.resolution import LADDER, Resolution
from hybridopt.evaluation.galerkin.tensor import region_chances
from hybridopt.evaluation.result import Evaluation, combination_label
from hybridopt.evaluation.stops import Stops, delay_weights, evaluation_from, linear_objective
from hybridopt.model import Floats, Ints, PlanArrays, Problem
from hybridopt.model.capabilities import MOST_JOINT_COMPONENTS, QUADRATURE
from hybridopt.simulation.maintenance import action_times

TOLERANCE = 1e-6
_MOST_JOINT_STATES = 3_000_000
_MOST_STATES = 500


class Quadrature:
    """The evaluator that refines a mesh until its estimated relative error is below `TOLERANCE`."""

    name = "quadrature"

    def __init__(self, most_work: float = 2e11) -> None:
        """Set the most multiplications that any pass after the first may take."""
        self._most_work = most_work

    def obstacle(self, problem: Problem, plan: PlanArrays | None = None) -> str | None:
        if obstacle := QUADRATURE.obstacle(problem, plan):
            return obstacle
        if len(problem.components) < MOST_JOINT_COMPONENTS:
            return None
        failures = np.array([[each.end_of_life] * 2 for each in problem.components])
        if prod(states_per_component(problem, failures, LADDER[0])) > _MOST_JOINT_STATES / 3:
            return "the wear of this many components is too steady to resolve"
        return None

    def evaluate(self, problem: Problem, plan: PlanArrays) -> Evaluation:
        order, thresholds = plan.order, plan.thresholds
        times = stop_times(problem, thresholds).sum(1)
        _, on_stop = delay_weights(problem, order)
        for resolution in self._affordable(problem, thresholds):
            models = component_models(problem, thresholds, resolution)
            chances = region_chances(models, order, with_check=True)
            downtime, check = (chances @ times).T
            # Summing each job's error unsigned keeps chance cancellation from passing as accuracy.
            error = float(on_stop @ np.abs(downtime - check))
            error /= max(linear_objective(problem, order, downtime), 1e-300)
            if error < TOLERANCE:
                break
        stops = _stops_from(problem, thresholds, chances[:, 0])
        return evaluation_from(problem, plan, stops, self.name, error)

    def _affordable(self, problem: Problem, thresholds: Floats) -> Iterator[Resolution]:
        yield LADDER[0]
        for resolution in LADDER[1:]:
            sizes = states_per_component(problem, thresholds, resolution)
            work = 6 * len(problem.jobs) * (prod(sizes) * sum(sizes) + sum(sizes) ** 3 / len(sizes))
            is_too_large = max(sizes) > _MOST_STATES or prod(sizes) > _MOST_JOINT_STATES
            if is_too_large or work > self._most_work:
                return
            yield resolution


def states_per_component(problem: Problem, thresholds: Floats, resolution: Resolution) -> list[int]:
    pairs = zip(problem.components, thresholds.tolist(), strict=True)
    return [resolution.mesh(component, *pair).states for component, pair in pairs]


def objective_at(
    problem: Problem,
    order: Ints,
    thresholds: Floats,
    resolution: Resolution,
    recent: ModelCache | None = None,
) -> float:
    """Return the objective alone, at a fixed resolution. This is what a search calls."""
    models = component_models(problem, thresholds, resolution, recent)
    chances = region_chances(models, order)[:, 0]
    return linear_objective(problem, order, chances @ stop_times(problem, thresholds).sum(1))


@dataclass(frozen=True)
class _Regions:
    """What the stop is like in each region."""

    actions: Floats
    """This is 1 where the action is taken, by [region, component, action]."""
    labels: list[str]
    combinations: Floats
    """This is 1 for the region's own combination, by [region, label]."""


@cache
def _regions(components: int) -> _Regions:
    zones = np.array(list(product(range(ZONES), repeat=components)))
    stopped = zones.max(1, keepdims=True) >= 2
    actions = (zones * stopped)[..., None] == np.arange(1, ZONES)
    kinds, kind = np.unique(actions.sum(1)[:, ::-1], axis=0, return_inverse=True)
    labels = [combination_label(*counts) for counts in kinds.tolist()]
    return _Regions(actions.astype(float), labels, np.eye(len(kinds))[kind.ravel()])


def stop_times(problem: Problem, thresholds: Floats) -> Floats:
    """Return the preventive, corrective and penalty time (eq. 9), by [region, 3]."""
    actions, components = _regions(len(thresholds)).actions, problem.components
    longest = (actions * [action_times(each)[1:] for each in components]).max((1, 2))
    replaces = actions[:, :, 2].any(1)
    given_up = thresholds[:, 1] - thresholds[:, 0]
    penalties = given_up * [each.opportunity_penalty for each in components]
    return np.array([longest * ~replaces, longest * replaces, actions[:, :, 0] @ penalties]).T


def _stops_from(problem: Problem, thresholds: Floats, chances: Floats) -> Stops:
    """Find the expected stops from the chances by [position, region]: eqs. 15-21 and 45-49."""
    regions = _regions(len(thresholds))
    actions = chances @ regions.actions.reshape(len(regions.actions), -1)
    return Stops(
        times=chances @ stop_times(problem, thresholds),
        actions=actions.reshape(len(chances), len(thresholds), -1),
        labels=regions.labels,
        combinations=chances @ regions.combinations,
    )
