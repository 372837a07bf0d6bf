"""DEAP's operators on a chromosome of an order and threshold genes."""

import random
from dataclasses import dataclass
from math import inf
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from deap import base
from deap.tools import crossover, mutation, selection

from hybridopt.problem import Floats, Ints
from hybridopt.search.candidate import Candidate
from hybridopt.search.oracle import Oracle
from hybridopt.search.thresholds.space import HIGHEST, LOWEST, ThresholdSpace


class _Merit(base.Fitness):
    weights = (1.0,)


@dataclass
class _Ranked:
    """DEAP's roulette favours large values, so it is given ranks rather than costs."""

    candidate: Candidate
    fitness: _Merit


def _operators_drawing_from(source: random.Random) -> SimpleNamespace:
    """DEAP's operators rebound to a private generator.

    They use the global `random`, which any other thread may draw from in mid-run. Seeding that
    would not repeat a run on a threaded worker, and would disturb the caller's own numbers.
    """
    operators: dict[str, Any] = {}
    for module in (crossover, mutation, selection):
        scope = {**vars(module), "random": source}
        for name in module.__all__:
            function = scope[name]
            rebound = FunctionType(function.__code__, scope, name, function.__defaults__)
            scope[name] = operators[name] = rebound
    return SimpleNamespace(**operators)


class GeneticOperators:
    """Selection, crossover and mutation. Its children always respect precedence."""

    def __init__(
        self, oracle: Oracle, rng: np.random.Generator, crossover: float, mutation: float
    ) -> None:
        self._space, self._precedence = ThresholdSpace(oracle.problem), oracle.precedence
        self._rng, self._crossover, self._mutation = rng, crossover, mutation
        self._deap = _operators_drawing_from(random.Random(int(rng.integers(2**63))))

    def children(self, population: list[Candidate], count: int) -> list[Candidate]:
        """Not yet valued. Parents are chosen by stochastic universal sampling on rank."""
        worst_first = sorted(population, key=lambda candidate: -candidate.cost)
        ranked = [_Ranked(each, _Merit((rank,))) for rank, each in enumerate(worst_first, 1)]
        parents = self._deap.selStochasticUniversalSampling(ranked, count + count % 2)
        self._rng.shuffle(parents)
        genomes = [
            (
                each.candidate.order.tolist(),
                self._space.genes(each.candidate.levels).ravel().tolist(),
            )
            for each in parents
        ]
        for (order, genes), (other_order, other_genes) in zip(
            genomes[::2], genomes[1::2], strict=True
        ):
            if self._rng.random() < self._crossover:
                if len(order) > 1:
                    self._cross_orders(order, other_order)
                self._deap.cxBlend(genes, other_genes, alpha=0.25)
        return [
            Candidate(inf, *self._mutated(*genome), parent.candidate.lookahead)
            for genome, parent in zip(genomes[:count], parents, strict=False)
        ]

    def _cross_orders(self, order: list[int], other: list[int]) -> None:
        self._deap.cxPartialyMatched(order, other)

    def _mutate_order(self, order: list[int]) -> None:
        self._deap.mutShuffleIndexes(order, indpb=1.5 / len(order))

    def _mutated(self, order: list[int], genes: list[float]) -> tuple[Ints, Floats]:
        if len(order) > 1 and self._rng.random() < self._mutation:
            self._mutate_order(order)
        if genes and self._rng.random() < self._mutation:
            genes = np.clip(genes, LOWEST, HIGHEST).tolist()
            self._deap.mutPolynomialBounded(genes, 5, LOWEST, HIGHEST, indpb=len(genes) ** -0.5)
        return self._precedence.repaired(np.array(order)), self._space.levels(np.array(genes))


class TimedGeneticOperators(GeneticOperators):
    """For due dates, where it matters when a job runs: a stretch of one parent's jobs takes the
    positions that they have in the other. Partial matching would throw some of them far away.
    """

    def _cross_orders(self, order: list[int], other: list[int]) -> None:
        jobs = np.array(order)
        positions, others = list(range(len(jobs))), np.argsort(other)[jobs].tolist()
        self._deap.cxTwoPoint(positions, others)
        order[:] = jobs[np.argsort(positions, kind="stable")].tolist()
        other[:] = jobs[np.argsort(others, kind="stable")].tolist()

    def _mutate_order(self, order: list[int]) -> None:
        """Left to the annealing that follows."""
