"""Drawing one of a plan's critical paths."""

from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.critical.graph import is_job, machine_node
from hybridopt.simulation.kernel.critical.layout import NONE, Graph, Indices, Jobs
from hybridopt.simulation.kernel.random import Dice, below


@inlined
def wins_tie(dice: Dice, ties: int) -> bool:
    """Say whether the latest of so many equals is taken, so that each has the same chance."""
    return ties == 1 or below(dice, ties) == 0


@inlined
def _critical_predecessor(jobs: Jobs, graph: Graph, job: int, dice: Dice) -> int:
    """Draw one of the jobs that hold this one up, or NONE."""
    before, own = graph.before, graph.before[job]
    machine_free = before[own.neighbour].length + own.setup
    start = max(machine_free, own.linked_length)
    chosen, ties = NONE, 0
    if machine_free == start and is_job(graph, own.neighbour):
        chosen, ties = own.neighbour, 1
    for link in range(own.links_from, own.links_to):
        if before[jobs.links[link]].length == start:
            ties += 1
            if wins_tie(dice, ties):
                chosen = jobs.links[link]
    return chosen


@inner
def draw_critical_path(jobs: Jobs, graph: Graph, makespan: float, path: Indices, dice: Dice) -> int:
    """Write a random critical path from its end back, and return how many jobs it has."""
    job, ties = NONE, 0
    for machine in range(jobs.durations.shape[1]):
        last = graph.before[machine_node(graph, machine)].neighbour
        if is_job(graph, last) and graph.before[last].length == makespan:
            ties += 1
            if wins_tie(dice, ties):
                job = last
    count = 0
    while job != NONE:
        path[count] = job
        count += 1
        job = _critical_predecessor(jobs, graph, job, dice)
    return count
