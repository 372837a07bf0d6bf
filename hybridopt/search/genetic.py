"""DEAP's operators on a chromosome of an order, each job's machine and threshold genes."""

import random
from collections.abc import Collection
from dataclasses import dataclass
from math import inf
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from deap import base
from deap.tools import crossover, mutation, selection

from hybridopt.model.capabilities import is_routed
from hybridopt.search.candidate import Candidate, by_cost
from hybridopt.search.oracle import Oracle
from hybridopt.search.thresholds import HIGHEST, LOWEST, ThresholdSpace

_LEAST_SHARE = 0.25
"""The least say that each parent has in when a child runs an order."""
_SAME_LEVELS_WITHIN = 0.03


class _Merit(base.Fitness):
    weights = (1.0,)


@dataclass
class _Ranked:
    """A candidate with its rank as fitness, since DEAP's roulette favours large values."""

    candidate: Candidate
    fitness: _Merit


class _Genome(NamedTuple):
    order: list[int]
    machines: list[int]
    genes: list[float]


def _operators_drawing_from(source: random.Random) -> SimpleNamespace:
    """Rebind DEAP's operators to a private generator.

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
        self._shop = oracle.problem.shop
        self._rng, self._crossover, self._mutation = rng, crossover, mutation
        self._deap = _operators_drawing_from(random.Random(int(rng.integers(2**63))))

    def children(self, population: list[Candidate], count: int) -> list[Candidate]:
        """Breed children, unevaluated. Parents come by stochastic universal sampling on rank."""
        worst_first = sorted(population, key=lambda candidate: -candidate.cost)
        ranked = [_Ranked(each, _Merit((rank,))) for rank, each in enumerate(worst_first, 1)]
        parents = self._deap.selStochasticUniversalSampling(ranked, count + count % 2)
        self._rng.shuffle(parents)
        genomes = [self._genome(each.candidate) for each in parents]
        for one, other in zip(genomes[::2], genomes[1::2], strict=True):
            if self._rng.random() < self._crossover:
                if len(one.order) > 1:
                    self._cross_jobs(one, other)
                self._deap.cxBlend(one.genes, other.genes, alpha=0.25)
        return [
            self._mutated(genome)._replace(lookahead=parent.candidate.lookahead)
            for genome, parent in zip(genomes[:count], parents, strict=False)
        ]

    def _genome(self, plan: Candidate) -> _Genome:
        machines = np.zeros_like(plan.order) if plan.machines is None else plan.machines
        genes = self._space.genes(plan.thresholds).ravel()
        return _Genome(plan.order.tolist(), machines.tolist(), genes.tolist())

    def _cross_jobs(self, one: _Genome, other: _Genome) -> None:
        self._deap.cxPartialyMatched(one.order, other.order)
        if self._shop.has_several:
            self._deap.cxUniform(one.machines, other.machines, indpb=0.5)

    def _mutate_jobs(self, genome: _Genome) -> None:
        self._deap.mutShuffleIndexes(genome.order, indpb=1.5 / len(genome.order))
        if self._shop.has_several:
            job = int(self._rng.integers(len(genome.order)))
            genome.machines[job] = int(self._rng.choice(np.flatnonzero(self._shop.places[:, job])))

    def _mutated(self, genome: _Genome) -> Candidate:
        order, machines, genes = genome
        if len(order) > 1 and self._rng.random() < self._mutation:
            self._mutate_jobs(genome)
        if genes and self._rng.random() < self._mutation:
            genes = np.clip(genes, LOWEST, HIGHEST).tolist()
            self._deap.mutPolynomialBounded(genes, 5, LOWEST, HIGHEST, indpb=len(genes) ** -0.5)
        repaired = self._precedence.repaired(np.array(order))
        thresholds = self._space.thresholds(np.array(genes))
        return Candidate(inf, repaired, thresholds, machines=np.array(machines))


class _TimedOperators(GeneticOperators):
    """The operators for problems in which it matters when a job runs.

    A segment of one parent's jobs takes the positions and machines that they have in the other.
    Partial matching would throw some of them far away.
    """

    def _cross_jobs(self, one: _Genome, other: _Genome) -> None:
        jobs = np.array(one.order)
        placings = [
            list(zip(np.argsort(each.order)[jobs], np.array(each.machines)[jobs], strict=True))
            for each in (one, other)
        ]
        self._deap.cxTwoPoint(*placings)
        for genome, placing in zip((one, other), placings, strict=True):
            positions, machines = np.array(placing).T
            genome.order[:] = jobs[positions.argsort(kind="stable")].tolist()
            genome.machines[:] = machines[jobs.argsort()].tolist()

    def _mutate_jobs(self, genome: _Genome) -> None:
        """Leave mutation to the local search that follows."""


class _RoutingOperators(_TimedOperators):
    """The operators for routings: a child runs each order between where its parents run it.

    Whatever the parents agree on, such as which orders wait, is kept. Each order takes its machines
    from the parent that it is nearer to.
    """

    def __init__(
        self, oracle: Oracle, rng: np.random.Generator, crossover: float, mutation: float
    ) -> None:
        super().__init__(oracle, rng, crossover, mutation)
        self._order_of = oracle.precedence.components()

    def _cross_jobs(self, one: _Genome, other: _Genome) -> None:
        orders = int(self._order_of.max()) + 1
        shares = self._deap.cxBlend([1.0] * orders, [0.0] * orders, alpha=-_LEAST_SHARE)
        positions = np.argsort([one.order, other.order])
        machines = np.array([one.machines, other.machines])
        for genome, by_order in zip((one, other), shares, strict=True):
            share = np.array(by_order)[self._order_of]
            genome.order[:] = (share * positions[0] + (1 - share) * positions[1]).argsort().tolist()
            genome.machines[:] = np.where(share > 0.5, *machines).tolist()


def operators_for(oracle: Oracle, rng: np.random.Generator) -> GeneticOperators:
    """Choose the operators for a search on the kernel."""
    kind = _RoutingOperators if is_routed(oracle.problem) else _TimedOperators
    return kind(oracle, rng, crossover=1.0, mutation=0.3)


def fittest(candidates: Collection[Candidate], count: int) -> list[Candidate]:
    """Return the best candidates, passing over near copies so that the population stays varied."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=by_cost):
        if len(kept) < count and not any(_alike(candidate, other) for other in kept):
            kept.append(candidate)
    return kept


def _alike(one: Candidate, other: Candidate) -> bool:
    same_order = one.cost == other.cost or np.array_equal(one.order, other.order)
    return same_order and np.allclose(
        one.thresholds, other.thresholds, rtol=_SAME_LEVELS_WITHIN, atol=0
    )
