"""Making a trial the plan, and finding what a delay to each of its jobs would cost."""

from typing import Any

from hybridopt.model import Ints
from hybridopt.simulation.kernel.compiling import inlined
from hybridopt.simulation.kernel.layout import Records
from hybridopt.simulation.kernel.routings.layout import CUT_SPACING, Timetable
from hybridopt.simulation.kernel.shop.layout import Shop
from hybridopt.simulation.kernel.shop.timing import clock_time, ready_after


@inlined
def commit(shop: Shop, table: Timetable, first: int, end: int) -> None:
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
def _price(shop: Shop, table: Timetable) -> None:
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
def _cause(shop: Shop, table: Timetable, record: Any, slot: Any) -> int:
    """Return the job whose completion this one starts at; if none, a row that never shifts."""
    calendar = shop.machines[slot.machine].calendar
    for arc in range(record.first_arc, record.end_arc):
        earlier = shop.earlier[arc]
        completion = table.slots[earlier].completion
        if ready_after(shop, shop.jobs[earlier], calendar, completion) >= slot.start:
            return earlier
    return len(table.plan.sequence)
