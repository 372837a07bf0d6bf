"""Annealing a timetable."""

from math import inf

from hybridopt.model import Ints
from hybridopt.simulation.kernel.compiling import by_reference, entry, inlined
from hybridopt.simulation.kernel.layout import Mix, Record, Records, TrialMove
from hybridopt.simulation.kernel.moves import forget, propose
from hybridopt.simulation.kernel.random import GeneratorState, below, exponential
from hybridopt.simulation.kernel.routings.layout import BEST, CURRENT, CUT_SPACING, Best, Timetable
from hybridopt.simulation.kernel.routings.placing import last_completions, time_trial, trial_differs
from hybridopt.simulation.kernel.shop.layout import ENDS_WEIGHT, KernelShop
from hybridopt.simulation.kernel.shop.timing import clock_time, ready_after

_TRIES_FOR_CRITICAL_JOB = 3
_HOPELESS_BEYOND = 0.5  # times the temperature. Filling gaps can gain what no price foresees.


@entry
def anneal(
    shop: KernelShop,
    table: Timetable,
    move: TrialMove,
    mix: Mix,
    best: Best,
    moves: int,
    temperature: float,
    rng: GeneratorState,
) -> None:
    """Try so many moves by Metropolis's rule. A new table's first move only times its plan."""
    shop, table = by_reference(shop), by_reference(table)
    move, best = by_reference(move), by_reference(best)
    makespan, mean_end = last_completions(shop, table, (0, 0))
    for _ in range(moves):
        is_new = best.costs[BEST] == inf
        count, first, end, allowance = 0, 0, len(best.sequence), inf
        if not is_new:
            job = _draw_job(table, rng)
            count, first, end = propose(shop, table.plan, move, mix, job, rng)
            allowance = temperature * exponential(rng)
        if first >= end:
            continue
        hopeless = inf if shop.makespan_weight else allowance + _HOPELESS_BEYOND * temperature
        change, end = time_trial(shop, table, move, count, (first, end), hopeless)
        forget(move, count)
        new_makespan, new_mean = last_completions(shop, table, (first, end))
        later = new_makespan - makespan + ENDS_WEIGHT * (new_mean - mean_end)
        if change + shop.makespan_weight * later >= allowance:
            continue
        if is_new or trial_differs(table, first, end):
            _commit(shop, table, first, end)
            makespan, mean_end = new_makespan, new_mean
            best.costs[CURRENT] += change
            _keep_if_best(table, best, best.costs[CURRENT] + shop.makespan_weight * makespan)


@inlined
def _draw_job(table: Timetable, rng: GeneratorState) -> int:
    """Draw a job, by preference one whose delay costs something."""
    for _ in range(_TRIES_FOR_CRITICAL_JOB):
        job = below(rng, len(table.plan.sequence))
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


@inlined
def _commit(shop: KernelShop, table: Timetable, first: int, end: int) -> None:
    """Make a trial the plan."""
    slots, places = table.slots, table.plan.places
    for position in range(first, end):
        job = table.plan.sequence[position] = table.trial[position]
        slots[job] = slots[len(places) + job]
        slot = slots[job]
        slot.shift, places[job].machine = 0.0, slot.machine
        places[job].time = clock_time(shop, shop.machines[slot.machine].calendar, slot.end)
    _sort_by_time(table.plan.sequence, places, first)
    _link(table)
    _price(shop, table)


@inlined
def _sort_by_time(sequence: Ints, places: Records, first: int) -> None:
    """Sort by insertion, which is quick on a list that is nearly in order, and keeps ties."""
    for position in range(first, len(sequence)):
        job = sequence[position]
        while position > 0 and places[sequence[position - 1]].time > places[job].time:
            sequence[position] = sequence[position - 1]
            position -= 1
        sequence[position] = job


@inlined
def _link(table: Timetable) -> None:
    """Set each job's position and neighbours, and the cuts. Clear the prices."""
    jobs, places, last_rows = len(table.plan.sequence), table.plan.places, table.last_rows
    for machine in range(len(last_rows)):
        last_rows[machine] = jobs + machine
        table.prices[jobs + machine].by_queue = 0.0
    for position in range(jobs):
        if position % CUT_SPACING == 0:
            for machine in range(len(last_rows)):
                table.cuts[position // CUT_SPACING, machine] = last_rows[machine]
        job = table.plan.sequence[position]
        place, price = places[job], table.prices[job]
        place.previous, last_rows[place.machine] = last_rows[place.machine], job
        place.position, places[place.previous].following = position, job
        price.reach, price.by_route, price.by_queue = 0, 0.0, 0.0
    for machine in range(len(last_rows)):
        places[last_rows[machine]].following = jobs + machine
        places[jobs + machine].previous = last_rows[machine]


@inlined
def _price(shop: KernelShop, table: Timetable) -> None:
    """From the last job back, hand each job's price on to the one that decides its start."""
    for position in range(len(table.plan.sequence) - 1, -1, -1):
        job = table.plan.sequence[position]
        record, slot, price = shop.jobs[job], table.slots[job], table.prices[job]
        is_late = slot.end > shop.options[job, slot.machine].due
        own = record.completion_weight + record.tardiness_weight * is_late
        price.whole = own + price.by_route + price.by_queue
        price.cause = _cause(shop, table, record, slot)
        table.prices[price.cause].by_route += price.whole
        previous = table.plan.places[job].previous
        is_queued = record.takes_machine and slot.start <= table.slots[previous].end + slot.setup
        if is_queued and price.cause == len(table.plan.sequence):
            table.prices[previous].by_queue = price.whole
        for arc in range(record.first_arc, record.end_arc):
            earlier = table.prices[shop.earlier[arc]]
            earlier.reach = max(int(earlier.reach), position + 1)


@inlined
def _cause(shop: KernelShop, table: Timetable, record: Record, slot: Record) -> int:
    """Return the job whose completion this one starts at; if none, a row that never shifts."""
    calendar = shop.machines[slot.machine].calendar
    for arc in range(record.first_arc, record.end_arc):
        earlier = shop.earlier[arc]
        completion = table.slots[earlier].completion
        if ready_after(shop, shop.jobs[earlier], calendar, completion) >= slot.start:
            return earlier
    return len(table.plan.sequence)
