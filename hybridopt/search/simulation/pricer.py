"""Move prices from simulation."""

import numpy as np

from hybridopt.problem import Floats, Ints
from hybridopt.search.simulation.sample import SampledMachine

_LOOKAHEAD = 12
_SCREENED_ONE_IN = 12
_FINALISTS = 3


class SampledPricer:
    """Screens every move on a few scenarios, then prices the best on the others.

    A move is played to some jobs past its end. From there a delay is charged at the weight of
    the jobs that it would make later in that scenario.
    """

    span = 7

    def __init__(self, machine: SampledMachine) -> None:
        self._machine = machine

    def begin(self, order: Ints) -> None:
        sample = self._machine.sample
        problem, runs = sample.problem, sample.fresh_runs()
        pressing = np.zeros((len(order) + 1, sample.scenarios), np.float32)
        for position, job in enumerate(order.tolist()):
            stop = self._machine.run(runs, job)
            late = runs.free - stop * (not problem.stop_delays_own_job) > problem.arrays.due[job]
            counts = late[0] | (problem.objective != "weighted_tardiness")
            pressing[position] = problem.arrays.weight[job] * counts
        self._delay_cost = pressing[::-1].cumsum(0)[::-1]
        self._runs = sample.fresh_runs()

    def price(self, order: Ints, position: int, windows: Ints) -> Floats:
        few = max(8, self._machine.sample.scenarios // _SCREENED_ONE_IN)
        screened = self._costs(order, position, windows, slice(few))
        change = screened - screened[0]
        means = change.mean(1, dtype=float)
        finalists = np.append(0, 1 + means[1:].argsort()[:_FINALISTS])
        # A move that looks worse by more than a standard error is not worth confirming.
        finalists = finalists[means[finalists] <= change[finalists].std(1) / np.sqrt(few)]
        costs = np.full(len(windows), np.inf)
        costs[0] = 0
        if len(finalists) > 1:
            confirmed = self._costs(order, position, windows[finalists], slice(few, None))
            costs[finalists] = confirmed.mean(1, dtype=float)
        return costs

    def _costs(self, order: Ints, position: int, windows: Ints, scenarios: slice) -> Floats:
        runs = self._runs.copies(len(windows), scenarios)
        after = position + windows.shape[1]
        end = min(after + _LOOKAHEAD, len(order))
        for jobs in (*windows.T, *order[after:end].tolist()):
            self._machine.run(runs, jobs, scenarios)
        if self._machine.sample.problem.objective != "makespan":
            runs.cost += (runs.free - runs.free[0]) * self._delay_cost[end, scenarios]
        elif end < len(order):
            runs.cost = runs.free
        return runs.cost

    def advance(self, job: int) -> None:
        self._machine.run(self._runs, job)
