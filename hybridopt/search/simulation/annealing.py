"""Simulated annealing on the order, while the thresholds and limits descend alongside it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from hybridopt.kernel.layout import Acceptance
from hybridopt.problem import Floats
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.simulation.limits import LimitDescent
from hybridopt.search.simulation.protocols import AnySample, AnySimulator, Workbench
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
    """As a share of what wear (in a shop: everything) costs per job. None holds the order."""
    scenarios: Ramp
    horizon: int
    """How many jobs past a change are replayed."""
    probe: Ramp
    """How far either side of a threshold costs are compared, as a share of the failure level."""
    damping: Ramp
    """The share of each estimated step that is taken."""
    tolerance: Ramp | None = None
    """In the temperature's units. A move that wins with a larger standard error must win again on
    more scenarios. Until then noise heats the far moves most, and those are what change the basin.
    """
    limits_from: float = 0.4
    """With look-ahead, the share of the way from which each job's own limits are refined."""
    holds_maintenance: bool = False

    def all_scenarios(self, progress: float) -> float:
        """With those that only confirm moves."""
        return self.scenarios.at(progress) * (1 if self.tolerance is None else _TO_CONFIRM)

    def without(self, parts: Collection[str]) -> "Cooling":
        """With the parts of the hybrid that are switched off."""
        temperature = None if "local_search" in parts else self.temperature
        return replace(self, temperature=temperature, holds_maintenance="polish" in parts)


_TO_CONFIRM = 4  # times the scenarios
_LIMIT_PROBE, _LIMIT_STEP = 2.0, 1.3  # times the thresholds' probe, and its damped length
_BLOCKS_FOR_SCALES = 8
_MEMORY = 0.8
_LARGEST_RARE_LOSS = 2.0  # in the kernel's units


class Annealer:
    """Every sweep meets new scenarios, so a gain that was only chance is lost again."""

    def __init__(self, simulator: AnySimulator, bench: Workbench, rng: np.random.Generator) -> None:
        self._simulator, self._problem, self._rng = simulator, simulator.problem, rng
        self.bench = bench

    def sweeps(self, plan: Candidate, cooling: Cooling, clock: Clock) -> Iterator[Candidate]:
        """The plan after each sweep, not yet valued."""
        done, timer = 0, clock.share(1)
        self._thresholds = ThresholdDescent(self._simulator, self._rng)
        self._limits = LimitDescent(self._problem)
        self._moments: Floats | None = None
        self.bench.prepare(plan)
        while (progress := max(done / cooling.sweeps, timer.used)) < 1:
            whole = self.bench.sample(cooling.all_scenarios(progress))
            sample = whole.first(self._simulator.blocks_for(cooling.scenarios.at(progress)))
            if not cooling.holds_maintenance:
                plan = self._improve_maintenance(plan, sample, cooling, progress)
            if cooling.temperature is not None:
                rule = self._acceptance(plan, sample, cooling, progress)
                plan = self.bench.sweep(plan, whole, cooling.horizon, rule, clock)
            done += 1
            yield plan

    def _improve_maintenance(
        self, plan: Candidate, sample: AnySample, cooling: Cooling, progress: float
    ) -> Candidate:
        probe, damping = cooling.probe.at(progress), cooling.damping.at(progress)
        if plan.lookahead is None:
            return self._thresholds.step(plan, sample, probe, damping)
        # Once jobs have their own limits, only the last job would be left to tune thresholds to.
        has_limits = plan.lookahead.offsets.any()
        plan = reconsider_first_stop(self._simulator, plan, sample, self._rng)
        if progress < cooling.limits_from and not has_limits:
            return self._thresholds.step(plan, sample, probe, damping)
        compare = self.bench.comparing(plan, sample, cooling.horizon)
        return self._limits.step(plan, compare, _LIMIT_PROBE * probe, _LIMIT_STEP * probe * damping)

    def _acceptance(
        self, plan: Candidate, sample: AnySample, cooling: Cooling, progress: float
    ) -> Acceptance:
        assert cooling.temperature is not None
        scale, rare_loss = self._scales(plan, sample)
        return Acceptance(
            temperature=scale * cooling.temperature.at(progress),
            margin=rare_loss / sample.size,
            usual_blocks=sample.blocks,
            tolerance=inf if cooling.tolerance is None else scale * cooling.tolerance.at(progress),
        )

    def _scales(self, plan: Candidate, sample: AnySample) -> tuple[float, float]:
        """What wear costs per job, and what an unlucky scenario loses, in the kernel's units."""
        outcomes = self._simulator.play([plan], sample.first(_BLOCKS_FOR_SCALES))
        extra = (outcomes.cost[0] - outcomes.sure_cost[0]) / self._simulator.cost_unit
        moments = np.array([max(extra.mean(), 0), extra.var()])
        if self._moments is not None:
            moments = _MEMORY * self._moments + (1 - _MEMORY) * moments
        self._moments = moments
        mean, variance = moments.tolist()
        per_job = mean / len(plan.order)
        rare_loss = min(variance / mean, _LARGEST_RARE_LOSS) if mean else 0.0
        # Where a stop delays many jobs, most of its cost is beyond the reach of any move.
        return min(per_job, per_job**0.5), rare_loss
