"""The tabu search. A move is priced by the longest path through the jobs that it shifts."""

from math import inf
from typing import NamedTuple

from hybridopt.model import Ints
from hybridopt.simulation.kernel.compiling import entry, inlined, inner
from hybridopt.simulation.kernel.critical.graph import (
    draw_critical_path,
    is_job,
    machine_node,
    makespan_of,
    move_job,
    setup_between,
)
from hybridopt.simulation.kernel.critical.layout import ARC_SLOTS, Graph, GraphJobs, Memory, Tabu
from hybridopt.simulation.kernel.layout import Indices, Record, Records
from hybridopt.simulation.kernel.random import GeneratorState, below, uniform, wins_tie

_WILD_MOVES = 0.5
"""Moves of any job, per as many steps as there are jobs. They may shorten a critical setup."""

_REACH = 50
"""The most jobs that one may pass. Otherwise a block would cost the square of its size."""
_ROUNDING = 1e-9

# A tenure is in steps. It is drawn at random, so that the search does not go round in circles.
_ARC_TENURE, _ARC_SPREAD = 5, 10
_MACHINE_TENURE, _MACHINE_TENURE_PER_JOB, _MACHINE_SPREAD_PER_JOB = 2, 0.2, 0.6
_SCATTER, _LOW_BITS = 0x9E3779B1, 16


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
        step = _TabuStep(number, makespan, record, work_weight, memory.tabu, choice, rng)
        _offer_moves(jobs, graph, step, memory.path[:path_jobs])
        if choice.price == inf:
            continue  # Every move is tabu, until some steps have passed.
        _forbid_undoing(graph, memory.tabu, choice, number, path_jobs, rng)
        move_job(jobs, graph, choice.job, choice.machine, choice.previous)
        makespan = makespan_of(jobs, graph)
        if makespan < record:
            record = makespan
            _keep(graph, memory.best)
    return record


@inlined
def _keep(graph: Graph, best: Ints) -> None:
    """Copy the plan to `best`."""
    for job in range(len(graph.order)):
        best[0, job] = graph.order[job]
        best[1, job] = graph.nodes[job].machine


class _TabuStep(NamedTuple):
    """What the moves of one step are compared by, and the best of them."""

    number: int
    makespan: float
    record: float
    """A tabu move is allowed if it promises less than this."""
    work_weight: float
    """The reward for a shorter duration on another machine, which makes room for other jobs."""
    tabu: Tabu
    choice: Record
    """The best move so far."""
    rng: GeneratorState


@inlined
def _offer(step: _TabuStep, price: float, job: int, machine: int, previous: int) -> None:
    """Keep the move if it is the best so far."""
    choice = step.choice
    if price > choice.price:
        return
    choice.ties = choice.ties + 1 if price == choice.price else 1
    choice.price = price
    if wins_tie(step.rng, choice.ties):
        choice.job = job
        choice.machine = machine
        choice.previous = previous


@inlined
def _may_be_tied(
    jobs: GraphJobs, graph: Graph, behind: Records, ahead: Records, job: int, other: int
) -> bool:
    """Tell whether a link ahead of the job may lead to the other. Passing that makes a cycle."""
    link = ahead[job].links_from
    while link < ahead[job].links_to:
        linked = jobs.links[link]
        heads_fit = behind[other].length >= behind[linked].length + graph.nodes[other].duration
        tails_fit = ahead[linked].length >= ahead[other].length + graph.nodes[linked].duration
        if (linked == other) | (heads_fit & tails_fit):
            return True
        link += 1
    return False


@inlined
def _setup_towards(jobs: GraphJobs, graph: Graph, is_later: bool, near: int, far: int) -> float:
    """Return the setup between two nodes that are named in the direction of a shift."""
    previous, following = (near, far) if is_later else (far, near)
    return setup_between(jobs, graph, previous, following)


@inlined
def _offer_shifts(
    jobs: GraphJobs, graph: Graph, step: _TabuStep, job: int, is_later: bool, fewest: int, most: int
) -> None:
    """Offer to move the job later or earlier on its machine, past `fewest` to `most` others.

    The names are for a move to later. For one to earlier, time runs backwards.
    """
    behind, ahead = (graph.before, graph.after) if is_later else (graph.after, graph.before)
    node = graph.nodes[job]
    passed, following = behind[job].neighbour, ahead[job].neighbour
    passed_end = behind[passed].length
    longest_passed, is_tabu = 0.0, False
    for count in range(1, most + 1):
        if not is_job(graph, following) or _may_be_tied(jobs, graph, behind, ahead, job, following):
            return
        free = passed_end + _setup_towards(jobs, graph, is_later, passed, following)
        passed, following = following, ahead[following].neighbour
        passed_end = max(free, behind[passed].linked_length) + graph.nodes[passed].duration
        longest_passed = max(longest_passed, passed_end + ahead[passed].linked_length)
        if longest_passed > step.choice.price:
            return  # It can only grow from here.
        slot = _arc_slot(passed, job) if is_later else _arc_slot(job, passed)
        is_tabu |= step.tabu.arcs[slot] > step.number
        if count < fewest:
            continue
        free = passed_end + _setup_towards(jobs, graph, is_later, passed, job)
        head = max(free, behind[job].linked_length)
        tail = ahead[following].length + _setup_towards(jobs, graph, is_later, job, following)
        tail = max(tail, ahead[job].linked_length)
        length = max(longest_passed, head + node.duration + tail)
        # Jobs of one family could change places for ever, and nothing would be gained.
        is_idle = jobs.has_setups and abs(length - step.makespan) < _ROUNDING * length
        if not is_idle and (not is_tabu or length < step.record):
            _offer(step, length, job, node.machine, passed if is_later else following)


@inlined
def _offer_places(jobs: GraphJobs, graph: Graph, step: _TabuStep, job: int, machine: int) -> None:
    """Offer to put the job in at each place on another machine."""
    before, after = graph.before, graph.after
    duration = jobs.durations[job, machine]
    surcharge = step.work_weight * (duration - graph.nodes[job].duration)
    following = machine_node(graph, machine)
    while True:
        previous, following = following, after[following].neighbour
        is_last = not is_job(graph, following)
        if is_last or not _may_be_tied(jobs, graph, after, before, job, following):
            free = before[previous].length + setup_between(jobs, graph, previous, job)
            head = max(free, before[job].linked_length)
            tail = after[following].length + setup_between(jobs, graph, job, following)
            tail = max(tail, after[job].linked_length)
            _offer(step, head + duration + tail + surcharge, job, machine, previous)
        if is_last or _may_be_tied(jobs, graph, before, after, job, following):
            return


@inner
def _offer_other_machines(jobs: GraphJobs, graph: Graph, step: _TabuStep, job: int) -> None:
    for machine in range(jobs.durations.shape[1]):
        is_other = machine != graph.nodes[job].machine and jobs.durations[job, machine] < inf
        if is_other and step.tabu.machines[job, machine] <= step.number:
            _offer_places(jobs, graph, step, job, machine)


@inlined
def _block_end(graph: Graph, path: Indices, start: int) -> int:
    """Return where the block from `start` ends: a block is a run of neighbours on one machine."""
    end = start + 1
    while end < len(path) and graph.before[path[end - 1]].neighbour == path[end]:
        end += 1
    return end


@inner
def _offer_moves(jobs: GraphJobs, graph: Graph, step: _TabuStep, path: Indices) -> None:
    """Leave in `step.choice` the best move of a job on the path, which runs from its end back."""
    start = end = 0
    for index in range(len(path)):
        job = path[index]
        if index == end:
            start, end = index, _block_end(graph, path, index)
        for is_later in (True, False):
            to_edge = index - start if is_later else end - 1 - index
            # Without setups, only a new first or last job can shorten a block.
            is_at_other_edge = to_edge == end - start - 1
            fewest = 1 if jobs.has_setups or is_at_other_edge else to_edge
            most = _REACH if jobs.has_setups else min(to_edge, _REACH)
            if 0 < fewest <= most:
                _offer_shifts(jobs, graph, step, job, is_later, fewest, most)
        if graph.nodes[job].has_alternatives:
            _offer_other_machines(jobs, graph, step, job)


@inlined
def _arc_slot(first: int, second: int) -> int:
    """Hash an ordered pair of jobs to its place in `Tabu.arcs`."""
    return (((first * _SCATTER) >> _LOW_BITS) + second) & (ARC_SLOTS - 1)


@inner
def _forbid_undoing(
    graph: Graph, tabu: Tabu, move: Record, now: int, path_jobs: int, rng: GeneratorState
) -> None:
    """Forbid what a move is about to give up: the job's machine, or each arc that it reverses."""
    job, previous, nodes = move.job, move.previous, graph.nodes
    if move.machine != nodes[job].machine:
        per_job = _MACHINE_TENURE_PER_JOB + _MACHINE_SPREAD_PER_JOB * uniform(rng)
        tabu.machines[job, nodes[job].machine] = now + _MACHINE_TENURE + int(per_job * path_jobs)
        return
    until = now + _ARC_TENURE + below(rng, _ARC_SPREAD)
    if is_job(graph, previous) and nodes[previous].position > nodes[job].position:
        passed = previous
        while passed != job:
            tabu.arcs[_arc_slot(job, passed)] = until
            passed = graph.before[passed].neighbour
    else:
        passed = graph.after[previous].neighbour
        while passed != job:
            tabu.arcs[_arc_slot(passed, job)] = until
            passed = graph.after[passed].neighbour
