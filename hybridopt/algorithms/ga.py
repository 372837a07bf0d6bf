"""The paper's genetic algorithm, on DEAP."""

import numpy as np

from hybridopt.algorithms.options import GaOptions
from hybridopt.algorithms.run import MaxIterations, Outcome, Run
from hybridopt.model import Ints, Problem
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.genetic import GeneticOperators
from hybridopt.search.thresholds import ThresholdSpace


def ga(problem: Problem, run: Run) -> Outcome:
    """Evolve random plans, with no local search. Children replace the worst of each generation."""
    options = GaOptions(**run.options)
    oracle, space = run.oracle, ThresholdSpace(problem)
    population = [] if run.start is None else [run.evaluate(run.start)]
    while len(population) < options.population and not (population and run.should_stop()):
        order = oracle.precedence.repaired(run.rng.permutation(len(problem.jobs)))
        thresholds = space.thresholds(run.rng.random(space.size))
        population.append(
            oracle.evaluate_order(order, thresholds, _random_machines(problem, run.rng))
        )

    operators = GeneticOperators(oracle, run.rng, options.crossover, options.mutation)
    births = max(1, round(options.generation_gap * options.population))
    last_generation = MaxIterations(options.generations)
    while not (last_generation(oracle.best.cost) or run.should_stop()):
        known = {_chromosome(each): each for each in population}
        children = [
            known.get(_chromosome(child)) or oracle.evaluate(child)
            for child in operators.children(population, births)
            if not run.should_stop()
        ]
        population = sorted(population, key=by_cost)[: options.population - births] + children
    return run.outcome()


def _random_machines(problem: Problem, rng: np.random.Generator) -> Ints:
    shop = problem.shop
    draws = shop.can_run * rng.random(shop.can_run.shape) if shop.has_several else shop.can_run
    return np.where(shop.takes_machine, draws.argmax(0), shop.outside)


def _chromosome(plan: Candidate) -> bytes:
    assert plan.machines is not None
    return plan.order.tobytes() + plan.machines.tobytes() + plan.thresholds.tobytes()
