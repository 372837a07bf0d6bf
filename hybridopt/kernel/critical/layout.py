"""How the jobs and their order lie in memory. This needs no Numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.problem import Floats, Ints

NONE = -1

NODE = np.dtype(
    [
        *((name, np.int32) for name in ("machine", "previous", "following", "waits_for")),
        *((name, np.float64) for name in ("duration", "setup", "ready", "head", "rest", "tail")),
    ]
)
"""A job in a plan. Its `head` is its start, and its `tail` the longest path after its end.
`ready` and `rest` are the same two without its neighbours on the machine.
"""


class Jobs(NamedTuple):
    durations: Floats
    """[job, machine]: infinite where it cannot run."""
    release: Floats
    family: Ints
    setups: Floats
    first_family: Ints
    available: Floats
    """[machine]."""
    earlier: Ints
    earlier_from: Ints
    """Job j waits for `earlier[earlier_from[j]:earlier_from[j + 1]]`."""
    later: Ints
    later_from: Ints


class Graph(NamedTuple):
    nodes: NDArray[np.void]
    firsts: Ints
    """[machine]: its first job."""
    order: Ints
    """The jobs, each after all that it waits for."""


class Memory(NamedTuple):
    tabu_until: Ints
    """[job, machine]: the step before which it may not be put in there."""
    best: Ints
    """[order | machine by job]."""
    path: Ints
    line: Ints
    times: Floats
    """These three are room to work in."""
