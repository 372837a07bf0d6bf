"""Trying moves on an order. Each races the order as it stands, block by block."""

from typing import NamedTuple

from hybridopt.kernel.compiling import entry, inner
from hybridopt.kernel.lanes import total
from hybridopt.kernel.layout import LANES, Schedule, Shop, Singles, Tails, Trace
from hybridopt.kernel.play import play_jobs
from hybridopt.kernel.replay import catch_up, outcome, replay_end, time_positions
from hybridopt.kernel.verdict import UNDECIDED, WON, verdict
from hybridopt.problem import Floats, Ints


class Moves(NamedTuple):
    """Each exchanges two runs of jobs, and leaves those between them in their order."""

    cuts: Ints
    """[move, 4]: the positions where the first run begins and ends, then the second."""
    allowances: Floats
    """[move]: how much worse the plan may get."""
    usual_blocks: int
    tolerance: float
    """These two are as in `Acceptance`."""


class Arcs(NamedTuple):
    """Precedence: job j waits for `earlier[offsets[j]:offsets[j + 1]]`."""

    offsets: Ints
    earlier: Ints
    places: Ints
    """[job]: its position in the order."""


@inner
def _copy(source: Ints, first: int, end: int, target: Ints, at: int, places: Ints) -> int:
    for position in range(first, end):
        target[at] = source[position]
        places[source[position]] = at
        at += 1
    return at


@inner
def _keeps_precedence(order: Ints, first: int, end: int, arcs: Arcs) -> bool:
    for position in range(first, end):
        job = order[position]
        for arc in range(arcs.offsets[job], arcs.offsets[job + 1]):
            if arcs.places[arcs.earlier[arc]] > position:
                return False
    return True


@inner
def _race(
    shop: Shop,
    schedule: Schedule,
    trial: Schedule,
    draws: Singles,
    trace: Trace,
    tails: Tails,
    span: tuple[int, int],
    moves: Moves,
    move: int,
) -> bool:
    """Whether the trial, which differs within `span`, costs less than its allowance more."""
    first, end = span
    time_positions(shop, schedule, draws, trace, end)
    blocks, usual, room = len(trace.known), moves.usual_blocks, len(shop.jobs) + 1
    differences = squares = 0.0
    for played in range(1, blocks + 1):
        block = played - 1
        if block < usual:
            block = (first + played) % usual  # No block is always the first judge.
        catch_up(shop, schedule, draws, trace, block, end)
        states, rows = trace.states[block], (first, room, 0)
        clock, sure = play_jobs(shop, trial, draws[block], states, span, rows, trace.clocks[first])
        difference = outcome(shop, tails, states, room, end, clock)
        difference -= outcome(shop, tails, states, end, end, trace.clocks[end])
        differences += total(difference)
        squares += total(difference * difference)

        sure_change = sure - (trace.costs[end] - trace.costs[first])
        allowance, sums = moves.allowances[move] - sure_change, (differences, squares)
        found = verdict(sums, allowance, (played, usual, blocks), LANES, moves.tolerance)
        if found != UNDECIDED:
            return found == WON
    return False


@entry
def try_moves(
    shop: Shop,
    schedule: Schedule,
    draws: Singles,
    trace: Trace,
    tails: Tails,
    moves: Moves,
    arcs: Arcs,
    spare: Ints,
) -> None:
    """Make each move that wins its race. `spare` is a copy of the order, and stays one."""
    order, trial = schedule.order, Schedule(spare, schedule.limits)
    for move in range(len(moves.cuts)):
        cuts = moves.cuts[move]
        first, end = cuts[0], cuts[3]
        at = _copy(order, cuts[2], end, spare, first, arcs.places)
        at = _copy(order, cuts[1], cuts[2], spare, at, arcs.places)
        _copy(order, first, cuts[1], spare, at, arcs.places)

        # The inspection before the move looks ahead to another job, so it is replayed too.
        span = max(first - 1, 0), replay_end(shop, tails, end)
        is_feasible = _keeps_precedence(spare, first, end, arcs)
        if is_feasible and _race(shop, schedule, trial, draws, trace, tails, span, moves, move):
            _copy(spare, first, end, order, first, arcs.places)
            for block in range(len(trace.known)):
                trace.known[block] = min(trace.known[block], span[0])
        else:
            _copy(order, first, end, spare, first, arcs.places)
