"""The thresholds that a strategy lets a search choose."""

import numpy as np

from hybridopt.model import Floats, Problem
from hybridopt.search.lookahead import has_opportunities

LOWEST, HIGHEST = 0.01, 0.9999
"""The range of a gene, which keeps the inequalities of eq. 14 strict."""
FIRST_GENES = (0.72, 0.6)
"""Where a search on samples starts."""


class ThresholdSpace:
    """Genes are [group, 0] = D_P / D_F and, if free, [group, 1] = D_O / D_P.

    There is one group if thresholds are shared, else one per component.
    """

    def __init__(self, problem: Problem) -> None:
        strategy, parts = problem.maintenance.strategy, len(problem.components)
        self._failure = np.array([part.failure for part in problem.components])
        groups = (
            0 if strategy == "corrective" else min(parts, 1 if problem.shares_thresholds else parts)
        )
        self.shape = (groups, 2 if has_opportunities(problem) else 1)
        self.size = groups * self.shape[1]

    def levels(self, genes: Floats) -> Floats:
        """[component] = (D_O, D_P)."""
        if not self.size:
            return np.column_stack([self._failure, self._failure])
        genes = np.clip(genes, LOWEST, HIGHEST).reshape(self.shape)
        preventive = genes[:, 0] * self._failure
        return np.column_stack([preventive * genes[:, 1:].prod(1), preventive])

    def genes(self, levels: Floats) -> Floats:
        shares = np.column_stack([levels[:, 1] / self._failure, levels[:, 0] / levels[:, 1]])
        return shares[: self.shape[0], : self.shape[1]].clip(LOWEST, HIGHEST)

    def alike(self, preventive: float = 0.6, ratio: float = 0.8) -> Floats:
        """The levels with the same genes in every group."""
        return self.levels(np.tile([preventive, ratio][: self.shape[1]], self.shape[0]))
