"""Keeping orders within their precedence constraints."""

import heapq
from functools import cached_property

import numpy as np

from hybridopt.model import Bools, Floats, Ints, Problem


class Precedence:
    """Which jobs must come before which."""

    def __init__(self, jobs: int, arcs: Ints) -> None:
        self.arcs = arcs
        self.binds = len(arcs) > 0
        self.successors: list[list[int]] = [[] for _ in range(jobs)]
        for earlier, later in arcs.tolist():
            self.successors[earlier].append(later)
        self.predecessor_counts = np.bincount(arcs[:, 1], minlength=jobs)

    @classmethod
    def of(cls, problem: Problem) -> "Precedence":
        return cls(len(problem.jobs), problem.arrays.arcs)

    def within(self, jobs: Ints) -> "Precedence":
        """Return the constraints among consecutive jobs of a feasible order, numbered by place."""
        return Precedence(len(jobs), np.argwhere(self.among(jobs)) if self.binds else self.arcs)

    def order_by(self, priority: Floats | Ints) -> Ints:
        """Order the jobs by rising `priority`, except that each waits for its predecessors."""
        if not self.binds:
            return priority.argsort(kind="stable")
        keys, waiting_on = priority.tolist(), self.predecessor_counts.tolist()
        ready = [(keys[job], job) for job, count in enumerate(waiting_on) if not count]
        heapq.heapify(ready)
        order = []
        while ready:
            order.append(heapq.heappop(ready)[1])
            for later in self.successors[order[-1]]:
                waiting_on[later] -= 1
                if not waiting_on[later]:
                    heapq.heappush(ready, (keys[later], later))
        return np.array(order, dtype=np.intp)

    def repaired(self, order: Ints) -> Ints:
        """Return the order with jobs held back until their predecessors are done."""
        return self.order_by(order.argsort()) if self.binds else order

    @cached_property
    def last_to_first(self) -> list[int]:
        """The jobs, each listed before all of its predecessors."""
        return self.order_by(self.predecessor_counts)[::-1].tolist()

    def longest_chain_after(self, lengths: Floats) -> Floats:
        """Sum the lengths along the longest chain of jobs that wait for each job."""
        own = lengths.tolist()
        after = [0.0] * len(own)
        for job in self.last_to_first:
            for later in self.successors[job]:
                after[job] = max(after[job], own[later] + after[later])
        return np.array(after)

    def components(self) -> Ints:
        """Number the groups of jobs that the constraints tie together, and give each job's."""
        from scipy.sparse import coo_array, csgraph  # Slow to import, and seldom needed.

        jobs = len(self.successors)
        ties = coo_array((np.ones(len(self.arcs)), self.arcs.T), shape=(jobs, jobs))
        return csgraph.connected_components(ties, directed=False)[1].astype(np.intp)

    def closure(self) -> Bools:
        """Tell, by [a, b], whether job a must run before job b, directly or through others."""
        before = self.among(np.arange(len(self.successors)))
        for job in self.last_to_first:
            before[job] |= before[self.successors[job]].any(0)
        return before

    def blocked(self, pending: Ints) -> Bools:
        """Tell, by [row, place], whether that job must wait for another in its row."""
        jobs = np.unique(pending)
        index = jobs.searchsorted(pending)
        return np.logical_or.reduce(self.among(jobs)[index[:, :, None], index[:, None, :]], 1)

    def among(self, jobs: Ints) -> Bools:
        """Tell, by [a, b], whether the a-th of `jobs` is a direct predecessor of the b-th."""
        place = {job: index for index, job in enumerate(jobs.tolist())}
        before = np.zeros((len(place), len(place)), dtype=bool)
        for job, index in place.items():
            for later in self.successors[job]:
                if later in place:
                    before[index, place[later]] = True
        return before
