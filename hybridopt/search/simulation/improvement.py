"""How the hybrid improves a plan under simulation."""

from collections.abc import Collection
from dataclasses import dataclass
from math import inf

import numpy as np

from hybridopt.capabilities import DYNASEARCH
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.no_wear.iterated_local_search import IteratedLocalSearch
from hybridopt.search.orders.dispatch import dispatch
from hybridopt.search.simulation.annealing import Cooling, Ramp
from hybridopt.search.simulation.beam import rebuild_by_beam
from hybridopt.search.simulation.oracle import SimulationOracle
from hybridopt.search.simulation.simulator import Simulator

SCOUTING = Cooling(
    sweeps=14,
    temperature=Ramp(0.4, 0.02),
    scenarios=Ramp(64, 256),
    horizon=3,
    probe=Ramp(0.07, 0.035),
    damping=Ramp(0.7, 0.5),
    limits_from=0.5,
)
"""Just enough to tell one basin from another."""
EXPLORING = Cooling(
    sweeps=24,
    temperature=Ramp(0.25, 0.008),
    scenarios=Ramp(256, 512),
    tolerance=Ramp(5, 0.02),
    horizon=4,
    probe=Ramp(0.04, 0.02),
    damping=Ramp(0.6, 0.4),
    limits_from=0.3,
)
DEEPENING = Cooling(
    sweeps=50,
    temperature=Ramp(0.25, 0.02),
    scenarios=Ramp(384, 1536),
    tolerance=Ramp(1, 0.02),
    horizon=4,
    probe=Ramp(0.035, 0.02),
    damping=Ramp(0.5, 0.3),
    limits_from=0.3,
)
FINISHING = Cooling(
    sweeps=16,
    temperature=Ramp(0.012, 0.002),
    scenarios=Ramp(1024, 4096),
    tolerance=Ramp(0.012, 0.002),
    horizon=10,
    probe=Ramp(0.025, 0.012),
    damping=Ramp(0.5, 0.25),
    limits_from=0.3,
)

_STRETCH_SCATTER = 0.2
_KICKS = 4
_SCENARIOS_FOR_BEAM = 256


@dataclass(frozen=True)
class SimulatedImprovement:
    """One plan to improve. It carries its own seed, so any process gives the same result."""

    plan: Candidate
    cooling: Cooling
    seed: int
    clock: Clock
    most_seconds: float = inf
    without: Collection[str] = ()
    reorders: bool = False
    """Whether to start from the best order of the inflated problem."""
    rebuilds: bool = False
    """Whether to rebuild the order by beam search before annealing."""

    def __call__(self, oracle: SimulationOracle) -> Candidate | None:
        if self.clock.expired():
            return None
        clock = Clock(min(self.most_seconds, self.clock.left))
        plan, rng = self.plan, np.random.default_rng(self.seed)
        annealer = oracle.annealer(self.cooling.all_scenarios(1), rng)
        if self.reorders:
            plan = self._reordered(oracle, plan, rng, clock.share(0.2))
        if self.rebuilds and "rebuild" not in self.without:
            assert isinstance(oracle.simulator, Simulator)
            sample = annealer.bench.sample(_SCENARIOS_FOR_BEAM)
            order = rebuild_by_beam(
                oracle.simulator, plan, sample, oracle.precedence, rng, clock.share(0.3)
            )
            plan = plan._replace(order=order)
        return oracle.anneal(annealer, plan, self.cooling.without(self.without), clock)

    def _reordered(
        self, oracle: SimulationOracle, plan: Candidate, rng: np.random.Generator, clock: Clock
    ) -> Candidate:
        """A little more or less downtime changes which jobs are given up, and so the basin."""
        stretch = 0.0 if "inflation" in self.without else rng.lognormal(0, _STRETCH_SCATTER)
        stand_in = oracle.inflated(plan, stretch)
        if not DYNASEARCH.handles(stand_in):
            return plan._replace(order=dispatch(stand_in))
        return plan._replace(order=IteratedLocalSearch(stand_in).solve(_KICKS, rng, clock))
