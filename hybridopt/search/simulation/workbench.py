"""An annealing's memory on a lone machine."""

import numpy as np

from hybridopt.kernel.gradient import compare_limits
from hybridopt.kernel.layout import LANES, Acceptance, Singles
from hybridopt.problem import Floats, Ints
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.simulation.moves import sweep
from hybridopt.search.simulation.protocols import CompareLimits
from hybridopt.search.simulation.replay import Replayer
from hybridopt.search.simulation.scenarios import Sample, ScenarioSource, aligned
from hybridopt.search.simulation.simulator import Simulator

_SCENARIOS_FOR_PRICES = 1024
_PLAYED_ON_ONE_IN = 8


class LoneWorkbench:
    def __init__(
        self, simulator: Simulator, most_scenarios: float, rng: np.random.Generator
    ) -> None:
        self._simulator, self._problem, self._rng = simulator, simulator.problem, rng
        self._source = ScenarioSource(self._problem, most_scenarios, rng)
        self._replayer = Replayer(simulator, simulator.blocks_for(most_scenarios))

    def sample(self, scenarios: float) -> Sample:
        return self._source.sample(self._simulator.blocks_for(scenarios))

    def prepare(self, plan: Candidate) -> None:
        self._replayer.prices = self._simulator.prices(plan, self.sample(_SCENARIOS_FOR_PRICES))

    def sweep(
        self, plan: Candidate, sample: Sample, horizon: int, rule: Acceptance, clock: Clock
    ) -> Candidate:
        replay = self._replayer.replay(plan, sample, horizon)
        return plan._replace(order=sweep(self._problem, replay, rule, self._rng, clock))

    def comparing(self, plan: Candidate, sample: Sample, horizon: int) -> CompareLimits:
        replay, places = self._replayer.replay(plan, sample, horizon), plan.order.argsort()
        replay.complete()

        def compare(trials: Ints, levels: Singles) -> Floats:
            by_position = np.column_stack([places[trials[:, 0]] - 1, trials[:, 1]])
            # Room for a pair of blocks more than is played on, and for the kernel's own use.
            room = 2 * (2 + sample.blocks // _PLAYED_ON_ONE_IN) + 1
            gathered = aligned(room, replay.trace.states.shape[2], LANES)
            tallies = np.zeros((len(trials), 2))
            compare_limits(*replay, by_position, levels, gathered, tallies)
            return tallies

        return compare
