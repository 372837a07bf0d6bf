"""Simulated annealing on the order, while the thresholds and limits descend alongside it."""

from collections.abc import Iterator
from math import inf

import numpy as np

from hybridopt.model import Floats
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.compiled.limits import LimitDescent
from hybridopt.search.compiled.sample import Sample
from hybridopt.search.compiled.schedules import only_wear_is_rugged
from hybridopt.search.compiled.simulator import Simulator
from hybridopt.search.compiled.thresholds import ThresholdDescent, reconsider_first_stop
from hybridopt.search.compiled.workspace import Workspace
from hybridopt.search.cooling import Cooling, temperature_scale
from hybridopt.simulation.kernel.layout import Acceptance

_LIMIT_PROBE, _LIMIT_STEP = 2.0, 1.3  # times the thresholds' probe, and its damped length
_BLOCKS_FOR_SCALES = 8
_MEMORY = 0.8  # the weight of earlier sweeps in the moments of the cost
_LARGEST_RARE_LOSS = 2.0  # in the kernel's units


class Annealer:
    """An annealing in which every sweep meets new scenarios, so that a lucky gain is lost again."""

    def __init__(
        self, simulator: Simulator, most_scenarios: float, rng: np.random.Generator
    ) -> None:
        self._simulator, self._problem, self._rng = simulator, simulator.problem, rng
        self.workspace = Workspace(simulator, most_scenarios, rng)

    def sweeps(self, plan: Candidate, cooling: Cooling, clock: Clock) -> Iterator[Candidate]:
        """Yield the plan after each sweep, not yet evaluated."""
        done, timer = 0, clock.share(1)
        self._thresholds = ThresholdDescent(self._problem, self._rng)
        self._limits = LimitDescent(self._problem)
        self._moments: Floats | None = None
        self.workspace.prepare(plan)
        while (progress := max(done / cooling.sweeps, timer.used)) < 1:
            whole = self.workspace.sample(cooling.all_scenarios(progress))
            sample = whole.first(self._simulator.blocks_for(cooling.scenarios.at(progress)))
            if self._problem.components and not cooling.holds_maintenance:
                plan = self._improve_maintenance(plan, sample, cooling, progress)
            if cooling.temperature is not None:
                heat = cooling.heat(progress, done / timer.used if timer.used else inf)
                rule = self._acceptance(plan, sample, cooling, progress, heat)
                plan = self.workspace.sweep(plan, whole, cooling, rule, clock)
            done += 1
            yield plan

    def _improve_maintenance(
        self, plan: Candidate, sample: Sample, cooling: Cooling, progress: float
    ) -> Candidate:
        probe, damping = cooling.probe.at(progress), cooling.damping.at(progress)
        if plan.lookahead is not None:
            # Once jobs have their own limits, thresholds would be tuned to the last job alone.
            has_limits = plan.lookahead.offsets.any() or progress >= cooling.limits_from
            plan = reconsider_first_stop(self._simulator, plan, sample, self._rng)
            if has_limits:
                compare = self.workspace.comparing(plan, sample, cooling.horizon)
                length = _LIMIT_STEP * probe * damping
                return self._limits.step(plan, compare, _LIMIT_PROBE * probe, length)
        return self._thresholds.step(self._by_machine(plan, sample), plan, sample, probe, damping)

    def _by_machine(self, plan: Candidate, sample: Sample) -> Simulator:
        """Return a simulator in which each machine is a cell, so that all can be probed at once."""
        if not (self._simulator.is_one_cell and self._problem.shop.has_several):
            return self._simulator
        return self._simulator.counting_maintenance(self.workspace.delay_prices(plan, sample))

    def _acceptance(
        self, plan: Candidate, sample: Sample, cooling: Cooling, progress: float, heat: float
    ) -> Acceptance:
        scale, rare_loss = self._scales(plan, sample)
        return Acceptance(
            temperature=scale * heat,
            margin=rare_loss / sample.size,
            usual_blocks=sample.blocks,
            tolerance=inf if cooling.tolerance is None else scale * cooling.tolerance.at(progress),
        )

    def _scales(self, plan: Candidate, sample: Sample) -> tuple[float, float]:
        """Return the unit of temperature, and what an unlucky scenario loses."""
        simulator = self._simulator
        costs = simulator.costs([plan], sample.first(_BLOCKS_FOR_SCALES))[0].sum(0)
        if only_wear_is_rugged(self._problem):
            unworn = simulator.variant(growth=np.zeros_like(simulator.growth))
            costs -= unworn.costs([plan], sample.first(1))[0].sum(0).mean()
        moments = np.array([max(costs.mean(), 0), costs.var()])
        if self._moments is not None:
            moments = _MEMORY * self._moments + (1 - _MEMORY) * moments
        self._moments = moments
        mean, variance = moments.tolist()
        rare_loss = min(variance / mean, _LARGEST_RARE_LOSS) if mean else 0.0
        return temperature_scale(mean / len(plan.order)), rare_loss
