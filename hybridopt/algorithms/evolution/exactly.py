"""Evolution where costs are exact: without wear, or by quadrature."""

from collections.abc import Collection, Sequence
from itertools import cycle
from math import inf

from hybridopt.algorithms.evolution.seeding import seed_orders
from hybridopt.algorithms.evolution.workers import improver_for
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import MaxIterations, NoImprovement, Run
from hybridopt.search.candidate import Candidate
from hybridopt.search.dispatching.priority_rules import dispatch
from hybridopt.search.exact.oracle import ExactImprovement
from hybridopt.search.genetic import GeneticOperators, fittest
from hybridopt.search.thresholds import ThresholdSpace, basins, polish_fully, scan_groups

_POPULATION = 6
_CROSSOVER, _MUTATION = 0.8, 0.3
_PATIENCE, _RESTART_AFTER = 3, 8
_FURTHEST_SHAKE, _GENE_SHAKE = 25, 0.12  # standard deviations, in positions and in genes


def evolve(run: Run, options: HybridOptions) -> str:
    """Search, and leave the best plan with the run. Return why the search stopped."""
    oracle = run.oracle
    size = options.population or _POPULATION
    founders = _founders(run, size, options.without)
    if run.is_over():
        return "finished"
    open_ended = run.clock.limit == inf and options.generations is None
    patience = options.patience or (_PATIENCE if open_ended else None)
    converged = NoImprovement(patience, oracle.tolerance)
    last_generation = MaxIterations(options.generations)
    operators = GeneticOperators(oracle, run.rng, _CROSSOVER, _MUTATION)
    births = max(size * 2 // 3, 2)

    with improver_for(run) as improver:

        def improved(plans: Sequence[Candidate], effort: int) -> list[Candidate]:
            leader = oracle.best if effort else None
            settings = run.clock, options.without
            tasks = [ExactImprovement(p, leader, effort, run.new_seed(), *settings) for p in plans]
            return improver(tasks)

        population = fittest(improved(founders, effort=0), size)
        stagnant = NoImprovement(_RESTART_AFTER, oracle.tolerance / 10)
        polished, effort = inf, 0
        while not run.is_over():
            if oracle.best.cost < polished and "polish" not in options.without:
                elite = polish_fully(oracle, oracle.best, run.clock)
                population, polished = fittest([elite, *population], size), elite.cost
            if last_generation(oracle.best.cost):
                return "finished"
            if converged(oracle.best.cost):
                return "converged"
            effort += 1
            if stagnant(population[0].cost):
                # The best plan stays with the run, so the new population is free to go elsewhere.
                population = fittest(improved(_shaken(run, size), effort), size) or [oracle.best]
                stagnant = NoImprovement(_RESTART_AFTER, oracle.tolerance / 10)
                continue
            if "evolution" in options.without:
                children = [population[0]] * births
            else:
                # Children start rough, so the leader is also improved again as it stands.
                children = [population[0], *operators.children(population, births - 1)]
            population = fittest(population + improved(children, effort), size)
    return "finished"


def _founders(run: Run, size: int, without: Collection[str]) -> list[Candidate]:
    """Return the seed orders, each under thresholds from another basin."""
    oracle, clock = run.oracle, run.clock
    (first,) = basins(oracle, dispatch(run.problem), 1, clock.share(0.1), quick=True)
    given = [] if run.start is None else [run.evaluate(run.start)]
    if run.is_over():
        return []
    orders = seed_orders(run, first, without)
    starts = basins(oracle, orders[0], size, clock.share(0.15))
    starts[0] = scan_groups(oracle, starts[0], clock.share(0.15))
    pairs = zip(cycle(orders), cycle(starts), range(size))
    return given + [Candidate(inf, order, start.thresholds) for order, start, _ in pairs]


def _shaken(run: Run, count: int) -> list[Candidate]:
    """Return plans that are far from the best one."""
    best, space, rng = run.oracle.best, ThresholdSpace(run.problem), run.rng
    jobs, plans = len(best.order), []
    for _ in range(count):
        positions = best.order.argsort() + rng.normal(0, min(jobs / 4, _FURTHEST_SHAKE), jobs)
        genes = space.genes(best.thresholds) + rng.normal(0, _GENE_SHAKE, space.shape)
        plans.append(
            Candidate(inf, run.oracle.precedence.order_by(positions), space.thresholds(genes))
        )
    return plans
