"""Evolution on the kernel: under simulation, or in a shop. Every plan is improved by a search."""

from dataclasses import replace
from itertools import cycle
from math import ceil, inf

from hybridopt.algorithms.evolution.seeding import MOST_JOBS_FOR_MIP, seed_orders
from hybridopt.algorithms.evolution.workers import Improver, improver_for
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import MaxIterations, NoImprovement, Outcome, Run
from hybridopt.model import Algorithm
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.choice import oracle_for
from hybridopt.search.compiled.improvement import (
    Improvement,
    anneals_on_samples,
    kernel_calls,
    schedule_for,
)
from hybridopt.search.compiled.oracle import SimulationOracle
from hybridopt.search.compiled.schedules import AnnealingSchedule, scouting
from hybridopt.search.cooling import Cooling
from hybridopt.search.dispatching.first_plan import Sequencing, first_sequencing
from hybridopt.search.genetic import fittest, operators_for
from hybridopt.search.thresholds import FIRST_GENES, ThresholdSpace

_BRIEF_POPULATION, _BRIEF_POPULATION_WITH_SCOUTS, _MOST_JOBS_FOR_SECOND_TRY = 2, 4, 200
"""These set the effort when no option or time limit says how long to go on."""
_UNTIMED_SECONDS_TO_FOUND = 6.0
_SHARE_TO_FOUND, _MOST_GROWTH = 0.4, 2.5
_LEAST_PLANS_IN_TIME = 3
_SHARE_TO_DEEPEN, _SHARE_TO_FINISH = 0.55, 0.9  # of the time that is left when each begins


def evolve(run: Run, options: HybridOptions, given: list[Candidate]) -> Outcome:
    """Search from the priority rule's plan. `given` plans join the first population."""
    oracle, problem = run.oracle, run.problem
    assert isinstance(oracle, SimulationOracle)
    is_open_ended = options.generations is None and options.patience is None
    if is_open_ended and run.clock.limit == inf:
        options = _brief(oracle, options)
    order, machines = first_sequencing(problem)
    first = oracle.evaluate_order(order, ThresholdSpace(problem).alike(*FIRST_GENES), machines)
    if run.is_over():
        return run.outcome()
    run.load_kernel(kernel_calls(oracle))
    with improver_for(run) as improver:
        evolution = _Evolution(run, options, improver)
        population, status = evolution.explore(first, given)
        best = evolution.conclude(population)
    if run.clock.limit < inf and (is_open_ended or run.clock.expired()):
        status = "time_limit"
    return Outcome(best.plan(problem), status)


def planned_without_wear(run: Run, share: float) -> Sequencing:
    """Search the run's shop briefly without its components, in this share of the time."""
    plain = run.problem.without_wear().replace(algorithm=Algorithm(seed=run.new_seed()))
    # The kernel that the run needs for its wear serves here too, so nothing is compiled twice.
    oracle = oracle_for(plain, run.clock, has_lanes=bool(run.problem.components))
    assert isinstance(oracle, SimulationOracle)
    run.load_kernel(kernel_calls(oracle))
    unworn = Run(plain, None, run.clock.share(share))
    unworn.oracle = oracle
    start = run.start and run.start.replace(thresholds={}, limits={}, maintain_first=())
    brief = HybridOptions(population=_BRIEF_POPULATION, generations=1)
    plan = evolve(unworn, brief, [] if start is None else [unworn.evaluate(start)]).plan
    return Sequencing(plan.order(plain), plan.assignment(plain))


def _brief(oracle: SimulationOracle, options: HybridOptions) -> HybridOptions:
    """Choose the effort for a search that has no time limit, generations or patience."""
    if not anneals_on_samples(oracle):
        return options.replace(generations=1)
    has_scouts = schedule_for(oracle, has_time_limit=False).scouts
    if not has_scouts and len(oracle.problem.jobs) > _MOST_JOBS_FOR_SECOND_TRY:
        return options.replace(generations=0)
    population = _BRIEF_POPULATION_WITH_SCOUTS if has_scouts else _BRIEF_POPULATION
    return options.replace(population=options.population or population, generations=1)


def _fitted_to(schedule: AnnealingSchedule, seconds: float) -> AnnealingSchedule:
    """Return the schedule with the population that can be founded in so many seconds.

    A large shop gains more from going on with one plan than from comparing several. Time to spare
    goes half to more plans and half to longer annealings.
    """
    if not schedule.seconds_per_founder:
        return schedule
    plenty = seconds / (schedule.population * schedule.seconds_per_founder)
    if plenty < 1 or schedule.founding is None:
        return replace(schedule, population=max(int(min(plenty, 1) * schedule.population), 1))
    growth = min(plenty**0.5, _MOST_GROWTH)
    return replace(schedule.longer(growth), population=int(growth * schedule.population))


class _Evolution:
    """One evolution: it explores with a population, and concludes with the leader."""

    def __init__(self, run: Run, options: HybridOptions, improver: Improver) -> None:
        assert isinstance(run.oracle, SimulationOracle)
        self._run, self._oracle, self._options, self._improver = run, run.oracle, options, improver
        has_time_limit = run.clock.limit < inf
        self._side_by_side = run.workers if has_time_limit else 1
        schedule = schedule_for(run.oracle, has_time_limit)
        if has_time_limit:
            schedule = _fitted_to(schedule, _SHARE_TO_FOUND * run.clock.left * run.workers)
        elif schedule.population * schedule.seconds_per_founder > _UNTIMED_SECONDS_TO_FOUND:
            schedule = _fitted_to(schedule, _UNTIMED_SECONDS_TO_FOUND)
        self._schedule, self._clock = schedule, run.clock.share(schedule.share_to_explore)
        self._size = options.population or self._in_whole_rounds(schedule.population)
        self._operators = operators_for(run.oracle, run.rng)
        self._reorders = cycle([True, bool(run.problem.weights.makespan)])

    def explore(self, first: Candidate, given: list[Candidate]) -> tuple[list[Candidate], str]:
        """Return the last population, and why it is the last."""
        converged = NoImprovement(self._options.patience, self._oracle.tolerance)
        last_generation = MaxIterations(self._options.generations)
        population, founders = [first, *given], self._size
        if self._schedule.scouts:
            # Each founder stands for several scouts, so fewer will do.
            first, founders = self._scouted(first), self._in_whole_rounds(self._size // 2)
        improvements = [self._breeding(plan) for plan in (*given, *self._seeded(first))]
        improvements += [self._founding(first) for _ in range(founders)]
        while True:
            population = fittest(population + self._improver(improvements), self._size)
            if converged(population[0].cost):
                return population, "converged"
            if last_generation(population[0].cost) or self._clock.expired() or self._run.is_over():
                return population, "finished"
            improvements = self._next_generation(population, first)

    def conclude(self, population: list[Candidate]) -> Candidate:
        """Anneal the leader slowly and then finely, and choose among the best on new scenarios."""
        finalists, schedule = population[:2], self._schedule
        if schedule.finishing is None or self._run.is_over():
            return population[0]
        if schedule.deepening is not None:
            leader = self._oracle.unrefined(population[0])
            finalists += self._annealed(leader, schedule.deepening, _SHARE_TO_DEEPEN)
        best = min(finalists, key=by_cost)
        finalists += self._annealed(best, schedule.finishing, _SHARE_TO_FINISH)
        return self._oracle.choose(sorted(finalists, key=by_cost))

    def _in_whole_rounds(self, plans: int) -> int:
        """Round a number of plans up, so that no worker is left idle."""
        return self._side_by_side * ceil(plans / self._side_by_side)

    def _scouted(self, first: Candidate) -> Candidate:
        """Return a fair order with fair thresholds, from which the founders' scouts set out."""
        cooling = replace(scouting(self._oracle.problem), limits_from=1)
        clock = self._clock.share(0.1)
        improve = Improvement(first, cooling, self._run.new_seed(), clock, self._options.without)
        return replace(improve, scouts=1)(self._oracle) or first

    def _seeded(self, first: Candidate) -> list[Candidate]:
        """Return the best order of the inflated problem, where the MIP or a recursion gives it."""
        if not is_plain_machine(self._run.problem) or len(first.order) > MOST_JOBS_FOR_MIP:
            return []
        # The solver takes seconds, which a search that is to end soon spends better.
        without = {*self._options.without}
        if self._run.clock.limit == inf:
            without.add("mip")
        return [first._replace(order=seed_orders(self._run, first, without)[-1])]

    def _next_generation(self, population: list[Candidate], first: Candidate) -> list[Improvement]:
        """Improve the leader again as it stands, some children, and perhaps one more founder."""
        leader, founders = population[0], int(self._size > _BRIEF_POPULATION)
        births = self._in_whole_rounds(1 + self._size // 2 + founders) - 1 - founders
        children = [leader] * births
        if "evolution" not in self._options.without and births:
            children = self._operators.children(population, births)
        improvements = [self._breeding(plan) for plan in (leader, *children)]
        return (
            improvements + [self._founding(first._replace(thresholds=leader.thresholds))] * founders
        )

    def _founding(self, first: Candidate) -> Improvement:
        founding = self._improvement(first, self._schedule.founding)
        return replace(founding, scouts=self._schedule.scouts, reorders=next(self._reorders))

    def _breeding(self, plan: Candidate) -> Improvement:
        return self._improvement(plan, self._schedule.breeding)

    def _improvement(self, plan: Candidate, cooling: Cooling | None) -> Improvement:
        rounds = ceil(min(self._size, _LEAST_PLANS_IN_TIME) / self._side_by_side)
        plan, seed = self._oracle.unrefined(plan), self._run.new_seed()
        seconds = self._clock.limit / rounds
        return Improvement(plan, cooling, seed, self._clock, self._options.without, seconds)

    def _annealed(self, plan: Candidate, cooling: Cooling, share: float) -> list[Candidate]:
        """Anneal a plan once on each worker. If exploring took all its time, so does this."""
        if self._clock.expired():
            cooling = replace(cooling, sweeps=inf)
        clock, without = self._run.clock.share(share), self._options.without
        seeds = [self._run.new_seed() for _ in range(self._side_by_side)]
        return self._improver([Improvement(plan, cooling, seed, clock, without) for seed in seeds])
