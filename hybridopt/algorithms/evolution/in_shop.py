"""Evolution in a shop. Every plan is improved by the search that suits the shop."""

from dataclasses import replace
from itertools import cycle
from math import inf

from hybridopt.algorithms.evolution.workers import Improver, improver_for
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.algorithms.stopping import MaxIterations, NoImprovement
from hybridopt.problem import Algorithm, Problem
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.genetic.operators import TimedGeneticOperators
from hybridopt.search.genetic.population import fittest
from hybridopt.search.shop.dispatch import Sequencing, dispatch_anywhere
from hybridopt.search.shop.improvement import (
    COLD,
    EXPLORING,
    FINISHING,
    HOT,
    WARM,
    ShopImprovement,
    kernel_calls,
    needs_annealing,
)
from hybridopt.search.simulation.annealing import Ramp
from hybridopt.search.simulation.oracle import SimulationOracle
from hybridopt.search.thresholds.space import ThresholdSpace

_POPULATION, _JOBS_IN_POPULATION = 6, 720
"""A large shop gains more from going on with one plan than from comparing several."""
_CROSSOVER, _MUTATION = 1.0, 0.3
_BRIEF_POPULATION, _MOST_JOBS_FOR_SECOND_TRY = 2, 200
_SWEEPS_PER_JOB_IN_TIME = 2.5
_SHARE_TO_EXPLORE, _SHARE_TO_FINISH = 0.85, 0.9
FIRST_GENES = (0.72, 0.6)


def evolve(run: Run, options: HybridOptions) -> Outcome:
    is_open_ended = options.generations is None and options.patience is None
    if is_open_ended and run.clock.limit == inf:
        options = _brief(run.problem, options)
    run.load_kernel(kernel_calls(run.problem))
    order, machines = dispatch_anywhere(run.problem)
    first = run.oracle.judge(order, ThresholdSpace(run.problem).alike(*FIRST_GENES), machines)
    given = [] if run.start is None else [run.judge(run.start)]
    if run.is_over():
        return run.outcome()
    with improver_for(run) as improver:
        evolution = _Evolution(run, options, improver)
        population, status = evolution.explore(first, given)
        best = evolution.conclude(population)
    if run.clock.limit < inf and (is_open_ended or run.clock.expired()):
        status = "time_limit"
    return Outcome(best.plan(run.problem), status)


def _brief(problem: Problem, options: HybridOptions) -> HybridOptions:
    """For when nothing says how long to go on."""
    if not needs_annealing(problem):
        return options.replace(generations=1)
    if len(problem.jobs) > _MOST_JOBS_FOR_SECOND_TRY:
        return options.replace(generations=0)
    return options.replace(population=options.population or _BRIEF_POPULATION, generations=1)


def planned_without_wear(run: Run, share: float) -> Sequencing:
    """A brief search of the run's shop without its components, in this share of the time."""
    plain = run.problem.without_wear().replace(algorithm=Algorithm(seed=run.new_seed()))
    run.load_kernel(kernel_calls(plain))
    start = run.start and run.start.replace(thresholds={}, limits={}, maintain_first=())
    brief = HybridOptions(population=_BRIEF_POPULATION, generations=1)
    plan = evolve(Run(plain, start, run.clock.share(share)), brief).plan
    return Sequencing(plan.order(plain), plan.assignment(plain))


class _Evolution:
    def __init__(self, run: Run, options: HybridOptions, improver: Improver) -> None:
        assert isinstance(run.oracle, SimulationOracle)
        self._run, self._oracle, jobs = run, run.oracle, len(run.problem.jobs)
        self._options, self._improver = options, improver
        self._anneals = needs_annealing(run.problem)
        affordable = max(_JOBS_IN_POPULATION // jobs, run.workers if run.clock.limit < inf else 1)
        is_quick = not self._anneals and jobs <= _JOBS_IN_POPULATION // 2
        self._size = options.population or (
            _POPULATION if is_quick else min(_POPULATION, affordable)
        )
        self._operators = TimedGeneticOperators(run.oracle, run.rng, _CROSSOVER, _MUTATION)
        self._clock = run.clock.share(_SHARE_TO_EXPLORE if self._anneals else 1)
        self._reorders = cycle([True, bool(run.problem.weights.makespan)])
        self._sweeps = EXPLORING.sweeps
        if run.clock.limit < inf:
            self._sweeps = max(self._sweeps, _SWEEPS_PER_JOB_IN_TIME * jobs)

    def explore(self, first: Candidate, given: list[Candidate]) -> tuple[list[Candidate], str]:
        """The last population, and why it is the last."""
        converged = NoImprovement(self._options.patience, self._oracle.resolves)
        last_generation = MaxIterations(self._options.generations)
        population = [first, *given]
        improvements = [self._improvement(plan, WARM) for plan in given]
        improvements += [self._founding(first) for _ in range(self._size)]
        while True:
            population = fittest(population + self._improver(improvements), self._size)
            if converged(population[0].cost):
                return population, "converged"
            if last_generation(population[0].cost) or self._clock.expired() or self._run.is_over():
                return population, "finished"
            improvements = [self._improvement(plan, WARM) for plan in self._children(population)]
            if self._size > _BRIEF_POPULATION:
                improvements.append(self._founding(first))

    def conclude(self, population: list[Candidate]) -> Candidate:
        """Anneal the leader finely, and choose among the best on new scenarios."""
        if not self._anneals or self._run.is_over():
            return population[0]
        cooling = replace(FINISHING, sweeps=inf) if self._clock.expired() else FINISHING
        clock, seed = self._run.clock.share(_SHARE_TO_FINISH), self._run.new_seed()
        finish = ShopImprovement(population[0], cooling, seed, clock, without=self._options.without)
        finalists = [*population[:2], *filter(None, [finish(self._oracle)])]
        return self._oracle.choose(sorted(finalists, key=by_cost))

    def _children(self, population: list[Candidate]) -> list[Candidate]:
        """With the leader, to be improved again as it stands."""
        births = self._size // 2
        if "evolution" in self._options.without or not births:
            return [population[0]] * (births + 1)
        return [population[0], *self._operators.children(population, births)]

    def _founding(self, first: Candidate) -> ShopImprovement:
        return replace(self._improvement(first, HOT), reorders=next(self._reorders))

    def _improvement(self, plan: Candidate, heat: float) -> ShopImprovement:
        cooling = replace(EXPLORING, sweeps=self._sweeps, temperature=Ramp(heat, COLD))
        plan, seed = self._oracle.unrefined(plan), self._run.new_seed()
        return ShopImprovement(plan, cooling, seed, self._clock, without=self._options.without)
