"""Simulated annealing on the order, while the thresholds and limits descend alongside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.simulation.limits import LimitDescent
from hybridopt.search.simulation.moves import sweep
from hybridopt.search.simulation.replay import Replayer
from hybridopt.search.simulation.scenarios import Sample, ScenarioSource, affordable_blocks
from hybridopt.search.simulation.simulator import Simulator
from hybridopt.search.simulation.thresholds import ThresholdDescent, reconsider_first_stop


class Ramp(NamedTuple):
    """A setting that changes geometrically in the course of a cooling."""

    first: float
    last: float

    def at(self, progress: float) -> float:
        return float(self.first * (self.last / self.first) ** progress)


@dataclass(frozen=True)
class Cooling:
    """The course of one annealing. It cools faster if that is the only way to end in time."""

    sweeps: float
    temperature: Ramp | None
    """As a share of what wear costs per job. None holds the order as it is."""
    scenarios: Ramp
    horizon: int
    """How many jobs past a change are replayed."""
    probe: Ramp
    """How far either side of a threshold costs are compared, as a share of the failure level."""
    damping: Ramp
    """The share of each estimated step that is taken."""
    limits_from: float = 0.4
    """With look-ahead, the share of the way from which each job's own limits are refined."""
    holds_maintenance: bool = False


_LIMIT_PROBE, _LIMIT_STEP = 2.0, 1.3  # times the thresholds' probe, and its damped length
_SCENARIOS_FOR_PRICES, _BLOCKS_FOR_HEAT = 1024, 8
_HEAT_MEMORY = 0.8


class Annealer:
    """Every sweep meets new scenarios, so a gain that was only chance is lost again."""

    def __init__(
        self, simulator: Simulator, most_scenarios: float, rng: np.random.Generator
    ) -> None:
        self._simulator, self._problem, self._rng = simulator, simulator.problem, rng
        self._source = ScenarioSource(self._problem, most_scenarios, rng)
        self._replayer = Replayer(simulator, affordable_blocks(self._problem, most_scenarios))

    def sample(self, scenarios: float) -> Sample:
        """New scenarios, which last until the next sweep."""
        return self._source.sample(affordable_blocks(self._problem, scenarios))

    def sweeps(self, plan: Candidate, cooling: Cooling, clock: Clock) -> Iterator[Candidate]:
        """The plan after each sweep, not yet valued."""
        done, timer = 0, clock.share(1)
        self._thresholds = ThresholdDescent(self._simulator, self._rng)
        self._limits = LimitDescent(self._problem)
        self._wear_cost: float | None = None
        self._replayer.prices = self._simulator.prices(plan, self.sample(_SCENARIOS_FOR_PRICES))
        while (progress := max(done / cooling.sweeps, timer.used)) < 1:
            sample = self.sample(cooling.scenarios.at(progress))
            if not cooling.holds_maintenance:
                plan = self._improve_maintenance(plan, sample, cooling, progress)
            if cooling.temperature is not None:
                temperature = cooling.temperature.at(progress) * self._heat_scale(plan, sample)
                replay = self._replayer.replay(plan, sample, cooling.horizon)
                order = sweep(
                    self._problem,
                    replay,
                    temperature,
                    self._rng,
                    clock,
                )
                plan = plan._replace(order=order)
            done += 1
            yield plan

    def _improve_maintenance(
        self, plan: Candidate, sample: Sample, cooling: Cooling, progress: float
    ) -> Candidate:
        probe, damping = cooling.probe.at(progress), cooling.damping.at(progress)
        if plan.lookahead is None:
            return self._thresholds.step(plan, sample, probe, damping)
        # Once jobs have their own limits, only the last job would be left to tune thresholds to.
        has_limits = plan.lookahead.offsets.any()
        plan = reconsider_first_stop(self._simulator, plan, sample, self._rng)
        if progress < cooling.limits_from and not has_limits:
            return self._thresholds.step(plan, sample, probe, damping)
        replay = self._replayer.replay(plan, sample, cooling.horizon)
        return self._limits.step(plan, replay, _LIMIT_PROBE * probe, _LIMIT_STEP * probe * damping)

    def _heat_scale(self, plan: Candidate, sample: Sample) -> float:
        """What wear costs per job, in the kernel's units."""
        outcomes = self._simulator.play([plan], sample.first(_BLOCKS_FOR_HEAT))
        extra = max(float(outcomes.cost.mean() - outcomes.sure_cost[0]), 0.0)
        cost = extra / (len(plan.order) * self._simulator.cost_unit)
        if self._wear_cost is not None:
            cost = _HEAT_MEMORY * self._wear_cost + (1 - _HEAT_MEMORY) * cost
        self._wear_cost = cost
        # Where a stop delays many jobs, most of that cost is beyond the reach of any move.
        return min(cost, cost**0.5)
