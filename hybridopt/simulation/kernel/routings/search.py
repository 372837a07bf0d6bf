"""Annealing a timetable."""

from math import inf

from hybridopt.simulation.kernel.compiling import entry, inlined
from hybridopt.simulation.kernel.layout import Mix, Move, Orders
from hybridopt.simulation.kernel.moves import forget, propose
from hybridopt.simulation.kernel.random import Dice, below, exponential
from hybridopt.simulation.kernel.references import by_reference
from hybridopt.simulation.kernel.routings.keeping import commit
from hybridopt.simulation.kernel.routings.layout import BEST, CURRENT, Best, Timetable
from hybridopt.simulation.kernel.routings.placing import (
    changes_anything,
    last_completions,
    time_trial,
)
from hybridopt.simulation.kernel.shop.layout import ENDS_WEIGHT, Shop

_TRIES_FOR_CRITICAL_JOB = 3
_HOPELESS_BEYOND = 0.5  # times the temperature. Filling gaps can gain what no price foresees.


@inlined
def _draw_job(table: Timetable, dice: Dice) -> int:
    """Draw a job, by preference one whose delay costs something."""
    for _ in range(_TRIES_FOR_CRITICAL_JOB):
        job = below(dice, len(table.plan.sequence))
        if table.prices[job].whole > 0:
            break
    return job


@inlined
def _keep_if_best(table: Timetable, best: Best, cost: float) -> None:
    if cost < best.costs[BEST]:
        best.costs[BEST] = cost
        for job in range(len(best.sequence)):
            best.sequence[job] = table.plan.sequence[job]
            best.machines[job] = table.slots[job].machine


@entry
def anneal(
    shop: Shop,
    table: Timetable,
    orders: Orders,
    move: Move,
    mix: Mix,
    best: Best,
    moves: int,
    temperature: float,
    dice: Dice,
) -> None:
    """Try so many moves by Metropolis's rule. A new table's first move only times its plan."""
    shop, table, best = by_reference(shop), by_reference(table), by_reference(best)
    orders, move = by_reference(orders), by_reference(move)
    makespan, mean_end = last_completions(shop, table, (0, 0))
    for _ in range(moves):
        is_new = best.costs[BEST] == inf
        count, first, end, allowance = 0, 0, len(best.sequence), inf
        if not is_new:
            job = _draw_job(table, dice)
            count, first, end = propose(shop, table.plan, orders, move, mix, job, dice)
            allowance = temperature * exponential(dice)
        if first >= end:
            continue
        hopeless = inf if shop.makespan_weight else allowance + _HOPELESS_BEYOND * temperature
        change, end = time_trial(shop, table, move, count, (first, end), hopeless)
        forget(move, count)
        new_makespan, new_mean = last_completions(shop, table, (first, end))
        later = new_makespan - makespan + ENDS_WEIGHT * (new_mean - mean_end)
        if change + shop.makespan_weight * later >= allowance:
            continue
        if is_new or changes_anything(table, first, end):
            commit(shop, table, first, end)
            makespan, mean_end = new_makespan, new_mean
            best.costs[CURRENT] += change
            _keep_if_best(table, best, best.costs[CURRENT] + shop.makespan_weight * makespan)
