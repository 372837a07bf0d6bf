"""Replaying a part of a queue: from stored states, and only as far as a checkpoint."""

from hybridopt.kernel.compiling import entry, inlined, inner
from hybridopt.kernel.lanes import Lanes, load, maximum, store, total, zeros_for
from hybridopt.kernel.layout import Singles
from hybridopt.kernel.shop.layout import COMPLETION, FREE, WEAR, Records, Replay
from hybridopt.kernel.shop.play import play_first_stops, play_steps
from hybridopt.problem import Floats

DOWNTIME, MONEY = range(2)
_ENDS_WEIGHT = 0.2
"""Of the makespan's, on the machines' mean end: most moves leave the last one's as it is."""


@inlined
def first_rows(replay: Replay, block: int) -> tuple[int, int]:
    """Of a block's states, and of a trial's."""
    rows = len(replay.queues.is_on_trial)
    return block * rows, len(replay.trace.known) * rows


@inlined
def play_trial(replay: Replay, steps: Records, block: int) -> Lanes:
    kept, written = first_rows(replay, block)
    shop, limits, draws, queues, trace, _ = replay
    at = block, kept, written
    return play_steps(shop, limits, draws, trace.states, steps, queues.is_on_trial, at)


@inlined
def catch_up(replay: Replay, block: int, queue: int, end: int) -> None:
    shop, limits, draws, queues, trace, _ = replay
    known = trace.known[block, queue]
    if known < end:
        steps, kept = queues.steps[queue][known:end], first_rows(replay, block)[0]
        at = block, kept, kept
        play_steps(shop, limits, draws, trace.states, steps, queues.is_on_trial, at)
        trace.known[block, queue] = end


@inlined
def put_on_trial(replay: Replay, steps: Records, is_on_trial: bool) -> None:
    for position in range(len(steps)):
        replay.queues.is_on_trial[steps[position].job] = is_on_trial


@inlined
def replay_end(replay: Replay, queue: int, position: int) -> int:
    """Where to stop replaying after a change that ends at this position."""
    steps, length = replay.queues.steps[queue], replay.queues.lengths[queue]
    end = min(position + replay.tails.horizon, length)
    while end < length and not replay.tails.is_checkpoint[steps[end - 1].job]:
        end += 1
    return end


@inlined
def _worth_of_wear(replay: Replay, machine: int, row: int, kind: int) -> Lanes:
    first, end = replay.shop.machines[machine].first_part, replay.shop.machines[machine].end_part
    worth = zeros_for(replay.trace.states)
    for place in range(end - first):
        wear = load(replay.trace.states, (row, WEAR + place))
        worth += replay.tails.prices[first + place, kind] * wear
    return worth


@inlined
def cost_after(replay: Replay, queue: int, end: int, rows: tuple[int, int], plan: int) -> Lanes:
    """What is still to come, up to a constant, once a queue has been played up to this position.

    `rows` are the first of the kept states and of those on trial; `plan` is a row of `last_jobs`.
    """
    shop, _, _, queues, trace, tails = replay
    cost = zeros_for(trace.states)
    if end < queues.lengths[queue]:
        step = queues.steps[queue, end - 1]
        row, knots, bends = rows[1] + step.job, tails.knots[step.job], tails.bends[step.job]
        backlog = load(trace.states, (row, FREE)) + _worth_of_wear(
            replay, step.machine, row, DOWNTIME
        )
        cost += _worth_of_wear(replay, step.machine, row, MONEY) + bends[0] * (backlog - knots[0])
        for knot in range(1, len(knots) - 1):
            cost += bends[knot] * maximum(backlog - knots[knot], 0)
    elif shop.makespan_weight:
        makespan = ends = cost
        for job in queues.last_jobs[plan]:
            row = job + (rows[1] if queues.is_on_trial[job] else rows[0])
            completion = load(trace.states, (row, COMPLETION))
            makespan = maximum(makespan, completion)
            ends += completion
        cost += shop.makespan_weight * (makespan + _ENDS_WEIGHT / len(shop.machines) * ends)
    return cost


@inner
def _place_knots(replay: Replay, queue: int, position: int, spacing: Floats, blocks: int) -> None:
    """`spacing` is in standard deviations of the backlog, and ends with the least of those."""
    step, states = replay.queues.steps[queue, position], replay.trace.states
    origin = total(load(states, (step.job, FREE))) / states.shape[2]
    mean = square = 0.0
    for block in range(blocks):
        row = first_rows(replay, block)[0] + step.job
        behind = (
            load(states, (row, FREE)) - origin + _worth_of_wear(replay, step.machine, row, DOWNTIME)
        )
        mean += total(behind) / (blocks * states.shape[2])
        square += total(behind * behind) / (blocks * states.shape[2])
    deviation = max(square - mean * mean, spacing[-1] ** 2) ** 0.5
    for knot in range(len(spacing) - 1):
        replay.tails.knots[step.job, knot] = origin + mean + deviation * spacing[knot]


@inner
def _fit_tail(replay: Replay, queue: int, position: int, blocks: int) -> None:
    """Set a checkpoint's bends, by playing on from each knot's backlog."""
    states, end = replay.trace.states, replay_end(replay, queue, position + 1)
    steps = replay.queues.steps[queue][position:end]
    job, machine = steps[0].job, steps[0].machine
    knots = replay.tails.knots[job]
    put_on_trial(replay, steps, True)
    previous_cost = previous_slope = 0.0
    for knot in range(len(knots)):
        cost = 0.0
        for block in range(blocks):
            rows = first_rows(replay, block)
            kept, written = rows[0] + job, rows[1] + job
            for field in range(states.shape[1]):
                store(states, (written, field), load(states, (kept, field)))
            free = knots[knot] - _worth_of_wear(replay, machine, kept, DOWNTIME)
            store(states, (written, FREE), maximum(free, 0))
            cost += total(
                play_trial(replay, steps[1:], block) + cost_after(replay, queue, end, rows, 0)
            )
        if knot > 0:
            slope = (cost - previous_cost) / (
                blocks * states.shape[2] * (knots[knot] - knots[knot - 1])
            )
            replay.tails.bends[job, knot - 1] = slope - previous_slope
            previous_slope = slope
        previous_cost = cost
    put_on_trial(replay, steps, False)


@entry
def open_trace(replay: Replay, first_limits: Singles, spacing: Floats, blocks: int) -> None:
    """Play the first stops, and fit the tails on the first `blocks`, from the last back."""
    for block in range(len(replay.trace.known)):
        first_row = first_rows(replay, block)[0]
        play_first_stops(
            replay.shop, first_limits, replay.draws, replay.trace.states, block, first_row
        )
    for queue in range(len(replay.queues.lengths)):
        length = replay.queues.lengths[queue]
        for position in range(length - 2, -1, -1):
            if replay.tails.is_checkpoint[replay.queues.steps[queue, position].job]:
                for block in range(blocks):
                    catch_up(replay, block, queue, length)
                _place_knots(replay, queue, position, spacing, blocks)
                _fit_tail(replay, queue, position, blocks)
