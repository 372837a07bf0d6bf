"""The steps of the tabu search."""

from math import inf

from hybridopt.model import Ints
from hybridopt.simulation.kernel.compiling import entry, inlined
from hybridopt.simulation.kernel.critical.graph import draw_critical_path, makespan_of, move_job
from hybridopt.simulation.kernel.critical.layout import Graph, GraphJobs, Memory
from hybridopt.simulation.kernel.critical.moves import TabuStep, forbid_undoing, offer_moves
from hybridopt.simulation.kernel.random import GeneratorState, below, uniform

_WILD_MOVES = 0.5
"""In as many steps as there are jobs. One moves any job, which may shorten a critical setup."""


@inlined
def _keep(graph: Graph, best: Ints) -> None:
    """Copy the plan to `best`."""
    for job in range(len(graph.order)):
        best[0, job] = graph.order[job]
        best[1, job] = graph.nodes[job].machine


@entry
def iterate(
    jobs: GraphJobs,
    graph: Graph,
    memory: Memory,
    steps: tuple[int, int],
    record: float,
    work_weight: float,
    rng: GeneratorState,
) -> float:
    """Make a move for each of the `steps` (first, end), and return the least makespan so far."""
    makespan, choice = makespan_of(jobs, graph), memory.choice[0]
    for number in range(*steps):
        path_jobs = draw_critical_path(jobs, graph, makespan, memory.path, rng)
        if uniform(rng) * len(graph.order) < _WILD_MOVES:
            memory.path[0] = below(rng, len(graph.order))
            path_jobs = 1
        choice.price = inf
        step = TabuStep(number, makespan, record, work_weight, memory.tabu, choice, rng)
        offer_moves(jobs, graph, step, memory.path[:path_jobs])
        if choice.price == inf:
            continue  # Every move is tabu, until some steps have passed.
        forbid_undoing(graph, memory.tabu, choice, number, path_jobs, rng)
        move_job(jobs, graph, choice.job, choice.machine, choice.previous)
        makespan = makespan_of(jobs, graph)
        if makespan < record:
            record = makespan
            _keep(graph, memory.best)
    return record
