"""Branch and bound, which finds the best order under fixed thresholds and proves it.

A scheduler that may choose each job after seeing the wear does at least as well as any fixed
order. So its cost-to-go, a function of the remaining jobs and the wear, bounds every completion
of a partial order.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hybridopt.evaluation.galerkin.inspection import Operators, component_models, operators_of
from hybridopt.evaluation.galerkin.resolution import FINE
from hybridopt.evaluation.galerkin.tensor import outer
from hybridopt.evaluation.stops import linear_objective
from hybridopt.model import Floats, Ints, Problem
from hybridopt.search.clock import OutOfTimeError
from hybridopt.search.dynamic import subsets
from hybridopt.search.exact.chain import Chain

_NUMBERS_PER_BATCH = 100_000
_TIE = 1e-7


class _Nodes(NamedTuple):
    """Partial orders of equal length, one per row."""

    bounds: Floats
    prefixes: Ints
    remaining: Ints
    laws: Floats
    costs: Floats

    def rows(self, chosen: Ints) -> "_Nodes":
        return _Nodes._make(array[chosen] for array in self)


def best_order(
    problem: Problem, incumbent: Ints, thresholds: Floats, should_stop: Callable[[], bool]
) -> Ints:
    """Return the best order: `incumbent`, unless one is better. It may raise `OutOfTimeError`."""
    tree = _Tree(problem, thresholds, should_stop)
    chain, jobs = tree.chain, len(incumbent)
    least = linear_objective(problem, incumbent, chain.downtimes(chain.initial, incumbent))
    length = max(1, _NUMBERS_PER_BATCH // chain.initial.size)
    everything, nothing = np.array([(1 << jobs) - 1]), np.zeros(1)
    stack = [_Nodes(nothing, np.empty((1, 0), np.intp), everything, chain.initial, nothing)]
    while stack:
        children = tree.branch(stack.pop(), least * (1 - _TIE))
        ranked = children.bounds.argsort()
        if len(ranked) and children.prefixes.shape[1] == jobs:
            incumbent, least = children.prefixes[ranked[0]], children.bounds[ranked[0]]
        else:
            firsts = reversed(range(0, len(ranked), length))
            stack += [children.rows(ranked[first : first + length]) for first in firsts]
    return incumbent


class _Tree:
    """The tree of partial orders, with the cost-to-go that bounds each of them."""

    def __init__(
        self, problem: Problem, thresholds: Floats, should_stop: Callable[[], bool]
    ) -> None:
        self._problem, self._should_stop = problem, should_stop
        self.chain = _chain_on_nodes(problem, thresholds)
        self._waiting = subsets.subset_delay_weights(problem)
        self._predecessors = _with_twins_ordered(problem)
        self._values = subsets.subset_values(problem, self.chain.initial.size, self._run_first)

    def _job_costs(self, job: int, sets: Ints, downtime: Floats) -> Floats:
        if self._should_stop():
            raise OutOfTimeError
        problem = self._problem
        on_stop = self._waiting[problem.completion.delayed_by_stop(sets, sets ^ 1 << job), None]
        return self._waiting[sets, None] * problem.arrays.duration[job] + on_stop * downtime

    def _run_first(self, job: int, sets: Ints, later: Floats) -> Floats:
        costs = self._job_costs(job, sets, self.chain.downtime[job])
        return costs + self.chain.backward(later, job)

    def branch(self, nodes: _Nodes, cutoff: float) -> _Nodes:
        """Return the children whose bound is below `cutoff`."""
        nodes = nodes.rows(np.flatnonzero(nodes.bounds < cutoff))
        no_prefixes = np.empty((0, nodes.prefixes.shape[1] + 1), np.intp)
        families = [nodes.rows(np.empty(0, np.intp))._replace(prefixes=no_prefixes)]
        for job in range(len(self._predecessors)):
            parents = nodes.rows(subsets.may_run_first(nodes.remaining, job, self._predecessors))
            if not len(parents.costs):
                continue
            downtime = parents.laws @ self.chain.downtime[job, :, None]
            costs = parents.costs + self._job_costs(job, parents.remaining, downtime)[:, 0]
            laws = self.chain.forward(parents.laws, job)
            remaining = parents.remaining ^ 1 << job
            bounds = costs + np.vecdot(laws, self._values[remaining])
            prefixes = np.column_stack([parents.prefixes, np.full(len(costs), job)])
            children = _Nodes(bounds, prefixes, remaining, laws, costs)
            families.append(children.rows(np.flatnonzero(bounds < cutoff)))
        return _Nodes._make(map(np.concatenate, zip(*families, strict=True)))


def _chain_on_nodes(problem: Problem, thresholds: Floats) -> Chain:
    """Build the chain on values at Gauss nodes, where a minimum can be taken point by point."""
    models = component_models(problem, thresholds, FINE)
    on_nodes = []
    for model, each in zip(models, operators_of(models, np.arange(len(problem.jobs))), strict=True):
        to_values = model.mesh.to_values()
        moves = to_values @ each.moves @ np.linalg.inv(to_values)
        on_nodes.append(Operators(moves, to_values @ each.zones))
    return Chain(problem, thresholds, on_nodes, outer([model.initial() for model in models]))


def _with_twins_ordered(problem: Problem) -> list[int]:
    """Extend the predecessor sets so that interchangeable jobs are tried in one order only."""
    arrays, sets = problem.arrays, subsets.predecessor_sets(problem)
    latest: dict[object, int] = {}
    for job in sorted(set(range(len(sets))) - set(arrays.arcs.ravel().tolist())):
        kind = (arrays.duration[job], arrays.completion_weight[job], *arrays.exposure[:, job])
        if kind in latest:
            sets[job] |= 1 << latest[kind]
        latest[kind] = job
    return sets
