"""Jobs and plans as arrays, for the numerical code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from hybridopt.model.base import Bools, Floats, Ints
from hybridopt.model.component import Component
from hybridopt.model.job import Job
from hybridopt.model.objective import ObjectiveWeights
from hybridopt.model.shop import ShopArrays
from hybridopt.model.shop_state import ShopState


@dataclass(frozen=True, eq=False)
class JobArrays:
    """The jobs, by their index in `Problem.jobs`. An *order* is a permutation of these indices."""

    duration: Floats
    """The running time on the fastest machine, or 0 for a job that takes none."""
    wait: Floats
    weight: Floats
    completion_weight: Floats
    """What the objective charges per unit of the job's completion time."""
    tardiness_weight: Floats
    """What the objective charges per unit of the job's tardiness."""
    due: Floats
    """The due dates, which are infinite where a job has none."""
    release: Floats
    exposure: Floats
    """The exposure (see `Degradation`) if the job runs on that machine, by [component, job]."""
    arcs: Ints
    """The precedences, as rows of (earlier job, later job)."""
    rank: Ints
    """A search keeps each machine's jobs in rising rank. All are 0 unless some come first."""

    @classmethod
    def of(
        cls,
        jobs: Sequence[Job],
        components: Sequence[Component],
        weights: ObjectiveWeights,
        shop: ShopArrays,
        past: ShopState,
    ) -> "JobArrays":
        index = {job.name: number for number, job in enumerate(jobs)}
        arcs = {(index[earlier], index[job.name]) for job in jobs for earlier in job.after}
        rates = np.array([component.degradation.exposure_rate for component in components])
        running = np.where(shop.can_run, shop.durations, 0)[shop.machine_of_component]
        weight = np.array([job.weight for job in jobs])
        arrays = cls(
            duration=np.where(shop.takes_machine, shop.durations.min(0), 0),
            wait=np.array([job.wait for job in jobs]),
            weight=weight,
            completion_weight=weights.completion * weight,
            tardiness_weight=weights.tardiness * weight,
            due=np.array([np.inf if job.due is None else job.due for job in jobs]),
            release=np.array([job.release for job in jobs]),
            exposure=rates[:, None] * _loads(jobs, components) * running,
            arcs=np.array(sorted(arcs), dtype=np.intp).reshape(-1, 2),
            rank=_ranks(jobs, index, past),
        )
        for array in vars(arrays).values():
            array.flags.writeable = False
        return arrays

    @property
    def mean_duration(self) -> float:
        """The mean over the jobs that take a machine: a scale for times, which is never 0."""
        durations = self.duration[self.duration > 0]
        return float(durations.mean()) if len(durations) else 1.0

    @property
    def has_time_off_machine(self) -> bool:
        """Whether any job waits, or takes no machine."""
        return bool(self.wait.any() or not self.duration.all())

    def pinned(self, order: Ints) -> Ints:
        """Return the order with the jobs that are pinned first brought forward."""
        return order[self.rank[order].argsort(kind="stable")] if self.rank.any() else order


def _ranks(jobs: Sequence[Job], index: Mapping[str, int], past: ShopState) -> Ints:
    """Rank the running jobs, then those pinned first with what they wait for, and then the rest."""
    ranks = np.array([job.first or np.inf for job in jobs])
    for name in past.busy.values():
        # One that may move must not get ahead of another machine's running job, nor of held ones.
        rank_if_interrupted = jobs[index[name]].first or 0.5
        ranks[index[name]] = rank_if_interrupted if past.is_interrupted(name) else 0
    if np.isfinite(ranks).any():
        in_order = TopologicalSorter({job.name: job.after for job in jobs}).static_order()
        for name in reversed(list(in_order)):
            earlier = [index[each] for each in jobs[index[name]].after]
            ranks[earlier] = ranks[earlier].clip(max=ranks[index[name]])
    return np.unique(ranks, return_inverse=True)[1]


def _loads(jobs: Sequence[Job], components: Sequence[Component]) -> Floats:
    """Return the loads, by [component, job]."""
    index = {component.name: number for number, component in enumerate(components)}
    loads = np.ones((len(components), len(jobs)))
    for number, job in enumerate(jobs):
        if isinstance(job.load, Mapping):
            loads[[index[name] for name in job.load], number] = list(job.load.values())
        else:
            loads[:, number] = job.load
    return loads


class PlanArrays(NamedTuple):
    """A plan as arrays. The last axis of `thresholds` and `limits` is (D_O, D_P).

    They are on each component's steady scale, as is all wear in the numerical code.
    """

    order: Ints
    thresholds: Floats
    """The thresholds, by [component, 2]."""
    limits: Floats
    """What holds at each inspection, by [position, component, 2]."""
    maintain_first: Bools
    machines: Ints
    """Each job's machine, which is `shop.outside` for a job that takes none."""

    @classmethod
    def threshold_only(
        cls, order: Ints, thresholds: Floats, machines: Ints | None = None
    ) -> "PlanArrays":
        """Build a threshold-only plan. By default, every job is on the first machine."""
        limits = np.broadcast_to(thresholds, (len(order), *thresholds.shape))
        machines = np.zeros_like(order) if machines is None else machines
        return cls(order, thresholds, limits, np.zeros(len(thresholds), dtype=bool), machines)

    @property
    def has_limits(self) -> bool:
        is_broadcast = len(self.limits) > 1 and not self.limits.strides[0]
        limits = self.limits[:1] if is_broadcast else self.limits
        return bool((limits != self.thresholds).any())

    @property
    def looks_ahead(self) -> bool:
        return self.has_limits or bool(self.maintain_first.any())
