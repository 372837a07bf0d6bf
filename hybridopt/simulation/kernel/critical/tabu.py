"""The tabu list, which keeps a move from being undone for a while."""

from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.critical.graph import is_job
from hybridopt.simulation.kernel.critical.layout import ARC_SLOTS, Graph, Record, Tabu
from hybridopt.simulation.kernel.random import Dice, below, uniform

# A tenure is in steps. It is drawn at random, so that the search does not go round in circles.
_ARC_TENURE, _ARC_SPREAD = 5, 10
_MACHINE_TENURE, _MACHINE_TENURE_PER_JOB, _MACHINE_SPREAD_PER_JOB = 2, 0.2, 0.6
_SCATTER, _LOW_BITS = 0x9E3779B1, 16


@inlined
def arc_slot(first: int, second: int) -> int:
    """Hash an ordered pair of jobs to its place in `Tabu.arcs`."""
    return (((first * _SCATTER) >> _LOW_BITS) + second) & (ARC_SLOTS - 1)


@inner
def forbid_undoing(
    graph: Graph, tabu: Tabu, move: Record, now: int, path_jobs: int, dice: Dice
) -> None:
    """Forbid what a move is about to give up: the job's machine, or each arc that it reverses."""
    job, previous, nodes = move.job, move.previous, graph.nodes
    if move.machine != nodes[job].machine:
        per_job = _MACHINE_TENURE_PER_JOB + _MACHINE_SPREAD_PER_JOB * uniform(dice)
        tabu.machines[job, nodes[job].machine] = now + _MACHINE_TENURE + int(per_job * path_jobs)
        return
    until = now + _ARC_TENURE + below(dice, _ARC_SPREAD)
    if is_job(graph, previous) and nodes[previous].position > nodes[job].position:
        passed = previous
        while passed != job:
            tabu.arcs[arc_slot(job, passed)] = until
            passed = graph.before[passed].neighbour
    else:
        passed = graph.after[previous].neighbour
        while passed != job:
            tabu.arcs[arc_slot(passed, job)] = until
            passed = graph.after[passed].neighbour
