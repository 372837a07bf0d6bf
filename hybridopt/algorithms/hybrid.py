"""The default: a genetic algorithm seeded by the MIP, whose children are all improved."""

from collections.abc import Collection
from itertools import cycle
from math import inf

import numpy as np

from hybridopt.algorithms.improvement import School, school_for
from hybridopt.algorithms.options import HybridOptions
from hybridopt.algorithms.run import Outcome, Run
from hybridopt.algorithms.seeding import seed_orders
from hybridopt.algorithms.stopping import MaxIterations, NoImprovement
from hybridopt.problem import Floats, Ints, Problem
from hybridopt.search.genetics import GeneticOperators
from hybridopt.search.oracles import Candidate, by_cost
from hybridopt.search.orders.dispatch import dispatch
from hybridopt.search.thresholds.space import ThresholdSpace
from hybridopt.search.thresholds.tuning import basins, polish_fully, scan_groups

_CROSSOVER, _MUTATION = 0.8, 0.3
_PATIENCE, _RESTART_AFTER = 3, 8


def hybrid(problem: Problem, run: Run) -> Outcome:
    return run.outcome(evolve(run, HybridOptions(**run.options)))


def evolve(run: Run, options: HybridOptions) -> str:
    """Search, leaving the best plan with the run. Returns why it stopped."""
    oracle = run.oracle
    size = options.population or oracle.population
    founders = _founders(run, size, options.without)
    if run.is_over():
        return "finished"
    open_ended = run.clock.limit == inf and options.generations is None
    converged = NoImprovement(
        options.patience or (_PATIENCE if open_ended else None), oracle.resolves
    )
    last_generation = MaxIterations(options.generations)
    operators = GeneticOperators(oracle, run.rng, _CROSSOVER, _MUTATION)
    births = max(size * 2 // 3, 2, run.workers)

    with school_for(run, options.without) as school:
        population = _fittest(school.educate(founders, effort=0), size)
        stagnant, polished, effort = NoImprovement(_RESTART_AFTER, oracle.resolves / 10), inf, 0
        while not run.is_over():
            if oracle.best.cost < polished and "polish" not in options.without:
                elite = polish_fully(oracle, oracle.best, run.clock)
                population, polished = _fittest([elite, *population], size), elite.cost
            if last_generation(oracle.best.cost):
                return "finished"
            if converged(oracle.best.cost):
                return "converged"
            effort += 1
            if stagnant(population[0].cost):
                population = _restarted(run, school, size, effort)
                stagnant = NoImprovement(_RESTART_AFTER, oracle.resolves / 10)
                continue
            if "evolution" in options.without:
                children = [(population[0].order, population[0].levels)] * births
            else:
                children = operators.children(population, births - 1)
                # Children start rough, so the leader gets another lesson as it stands.
                children.insert(0, (population[0].order, population[0].levels))
            population = _fittest(population + school.educate(children, effort), size)
    return "finished"


def _founders(run: Run, size: int, without: Collection[str]) -> list[tuple[Ints, Floats]]:
    """The seed orders, each under thresholds from another basin."""
    oracle, clock = run.oracle, run.clock
    (first,) = basins(oracle, dispatch(run.problem), 1, clock.share(0.1), quick=True)
    given = [] if run.start is None else [run.judge(run.start)]
    if run.is_over():
        return []
    orders = seed_orders(run, first, without)
    starts = basins(oracle, orders[0], size, clock.share(0.15))
    starts[0] = scan_groups(oracle, starts[0], clock.share(0.15))
    pairs = zip(cycle(orders), cycle(starts), range(size))
    founders = [(order, start.levels) for order, start, _ in pairs]
    return [(each.order, each.levels) for each in given] + founders


def _restarted(run: Run, school: School, size: int, effort: int) -> list[Candidate]:
    """A new population, far from the old one, whose best stays with the run."""
    best, space, rng = run.oracle.best, ThresholdSpace(run.problem), run.rng
    children = []
    for _ in range(size):
        shaken = best.order.argsort() + rng.normal(0, min(len(best.order) / 4, 25), len(best.order))
        genes = space.genes(best.levels) + rng.normal(0, 0.12, space.shape)
        children.append((run.oracle.precedence.order_by(shaken), space.levels(genes)))
    return _fittest(school.educate(children, effort), size) or [best]


def _fittest(candidates: Collection[Candidate], count: int) -> list[Candidate]:
    """The best, passing over near copies so that the population stays varied."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=by_cost):
        if len(kept) < count and not any(_alike(candidate, other) for other in kept):
            kept.append(candidate)
    return kept


def _alike(one: Candidate, other: Candidate) -> bool:
    same_order = one.cost == other.cost or np.array_equal(one.order, other.order)
    return same_order and np.allclose(one.levels, other.levels, rtol=0.03, atol=0)
