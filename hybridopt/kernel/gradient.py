"""What raising each limit would cost, from the scenarios in which it changes the outcome."""

from hybridopt.kernel.compiling import entry, inner
from hybridopt.kernel.lanes import full, load, store, total
from hybridopt.kernel.layout import (
    LANES,
    OPPORTUNISTIC,
    PREVENTIVE,
    SQUARES,
    SUM,
    Schedule,
    Shop,
    Singles,
    Tails,
    Trace,
)
from hybridopt.kernel.play import play_jobs
from hybridopt.kernel.replay import outcome, replay_end
from hybridopt.problem import Floats, Ints

LOWER, HIGHER = range(2)


@inner
def _gather(states: Singles, gathered: Singles, count: int) -> int:
    """Append the scenarios in which the trace's two trial rows differ. Returns the new count."""
    room, fields = len(states) - 2, states.shape[1]
    distance = full(0)
    for field in range(fields):
        gap = load(states, (room + HIGHER, field)) - load(states, (room + LOWER, field))
        distance += gap * gap
    if total(distance) == 0:
        return count
    spare = len(gathered) - 1  # The rows before it are pairs of blocks, lower and higher.
    store(gathered, (spare, 0), distance)
    for lane in range(LANES):
        if gathered[spare, 0, lane] > 0:
            row = 2 * (count // LANES)
            for field in range(fields):
                gathered[row + LOWER, field, count % LANES] = states[room + LOWER, field, lane]
                gathered[row + HIGHER, field, count % LANES] = states[room + HIGHER, field, lane]
            count += 1
    return count


@entry
def compare_limits(
    shop: Shop,
    schedule: Schedule,
    draws: Singles,
    trace: Trace,
    tails: Tails,
    trials: Ints,
    levels: Singles,
    gathered: Singles,
    tallies: Floats,
) -> None:
    """For each of `trials[trial] = (position, component)`, race two `levels[trial, side]`.

    Most scenarios come out the same under both. The others are gathered, as many as fit, into
    blocks of their own and played on. The future does not depend on the past, so any block's draws
    will do. `tallies[trial]` gets the sum and the squares of their differences, higher less lower.
    """
    room, most = len(shop.jobs) + 1, (len(gathered) // 2 - 1) * LANES
    for trial in range(len(trials)):
        position, part = trials[trial, 0], trials[trial, 1]
        limit = schedule.limits[schedule.order[position + 1], part]
        kept = limit[OPPORTUNISTIC], limit[PREVENTIVE]
        span, clock, count = (position, position + 1), trace.clocks[position], 0
        for block in range(len(trace.known)):
            states = trace.states[block]
            for side in range(2):
                limit[OPPORTUNISTIC] = levels[trial, side, OPPORTUNISTIC]
                limit[PREVENTIVE] = levels[trial, side, PREVENTIVE]
                rows = (position, room + side, 0)
                play_jobs(shop, schedule, draws[block], states, span, rows, clock)
            count = _gather(states, gathered, count)
            if count >= most:
                break
        limit[OPPORTUNISTIC], limit[PREVENTIVE] = kept

        # The lanes left over get equal states, so that they add nothing.
        for field in range(gathered.shape[1]):
            for lane in range(count % LANES, LANES):
                for side in range(2):
                    gathered[2 * (count // LANES) + side, field, lane] = 0
        end = replay_end(shop, tails, position + 1)
        span, start = (position + 1, end), trace.clocks[position + 1]
        for block in range((min(count, most) + LANES - 1) // LANES):
            lower, higher = 2 * block + LOWER, 2 * block + HIGHER
            play_jobs(shop, schedule, draws[block], gathered, span, (lower, lower, 0), start)
            play_jobs(shop, schedule, draws[block], gathered, span, (higher, higher, 0), start)
            difference = outcome(shop, tails, gathered, higher, end, trace.clocks[end])
            difference -= outcome(shop, tails, gathered, lower, end, trace.clocks[end])
            tallies[trial, SUM] += total(difference)
            tallies[trial, SQUARES] += total(difference * difference)
