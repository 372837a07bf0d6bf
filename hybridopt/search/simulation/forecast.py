"""A quick estimate of what the jobs still to run will cost, for ranking partial orders."""

import numpy as np

from hybridopt.kernel import stepping
from hybridopt.problem import Floats, Ints
from hybridopt.search.candidate import Candidate
from hybridopt.search.lookahead import mean_wear
from hybridopt.search.simulation.scenarios import Sample
from hybridopt.search.simulation.simulator import Simulator

_MOST_LATER_JOBS = 24
_TYPICAL_WEAR = 0.4
_PRICE_SCATTER = 0.25
_LOGISTIC_SCALE = 0.58  # of a normal law's standard deviation
_TINY = 1e-9


class Forecast:
    """Treats wear as downtime owed, and each completion time as bell-shaped around its mean.

    The price of each component's wear is drawn at random, so that searches err differently.
    """

    def __init__(
        self, simulator: Simulator, plan: Candidate, sample: Sample, rng: np.random.Generator
    ) -> None:
        self._problem = problem = simulator.problem
        self._order, self._cost_unit = plan.order, simulator.cost_unit
        downtime, used = simulator.objective_and_downtime(plan, sample)[1], mean_wear(problem)
        prices = rng.lognormal(0, _PRICE_SCATTER, used.shape[1])
        prices *= downtime.mean() / max((used @ prices).sum(), _TINY)
        owed = used @ prices

        self.prices = prices.astype(np.float32)
        self._length = problem.arrays.duration + owed
        self._due = problem.arrays.due + (0 if problem.stop_delays_own_job else owed)
        self._elapsed = np.append(0, self._length[plan.order].cumsum())
        self._variance_rate = downtime.var() / self._elapsed[-1]

    def costs(self, figures: Floats, pending: Ints, later: int) -> Floats:
        """[partial order]: its whole cost if `pending` run next, then the order from `later`."""
        problem, arrays = self._problem, self._problem.arrays
        so_far = self._cost_unit * (figures[:, stepping.SURE_COST] + figures[:, stepping.MEAN_COST])
        if not pending.size:
            return so_far
        backlog = figures[:, [stepping.MEAN_BACKLOG]]
        begins = figures[:, [stepping.CLOCK]] + backlog - _TYPICAL_WEAR * self.prices.sum()

        # Of many later jobs, an even sample stands for them all.
        stride = 1 + (len(self._order) - later) // _MOST_LATER_JOBS
        places = np.arange(later, len(self._order), stride)
        counts = np.repeat([1, stride], [pending.shape[1], len(places)])
        jobs = np.hstack([pending, self._order[places][None].repeat(len(pending), 0)])
        ahead = self._length[pending].cumsum(1)
        ahead = np.hstack([ahead, ahead[:, -1:] + self._elapsed[places + 1] - self._elapsed[later]])
        released = arrays.release[jobs] - ahead + self._length[jobs]
        ends = ahead + np.maximum(begins, np.maximum.accumulate(released, axis=1))

        costs = arrays.completion_weight[jobs] * ends
        if problem.weights.tardiness:
            variance = np.maximum(figures[:, [stepping.MEAN_SQUARED_BACKLOG]] - backlog**2, 0)
            deviation = np.sqrt(variance + self._variance_rate * ahead)
            spread = _LOGISTIC_SCALE * deviation + _TINY * ahead
            tardiness = spread * _softplus((ends - self._due[jobs]) / spread)
            costs += arrays.tardiness_weight[jobs] * tardiness
        return so_far + costs @ counts + problem.weights.makespan * ends[:, -1]


def _softplus(values: Floats) -> Floats:
    """As `np.logaddexp(0, values)`, which is several times slower."""
    return np.maximum(values, 0) + np.log1p(np.exp(-np.abs(values)))
