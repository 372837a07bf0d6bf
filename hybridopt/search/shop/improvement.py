"""How the hybrid improves a plan in a shop: by the search that suits the shop's structure."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hybridopt.capabilities import BLOCK_MOVES, CRITICAL_PATH
from hybridopt.kernel.shop.examples import calls_to_anneal, calls_to_refine_limits, calls_to_value
from hybridopt.problem import Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.orders.inflation import inflated_shop
from hybridopt.search.shop.block_search import BlockSearch
from hybridopt.search.shop.dispatch import Sequencing
from hybridopt.search.shop.simulator import ShopSimulator
from hybridopt.search.shop.tabu_search import TabuSearch
from hybridopt.search.simulation.annealing import Cooling, Ramp
from hybridopt.search.simulation.oracle import SimulationOracle

HOT, WARM, COLD = 1.2, 0.3, 0.04
EXPLORING = Cooling(
    sweeps=100,
    temperature=Ramp(HOT, COLD),
    scenarios=Ramp(64, 512),
    horizon=2,
    probe=Ramp(0.05, 0.02),
    damping=Ramp(0.5, 0.3),
    limits_from=0.3,
)
FINISHING = Cooling(
    sweeps=16,
    temperature=Ramp(0.03, 0.002),
    scenarios=Ramp(768, 3072),
    horizon=12,
    probe=Ramp(0.025, 0.012),
    damping=Ramp(0.45, 0.2),
    limits_from=0,
)
_ADAPTING = Ramp(0.12, 0.015)
"""Cool enough to keep what a dedicated search has found, and adapt it to the wear."""
_STRETCH_SCATTER = 0.2


def dedicated_search(problem: Problem) -> type[BlockSearch] | type[TabuSearch] | None:
    """The one for this shop without its wear, if there is one."""
    if any(each.handles(problem) for each in BLOCK_MOVES):
        return BlockSearch
    is_job_shop = problem.shop.has_several and len(problem.arrays.arcs)
    return TabuSearch if is_job_shop and CRITICAL_PATH.handles(problem) else None


def needs_annealing(problem: Problem) -> bool:
    return bool(problem.components) or dedicated_search(problem) is None


def kernel_calls(problem: Problem) -> dict[Any, tuple[Any, ...]]:
    """All that valuing and improving plans will call."""
    calls = calls_to_value(bool(problem.components))
    calls |= calls_to_refine_limits() if problem.looks_ahead else {}
    calls |= calls_to_anneal(bool(problem.components)) if needs_annealing(problem) else {}
    search = dedicated_search(problem)
    if search is not None:
        anyhow = Sequencing(np.arange(len(problem.jobs)), problem.shop.can_run.argmax(0))
        calls |= search(problem, anyhow, np.random.default_rng(0)).example_calls()
    return calls


@dataclass(frozen=True)
class ShopImprovement:
    """One plan to improve. It carries its own seed, so any process gives the same result."""

    plan: Candidate
    cooling: Cooling
    seed: int
    clock: Clock
    without: Collection[str] = ()
    reorders: bool = False
    """Whether to start from a good plan for the inflated shop, if a dedicated search gives one."""

    def __call__(self, oracle: SimulationOracle) -> Candidate | None:
        if self.clock.expired():
            return None
        clock = self.clock.share(1)
        problem, plan, cooling = oracle.problem, self.plan, self.cooling
        rng, search = np.random.default_rng(self.seed), dedicated_search(problem)
        assert plan.machines is not None
        start = Sequencing(plan.order, plan.machines)
        if search is not None and not problem.components:
            found = (
                start
                if "local_search" in self.without
                else search(problem, start, rng).search(clock)
            )
            return oracle.value(_in_time_order(oracle, plan._replace(**found._asdict()), rng))

        if search is not None and self.reorders and "inflation" not in self.without:
            # A little more or less downtime changes which jobs are given up, and so the basin.
            downtime = oracle.total_downtime(plan) * rng.lognormal(0, _STRETCH_SCATTER)
            stand_in = inflated_shop(problem, start.machines, downtime)
            plan = plan._replace(**search(stand_in, start, rng).search(clock.share(0.4))._asdict())
            cooling = replace(cooling, temperature=_ADAPTING)
        annealer = oracle.annealer(cooling.all_scenarios(1), rng)
        return oracle.anneal(annealer, plan, cooling.without(self.without), clock)


def _in_time_order(
    oracle: SimulationOracle, plan: Candidate, rng: np.random.Generator
) -> Candidate:
    assert isinstance(oracle.simulator, ShopSimulator)
    return oracle.simulator.in_time_order(plan, oracle.simulator.fixed_sample(rng))[0]
