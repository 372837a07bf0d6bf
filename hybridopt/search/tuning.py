"""The best thresholds for a given order, where costs are exact."""

from contextlib import suppress

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock, OutOfTimeError
from hybridopt.search.oracle import Oracle
from hybridopt.search.threshold_space import HIGHEST, LOWEST, ThresholdSpace

# Likely values come first, in case time runs out.
_PREVENTIVE_GRID = (0.6, 0.8, 0.4, HIGHEST, 0.5, 0.7, 0.3, 0.9, 0.2, 0.1)
_RATIO_GRID = (0.85, 0.65, 0.4)
_POLISHED_WITHIN = 1e-6


def basins(
    oracle: Oracle, order: Ints, most: int, clock: Clock, quick: bool = False
) -> list[Candidate]:
    """Starting points from a grid: the best of each valley along D_P first, then the next best."""
    space = ThresholdSpace(oracle.problem)
    if not space.size:
        return [oracle.judge(order, space.alike())]
    best_at: dict[float, Candidate] = {}
    for ratio in _RATIO_GRID if space.shape[1] == 2 and not quick else _RATIO_GRID[:1]:
        for preventive in _PREVENTIVE_GRID[: 4 if quick else None]:
            if best_at and clock.expired():
                break
            found = oracle.judge(order, space.alike(preventive, ratio))
            best_at[preventive] = min(best_at.get(preventive, found), found, key=by_cost)
    profile = [best_at[preventive] for preventive in sorted(best_at)]

    def rank(index: int) -> tuple[bool, float]:
        lowest_nearby = min(map(by_cost, profile[max(index - 1, 0) : index + 2]))
        return profile[index].cost > lowest_nearby, profile[index].cost

    return [profile[index] for index in sorted(range(len(profile)), key=rank)[:most]]


def scan_groups(oracle: Oracle, start: Candidate, clock: Clock) -> Candidate:
    """Let each component in turn jump to another D_P, keeping its D_O where it can."""
    space, best = ThresholdSpace(oracle.problem), start
    for group in range(space.shape[0] if space.shape[0] > 1 else 0):
        genes = space.genes(best.levels)
        opportunistic = genes[group].prod()
        for preventive in _PREVENTIVE_GRID:
            if clock.expired():
                return best
            genes[group] = [preventive, opportunistic / preventive][: space.shape[1]]
            best = min(best, oracle.judge(best.order, space.levels(genes)), key=by_cost)
    return best


def polish(oracle: Oracle, start: Candidate, clock: Clock, step: float = 0.04) -> Candidate:
    """Nelder-Mead on each group's thresholds in turn, from a simplex of size `step`.

    No gradients, since a coarse mesh's cost has small jumps.
    """
    space, best = ThresholdSpace(oracle.problem), start
    if not space.size:
        return best
    from scipy.optimize import minimize  # slow to import, and pure scheduling never needs it

    def cost(trial: Floats, group: int) -> float:
        nonlocal best
        if clock.expired():
            raise OutOfTimeError
        genes = space.genes(best.levels)
        if (genes[group] == trial).all():
            return best.cost
        genes[group] = trial
        found = oracle.judge(best.order, space.levels(genes))
        best = min(best, found, key=by_cost)
        return found.cost

    with suppress(OutOfTimeError):
        for group in range(space.shape[0]):
            origin = space.genes(best.levels)[group]
            inward = np.where(origin + step > HIGHEST, -step, step)
            options = {
                "initial_simplex": np.vstack([origin, origin + np.diag(inward)]),
                "xatol": step / 4,
                "fatol": oracle.resolves * step * best.cost,
                "maxfev": 60 if space.shape[0] == 1 else 16,
            }
            bounds = [(LOWEST, HIGHEST)] * len(origin)
            minimize(cost, origin, (group,), "Nelder-Mead", bounds=bounds, options=options)
    return best


def polish_fully(oracle: Oracle, start: Candidate, clock: Clock) -> Candidate:
    """Polish with shrinking steps until that gains next to nothing."""
    best = start
    for step in (0.04, 0.02, 0.02, 0.01, 0.01, 0.005):
        previous, best = best, polish(oracle, best, clock, step)
        if step < 0.04 and previous.cost - best.cost <= _POLISHED_WITHIN * best.cost:
            break
    return best


def tune(oracle: Oracle, order: Ints, clock: Clock) -> Candidate:
    """The whole search: a grid, the three best basins polished, and the winner polished fully."""
    polished = [
        polish(oracle, scan_groups(oracle, start, clock), clock, 0.06)
        for start in basins(oracle, order, 3, clock.share(0.5))
    ]
    return polish_fully(oracle, min(polished, key=by_cost), clock)
