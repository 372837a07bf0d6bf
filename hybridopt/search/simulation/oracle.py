"""Values plans on scenarios that no annealing has met."""

from collections.abc import Sequence
from math import inf

import numpy as np

from hybridopt.problem import Ints, Problem
from hybridopt.rules.scenarios import Stream
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock
from hybridopt.search.oracle import Oracle
from hybridopt.search.simulation.annealing import Annealer, Cooling, Ramp
from hybridopt.search.simulation.scenarios import Sample, affordable_blocks
from hybridopt.search.simulation.simulator import Simulator
from hybridopt.search.thresholds.space import ThresholdSpace

_MOST_SCENARIOS, _MOST_DRAWS = 16_384, 2e6
_SWEEPS_PER_VALUATION = 16
_TUNING_STARTS = ((0.7, 0.8), (0.5, 0.5), (0.9, 0.3))
"""D_P / D_F and D_O / D_P."""
_ROUGH_TUNING = Cooling(
    12, None, Ramp(256, 512), 12, Ramp(0.1, 0.04), Ramp(0.8, 0.6), limits_from=1
)
_FINE_TUNING = Cooling(60, None, Ramp(1024, 8192), 20, Ramp(0.05, 0.015), Ramp(0.7, 0.2))


class SimulationOracle(Oracle):
    """Compares plans on one sample, which is independent of the final report's."""

    resolves = 2e-3

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.simulator = Simulator(problem)
        self._rng = np.random.default_rng([problem.algorithm.seed, Stream.SEARCH])
        self._sample = self._new_sample()

    def cost(self, plan: Candidate) -> float:
        return float(self.simulator.play([plan], self._sample).cost.mean())

    def objective(self, plan: Candidate) -> float:
        return float(self.simulator.play([plan], self._sample).objective.mean())

    def total_downtime(self, plan: Candidate) -> float:
        return float(self.simulator.play([plan], self._sample).downtime.mean())

    def anneal(
        self, annealer: Annealer, plan: Candidate, cooling: Cooling, clock: Clock
    ) -> Candidate:
        """The best plan valued on the way: now and then, so that progress shows, and at the end."""
        valued = []
        for done, latest in enumerate(annealer.sweeps(plan, cooling, clock)):
            plan = latest
            self.on_record()
            if (done + 1) % _SWEEPS_PER_VALUATION == 0:
                valued.append(self.value(plan))
        return min([self.value(plan), *valued], key=by_cost)

    def tune(self, order: Ints, clock: Clock, start: Candidate | None = None) -> Candidate:
        space = ThresholdSpace(self.problem)
        if not space.size:
            return self.judge(order, space.alike())
        annealer = Annealer(self.simulator, _FINE_TUNING.scenarios.last, self._rng)
        rough = [] if start is None else [self.value(start._replace(order=order))]
        roughly = clock.share(0.4)
        for genes in _TUNING_STARTS:
            if not (rough and roughly.expired()):
                plan = self.unrefined(Candidate(inf, order, space.alike(*genes)))
                rough.append(self.anneal(annealer, plan, _ROUGH_TUNING, roughly))
        best = min(rough, key=by_cost)
        return min(self.anneal(annealer, best, _FINE_TUNING, clock), best, key=by_cost)

    def choose(self, finalists: Sequence[Candidate]) -> Candidate:
        """The best on new scenarios: the oracle's own favour whichever plan they have picked."""
        costs = self.simulator.play(finalists, self._new_sample()).cost.mean(1)
        return finalists[int(costs.argmin())]

    def _new_sample(self) -> Sample:
        blocks = affordable_blocks(self.problem, _MOST_SCENARIOS, _MOST_DRAWS)
        return Sample.drawn(self.problem, blocks, self._rng)
