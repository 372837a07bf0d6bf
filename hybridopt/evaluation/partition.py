"""What happens in each region of the joint wear space (the paper's Fig. 2)."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from hybridopt.evaluation.galerkin.inspection import ZONES
from hybridopt.evaluation.result import combination_label
from hybridopt.evaluation.stops import Stops
from hybridopt.model import Floats, Problem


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
    parts = problem.components
    lengths = [(part.preventive_time, part.preventive_time, part.corrective_time) for part in parts]
    longest = (actions * lengths).max((1, 2))
    replaces = actions[:, :, 2].any(1)
    penalties = (levels[:, 1] - levels[:, 0]) * [part.opportunity_penalty for part in parts]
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
