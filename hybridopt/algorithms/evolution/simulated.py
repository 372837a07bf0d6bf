"""Evolution under simulation: many short annealings find the basin, and long ones deepen it."""

from dataclasses import replace
from math import inf

import numpy as np

from hybridopt.algorithms.evolution.seeding import MOST_JOBS_FOR_MIP, seed_orders
from hybridopt.algorithms.evolution.workers import Improver, improver_for
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.algorithms.stopping import MaxIterations, NoImprovement
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.genetic.operators import TimedGeneticOperators
from hybridopt.search.genetic.population import fittest
from hybridopt.search.orders.dispatch import dispatch
from hybridopt.search.simulation.annealing import Cooling, Ramp
from hybridopt.search.simulation.improvement import (
    DEEPENING,
    EXPLORING,
    FINISHING,
    SCOUTING,
    SimulatedImprovement,
)
from hybridopt.search.simulation.oracle import SimulationOracle
from hybridopt.search.thresholds.space import ThresholdSpace

_POPULATION = 6
_CROSSOVER, _MUTATION = 1.0, 0.3
_BRIEF_POPULATION, _BRIEF_GENERATIONS = 4, 1
"""When nothing says how long to go on."""

# Shares of the time that is left, each when its turn comes.
_SHARE_TO_EXPLORE, _SHARE_TO_DEEPEN, _SHARE_TO_FINISH = 0.65, 0.55, 0.9
_LEAST_PLANS_EXPLORED = 5

_FIRST_GENES = (0.75, 0.6)
_GENE_SCATTER = np.array([0.04, 0.2])
"""Of a scout's D_P / D_F and D_O / D_P around the leader's, at the most."""
_CHILDRENS_HEAT = (0.3, 1.0)
"""As a share of the usual."""


def evolve(run: Run, options: HybridOptions, given: list[Candidate]) -> Outcome:
    """`given` plans join the first population."""
    is_open_ended = options.generations is None and options.patience is None
    if is_open_ended and run.clock.limit == inf:
        population_size = options.population or _BRIEF_POPULATION
        options = options.replace(population=population_size, generations=_BRIEF_GENERATIONS)
    with improver_for(run) as improver:
        evolution = _Evolution(run, options, improver)
        population, status = evolution.explore(given)
        best = evolution.conclude(population)
    if run.clock.limit < inf and (is_open_ended or run.clock.expired()):
        status = "time_limit"
    return Outcome(best.plan(run.problem), status)


class _Evolution:
    def __init__(self, run: Run, options: HybridOptions, improver: Improver) -> None:
        assert isinstance(run.oracle, SimulationOracle)
        self._run, self._oracle = run, run.oracle
        self._options, self._improver = options, improver
        self._space = ThresholdSpace(run.problem)
        self._size = options.population or _POPULATION
        self._operators = TimedGeneticOperators(run.oracle, run.rng, _CROSSOVER, _MUTATION)
        self._clock = run.clock.share(_SHARE_TO_EXPLORE)

    def explore(self, given: list[Candidate]) -> tuple[list[Candidate], str]:
        """The last population, and why it is the last."""
        converged = NoImprovement(self._options.patience, self._oracle.resolves)
        last_generation = MaxIterations(self._options.generations)

        population = [*given, self._first_plan()]
        seeds = [*given, *self._seeded(population[-1])]
        newcomers = self._scout(population[-1], 2 * self._size, kept=max(self._size // 2, 1))
        improvements = [self._exploration(plan) for plan in (*seeds, *newcomers)]
        while True:
            population = fittest(population + newcomers + self._improver(improvements), self._size)
            if converged(population[0].cost):
                return population, "converged"
            if last_generation(population[0].cost) or self._clock.expired():
                return population, "finished"
            newcomers = self._scout(population[0], max(self._size // 2, 1), kept=1)
            children = self._children(population)
            improvements = [self._exploration(plan) for plan in (*children, *newcomers)]

    def conclude(self, population: list[Candidate]) -> Candidate:
        """Anneal the leader slowly and then finely, and choose among the best on new scenarios."""
        finalists = population[:2]
        leader = self._oracle.unrefined(population[0])
        finalists += self._annealed(leader, DEEPENING, _SHARE_TO_DEEPEN)
        finalists += self._annealed(min(finalists, key=by_cost), FINISHING, _SHARE_TO_FINISH)
        return self._oracle.choose(finalists)

    def _annealed(self, plan: Candidate, cooling: Cooling, share: float) -> list[Candidate]:
        """Nothing if time is up. If exploring took all its time, so does this."""
        if self._clock.expired():
            cooling = replace(cooling, sweeps=inf)
        clock = self._run.clock.share(share)
        improve = replace(self._improvement(plan, cooling), clock=clock, most_seconds=inf)
        improved = improve(self._oracle)
        return [] if improved is None else [improved]

    def _first_plan(self) -> Candidate:
        """A fair order with fair thresholds, from which scouts set out."""
        oracle, clock = self._oracle, self._clock.share(0.2)
        plan = oracle.judge(dispatch(self._run.problem), self._space.alike(*_FIRST_GENES))
        cooling = replace(SCOUTING, limits_from=1)
        first = replace(self._improvement(plan, cooling), reorders=True, clock=clock)
        return first(oracle) or plan

    def _seeded(self, first: Candidate) -> list[Candidate]:
        """The best order of the inflated problem, where the MIP or a recursion can give it."""
        if len(first.order) > MOST_JOBS_FOR_MIP:
            return []
        # The solver takes seconds, which a search that is to end soon spends better.
        without = {*self._options.without}
        if self._run.clock.limit == inf:
            without.add("mip")
        return [first._replace(order=seed_orders(self._run, first, without)[-1])]

    def _scout(self, leader: Candidate, count: int, kept: int) -> list[Candidate]:
        """The best of some plans that are built anew, in search of other basins."""
        rng, space, scouts = self._run.rng, self._space, []
        clock = self._clock.share(0.5)
        for number in range(count):
            scatter = rng.random() * _GENE_SCATTER[: space.shape[1]]
            levels = space.levels(rng.normal(space.genes(leader.levels), scatter))
            scout = self._improvement(
                self._oracle.unrefined(leader._replace(levels=levels)), SCOUTING
            )
            scouts.append(replace(scout, clock=clock, reorders=True, rebuilds=number % 2 == 0))
        return fittest(self._improver(scouts), kept)

    def _children(self, population: list[Candidate]) -> list[Candidate]:
        births = max(self._size // 2, 1)
        if "evolution" in self._options.without:
            return [population[0]] * births
        return self._operators.children(population, births)

    def _exploration(self, plan: Candidate) -> SimulatedImprovement:
        assert EXPLORING.temperature is not None
        hot, cold = EXPLORING.temperature
        temperature = Ramp(hot * self._run.rng.uniform(*_CHILDRENS_HEAT), cold)
        cooling = replace(EXPLORING, temperature=temperature)
        return self._improvement(self._oracle.unrefined(plan), cooling)

    def _improvement(self, plan: Candidate, cooling: Cooling) -> SimulatedImprovement:
        most_seconds = self._clock.limit / _LEAST_PLANS_EXPLORED
        seed, without = self._run.new_seed(), self._options.without
        return SimulatedImprovement(plan, cooling, seed, self._clock, most_seconds, without)
