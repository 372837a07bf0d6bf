"""How the jobs and their order lie in memory. This needs no Numba.

The nodes are the jobs, then the machines, then one blank. A machine's node comes before its first
job and after its last, so that every job has two neighbours.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Floats, Ints, Problem

Records = NDArray[np.void]
Node = Any
"""One element of `Records`. Numba reads its fields as attributes, which mypy does not know."""
Indices = NDArray[np.uint32]
"""Unsigned, which spares Numba a test for a negative index at every use."""

NONE = -1
ARC_SLOTS = 2**13
"""Few arcs are tabu at a time. When two share a slot, a move is only forbidden needlessly."""

NODE = np.dtype(
    [
        ("duration", np.float64),
        ("machine", np.uint32),
        ("family", np.uint32),
        ("position", np.uint32),  # in `Graph.order`
        ("has_alternatives", np.bool_),
        ("is_deferred", np.bool_),  # only while the order is being repaired
    ],
    align=True,
)

SIDE = np.dtype(
    [
        ("length", np.float64),  # of the longest path on this side, with the job's own duration
        ("linked_length", np.float64),  # of the longest without the job and its neighbour
        ("least_length", np.float64),  # before a job, its release
        ("setup", np.float64),  # between the job and its neighbour
        ("neighbour", np.uint32),  # on the machine
        ("first_link", np.uint32),  # or the blank. Most jobs have no second.
        ("links_from", np.uint32),
        ("links_to", np.uint32),
    ]
)
"""What lies before a job, or what lies after it. Its links are the jobs that `after` ties it to.

The two sides mirror each other, so one function serves for heads and tails, and one for moving a
job later and earlier. `before[job].length` is the job's end.
"""

MOVE = np.dtype(
    [("price", np.float64), *((name, np.intp) for name in ("job", "machine", "previous", "ties"))]
)
"""To put `job` on `machine` behind the node `previous`. `ties` counts the moves at this price."""


class GraphJobs(NamedTuple):
    """What no move changes."""

    durations: Floats
    """[job, machine]: infinite where it cannot run."""
    setups: Floats
    """[family, next family]."""
    has_setups: bool
    links: Indices
    """Those on one side of a job are `links[side.links_from : side.links_to]`."""


class Graph(NamedTuple):
    """A plan, with its longest paths."""

    nodes: Records
    before: Records
    after: Records
    order: Indices
    """The jobs, each after all that it waits for."""
    deferred: Indices
    """Room to repair the order in."""


class Tabu(NamedTuple):
    """The step until which each is forbidden."""

    arcs: NDArray[np.int32]
    """[hash of two jobs]: that the first gets ahead of the second again."""
    machines: NDArray[np.int32]
    """[job, machine]: that it returns there."""


class Memory(NamedTuple):
    """What the search keeps besides the plan."""

    tabu: Tabu
    best: Ints
    """[order | machine by job]."""
    path: Indices
    """Room for a critical path."""
    choice: Records
    """Room for one move."""


def lay_out(problem: Problem) -> tuple[GraphJobs, Graph]:
    """Return the problem's jobs, and a graph in which none is on a machine yet."""
    shop = problem.shop
    machines, jobs = shop.durations.shape
    nodes = np.zeros(jobs + machines + 1, NODE)
    nodes["family"][:-1] = np.concatenate([shop.family, shop.first_family])
    nodes["has_alternatives"][:jobs] = shop.can_run.sum(axis=0) > 1

    earlier, later = problem.arrays.arcs.T
    before, predecessors = _side(later, earlier, len(nodes), offset=0)
    after, successors = _side(earlier, later, len(nodes), offset=len(predecessors))
    before["least_length"][:jobs] = problem.arrays.release
    before["length"][jobs:-1] = shop.available
    links = np.concatenate([predecessors, successors]).astype(np.uint32)

    order, deferred = np.zeros((2, jobs), np.uint32)
    return (
        GraphJobs(shop.durations.T.copy(), shop.setups[0], bool(shop.has_setups), links),
        Graph(nodes, before, after, order, deferred),
    )


def new_memory(jobs: GraphJobs, order: Ints, machines: Ints) -> Memory:
    """Return the memory of a search that starts from this plan, with nothing tabu."""
    return Memory(
        tabu=Tabu(np.zeros(ARC_SLOTS, np.int32), np.zeros(jobs.durations.shape, np.int32)),
        best=np.array([order, machines]),
        path=np.zeros(len(order), np.uint32),
        choice=np.zeros(1, MOVE),
    )


def _side(owners: Ints, linked: Ints, nodes: int, offset: int) -> tuple[Records, Ints]:
    """Return one side of every node, and its links, from `offset` on in `GraphJobs.links`."""
    by_owner = owners.argsort(kind="stable")
    links = linked[by_owner]
    bounds = owners[by_owner].searchsorted(np.arange(nodes + 1))
    starts, ends = bounds[:-1], bounds[1:]
    has_links = starts < ends
    side = np.zeros(nodes, SIDE)
    side["links_from"] = offset + starts
    side["links_to"] = offset + ends
    side["first_link"] = nodes - 1  # the blank
    side["first_link"][has_links] = links[starts[has_links]]
    return side, links
