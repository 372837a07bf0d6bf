"""Laying a problem out for the tabu search. This needs no Numba."""

import numpy as np

from hybridopt.model import Ints, Problem
from hybridopt.simulation.kernel.critical.layout import (
    ARC_SLOTS,
    MOVE,
    NODE,
    SIDE,
    Graph,
    Jobs,
    Memory,
    Records,
    Tabu,
)


def lay_out(problem: Problem) -> tuple[Jobs, Graph]:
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
        Jobs(shop.durations.T.copy(), shop.setups[0], bool(shop.has_setups), links),
        Graph(nodes, before, after, order, deferred),
    )


def new_memory(jobs: Jobs, order: Ints, machines: Ints) -> Memory:
    """Return the memory of a search that starts from this plan, with nothing tabu."""
    return Memory(
        tabu=Tabu(np.zeros(ARC_SLOTS, np.int32), np.zeros(jobs.durations.shape, np.int32)),
        best=np.array([order, machines]),
        path=np.zeros(len(order), np.uint32),
        choice=np.zeros(1, MOVE),
    )


def _side(owners: Ints, linked: Ints, nodes: int, offset: int) -> tuple[Records, Ints]:
    """Return one side of every node, and its links, which start at `offset` in `Jobs.links`."""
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
