"""Jobs and plans as arrays, for the numerical code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from hybridopt.problem.base import Bools, Floats, Ints
from hybridopt.problem.component import Component
from hybridopt.problem.job import Job
from hybridopt.problem.objective import ObjectiveWeights
from hybridopt.problem.shop import ShopArrays


@dataclass(frozen=True, eq=False)
class JobArrays:
    """Indexed by a job's place in `Problem.jobs`. An *order* is a permutation of these indices."""

    duration: Floats
    """On the machine that runs the job fastest."""
    weight: Floats
    completion_weight: Floats
    """What the objective charges per unit of the job's completion time."""
    tardiness_weight: Floats
    """And per unit of its tardiness."""
    due: Floats
    """Infinite where a job has none."""
    release: Floats
    wear_shape: Floats
    """[component, job]: the gamma shape of the wear that the job adds on that machine."""
    arcs: Ints
    """[arc, 2]: pairs (earlier, later)."""
    rank: Ints
    """A search keeps each machine's jobs in rising rank. All are 0 unless some are pinned first."""

    @classmethod
    def of(
        cls,
        jobs: Sequence[Job],
        components: Sequence[Component],
        weights: ObjectiveWeights,
        shop: ShopArrays,
    ) -> "JobArrays":
        index = {job.name: number for number, job in enumerate(jobs)}
        arcs = {(index[earlier], index[job.name]) for job in jobs for earlier in job.after}
        shapes = np.array([part.shape for part in components])[:, None]
        running = np.where(shop.can_run, shop.durations, 0)[shop.machine_of_part]
        weight = np.array([job.weight for job in jobs])
        arrays = cls(
            duration=shop.durations.min(0),
            weight=weight,
            completion_weight=weights.completion * weight,
            tardiness_weight=weights.tardiness * weight,
            due=np.array([np.inf if job.due is None else job.due for job in jobs]),
            release=np.array([job.release for job in jobs]),
            wear_shape=shapes * _loads(jobs, components) * running,
            arcs=np.array(sorted(arcs), dtype=np.intp).reshape(-1, 2),
            rank=_ranks(jobs, index),
        )
        for array in vars(arrays).values():
            array.flags.writeable = False
        return arrays

    def pinned(self, order: Ints) -> Ints:
        """With the jobs that are pinned first brought forward."""
        return order[self.rank[order].argsort(kind="stable")] if self.rank.any() else order


def _ranks(jobs: Sequence[Job], index: Mapping[str, int]) -> Ints:
    """What a pinned job waits for is pinned with it."""
    ranks = np.array([job.first or np.inf for job in jobs])
    if np.isfinite(ranks).any():
        in_order = TopologicalSorter({job.name: job.after for job in jobs}).static_order()
        for name in reversed(list(in_order)):
            earlier = [index[each] for each in jobs[index[name]].after]
            ranks[earlier] = ranks[earlier].clip(max=ranks[index[name]])
    return np.unique(ranks, return_inverse=True)[1]


def _loads(jobs: Sequence[Job], components: Sequence[Component]) -> Floats:
    """[component, job]."""
    index = {part.name: number for number, part in enumerate(components)}
    loads = np.ones((len(components), len(jobs)))
    for number, job in enumerate(jobs):
        if isinstance(job.load, Mapping):
            loads[[index[name] for name in job.load], number] = list(job.load.values())
        else:
            loads[:, number] = job.load
    return loads


class PlanArrays(NamedTuple):
    """A plan as arrays. The last axis of `levels` and `limits` is (D_O, D_P).

    They are on each component's steady scale, as is all wear in the numerical code.
    """

    order: Ints
    levels: Floats
    """[component, 2]: the thresholds."""
    limits: Floats
    """[position, component, 2]: what holds at each inspection."""
    maintain_first: Bools
    """[component]."""
    machines: Ints
    """[job]: where it runs."""

    @classmethod
    def flat(cls, order: Ints, levels: Floats, machines: Ints | None = None) -> "PlanArrays":
        """The plan that keeps to its thresholds throughout; by default on the only machine."""
        limits = np.broadcast_to(levels, (len(order), *levels.shape))
        machines = np.zeros_like(order) if machines is None else machines
        return cls(order, levels, limits, np.zeros(len(levels), dtype=bool), machines)

    @property
    def has_limits(self) -> bool:
        is_flat = len(self.limits) > 1 and not self.limits.strides[0]
        limits = self.limits[:1] if is_flat else self.limits
        return bool((limits != self.levels).any())

    @property
    def looks_ahead(self) -> bool:
        return self.has_limits or bool(self.maintain_first.any())
