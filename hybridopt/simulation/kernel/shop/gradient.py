"""Comparing two limits, on the scenarios in which they lead to different maintenance."""

from hybridopt.model import Floats, Ints
from hybridopt.simulation.kernel.compiling import by_reference, entry, inlined
from hybridopt.simulation.kernel.lanes import load, store, total, zeros_for
from hybridopt.simulation.kernel.layout import LANES, OPPORTUNISTIC, PREVENTIVE, Float32s
from hybridopt.simulation.kernel.shop.layout import STOP, Reach, Replay
from hybridopt.simulation.kernel.shop.reach import begin_at, clear, follow
from hybridopt.simulation.kernel.shop.replay import catch_up, first_rows, resimulate, trial_change

SUM, SQUARES = range(2)
"""The columns of a tally of paired differences."""

_LATEST, _DISTANCE, _GATHERED = 0, 2, 3
"""The rows of `room`: the latest block's two states, their distance, and then the pairs of blocks
that gather the scenarios in which they differ. A state there has one more field, for its cost."""


@entry
def compare_limits(
    replay: Replay, reach: Reach, trials: Ints, limits: Float32s, room: Float32s, tallies: Floats
) -> None:
    """Compare two `limits[trial, side]` for each `trials[trial] = (next job, component)`.

    Most scenarios come out the same under both. The others are gathered, as many as fit, into
    blocks of their own and simulated further. The future does not depend on the past, so any
    block's draws will do. `tallies[trial]` gets the sum and the sum of squares of their
    differences, second less first.
    """
    replay = by_reference(replay)
    wear, places, trace, trial = replay.wear, replay.plan.places, replay.trace, replay.trial
    for block in range(len(trace.known)):
        catch_up(replay, block, len(replay.plan.sequence))
    for number in range(len(trials)):
        following, component = trials[number, 0], trials[number, 1]
        job = int(places[following].previous)
        count, may_end_later = follow(replay, begin_at(trial, job, reach, 0), reach)
        limit = wear.limits[following, component]
        gathered = _inspect_both_ways(replay, limit, limits[number], room)
        for block in range(min((gathered + LANES - 1) // LANES, len(trace.known))):
            difference, row = zeros_for(room), first_rows(replay, block)[1] + job
            for side in range(2):
                own = _GATHERED + 2 * block + side
                for field in range(trace.states.shape[1]):
                    store(trace.states, (row, field), load(room, (own, field)))
                cost = load(room, (own, trace.states.shape[1]))
                cost += trial_change(replay, trial.steps[1:count], block, may_end_later)
                difference = cost - difference
            tallies[number, SUM] += total(difference)
            tallies[number, SQUARES] += total(difference * difference)
        clear(trial, count)


@inlined
def _gather(room: Float32s, count: int) -> int:
    """Append the scenarios in which the latest two states differ. Return the new count."""
    distance = zeros_for(room)
    for field in range(STOP, room.shape[1] - 1):
        gap = load(room, (_LATEST + 1, field)) - load(room, (_LATEST, field))
        distance += gap * gap
    if total(distance) == 0:
        return count
    store(room, (_DISTANCE, 0), distance)
    for lane in range(LANES):
        if room[_DISTANCE, 0, lane] > 0:
            row = _GATHERED + 2 * (count // LANES)
            for field in range(room.shape[1]):
                room[row, field, count % LANES] = room[_LATEST, field, lane]
                room[row + 1, field, count % LANES] = room[_LATEST + 1, field, lane]
            count += 1
    return count


@inlined
def _inspect_both_ways(replay: Replay, limit: Float32s, limits: Float32s, room: Float32s) -> int:
    """Simulate the first step under both `limits`. Return how many scenarios are gathered."""
    states, step, count = replay.trace.states, replay.trial.steps[:1], 0
    kept_limit = limit[OPPORTUNISTIC], limit[PREVENTIVE]
    most = (len(room) - _GATHERED) // 2 - 1
    for block in range(len(replay.trace.known)):
        kept, written = first_rows(replay, block)
        for side in range(2):
            limit[OPPORTUNISTIC], limit[PREVENTIVE] = limits[side, 0], limits[side, 1]
            cost = resimulate(replay, step, (block, kept, written))
            store(room, (_LATEST + side, states.shape[1]), cost)
            for field in range(states.shape[1]):
                store(room, (_LATEST + side, field), load(states, (written + step[0].job, field)))
        count = _gather(room, count)
        if count >= most * LANES:
            break
    limit[OPPORTUNISTIC], limit[PREVENTIVE] = kept_limit
    # The lanes left over get equal states, so that they add nothing.
    row = _GATHERED + 2 * (count // LANES)
    for field in range(room.shape[1]):
        for lane in range(count % LANES, LANES):
            room[row, field, lane] = room[row + 1, field, lane] = room[_LATEST, field, lane]
    return min(count, most * LANES)
