"""How the hybrid improves one plan on the kernel: by the search that suits the problem."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from hybridopt.model import Problem
from hybridopt.model.capabilities import (
    BLOCK_MOVES,
    CRITICAL_PATH,
    DYNASEARCH,
    is_plain_machine,
    is_routed,
)
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.clock import Clock
from hybridopt.search.compiled import schedules
from hybridopt.search.compiled.annealing import Annealer
from hybridopt.search.compiled.block_search import BlockSearch
from hybridopt.search.compiled.oracle import SimulationOracle
from hybridopt.search.compiled.routing_search import RoutingSearch
from hybridopt.search.compiled.simulator import any_plan, sequencing_of
from hybridopt.search.compiled.tabu_search import TabuSearch
from hybridopt.search.cooling import Cooling, Ramp
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.dispatching.priority_rules import dispatch
from hybridopt.search.exact.no_wear import IteratedLocalSearch
from hybridopt.search.inflation import inflated_shop
from hybridopt.search.thresholds import ThresholdSpace

_ADAPTING = Ramp(0.12, 0.015)
"""A temperature low enough to keep what a dedicated search has found, and adapt it to the wear."""
_INFLATION_SCATTER = 0.2
_GENE_SCATTER = np.array([0.04, 0.2])
"""The largest standard deviation of a scout's D_P / D_F and D_O / D_P around the leader's."""
_KICKS = 4
_MOST_JOBS_IN_TIMETABLE = 600
"""A timetable's moves take longer as the shop grows, and moves on samples do not."""


def dedicated_search(problem: Problem) -> type[BlockSearch] | type[TabuSearch] | None:
    """Return the search for this shop without its wear, if there is one that needs no annealing."""
    if is_plain_machine(problem):
        return None
    if any(each.handles(problem) for each in BLOCK_MOVES):
        return BlockSearch
    return TabuSearch if is_routed(problem) and CRITICAL_PATH.handles(problem) else None


def anneals_timetable(oracle: SimulationOracle) -> bool:
    """Tell whether plans are improved by `RoutingSearch`."""
    problem = oracle.problem
    is_suited = is_routed(problem) and len(problem.jobs) <= _MOST_JOBS_IN_TIMETABLE
    return is_suited and not oracle.simulator.has_lanes and dedicated_search(problem) is None


def anneals_on_samples(oracle: SimulationOracle) -> bool:
    """Tell whether plans are improved by `Annealer`."""
    has_other_search = dedicated_search(oracle.problem) or anneals_timetable(oracle)
    return bool(oracle.problem.components) or not has_other_search


def schedule_for(oracle: SimulationOracle, has_time_limit: bool) -> schedules.AnnealingSchedule:
    """Choose the schedule for the search that suits the oracle's problem."""
    problem, search = oracle.problem, dedicated_search(oracle.problem)
    if anneals_on_samples(oracle):
        return schedules.schedule_on_samples(problem, has_time_limit)
    if search is None:
        return schedules.schedule_on_timetable(problem)
    return schedules.AnnealingSchedule(seconds_per_founder=search.rough_seconds(len(problem.jobs)))


def kernel_calls(oracle: SimulationOracle) -> dict[Any, tuple[Any, ...]]:
    """Return all that improving plans will call, with arguments of the right types."""
    problem, rng = oracle.problem, np.random.default_rng(0)
    anyhow = sequencing_of(any_plan(problem))
    calls: dict[Any, tuple[Any, ...]] = {}
    if anneals_on_samples(oracle):
        calls |= oracle.annealer(1, rng).workspace.calls_to_move()
    if anneals_timetable(oracle):
        calls |= RoutingSearch(oracle.simulator.tables, anyhow, rng).example_calls()
    if search := dedicated_search(problem):
        calls |= search(problem, anyhow, rng).example_calls()
    return calls


@dataclass(frozen=True)
class Improvement:
    """One plan to improve. It carries its own seed, so any process gives the same result."""

    plan: Candidate
    cooling: Cooling | None
    """It is None for a dedicated search, which sets its own effort."""
    seed: int
    clock: Clock
    without: Collection[str] = ()
    most_seconds: float = inf
    scouts: int = 0
    """It starts from the best of so many plans that are built anew and annealed briefly."""
    reorders: bool = False
    """Whether to start from a good plan for the inflated shop, if a dedicated search gives one."""

    def __call__(self, oracle: SimulationOracle) -> Candidate | None:
        """Return the improved plan, or nothing if the time is up."""
        if self.clock.expired():
            return None
        clock, rng = self.clock.at_most(self.most_seconds), np.random.default_rng(self.seed)
        if not anneals_on_samples(oracle):
            return self._without_wear(oracle, rng, clock)
        plan, cooling = self.plan, self.cooling
        assert cooling is not None
        annealer = oracle.annealer(cooling.all_scenarios(1), rng)
        if self.scouts:
            plan = oracle.unrefined(self._best_scout(oracle, annealer, rng, clock.share(0.5)))
        elif self.reorders and dedicated_search(oracle.problem) and "inflation" not in self.without:
            plan = self._reordered(oracle, plan, rng, clock.share(0.4))
            cooling = replace(cooling, temperature=_ADAPTING)
        return oracle.anneal(annealer, plan, cooling.without(self.without), clock)

    def _without_wear(
        self, oracle: SimulationOracle, rng: np.random.Generator, clock: Clock
    ) -> Candidate:
        simulator, found = oracle.simulator, sequencing_of(oracle.pinned(self.plan))
        if "local_search" not in self.without:
            if search := dedicated_search(oracle.problem):
                found = search(oracle.problem, found, rng).search(clock)
            else:
                assert self.cooling is not None
                found = RoutingSearch(simulator.tables, found, rng).search(self.cooling, clock)
        plan = _with(self.plan, found)
        return oracle.evaluate(simulator.in_time_order(plan, simulator.fixed_sample(rng))[0])

    def _best_scout(
        self, oracle: SimulationOracle, annealer: Annealer, rng: np.random.Generator, clock: Clock
    ) -> Candidate:
        """Look for a good basin: a choice of jobs to leave late, which no single move changes."""
        space, scouts = ThresholdSpace(oracle.problem), []
        for done in range(self.scouts):
            share = clock.share(1 / (self.scouts - done))
            scatter = rng.random() * _GENE_SCATTER[: space.shape[1]]
            thresholds = space.thresholds(rng.normal(space.genes(self.plan.thresholds), scatter))
            plan = self._reordered(
                oracle, self.plan._replace(thresholds=thresholds), rng, share.share(0.2)
            )
            cooling = schedules.scouting(oracle.problem).without(self.without)
            scouts.append(oracle.anneal(annealer, plan, cooling, share))
        return min(scouts, key=by_cost)

    def _reordered(
        self, oracle: SimulationOracle, plan: Candidate, rng: np.random.Generator, clock: Clock
    ) -> Candidate:
        """Solve the problem without wear, with each job longer by about its expected downtime."""
        problem, start = oracle.problem, sequencing_of(plan)
        # A little more or less downtime changes which jobs are given up, and so the basin.
        inflation = 0.0 if "inflation" in self.without else rng.lognormal(0, _INFLATION_SCATTER)
        if search := dedicated_search(problem):
            downtime = inflation * oracle.total_downtime(plan)
            stand_in = inflated_shop(problem, start.machines, downtime)
            return _with(plan, search(stand_in, start, rng).search(clock))
        if problem.shop.has_several or problem.arrays.has_time_off_machine:
            return plan
        stand_in = oracle.inflated(plan, inflation)
        if not DYNASEARCH.handles(stand_in):
            return plan._replace(order=dispatch(stand_in))
        return plan._replace(order=IteratedLocalSearch(stand_in).solve(_KICKS, rng, clock))


def _with(plan: Candidate, sequencing: Sequencing) -> Candidate:
    return plan._replace(order=sequencing.order, machines=sequencing.machines)
