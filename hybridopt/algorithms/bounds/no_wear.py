"""Lower bounds for a machine that does not wear."""

import heapq

import numpy as np

from hybridopt.model import Floats, Problem
from hybridopt.search.dispatching.priority_rules import dispatch, rule_is_optimal, smith_ratio
from hybridopt.search.dynamic.subsets import MOST_QUICK_JOBS, best_order_by_subsets
from hybridopt.simulation.timing import no_wear_objective

_BACKLOG_CELLS = 4_000


def no_wear_bound(problem: Problem) -> float:
    """Return a lower bound, which is the optimum if a rule or a small recursion can find that."""
    arrays = problem.arrays
    known = no_wear_objective(problem, dispatch(problem))
    if known == 0 or rule_is_optimal(problem):
        return known
    if len(problem.jobs) <= MOST_QUICK_JOBS:
        return best_order_by_subsets(problem)[1]
    if not problem.weights.tardiness:
        return float(arrays.weight @ _busy_times(problem, arrays.weight))
    return max(_tardiness_bound(problem, known), _backlog_bound(problem))


def _tardiness_bound(problem: Problem, known: float) -> float:
    """Bound tardiness by Lagrangian relaxation, given the objective of a `known` order.

    Σ w·max(0, C − d) ≥ Σ u·(C − d) for any prices 0 ≤ u ≤ w. Supergradient steps choose u.
    """
    arrays = problem.arrays
    weight = arrays.weight * np.isfinite(arrays.due)
    due = np.where(weight > 0, arrays.due, 0)
    best = float(weight @ np.maximum(arrays.release + arrays.duration - due, 0))
    prices, step_size = weight / 2, 1.0
    steps = int(np.clip((5e4 if arrays.release.any() else 1e6) / len(due), 3, 300))
    for _ in range(steps):
        late = _busy_times(problem, prices) - due
        value = float(prices @ late)
        best = max(best, value)
        blocked = np.where(late > 0, prices >= weight, prices <= 0)
        direction = np.where(blocked, 0, late * arrays.duration)
        if (slope := direction @ late) <= 0:
            break
        prices = np.clip(prices + step_size * (known - value) / slope * direction, 0, weight)
        step_size *= 0.003 ** (1 / steps)
    return best


def _backlog_bound(problem: Problem) -> float:
    """Bound tardiness, which is the weight of the late jobs summed over time, by the backlog.

    If more than t of work is due by time t, the excess is unfinished. The late jobs then weigh at
    least as much as the lightest set of due jobs that holds that much work.
    """
    arrays = problem.arrays
    due = np.maximum(arrays.due, 0)
    promised = np.flatnonzero(np.isfinite(due))
    promised = promised[due[promised].argsort()]
    cell = float(arrays.duration[promised].sum()) / _BACKLOG_CELLS
    # lightest[k]: the least weight that holds k cells of work, with durations rounded up.
    lightest = np.append(0, np.full(_BACKLOG_CELLS + 1, np.inf))
    backlogs = cell * np.arange(len(lightest))
    work, total = 0.0, float(arrays.weight @ np.maximum(-arrays.due, 0))
    for job, until in zip(promised, [*due[promised[1:]], np.inf], strict=True):
        cells = min(int(arrays.duration[job] / cell) + 1, len(lightest))
        with_job = np.append(np.zeros(cells), lightest[:-cells]) + arrays.weight[job]
        np.minimum(lightest, with_job, out=lightest)
        work += arrays.duration[job]
        if work > due[job] and until > due[job]:
            # How long the backlog, which falls as time passes, needs each number of cells.
            lasts = np.diff(backlogs.clip(work - until, work - due[job]))
            total += float(lasts[lasts > 0] @ lightest[1:][lasts > 0])
    return total


def _busy_times(problem: Problem, prices: Floats) -> Floats:
    """Return times whose price-weighted sum is at most that of any schedule's completion times.

    They are each job's mean busy time plus half its duration, when the released job with the
    best Smith ratio may interrupt any other (Goemans 1997). With no releases: Smith's rule.
    """
    duration, release = problem.arrays.duration, problem.arrays.release
    ratio = smith_ratio(duration, prices)
    if not release.any():
        order = ratio.argsort()
        return duration[order].cumsum()[order.argsort()]

    arrivals = release.argsort().tolist()
    next_release = [*release[arrivals[1:]].tolist(), np.inf]
    left, moments = duration.tolist(), [0.0] * len(duration)
    ready: list[tuple[float, int]] = []
    for arrival, until in zip(arrivals, next_release, strict=True):
        heapq.heappush(ready, (float(ratio[arrival]), arrival))
        now = float(release[arrival])
        while ready and now < until:
            job = ready[0][1]
            worked = min(left[job], until - now)
            moments[job] += worked * (now + worked / 2)
            left[job] -= worked
            if left[job] > 0:
                break
            now += worked
            heapq.heappop(ready)
    return np.array(moments) / duration + duration / 2
