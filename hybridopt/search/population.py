"""Which plans survive a generation."""

from collections.abc import Collection

import numpy as np

from hybridopt.search.candidate import Candidate, by_cost

_SAME_LEVELS_WITHIN = 0.03


def fittest(candidates: Collection[Candidate], count: int) -> list[Candidate]:
    """The best, passing over near copies so that the population stays varied."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=by_cost):
        if len(kept) < count and not any(_alike(candidate, other) for other in kept):
            kept.append(candidate)
    return kept


def _alike(one: Candidate, other: Candidate) -> bool:
    same_order = one.cost == other.cost or np.array_equal(one.order, other.order)
    return same_order and np.allclose(one.levels, other.levels, rtol=_SAME_LEVELS_WITHIN, atol=0)
