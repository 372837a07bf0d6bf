"""Thresholds as genes, and the search for the best ones for an order where costs are exact."""

from contextlib import suppress

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock, OutOfTimeError
from hybridopt.search.lookahead import failure_levels, has_opportunities
from hybridopt.search.oracle import Oracle

LOWEST, HIGHEST = 0.01, 0.9999
"""The range of a gene, which keeps the inequalities of eq. 14 strict."""
FIRST_GENES = (0.72, 0.6)
"""The genes that a search by simulation starts from."""

# Likely values come first, in case time runs out.
_PREVENTIVE_GRID = (0.6, 0.8, 0.4, HIGHEST, 0.5, 0.7, 0.3, 0.9, 0.2, 0.1)
_RATIO_GRID = (0.85, 0.65, 0.4)
_POLISHED_WITHIN = 1e-6


class ThresholdSpace:
    """The thresholds that a search may choose, as genes between 0 and 1.

    A group's genes are D_P / D_F and, if D_O is free, D_O / D_P. There is one group if thresholds
    are shared, else one per component, and none if parts run to failure.
    """

    def __init__(self, problem: Problem) -> None:
        self._failure = failure_levels(problem)[:, 0]
        groups = 0 if problem.maintenance.strategy == "corrective" else len(problem.components)
        if problem.shares_thresholds:
            groups = min(groups, 1)
        self.shape = (groups, 2 if has_opportunities(problem) else 1)
        self.size = groups * self.shape[1]

    def thresholds(self, genes: Floats) -> Floats:
        """Convert genes to thresholds, by [component, D_O | D_P]."""
        if not self.size:
            return np.column_stack([self._failure, self._failure])
        genes = np.clip(genes, LOWEST, HIGHEST).reshape(self.shape)
        preventive = genes[:, 0] * self._failure
        return np.column_stack([preventive * genes[:, 1:].prod(1), preventive])

    def genes(self, thresholds: Floats) -> Floats:
        """Convert thresholds to genes, by [group, gene]."""
        shares = np.column_stack(
            [thresholds[:, 1] / self._failure, thresholds[:, 0] / thresholds[:, 1]]
        )
        return shares[: self.shape[0], : self.shape[1]].clip(LOWEST, HIGHEST)

    def alike(self, preventive: float = 0.6, ratio: float = 0.8) -> Floats:
        """Return the thresholds that have the same genes in every group."""
        return self.thresholds(np.tile([preventive, ratio][: self.shape[1]], self.shape[0]))


def tune(oracle: Oracle, order: Ints, clock: Clock) -> Candidate:
    """Find the best thresholds: polish the three best basins of a grid, and the winner fully."""
    polished = [
        polish(oracle, scan_groups(oracle, start, clock), clock, 0.06)
        for start in basins(oracle, order, 3, clock.share(0.5))
    ]
    return polish_fully(oracle, min(polished, key=by_cost), clock)


def basins(
    oracle: Oracle, order: Ints, most: int, clock: Clock, quick: bool = False
) -> list[Candidate]:
    """Return starting points from a grid: the best of each valley along D_P, then the next best."""
    space = ThresholdSpace(oracle.problem)
    if not space.size:
        return [oracle.evaluate_order(order, space.alike())]
    best_at: dict[float, Candidate] = {}
    ratios = _RATIO_GRID if space.shape[1] == 2 and not quick else _RATIO_GRID[:1]
    for ratio in ratios:
        for preventive in _PREVENTIVE_GRID[: 4 if quick else None]:
            if best_at and clock.expired():
                break
            found = oracle.evaluate_order(order, space.alike(preventive, ratio))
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
        genes = space.genes(best.thresholds)
        opportunistic = genes[group].prod()
        for preventive in _PREVENTIVE_GRID:
            if clock.expired():
                return best
            genes[group] = [preventive, opportunistic / preventive][: space.shape[1]]
            best = min(
                best, oracle.evaluate_order(best.order, space.thresholds(genes)), key=by_cost
            )
    return best


def polish(oracle: Oracle, start: Candidate, clock: Clock, step: float = 0.04) -> Candidate:
    """Run Nelder-Mead on each group's thresholds in turn, from a simplex of size `step`.

    It uses no gradients, since the cost on a coarse mesh has small jumps.
    """
    space, best = ThresholdSpace(oracle.problem), start
    if not space.size:
        return best
    from scipy.optimize import minimize  # slow to import, and pure scheduling never needs it

    def cost(trial: Floats, group: int) -> float:
        nonlocal best
        if clock.expired():
            raise OutOfTimeError
        genes = space.genes(best.thresholds)
        if (genes[group] == trial).all():
            return best.cost
        genes[group] = trial
        found = oracle.evaluate_order(best.order, space.thresholds(genes))
        best = min(best, found, key=by_cost)
        return found.cost

    with suppress(OutOfTimeError):
        for group in range(space.shape[0]):
            origin = space.genes(best.thresholds)[group]
            inward = np.where(origin + step > HIGHEST, -step, step)
            options = {
                "initial_simplex": np.vstack([origin, origin + np.diag(inward)]),
                "xatol": step / 4,
                "fatol": oracle.tolerance * step * best.cost,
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
