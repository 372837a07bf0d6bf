"""A problem without wear, restated in numbers that a solver's tolerances do not spoil."""

from dataclasses import dataclass

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.timing import no_wear_objective

_COMFORTABLE = (0.1, 1000.0)


def unit_for(typical: float) -> float:
    """Pick a power of ten to count this size in, which keeps decimal times on their grid."""
    least, most = _COMFORTABLE
    return 1.0 if least <= typical <= most else 10.0 ** round(np.log10(typical))


@dataclass(frozen=True)
class Conditioned:
    """A problem with its times in a suitable unit, no long idle spells, and due dates in reach.

    The jobs between two idle spells that no order can avoid form a block. Some best order runs the
    blocks one by one, and for such orders the two objectives differ by the unit and a constant.
    """

    original: Problem
    problem: Problem
    time_unit: float
    block: Ints
    """The number of each job's block."""

    @classmethod
    def of(cls, original: Problem) -> "Conditioned":
        arrays = original.arrays
        unit = unit_for(float(arrays.duration.mean()))
        release, duration = _implied_releases(original), arrays.duration
        block, skipped = _blocks(release, duration)
        release = release - skipped
        # Beyond these a job is always late, or never.
        due = (arrays.due - skipped).clip(0, release.max() + duration.sum())
        columns = (np.array([duration, release, due]) / unit).T.tolist()
        jobs = [
            job.replace(duration=length, release=ready, due=None if job.due is None else promised)
            for job, (length, ready, promised) in zip(original.jobs, columns, strict=True)
        ]
        return cls(original, original.replace(jobs=jobs), unit, block)

    def by_block(self, order: Ints) -> Ints:
        """Sort the order by block, which makes it no worse."""
        return order[self.block[order].argsort(kind="stable")]

    def original_bound(self, bound: float, order: Ints) -> float:
        """Convert a bound on the restated problem to one on the original. Any order will do."""
        order = self.by_block(order)
        room = no_wear_objective(self.problem, order) - bound
        return no_wear_objective(self.original, order) - self.time_unit * room


def _implied_releases(problem: Problem) -> Floats:
    """Delay each job's release to those of the jobs that it waits for."""
    release, precedence = problem.arrays.release.copy(), Precedence.of(problem)
    for job in precedence.order_by(release):
        later = precedence.successors[job]
        release[later] = np.maximum(release[later], release[job])
    return release


def _blocks(release: Floats, duration: Floats) -> tuple[Ints, Floats]:
    """Find each job's block, and the idle time before it that can be left out."""
    block, skipped = np.zeros(len(release), np.intp), np.zeros(len(release))
    number, idle, work, busy_until = 0, 0.0, 0.0, 0.0
    for job in release.argsort(kind="stable"):
        if release[job] > busy_until:
            number, idle, work = number + 1, idle + release[job] - busy_until, 0.0
        work += duration[job]
        # At the worst, all of the block's work waits for its latest release.
        busy_until = release[job] + work
        block[job], skipped[job] = number, idle
    return block, skipped
