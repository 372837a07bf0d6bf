"""Stopping rules, each asked once per generation with the best cost so far."""

from math import inf


class MaxIterations:
    def __init__(self, most: int | None) -> None:
        self._left = inf if most is None else most

    def __call__(self, best: float) -> bool:
        self._left -= 1
        return self._left < 0


class NoImprovement:
    """True once `patience` generations in a row have gained, together, less than `tolerance`."""

    def __init__(self, patience: int | None, tolerance: float) -> None:
        self._patience = inf if patience is None else patience
        self._tolerance, self._mark, self._waited = tolerance, inf, 0

    def __call__(self, best: float) -> bool:
        self._waited += 1
        if best < self._mark * (1 - self._tolerance):
            self._mark, self._waited = best, 0
        return self._waited >= self._patience
