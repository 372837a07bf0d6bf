"""Jobs and plans as arrays, for the numerical code."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.problem.component import Component
from hybridopt.problem.job import Job
from hybridopt.problem.objective import ObjectiveWeights

Floats = NDArray[np.floating]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class JobArrays:
    """Indexed by a job's place in `Problem.jobs`. An *order* is a permutation of these indices."""

    duration: Floats
    weight: Floats
    completion_weight: Floats
    """What the objective charges per unit of the job's completion time."""
    tardiness_weight: Floats
    """And per unit of its tardiness."""
    due: Floats
    """Infinite where a job has none."""
    release: Floats
    wear_shape: Floats
    """[component, job]: the gamma shape of the wear that the job adds."""
    arcs: Ints
    """[arc, 2]: pairs (earlier, later)."""

    @classmethod
    def of(
        cls, jobs: Sequence[Job], components: Sequence[Component], weights: ObjectiveWeights
    ) -> "JobArrays":
        index = {job.name: number for number, job in enumerate(jobs)}
        arcs = {(index[earlier], index[job.name]) for job in jobs for earlier in job.after}
        wear_shape = [
            [part.shape * job.load_on(part.name) * job.duration for job in jobs]
            for part in components
        ]
        weight = np.array([job.weight for job in jobs])
        arrays = cls(
            duration=np.array([job.duration for job in jobs]),
            weight=weight,
            completion_weight=weights.completion * weight,
            tardiness_weight=weights.tardiness * weight,
            due=np.array([np.inf if job.due is None else job.due for job in jobs]),
            release=np.array([job.release for job in jobs]),
            wear_shape=np.array(wear_shape).reshape(len(components), len(jobs)),
            arcs=np.array(sorted(arcs), dtype=np.intp).reshape(-1, 2),
        )
        for array in vars(arrays).values():
            array.flags.writeable = False
        return arrays


class PlanArrays(NamedTuple):
    """A plan as arrays. The last axis of `levels` and `limits` is (D_O, D_P)."""

    order: Ints
    levels: Floats
    """[component, 2]: the thresholds."""
    limits: Floats
    """[position, component, 2]: what holds at each inspection."""
    maintain_first: Bools
    """[component]."""

    @classmethod
    def flat(cls, order: Ints, levels: Floats) -> "PlanArrays":
        """The plan that keeps to its thresholds throughout."""
        limits = np.broadcast_to(levels, (len(order), *levels.shape))
        return cls(order, levels, limits, np.zeros(len(levels), dtype=bool))

    @property
    def has_limits(self) -> bool:
        return bool((self.limits != self.levels).any())

    @property
    def looks_ahead(self) -> bool:
        return self.has_limits or bool(self.maintain_first.any())
