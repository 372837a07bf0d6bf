"""Playing many partial orders one job further, for the beam search."""

from hybridopt.kernel.compiling import entry
from hybridopt.kernel.lanes import total
from hybridopt.kernel.layout import LANES, Schedule, Shop, Singles
from hybridopt.kernel.play import play_jobs, ranking_cost
from hybridopt.kernel.replay import backlog
from hybridopt.problem import Floats, Ints

JOB, NEXT_JOB, SOURCE, TARGET = range(4)
"""A step: the job to play, the one that will follow it, and the rows of the states."""

CLOCK, SURE_COST, MEAN_COST, MEAN_BACKLOG, MEAN_SQUARED_BACKLOG = FIGURES = range(5)


@entry
def play_steps(
    shop: Shop,
    limits: Singles,
    draws: Singles,
    prices: Singles,
    steps: Ints,
    states: Singles,
    figures: Floats,
) -> None:
    """Advance `states[block, row]` by each step, and sum up the outcome in `figures[row]`."""
    count = len(states) * LANES
    for index in range(len(steps)):
        step = steps[index]
        source, target = figures[step[SOURCE]], figures[step[TARGET]]
        schedule, rows = Schedule(step, limits), (step[SOURCE], step[TARGET], 0)
        clock = sure = cost = owed = squared = 0.0
        for block in range(len(states)):
            own = states[block]
            clock, sure = play_jobs(shop, schedule, draws[block], own, (0, 1), rows, source[CLOCK])
            behind = backlog(prices, own, step[TARGET])
            cost += total(ranking_cost(shop, own, step[TARGET]))
            owed += total(behind)
            squared += total(behind * behind)
        target[CLOCK] = clock
        target[SURE_COST] = source[SURE_COST] + sure
        target[MEAN_COST] = cost / count
        target[MEAN_BACKLOG] = owed / count
        target[MEAN_SQUARED_BACKLOG] = squared / count
