"""What another limit would cost."""

from hybridopt.kernel.compiling import entry
from hybridopt.kernel.lanes import total, zeros_for
from hybridopt.kernel.layout import OPPORTUNISTIC, PREVENTIVE, SQUARES, SUM, Singles
from hybridopt.kernel.shop.layout import PLAN, Replay
from hybridopt.kernel.shop.replay import (
    catch_up,
    cost_after,
    first_rows,
    open_trial,
    play_trial,
    put_on_trial,
    replay_end,
)
from hybridopt.problem import Floats, Ints


@entry
def compare_limits(replay: Replay, trials: Ints, levels: Singles, tallies: Floats) -> None:
    """For each of `trials[trial] = (next job, component)`, race two `levels[trial, side]`.

    `tallies[trial]` gets the sum and the squares of their differences, the second less the first.
    """
    queues = replay.queues
    for trial in range(len(trials)):
        following, limit = trials[trial, 0], replay.limits[trials[trial, 0], trials[trial, 1]]
        queue = queues.queue_of[following]
        first = queues.place_of[queues.steps[queue, queues.place_of[following]].previous]
        end = replay_end(queues, replay.tails, queue, first + 1 + replay.tails.horizon)
        steps, kept = queues.steps[queue][first:end], (limit[OPPORTUNISTIC], limit[PREVENTIVE])
        open_trial(queues, queue, steps)
        for block in range(len(replay.trace.known)):
            catch_up(replay, block, queue, first)
            difference = zeros_for(replay.trace.states)
            for side in range(2):
                limit[OPPORTUNISTIC] = levels[trial, side, OPPORTUNISTIC]
                limit[PREVENTIVE] = levels[trial, side, PREVENTIVE]
                cost = play_trial(replay, steps, block)
                cost += cost_after(replay, queue, end, first_rows(replay, block), PLAN)
                difference = cost - difference
            limit[OPPORTUNISTIC], limit[PREVENTIVE] = kept
            tallies[trial, SUM] += total(difference)
            tallies[trial, SQUARES] += total(difference * difference)
        put_on_trial(queues, steps, False)
