"""The critical path, the best move on it, and the tabu list."""

from math import inf

from hybridopt.kernel.compiling import entry, inlined, inner
from hybridopt.kernel.critical.graph import find_paths, insert, remove, setup_between
from hybridopt.kernel.critical.layout import NONE, Graph, Jobs, Memory
from hybridopt.kernel.random import Dice, below, uniform
from hybridopt.problem import Floats, Ints

_LEAST_TENURE, _TENURE_PER_JOB, _TENURE_SPREAD = 2, 0.2, 0.6  # steps
_WILD_MOVES = 0.5
"""In as many steps as there are jobs. One moves any job, which may shorten a critical setup."""
_ROUNDING = 1e-9


@inlined
def _critical_predecessor(jobs: Jobs, graph: Graph, job: int, dice: Dice) -> int:
    """One of those whose end the job starts at, at random."""
    nodes, chosen, ties = graph.nodes, NONE, 0
    node, start = nodes[job], nodes[job].head * (1 - _ROUNDING)
    if node.previous != NONE:
        before = nodes[node.previous]
        if before.head + before.duration + node.setup >= start:
            chosen, ties = node.previous, 1
    for arc in range(jobs.earlier_from[job], jobs.earlier_from[job + 1]):
        before = nodes[jobs.earlier[arc]]
        if before.head + before.duration >= start:
            ties += 1
            chosen = jobs.earlier[arc] if below(dice, ties) == 0 else chosen
    return chosen


@inner
def _critical_path(jobs: Jobs, graph: Graph, makespan: float, path: Ints, dice: Dice) -> int:
    """A random one, from its end back. Returns its length."""
    job, ties, length = NONE, 0, 0
    for last in range(len(graph.nodes)):
        if graph.nodes[last].head + graph.nodes[last].duration >= makespan:
            ties += 1
            job = last if below(dice, ties) == 0 else job
    while job != NONE:
        path[length], length = job, length + 1
        job = _critical_predecessor(jobs, graph, job, dice)
    return length


@inlined
def _may_lead_to(graph: Graph, job: int, other: int) -> bool:
    """False only if there is surely no path from the one to the other."""
    first, second = graph.nodes[job], graph.nodes[other]
    starts_after = second.head >= first.head + first.duration
    return job == other or (starts_after and first.tail >= second.duration + second.tail)


@inlined
def _line_up(jobs: Jobs, graph: Graph, job: int, machine: int, line: Ints, times: Floats) -> int:
    """The machine's jobs without this one, between two NONEs. Returns how many there are.

    `times[0]` gets when each ends, and `times[1]` the longest path from its start.
    """
    nodes, count, other = graph.nodes, 0, graph.firsts[machine]
    line[0], times[0, 0], gap = NONE, jobs.available[machine], -1
    while other != NONE:
        if other == job:
            gap = count
        else:
            count += 1
            line[count], head = other, nodes[other].head
            if gap >= 0:
                setup = setup_between(jobs, machine, line[count - 1], other)
                head = max(nodes[other].ready, times[0, count - 1] + setup)
            times[0, count] = head + nodes[other].duration
            times[1, count] = nodes[other].duration + nodes[other].tail
        other = nodes[other].following
    line[count + 1], times[1, count + 1] = NONE, 0.0
    for place in range(gap, 0, -1):
        tail = nodes[line[place]].rest
        if place < count:
            setup = setup_between(jobs, machine, line[place], line[place + 1])
            tail = max(tail, setup + times[1, place + 1])
        times[1, place] = nodes[line[place]].duration + tail
    return count


@inner
def _best_place(
    jobs: Jobs, graph: Graph, job: int, machine: int, memory: Memory, dice: Dice
) -> tuple[float, int]:
    """The least longest path through the job, put in on this machine, and whom it follows."""
    line, times, node = memory.line, memory.times, graph.nodes[job]
    count = _line_up(jobs, graph, job, machine, line, times)
    least, chosen, ties = inf, NONE, 0
    for place in range(count + 1):
        previous, following = line[place], line[place + 1]
        for arc in range(jobs.later_from[job], jobs.later_from[job + 1] if place else 0):
            if _may_lead_to(graph, jobs.later[arc], previous):
                return least, chosen
        head = max(node.ready, times[0, place] + setup_between(jobs, machine, previous, job))
        tail = node.rest
        if following != NONE:
            tail = max(tail, setup_between(jobs, machine, job, following) + times[1, place + 1])
        length = head + jobs.durations[job, machine] + tail
        is_idle = machine == node.machine and (
            previous == node.previous or length == node.head + node.duration + node.tail
        )
        if length > least or is_idle:
            continue
        is_cycle = False
        for arc in range(
            jobs.earlier_from[job], jobs.earlier_from[job + 1] if place < count else 0
        ):
            is_cycle |= _may_lead_to(graph, following, jobs.earlier[arc])
        if not is_cycle:
            ties = ties + 1 if length == least else 1
            least, chosen = length, previous if below(dice, ties) == 0 else chosen
    return least, chosen


@inner
def _best_move(
    jobs: Jobs, graph: Graph, path: Ints, memory: Memory, step: int, work_weight: float, dice: Dice
) -> tuple[int, int, int]:
    """The job, its machine and whom it is to follow. Less work counts too: it makes room."""
    best, move, ties = inf, (NONE, 0, 0), 0
    for job in path:
        for machine in range(len(jobs.available)):
            more_work = jobs.durations[job, machine] - graph.nodes[job].duration
            if more_work == inf or memory.tabu_until[job, machine] > step:
                continue
            length, previous = _best_place(jobs, graph, job, machine, memory, dice)
            price = length + work_weight * more_work
            if price <= best and price < inf:
                ties = ties + 1 if price == best else 1
                best, move = price, (job, machine, previous) if below(dice, ties) == 0 else move
    return move


@entry
def iterate(
    jobs: Jobs,
    graph: Graph,
    memory: Memory,
    steps: tuple[int, int],
    record: float,
    work_weight: float,
    dice: Dice,
) -> float:
    """Make a move for each of the `steps` (first, end). Returns the least makespan so far."""
    makespan = find_paths(jobs, graph)
    for step in range(*steps):
        path = memory.path[: _critical_path(jobs, graph, makespan, memory.path, dice)]
        if uniform(dice) * len(graph.nodes) < _WILD_MOVES:
            path[0] = below(dice, len(graph.nodes))
            path = path[:1]
        job, machine, previous = _best_move(jobs, graph, path, memory, step, work_weight, dice)
        if job == NONE:
            continue
        tenure = _LEAST_TENURE + len(path) * (_TENURE_PER_JOB + _TENURE_SPREAD * uniform(dice))
        memory.tabu_until[job, graph.nodes[job].machine] = step + int(tenure)
        remove(jobs, graph, job)
        insert(jobs, graph, job, machine, previous)
        makespan = find_paths(jobs, graph)
        if makespan < record:
            record = makespan
            for job in range(len(graph.nodes)):
                memory.best[0, job] = graph.order[job]
                memory.best[1, job] = graph.nodes[job].machine
    return record


@entry
def build(jobs: Jobs, graph: Graph, order: Ints, machines: Ints) -> float:
    """The graph of a plan. Returns its makespan."""
    for machine in range(len(graph.firsts)):
        graph.firsts[machine] = NONE
    for job in order[::-1]:
        insert(jobs, graph, job, machines[job], NONE)
    return find_paths(jobs, graph)
