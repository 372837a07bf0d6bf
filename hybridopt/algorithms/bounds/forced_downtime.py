"""The downtime that work forces, however cleverly the machine is maintained."""

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.dynamic.bellman import PRECISION, Bellman

_TYPICAL_JOBS = 6
_ITERATIONS = 80
_MOST_DISTINCT_JOBS = 400
_ROUNDING_MARGIN = 1e-5


def forced_downtime(
    bellman: Bellman, wear_shape: Floats, may_maintain_first: bool
) -> tuple[Floats, float, float]:
    """Charges per job, and two credits, for jobs with these [component, job] gamma shapes.

    The stops after any run of consecutive jobs take, in expectation, at least the jobs' charges
    less a credit: the first if the run starts now, the second if it starts at any wear.
    """
    kinds, kind = _job_kinds(wear_shape)
    potential = _potential(bellman, wear_shape)
    inspected = bellman.inspect(potential, np.ones(1))
    charges = np.array([(bellman.run(inspected, shapes) - potential).min() for shapes in kinds])
    charges -= _ROUNDING_MARGIN * inspected.max()
    highest = float(potential.max())
    at_start = inspected if may_maintain_first else potential
    return (
        charges[kind].astype(float),
        highest - float(at_start[0][bellman.initial]),
        highest - float(potential.min()),
    )


def _job_kinds(wear_shape: Floats) -> tuple[Floats, Ints]:
    """Few kinds of job, by rounding shapes down as coarsely as needed; and each job's kind."""
    kinds, kind = np.unique(wear_shape.T, axis=0, return_inverse=True)
    ratio = 1.005
    while len(kinds) > _MOST_DISTINCT_JOBS:
        with np.errstate(divide="ignore"):
            rounded = ratio ** np.floor(np.log(wear_shape.T) / np.log(ratio))
        kinds, kind = np.unique(rounded, axis=0, return_inverse=True)
        ratio **= 2
    return kinds, kind.ravel()


def _potential(bellman: Bellman, wear_shape: Floats) -> Floats:
    """The downtime that each state of wear has in store. Any function is valid; this one is apt.

    It is the relative value for a controller that also picks each job, from a few typical ones,
    and is paid for the wear that the job causes.
    """
    pace = np.array([grid.part.scale / grid.part.failure for grid in bellman.grids])
    wear = pace @ wear_shape
    picked = wear.argsort()[np.linspace(0, len(wear) - 1, _TYPICAL_JOBS).astype(int)]
    picked = picked[wear[picked] > 0]
    potential = np.zeros((1, *bellman.shape), PRECISION)
    if not len(picked):
        return potential
    rate = 0.0
    for _ in range(_ITERATIONS):
        inspected = bellman.inspect(potential, np.ones(1))
        after = [bellman.run(inspected, wear_shape[:, job]) for job in picked]
        best = np.min(
            [a - PRECISION(rate * wear[j]) for a, j in zip(after, picked, strict=True)], 0
        )
        rate += 0.3 * float((best - potential).mean()) / wear[picked].max()
        potential = (potential + best) / 2
        potential -= potential.min()
    # Wear that would be maintained at once is worth no more than that stop: this cuts the credit.
    return bellman.inspect(potential, np.ones(1))[:, *(slice(-1) for _ in bellman.shape)]
