"""The arrays and records that hold the graph of a plan, and the tabu lists.

The nodes are the jobs, then the machines, then one blank. A machine's node comes before its first
job and after its last, so that every job has two neighbours.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridopt.model import Floats, Ints, Problem
from hybridopt.simulation.kernel.layout import Indices, Records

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
"""A move that puts `job` on `machine` behind `previous`. `ties` counts the moves at its price."""


class GraphJobs(NamedTuple):
    """The problem, which no move changes."""

    durations: Floats
    """The durations, by [job, machine]. They are infinite where a job cannot run."""
    setups: Floats
    """The setup times, by [family before, family after]."""
    has_setups: bool
    links: Indices
    """The jobs on one side of a job are `links[side.links_from : side.links_to]`."""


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
    """The tabu lists, which hold the step until which each thing is forbidden."""

    arcs: NDArray[np.int32]
    """That one job gets ahead of another again, by a hash of the two."""
    machines: NDArray[np.int32]
    """That a job returns to a machine, by [job, machine]."""


class Memory(NamedTuple):
    """What the search keeps besides the plan."""

    tabu: Tabu
    best: Ints
    """The best plan so far: a row for its order, and a row for each job's machine."""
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
    graph_jobs = GraphJobs(shop.durations.T.copy(), shop.setups[0], bool(shop.has_setups), links)
    return graph_jobs, Graph(nodes, before, after, order, deferred)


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
