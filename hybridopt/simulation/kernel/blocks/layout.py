"""The arrays and records that hold the jobs, and the machines' queues."""

from typing import NamedTuple

import numpy as np

from hybridopt.model import Bools, Floats, Ints
from hybridopt.simulation.kernel.layout import Records

SLOT = np.dtype(
    [
        *((name, np.int32) for name in ("job", "family")),
        *((name, np.float64) for name in ("setup", "end", "lateness", "weight", "cost", "slope")),
    ]
)
"""A position on a machine. `cost` sums the tardiness up to here, and `slope` the late weight."""


class QueuedJobs(NamedTuple):
    """The problem, which no move changes."""

    durations: Floats
    """The durations, by [machine, job]. They are infinite where a job cannot run."""
    weight: Floats
    due: Floats
    family: Ints
    setups: Floats
    """The setup times, by [family before, family after]. The last family stands for none."""
    setup_cost: float
    tolerance: float
    """How much longer a block move may make the setup at which it is looked for."""


class Queues(NamedTuple):
    """A plan, with the running sums that price its moves."""

    slots: Records
    """The slots, by [machine, position]. Position 0 is the start; one past the last is blank."""
    lengths: Ints
    costs: Floats
    """What each machine's queue costs."""
    machine_of: Ints
    place_of: Ints
    is_awake: Bools
    """Whether each job's neighbours have changed since moves around it were last tried."""


class SavedQueues(NamedTuple):
    """A copy of the queues' jobs, by [machine, position from 0]."""

    jobs: Ints
    lengths: Ints
