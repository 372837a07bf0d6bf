"""A plan as a graph: its longest paths, and moving a job in it."""

from hybridopt.kernel.compiling import inlined, inner
from hybridopt.kernel.critical.layout import NONE, Graph, Jobs


@inlined
def setup_between(jobs: Jobs, machine: int, previous: int, job: int) -> float:
    family = jobs.first_family[machine] if previous == NONE else jobs.family[previous]
    return jobs.setups[family, jobs.family[job]]


@inlined
def _release(graph: Graph, job: int, count: int) -> int:
    """One job less to wait for. Returns how many are in the order."""
    graph.nodes[job].waits_for -= 1
    if graph.nodes[job].waits_for:
        return count
    graph.order[count] = job
    return count + 1


@inner
def find_paths(jobs: Jobs, graph: Graph) -> float:
    """Set the order, the heads and the tails. Returns the makespan."""
    nodes, count, makespan = graph.nodes, 0, 0.0
    for job in range(len(nodes)):
        arcs = jobs.earlier_from[job + 1] - jobs.earlier_from[job]
        nodes[job].waits_for = arcs + (nodes[job].previous != NONE) + 1
        nodes[job].ready = jobs.release[job]
        count = _release(graph, job, count)
    for position in range(len(nodes)):
        job = graph.order[position]
        node, free = nodes[job], jobs.available[nodes[job].machine]
        if node.previous != NONE:
            free = nodes[node.previous].head + nodes[node.previous].duration
        node.head = max(node.ready, free + node.setup)
        end = node.head + node.duration
        makespan = max(makespan, end)
        for arc in range(jobs.later_from[job], jobs.later_from[job + 1]):
            nodes[jobs.later[arc]].ready = max(nodes[jobs.later[arc]].ready, end)
            count = _release(graph, jobs.later[arc], count)
        if node.following != NONE:
            count = _release(graph, node.following, count)
    for position in range(len(nodes) - 1, -1, -1):
        job = graph.order[position]
        node, rest = nodes[job], 0.0
        for arc in range(jobs.later_from[job], jobs.later_from[job + 1]):
            rest = max(rest, nodes[jobs.later[arc]].duration + nodes[jobs.later[arc]].tail)
        node.rest = node.tail = rest
        if node.following != NONE:
            after = nodes[node.following]
            node.tail = max(rest, after.setup + after.duration + after.tail)
    return makespan


@inlined
def _join(jobs: Jobs, graph: Graph, machine: int, previous: int, following: int) -> None:
    if previous == NONE:
        graph.firsts[machine] = following
    else:
        graph.nodes[previous].following = following
    if following != NONE:
        graph.nodes[following].previous = previous
        graph.nodes[following].setup = setup_between(jobs, machine, previous, following)


@inner
def insert(jobs: Jobs, graph: Graph, job: int, machine: int, previous: int) -> None:
    following = graph.firsts[machine] if previous == NONE else graph.nodes[previous].following
    graph.nodes[job].machine, graph.nodes[job].duration = machine, jobs.durations[job, machine]
    _join(jobs, graph, machine, previous, job)
    _join(jobs, graph, machine, job, following)


@inner
def remove(jobs: Jobs, graph: Graph, job: int) -> None:
    node = graph.nodes[job]
    _join(jobs, graph, node.machine, node.previous, node.following)
