"""How the jobs and their queues lie in memory. This needs no Numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Bools, Floats, Ints

SLOT = np.dtype(
    [
        *((name, np.int32) for name in ("job", "family")),
        *((name, np.float64) for name in ("setup", "end", "lateness", "weight", "cost", "slope")),
    ]
)
"""A position on a machine. `cost` sums the tardiness up to here, and `slope` the late weight."""


class QueuedJobs(NamedTuple):
    durations: Floats
    """[machine, job]: infinite where it cannot run."""
    weight: Floats
    due: Floats
    family: Ints
    setups: Floats
    """[from, to]. The last is no family."""
    setup_cost: float
    tolerance: float
    """How much longer a block move may make the setup at which it is looked for."""


class Queues(NamedTuple):
    slots: NDArray[np.void]
    """[machine, position]. Position 0 is the start, and one past the last has no family."""
    lengths: Ints
    costs: Floats
    """[machine]."""
    machine_of: Ints
    place_of: Ints
    is_awake: Bools
    """[job]: whether its neighbours have changed since moves around it were last tried."""


class SavedQueues(NamedTuple):
    """A copy of the queues' jobs."""

    jobs: Ints
    """[machine, position from 0]."""
    lengths: Ints
