"""Replaying a part of a plan: from a stored state, and only as far as a checkpoint."""

from hybridopt.kernel.compiling import entry, inner
from hybridopt.kernel.lanes import Lanes, load, maximum, store, total
from hybridopt.kernel.layout import (
    CHECKPOINT_SPACING,
    DELAY,
    LANES,
    WEAR,
    Schedule,
    Shop,
    Singles,
    Tails,
    Trace,
)
from hybridopt.kernel.play import play_jobs, ranking_cost


@inner
def replay_end(shop: Shop, tails: Tails, position: int) -> int:
    """Where to stop replaying after a change that ends at this position."""
    end = position + tails.horizon + CHECKPOINT_SPACING - 1
    return min(end - end % CHECKPOINT_SPACING, len(shop.jobs))


@inner
def backlog(prices: Singles, states: Singles, row: int) -> Lanes:
    """The delay, and the downtime that the wear has in store."""
    owed = load(states, (row, DELAY))
    for index in range(len(prices)):
        owed += prices[index] * load(states, (row, WEAR + index))
    return owed


@inner
def outcome(
    shop: Shop, tails: Tails, states: Singles, row: int, position: int, clock: float
) -> Lanes:
    """The whole cost, up to a constant, of a state at a checkpoint or at the end."""
    cost = ranking_cost(shop, states, row)
    if position == len(shop.jobs):
        return cost
    checkpoint = position // CHECKPOINT_SPACING
    behind = backlog(tails.prices, states, row) + (clock - tails.origins[checkpoint])
    cost += tails.bends[checkpoint, 0] * behind
    for knot in range(1, tails.knots.shape[1] - 1):
        cost += tails.bends[checkpoint, knot] * maximum(behind - tails.knots[checkpoint, knot], 0)
    return cost


@inner
def time_positions(shop: Shop, schedule: Schedule, draws: Singles, trace: Trace, end: int) -> None:
    """Bring the first block up to this position, and with it the clocks and their costs."""
    states = trace.states[0]
    for position in range(trace.known[0], end):
        span, rows = (position, position + 1), (position, position + 1, 0)
        clock, cost = play_jobs(
            shop, schedule, draws[0], states, span, rows, trace.clocks[position]
        )
        trace.clocks[position + 1] = clock
        trace.costs[position + 1] = trace.costs[position] + cost
        trace.known[0] = position + 1


@inner
def catch_up(
    shop: Shop, schedule: Schedule, draws: Singles, trace: Trace, block: int, end: int
) -> None:
    """Bring a block up to a position that has been timed."""
    known = trace.known[block]
    if known < end:
        states, rows = trace.states[block], (known, known + 1, 1)
        play_jobs(shop, schedule, draws[block], states, (known, end), rows, trace.clocks[known])
        trace.known[block] = end


@entry
def complete_trace(shop: Shop, schedule: Schedule, draws: Singles, trace: Trace) -> None:
    time_positions(shop, schedule, draws, trace, len(shop.jobs))
    for block in range(len(trace.known)):
        catch_up(shop, schedule, draws, trace, block, len(shop.jobs))


@entry
def fit_tails(shop: Shop, schedule: Schedule, draws: Singles, trace: Trace, tails: Tails) -> None:
    """Set the bends from the last checkpoint back, by playing on from each knot's backlog."""
    trial, blocks = len(shop.jobs) + 1, len(trace.known)
    most_owed = 0.0
    for price in tails.prices:
        most_owed += price
    for checkpoint in range(len(tails.origins) - 1, 0, -1):
        position, knots = checkpoint * CHECKPOINT_SPACING, tails.knots[checkpoint]
        span = position, replay_end(shop, tails, position)
        previous_cost = previous_slope = 0.0
        for knot in range(len(knots)):
            start, cost = tails.origins[checkpoint] + knots[knot] - most_owed, 0.0
            for block in range(blocks):
                states = trace.states[block]
                for field in range(states.shape[1]):
                    store(states, (trial, field), load(states, (position, field)))
                in_store = backlog(tails.prices, states, trial) - load(states, (trial, DELAY))
                store(states, (trial, DELAY), most_owed - in_store)
                rows = (trial, trial, 0)
                clock, sure = play_jobs(shop, schedule, draws[block], states, span, rows, start)
                cost += sure + total(outcome(shop, tails, states, trial, span[1], clock)) / LANES
            if knot > 0:
                slope = (cost - previous_cost) / (blocks * (knots[knot] - knots[knot - 1]))
                tails.bends[checkpoint, knot - 1] = slope - previous_slope
                previous_slope = slope
            previous_cost = cost
