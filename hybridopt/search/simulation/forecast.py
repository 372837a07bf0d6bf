"""A quick estimate of what the jobs still to run will cost, for ranking partial orders."""

import numpy as np

from hybridopt.problem import Floats, Ints
from hybridopt.search.simulation.sample import Runs, SampledMachine

_MOST_LATER_JOBS = 24
_TYPICAL_WEAR = 0.4
_LOGISTIC_SCALE = 0.58  # of a normal law's standard deviation


class Forecast:
    """Treats wear as downtime owed, and each completion time as bell-shaped around its mean.

    The price of each component's wear is drawn at random, so that searches err differently.
    """

    def __init__(
        self, machine: SampledMachine, order: Ints, scenarios: slice, rng: np.random.Generator
    ) -> None:
        sample = machine.sample
        self._problem, self._order = sample.problem, order
        arrays, runs = self._problem.arrays, sample.fresh_runs().copies(1, scenarios)
        downtime = np.sum([machine.run(runs, job, scenarios) for job in order.tolist()], axis=0)
        used = sample.increments[:, :, scenarios].mean(2)
        prices = rng.lognormal(0, 0.25, used.shape[1])
        prices *= downtime.mean(dtype=float) / max((used @ prices).sum(), 1e-9)
        owed = used @ prices

        self._prices = prices.astype(runs.wear.dtype)
        self._length = arrays.duration + owed
        self._due = arrays.due + (0 if self._problem.stop_delays_own_job else owed)
        self._elapsed = np.append(0, self._length[order].cumsum())
        self._variance_rate = downtime.var(dtype=float) / self._elapsed[-1]

    def costs(self, runs: Runs, pending: Ints, later: int) -> Floats:
        """[partial order]: its whole cost if `pending` run next, then the order from `later`."""
        problem, arrays = self._problem, self._problem.arrays
        if not pending.size:
            return runs.cost.mean(1, dtype=float)
        ready = runs.free + self._prices @ runs.wear
        begins = ready.mean(1, dtype=float, keepdims=True) - _TYPICAL_WEAR * self._prices.sum()

        # Of many later jobs, an even sample stands for them all.
        stride = 1 + (len(self._order) - later) // _MOST_LATER_JOBS
        places = np.arange(later, len(self._order), stride)
        jobs = np.hstack([pending, self._order[places][None].repeat(len(pending), 0)])
        ahead = self._length[pending].cumsum(1)
        ahead = np.hstack([ahead, ahead[:, -1:] + self._elapsed[places + 1] - self._elapsed[later]])
        released = arrays.release[jobs] - ahead + self._length[jobs]
        ends = ahead + np.maximum(begins, np.maximum.accumulate(released, axis=1))
        if problem.objective == "makespan":
            return ends[:, -1]
        if problem.objective == "weighted_tardiness":
            variance = ready.var(1, dtype=float, keepdims=True) + self._variance_rate * ahead
            spread = _LOGISTIC_SCALE * np.sqrt(variance) + 1e-9 * ahead
            ends = spread * np.logaddexp(0, (ends - self._due[jobs]) / spread)
        counts = np.repeat([1, stride], [pending.shape[1], len(places)])
        return runs.cost.mean(1, dtype=float) + (arrays.weight[jobs] * ends) @ counts
