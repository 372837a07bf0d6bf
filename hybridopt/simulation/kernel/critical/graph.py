"""A plan as a graph: its longest paths, and moving a job in it."""

from hybridopt.model import Ints
from hybridopt.simulation.kernel.compiling import entry, inlined, inner
from hybridopt.simulation.kernel.critical.layout import NONE, Graph, GraphJobs
from hybridopt.simulation.kernel.layout import Indices, Records
from hybridopt.simulation.kernel.random import GeneratorState, wins_tie


@inlined
def is_job(graph: Graph, node: int) -> bool:
    return node < len(graph.order)


@inlined
def machine_node(graph: Graph, machine: int) -> int:
    return len(graph.order) + machine


@inlined
def setup_between(jobs: GraphJobs, graph: Graph, previous: int, following: int) -> float:
    if not jobs.has_setups or not is_job(graph, following):
        return 0.0
    return jobs.setups[graph.nodes[previous].family, graph.nodes[following].family]


@inner
def makespan_of(jobs: GraphJobs, graph: Graph) -> float:
    """Return the latest end of a machine's last job."""
    makespan = 0.0
    for machine in range(jobs.durations.shape[1]):
        last = graph.before[machine_node(graph, machine)].neighbour
        if is_job(graph, last):
            makespan = max(makespan, graph.before[last].length)
    return makespan


@inlined
def _measure(jobs: GraphJobs, graph: Graph, side: Records, job: int) -> None:
    """Set the longest path on one side of the job, from those of the jobs on that side."""
    own = side[job]
    linked = max(own.least_length, side[own.first_link].length)
    link = own.links_from + 1
    while link < own.links_to:
        linked = max(linked, side[jobs.links[link]].length)
        link += 1
    own.linked_length = linked
    own.length = max(linked, side[own.neighbour].length + own.setup) + graph.nodes[job].duration


@inner
def _find_paths(jobs: GraphJobs, graph: Graph, first: int, last: int) -> None:
    """Set the heads from the position `first` on, and the tails from `last` back."""
    for position in range(first, len(graph.order)):
        _measure(jobs, graph, graph.before, graph.order[position])
    for position in range(last, -1, -1):
        _measure(jobs, graph, graph.after, graph.order[position])


@inlined
def _waits_for_deferred(jobs: GraphJobs, graph: Graph, job: int) -> bool:
    nodes, before = graph.nodes, graph.before[job]
    waits = nodes[before.neighbour].is_deferred | nodes[before.first_link].is_deferred
    link = before.links_from + 1
    while link < before.links_to:
        waits |= nodes[jobs.links[link]].is_deferred
        link += 1
    return waits


@inner
def _repair_order(jobs: GraphJobs, graph: Graph, first: int, last: int) -> None:
    """Defer the job at the position `first`, and all that wait for it, to behind that at `last`."""
    nodes, order = graph.nodes, graph.order
    free, count = first, 0
    for position in range(first, last + 1):
        job = order[position]
        if position == first or _waits_for_deferred(jobs, graph, job):
            nodes[job].is_deferred = True
            graph.deferred[count] = job
            count += 1
        else:
            order[free] = job
            nodes[job].position = free
            free += 1
    for index in range(count):
        job = graph.deferred[index]
        nodes[job].is_deferred = False
        order[free + index] = job
        nodes[job].position = free + index


@inner
def _join(jobs: GraphJobs, graph: Graph, previous: int, following: int) -> None:
    """Make two nodes neighbours on their machine."""
    setup = setup_between(jobs, graph, previous, following)
    graph.after[previous].neighbour = following
    graph.after[previous].setup = setup
    graph.before[following].neighbour = previous
    graph.before[following].setup = setup


@inner
def _insert(jobs: GraphJobs, graph: Graph, job: int, machine: int, previous: int) -> None:
    graph.nodes[job].machine = machine
    graph.nodes[job].duration = jobs.durations[job, machine]
    _join(jobs, graph, job, graph.after[previous].neighbour)
    _join(jobs, graph, previous, job)


@inner
def move_job(jobs: GraphJobs, graph: Graph, job: int, machine: int, previous: int) -> None:
    """Put the job behind the node `previous`, and bring the order and the paths up to date."""
    nodes = graph.nodes
    _join(jobs, graph, graph.before[job].neighbour, graph.after[job].neighbour)
    _insert(jobs, graph, job, machine, previous)
    following = graph.after[job].neighbour
    # At most one of the job's two new arcs runs against the order.
    first = last = nodes[job].position
    if is_job(graph, previous):
        last = max(last, nodes[previous].position)
    if is_job(graph, following):
        first = min(first, nodes[following].position)
    _repair_order(jobs, graph, first, last)
    _find_paths(jobs, graph, first, last)


@entry
def build(jobs: GraphJobs, graph: Graph, order: Ints, machines: Ints) -> float:
    """Make the graph of a plan whose order keeps to `after`, and return its makespan."""
    for node in range(len(order), len(graph.nodes)):
        _join(jobs, graph, node, node)
    last = len(order) - 1
    for position in range(last, -1, -1):
        job = order[position]
        graph.order[position] = job
        graph.nodes[job].position = position
        _insert(jobs, graph, job, machines[job], machine_node(graph, machines[job]))
    _find_paths(jobs, graph, 0, last)
    return makespan_of(jobs, graph)


@inlined
def _critical_predecessor(jobs: GraphJobs, graph: Graph, job: int, rng: GeneratorState) -> int:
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
            if wins_tie(rng, ties):
                chosen = jobs.links[link]
    return chosen


@inner
def draw_critical_path(
    jobs: GraphJobs, graph: Graph, makespan: float, path: Indices, rng: GeneratorState
) -> int:
    """Write a random critical path from its end back, and return how many jobs it has."""
    job, ties = NONE, 0
    for machine in range(jobs.durations.shape[1]):
        last = graph.before[machine_node(graph, machine)].neighbour
        if is_job(graph, last) and graph.before[last].length == makespan:
            ties += 1
            if wins_tie(rng, ties):
                job = last
    count = 0
    while job != NONE:
        path[count] = job
        count += 1
        job = _critical_predecessor(jobs, graph, job, rng)
    return count
