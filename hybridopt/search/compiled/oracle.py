"""The oracle on the kernel: it evaluates plans on scenarios that no annealing has met."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock
from hybridopt.search.compiled.annealing import Annealer
from hybridopt.search.compiled.simulator import Simulator
from hybridopt.search.cooling import Cooling, Ramp
from hybridopt.search.oracle import Oracle
from hybridopt.search.thresholds import FIRST_GENES, ThresholdSpace
from hybridopt.simulation.scenarios import Stream

_SWEEPS_PER_EVALUATION = 16
_MOST_JOBS_FOR_FINE_TUNING, _JOB_SCENARIOS_TO_TUNE = 2_000, 6e5
_TUNING_STARTS = (FIRST_GENES, (0.5, 0.5), (0.9, 0.3))
"""The pairs of D_P / D_F and D_O / D_P from which tuning starts."""
_ROUGH_TUNING = Cooling(
    12, None, scenarios=Ramp(256, 512), probe=Ramp(0.1, 0.04), damping=Ramp(0.8, 0.6), limits_from=1
)
_FINE_TUNING = Cooling(
    sweeps=60,
    temperature=None,
    scenarios=Ramp(1024, 8192),
    horizon=20,
    probe=Ramp(0.05, 0.015),
    damping=Ramp(0.7, 0.2),
    limits_from=0.4,
)
_RETUNING = Cooling(
    12, None, scenarios=Ramp(512, 2048), probe=Ramp(0.04, 0.015), damping=Ramp(0.6, 0.3)
)
_ROUGH_BLOCKS = 32


class SimulationOracle(Oracle):
    """An oracle that compares plans on one sample, which is independent of the final report's."""

    tolerance = 2e-3

    def __init__(self, simulator: Simulator) -> None:
        super().__init__(simulator.problem)
        self.simulator = simulator
        self._rng = np.random.default_rng([self.problem.algorithm.seed, Stream.SEARCH])
        self._sample = simulator.fixed_sample(self._rng)

    def example_calls(self) -> dict[Any, tuple[Any, ...]]:
        """Return what evaluating and tuning will call, with arguments of the right types."""
        calls = self.simulator.example_calls()
        if self.problem.components:
            calls |= self.annealer(1, np.random.default_rng(0)).workspace.calls_to_tune()
        return calls

    def cost(self, plan: Candidate) -> float:
        return float(self.simulator.simulate([plan], self._sample).mean())

    def objective(self, plan: Candidate) -> float:
        if not self.problem.components:
            return super().objective(plan)
        return self.simulator.objective(plan, self._sample)

    def total_downtime(self, plan: Candidate) -> float:
        return self.simulator.downtime(plan, self._sample.first(_ROUGH_BLOCKS))

    def rough_costs(self, plans: Sequence[Candidate]) -> Floats:
        sample = self._sample.first(_ROUGH_BLOCKS)
        return np.array([self.simulator.simulate([plan], sample).mean() for plan in plans])

    def retuned(self, plan: Candidate, clock: Clock) -> Candidate:
        if not ThresholdSpace(self.problem).size:
            return plan
        has_limits = plan.lookahead is not None and plan.lookahead.offsets.any()
        annealer = self.annealer(_RETUNING.scenarios.last, self._rng)
        start = plan if has_limits else self.unrefined(plan)
        return min(plan, self.anneal(annealer, start, _RETUNING, clock), key=by_cost)

    def annealer(self, most_scenarios: float, rng: np.random.Generator) -> Annealer:
        return Annealer(self.simulator, most_scenarios, rng)

    def anneal(
        self, annealer: Annealer, plan: Candidate, cooling: Cooling, clock: Clock
    ) -> Candidate:
        """Return the best plan evaluated: now and then, so that progress shows, and at the end."""
        evaluated = []
        for done, latest in enumerate(annealer.sweeps(self.pinned(plan), cooling, clock)):
            plan = latest
            self.on_record()
            if (done + 1) % _SWEEPS_PER_EVALUATION == 0:
                evaluated.append(self.evaluate(plan))
        return min([self.evaluate(plan), *evaluated], key=by_cost)

    def tune(
        self,
        order: Ints,
        clock: Clock,
        start: Candidate | None = None,
        machines: Ints | None = None,
    ) -> Candidate:
        space = ThresholdSpace(self.problem)
        if not space.size:
            return self.evaluate_order(order, space.alike(), machines)
        # In a large shop, every threshold meets many jobs, and so needs few scenarios and steps.
        is_large = len(order) > _MOST_JOBS_FOR_FINE_TUNING
        scenarios = min(_FINE_TUNING.scenarios.last, _JOB_SCENARIOS_TO_TUNE / len(order))
        annealer, rough = self.annealer(scenarios, self._rng), []
        if start is not None:
            rough.append(self.evaluate(start._replace(order=order, machines=machines)))
        roughly = clock.share(1 if is_large else 0.4)
        for genes in _TUNING_STARTS[: 1 if is_large else None]:
            if not (rough and roughly.expired()):
                plan = self.unrefined(Candidate(inf, order, space.alike(*genes), machines=machines))
                rough.append(self.anneal(annealer, plan, _ROUGH_TUNING, roughly))
        best = min(rough, key=by_cost)
        if is_large:
            return best
        return min(self.anneal(annealer, best, _FINE_TUNING, clock), best, key=by_cost)

    def choose(self, finalists: Sequence[Candidate]) -> Candidate:
        """Return the best on new scenarios, since the oracle's own favour what they have picked."""
        sample = self.simulator.fixed_sample(self._rng)
        return finalists[int(self.simulator.simulate(finalists, sample).mean(1).argmin())]
