"""Wear as a Markov chain, which prices a move without evaluating the whole plan again.

A law is the joint distribution of the components' wear, and is carried forward from the start.
A value is the cost-to-go as a function of that wear, and is carried backward from the end.
"""

from collections.abc import Sequence

import numpy as np

from hybridopt.evaluation.galerkin.inspection import Operators, component_models, operators_of
from hybridopt.evaluation.galerkin.resolution import Resolution
from hybridopt.evaluation.galerkin.tensor import contract, factors_of, outer, step
from hybridopt.evaluation.quadrature import stop_times
from hybridopt.evaluation.stops import delay_weights
from hybridopt.model import Floats, Ints, Problem


class Chain:
    """Every job's joint transition and expected stop, under fixed thresholds."""

    def __init__(
        self, problem: Problem, thresholds: Floats, operators: Sequence[Operators], initial: Floats
    ) -> None:
        self.problem = problem
        self.initial = initial[None]
        self._forward = factors_of(operators)
        self._backward = factors_of(operators, backward=True)
        zones = [each.zones.swapaxes(1, 2) for each in operators]
        self.downtime = contract(stop_times(problem, thresholds).sum(1), zones)
        """The expected stop after each job, by [job, joint state before it]."""

    @classmethod
    def at(cls, problem: Problem, thresholds: Floats, resolution: Resolution) -> "Chain":
        models = component_models(problem, thresholds, resolution)
        operators = operators_of(models, np.arange(len(problem.jobs)))
        return cls(problem, thresholds, operators, outer([model.initial() for model in models]))

    def forward(self, laws: Floats, jobs: Ints | int) -> Floats:
        """Return the laws of wear after a job, or after one job per row."""
        return step(laws, [factor[jobs] for factor in self._forward])

    def backward(self, values: Floats, jobs: Ints | int) -> Floats:
        """Return the expected values after a job, as functions of the wear before it."""
        return step(values, [factor[jobs] for factor in self._backward])

    def downtimes(self, law: Floats, jobs: Ints) -> Floats:
        """Return the expected stop after each of `jobs`, if they run in order from this law."""
        downtimes = np.empty(len(jobs))
        for position, job in enumerate(jobs):
            downtimes[position] = law[0] @ self.downtime[job]
            law = self.forward(law, job)
        return downtimes

    def values(self, order: Ints) -> Floats:
        """Return the expected cost of the stops still to come, by [position, joint state]."""
        _, on_stop = delay_weights(self.problem, order)
        values = np.zeros((len(order) + 1, self.initial.size))
        for position in reversed(range(len(order))):
            job = order[position]
            later = self.backward(values[position + 1 : position + 2], job)
            values[position] = on_stop[position] * self.downtime[job] + later
        return values


class QuadraturePricer:
    """A `Pricer` on a chain. Its work grows only with the number of jobs that a move spans."""

    span = 8

    def __init__(self, chain: Chain) -> None:
        self._chain = chain

    def begin(self, order: Ints) -> None:
        self.law = self._chain.initial
        # A sweep changes nothing beyond its window, so these stay right for the whole pass.
        self._values = self._chain.values(order)
        self._waiting = np.append(delay_weights(self._chain.problem, order)[0], 0)

    def beyond(self, position: int) -> tuple[Floats, float]:
        """Return the cost-to-go by wear before this position, and the cost of a unit of delay."""
        return self._values[position], float(self._waiting[position])

    def price(self, order: Ints, position: int, windows: Ints) -> Floats:
        chain = self._chain
        value, later = self.beyond(position + windows.shape[1])
        on_processing, on_stop = delay_weights(chain.problem, windows, later)
        costs = np.vecdot(on_processing, chain.problem.arrays.duration[windows])
        laws = self.law.repeat(len(windows), 0)
        for jobs, weights in zip(windows.T, on_stop.T, strict=True):
            costs += weights * np.vecdot(laws, chain.downtime[jobs])
            laws = chain.forward(laws, jobs)
        return costs + laws @ value

    def advance(self, job: int) -> None:
        self.law = self._chain.forward(self.law, job)
