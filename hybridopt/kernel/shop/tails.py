"""Estimating what comes after each checkpoint, from the last one back."""

from hybridopt.kernel.compiling import entry, inner
from hybridopt.kernel.lanes import load, maximum, store, total
from hybridopt.kernel.layout import Singles
from hybridopt.kernel.shop.layout import FREE, NO_CHECKPOINT, PLAN, TRIAL, Replay
from hybridopt.kernel.shop.play import play_first_stops
from hybridopt.kernel.shop.replay import (
    DOWNTIME,
    catch_up,
    cost_after,
    first_rows,
    machines_of,
    open_trial,
    play_trial,
    put_on_trial,
    replay_end,
    worth_of_wear,
)
from hybridopt.problem import Floats, Ints


@inner
def _place_knots(
    replay: Replay, machine: int, job: int, knots: Floats, spacing: Floats, blocks: int
) -> None:
    """`spacing` is in standard deviations of the backlog, and ends with the least of those."""
    states, own = replay.trace.states, replay.shop.machines[machine]
    count, origin = blocks * states.shape[2], total(load(states, (job, FREE))) / states.shape[2]
    mean = square = 0.0
    for block in range(blocks):
        row = first_rows(replay, block)[0] + job
        behind = load(states, (row, FREE)) - origin
        behind += worth_of_wear(own, replay.tails, states, row, DOWNTIME)
        mean += total(behind) / count
        square += total(behind * behind) / count
    deviation = max(square - mean * mean, spacing[-1] ** 2) ** 0.5
    for knot in range(len(knots)):
        knots[knot] = origin + mean + deviation * spacing[knot]


@inner
def _fit_tail(
    replay: Replay, queue: int, first: int, machine: int, job: int, spacing: Floats, blocks: int
) -> None:
    """By playing on from position `first`, with each knot's backlog after the machine's `job`."""
    shop, _, _, queues, (states, _), tails = replay
    own = tails.checkpoint_after[queues.steps[queue, first - 1].job], machine - queue
    knots, end = tails.knots[own], replay_end(queues, tails, queue, first + tails.horizon)
    _place_knots(replay, machine, job, knots, spacing, blocks)
    steps = queues.steps[queue][first:end]
    open_trial(queues, queue, steps)
    if not queues.is_on_trial[queues.last_jobs[TRIAL, machine]]:
        queues.last_jobs[TRIAL, machine] = job
    queues.is_on_trial[job] = True

    previous_cost = previous_slope = 0.0
    for knot in range(len(knots)):
        cost = 0.0
        for block in range(blocks):
            rows = first_rows(replay, block)
            kept, written = rows[0] + job, rows[1] + job
            for field in range(states.shape[1]):
                store(states, (written, field), load(states, (kept, field)))
            in_store = worth_of_wear(shop.machines[machine], tails, states, kept, DOWNTIME)
            store(states, (written, FREE), maximum(knots[knot] - in_store, 0))
            cost += total(play_trial(replay, steps, block))
            cost += total(cost_after(replay, queue, end, rows, PLAN))
        cost /= blocks * states.shape[2]
        if knot > 0:
            slope = (cost - previous_cost) / (knots[knot] - knots[knot - 1])
            tails.bends[own][knot - 1] = slope - previous_slope
            previous_slope = slope
        previous_cost = cost
    put_on_trial(queues, steps, False)
    queues.is_on_trial[job] = False


@entry
def open_trace(
    replay: Replay, first_limits: Singles, spacing: Floats, blocks: int, latest: Ints
) -> None:
    """Play the first stops, and fit the tails on the first `blocks`. `latest` is room."""
    shop, _, draws, queues, trace, tails = replay
    for block in range(len(trace.known)):
        play_first_stops(
            shop, first_limits, draws, trace.states, block, first_rows(replay, block)[0]
        )
    for machine in range(len(latest)):
        latest[machine] = queues.last_jobs[PLAN, machine]
    for queue in range(len(queues.lengths)):
        steps, length = queues.steps[queue], queues.lengths[queue]
        for first in range(length - 1, 0, -1):
            latest[steps[first].machine] = steps[first].previous
            if tails.checkpoint_after[steps[first - 1].job] == NO_CHECKPOINT:
                continue
            for block in range(blocks):
                catch_up(replay, block, queue, length)
            for machine in range(*machines_of(queues, queue)):
                if latest[machine] != queues.last_jobs[PLAN, machine]:
                    _fit_tail(replay, queue, first, machine, latest[machine], spacing, blocks)
