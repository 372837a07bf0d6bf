"""The best policy, by backward dynamic programming over wear."""

from collections.abc import Iterator
from math import ceil, prod, sqrt

import numpy as np

from hybridopt.evaluation.stops import delay_weights
from hybridopt.model import Floats, Ints, Problem
from hybridopt.model.capabilities import RECURSION
from hybridopt.search.dynamic.bellman import PRECISION, Bellman, SmoothGrid
from hybridopt.search.dynamic.subsets import predecessor_sets

_MOST_ADAPTIVE_JOBS = 14
_PANELS = {1: 40, 2: 12, 3: 7}
_PANELS_PER_DEVIATION = 1.0
_MOST_POINTS = 150_000
_MOST_ADAPTIVE_NUMBERS = 30_000_000


class Policy:
    """The best choice of maintenance after each job and, with no `order`, of the next job.

    Sets of remaining jobs are bit masks. Values are costs-to-go, by [1, point of each component].
    Along a given order only those at its start are kept, unless `keep_all`.
    """

    def __init__(self, problem: Problem, order: Ints | None = None, keep_all: bool = False) -> None:
        self.problem, self._order = problem, order
        exposure = problem.arrays.exposure
        by_component = zip(problem.components, _panels(problem), exposure, strict=True)
        self.bellman = Bellman([SmoothGrid(*each) for each in by_component])
        self.everything = (1 << len(problem.jobs)) - 1
        self._values: Floats | dict[int, Floats]
        if order is None:
            self._values = self.bellman.adaptive_values(problem, exposure)
        else:
            self._values = self._values_along(order, keep_all)

    def _values_along(self, order: Ints, keep_all: bool) -> dict[int, Floats]:
        arrays = self.problem.arrays
        on_job, on_stop = delay_weights(self.problem, order)
        # Processing costs the same whatever the wear, so it stays out of the single-precision sums.
        stops, processing = np.zeros((1, prod(self.bellman.shape)), PRECISION), 0.0
        values, remaining = {0: stops}, 0
        for position in reversed(range(len(order))):
            job, weight = int(order[position]), on_stop[position : position + 1]
            stops = self.bellman.back(stops, 0.0, arrays.exposure[:, job], weight, weight)
            least = stops.min()
            stops, processing = stops - least, processing + float(least)
            processing += on_job[position] * arrays.duration[job]
            remaining |= 1 << job
            if keep_all or position == 0:
                values[remaining] = stops.astype(float) + processing
        return values

    def value(self, remaining: int) -> Floats:
        return self._values[remaining].reshape(1, *self.bellman.shape)

    def delay_weight(self, remaining: int) -> float:
        """Return what a unit of time costs while these jobs remain."""
        weights = enumerate(self.problem.arrays.completion_weight.tolist())
        unfinished = sum(weight for job, weight in weights if remaining >> job & 1)
        return unfinished + (self.problem.weights.makespan if remaining else 0.0)

    def next_jobs(self, remaining: int) -> Iterator[tuple[int, Floats]]:
        """Yield each job that may run next, with the values if it does."""
        if self._order is not None:
            yield int(self._order[-remaining.bit_count()]), self.value(remaining)
            return
        problem, arrays = self.problem, self.problem.arrays
        for job, predecessors in enumerate(predecessor_sets(problem)):
            if remaining >> job & 1 and not remaining & predecessors:
                later = remaining ^ 1 << job
                on_job = np.array([self.delay_weight(remaining)])
                delayed = problem.completion.delayed_by_stop(remaining, later)
                on_stop = np.array([self.delay_weight(delayed)])
                duration, exposure = arrays.duration[job], arrays.exposure[:, job]
                values = self.bellman.back(self.value(later), duration, exposure, on_job, on_stop)
                yield job, values.reshape(1, *self.bellman.shape)


def _panels(problem: Problem) -> list[int]:
    usual = _PANELS[len(problem.components)]
    deviations = (sqrt(component.degradation.life_per_exposure) for component in problem.components)
    return [max(usual, ceil(_PANELS_PER_DEVIATION / deviation)) for deviation in deviations]


def _points(problem: Problem) -> int:
    return prod(panels * SmoothGrid.TERMS + 2 for panels in _panels(problem))


def obstacle_to_recursion(problem: Problem) -> str | None:
    """Say why a `Policy` cannot be computed for this problem, or return None if it can."""
    if obstacle := RECURSION.obstacle(problem, most=3):  # A shop could list a dozen reasons.
        return obstacle
    return "this wear is too steady" if _points(problem) > _MOST_POINTS else None


def can_adapt_order(problem: Problem) -> bool:
    """Tell whether the problem is small enough for a `Policy` to choose the order too."""
    jobs = len(problem.jobs)
    return jobs <= _MOST_ADAPTIVE_JOBS and _points(problem) << jobs <= _MOST_ADAPTIVE_NUMBERS
