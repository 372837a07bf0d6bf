"""Timing a list of jobs: each takes the earliest gap on its machine that holds it."""

from math import inf

from hybridopt.simulation.kernel.compiling import inlined
from hybridopt.simulation.kernel.layout import TrialMove
from hybridopt.simulation.kernel.moves import is_moved, next_in_trial
from hybridopt.simulation.kernel.routings.layout import CUT_SPACING, Timetable
from hybridopt.simulation.kernel.shop import timing
from hybridopt.simulation.kernel.shop.layout import KernelShop


@inlined
def _row(table: Timetable, job: int, first: int) -> int:
    """Return the job's row in a trial that has begun at the position `first`."""
    return job + len(table.plan.places) * (table.plan.places[job].position >= first)


@inlined
def _earliest_gap(
    shop: KernelShop, table: Timetable, job: int, machine: int, ready: float
) -> tuple[float, int]:
    """Return the job's start, and the row that it goes before: or its own, if it goes last.

    A gap is passed over if filling it costs more in setups than going last does.
    """
    slots, rows, record = table.slots, len(table.plan.places), shop.jobs[job]
    duration, row = shop.options[job, machine].duration, table.last_rows[machine]
    last_setup = timing.setup_before(shop, machine, slots[row].job, job)
    start = max(ready, slots[row].end + last_setup)
    start = timing.start_from(shop, record, machine, start, duration)
    following = rows + job
    while row >= rows and slots[row].start >= ready + duration:
        after, before = slots[row], slots[slots[row].previous]
        if shop.jobs[after.job].rank < record.rank:
            break
        setup = timing.setup_before(shop, machine, before.job, job)
        next_setup = timing.setup_before(shop, machine, job, after.job)
        sooner = timing.start_from(shop, record, machine, max(ready, before.end + setup), duration)
        is_dearer = shop.setup_cost * (setup + next_setup - after.setup - last_setup) > 0
        if sooner + duration + next_setup <= after.start and not is_dearer:
            start, following = sooner, row
        row = int(after.previous)
    return start, following


@inlined
def _place(shop: KernelShop, table: Timetable, job: int, machine: int, first: int) -> float:
    """Give the job its slot in a trial. Return how much more that costs than in the plan."""
    slots, record, option = table.slots, shop.jobs[job], shop.options[job, machine]
    row, calendar = len(table.plan.places) + job, shop.machines[machine].calendar
    slot, ready, change = slots[row], option.release, 0.0
    for arc in range(record.first_arc, record.end_arc):
        earlier = shop.earlier[arc]
        completion = slots[_row(table, earlier, first)].completion
        ready = max(ready, timing.ready_after(shop, shop.jobs[earlier], calendar, completion))

    slot.machine, slot.start = machine, ready
    if record.takes_machine:
        slot.start, following = _earliest_gap(shop, table, job, machine, ready)
        if following == row:
            slot.previous, table.last_rows[machine] = table.last_rows[machine], row
        else:
            after = slots[following]
            slot.previous, after.previous = after.previous, row
            change -= shop.setup_cost * after.setup
            after.setup = timing.setup_before(shop, machine, job, after.job)
            change += shop.setup_cost * after.setup
        previous = slots[slot.previous].job
        slot.setup = timing.setup_before(shop, machine, previous, job)
        if previous < len(shop.options) and shop.jobs[previous].rank > record.rank:
            return inf
    slot.end = end = slot.start + option.duration
    slot.shift = end - slots[job].end
    slot.completion, slot.cost = timing.completion_and_cost(shop, record, option, calendar, end)
    return change + slot.cost - slots[job].cost + shop.setup_cost * (slot.setup - slots[job].setup)


@inlined
def _machine_delays(table: Timetable, position: int) -> float:
    """Estimate what it costs the rest of the plan that the machines are free at other times."""
    cost, cut = 0.0, table.cuts[position // CUT_SPACING]
    for machine in range(len(cut)):
        delay = table.slots[table.last_rows[machine]].end - table.slots[cut[machine]].end
        cost += table.prices[cut[machine]].by_queue * delay
    return cost


@inlined
def _open_trial(table: Timetable, first: int) -> None:
    """Give each machine its last job before the position `first`."""
    cut = first // CUT_SPACING
    for machine in range(len(table.last_rows)):
        table.last_rows[machine], table.is_changed[machine] = table.cuts[cut, machine], 0
    for position in range(cut * CUT_SPACING, first):
        job = table.plan.sequence[position]
        table.last_rows[table.slots[job].machine] = job


@inlined
def _mark(table: Timetable, machine: int, is_changed: bool) -> int:
    """Note whether a machine differs from the plan. Return how many more machines now do."""
    more = is_changed - table.is_changed[machine]
    table.is_changed[machine] = is_changed
    return more


@inlined
def time_trial(
    shop: KernelShop,
    table: Timetable,
    move: TrialMove,
    count: int,
    span: tuple[int, int],
    hopeless: float,
) -> tuple[float, int]:
    """Time the plan with the move's `count` jobs moved, all within the positions of `span`.

    Return the change in cost, and the position from which the plan stays as it is. The change is
    infinite if the trial was given up, because the prices put it above `hopeless`.
    """
    first, moved_end = span
    slots, rows = table.slots, len(table.plan.places)
    _open_trial(table, first)
    change = handed_on = 0.0
    position, done, reach, changed_machines = first, 0, moved_end, 0
    for end in range(first, len(table.plan.sequence)):
        if end == moved_end:
            changed_machines += _mark_those_left(table, move, count)
        if end >= moved_end:
            if end >= reach and not changed_machines:
                return change, end
            is_cut = end % CUT_SPACING == 0
            if is_cut and change + handed_on + _machine_delays(table, end) > hopeless:
                return inf, end

        job, position, done = next_in_trial(table.plan, move, count, position, done)
        machine = move.machines[job] if is_moved(move, job) else int(slots[job].machine)
        table.trial[end] = job
        change += _place(shop, table, job, machine, first)

        price, shift = table.prices[job], slots[rows + job].shift
        handed_on += price.by_route * shift
        handed_on -= price.whole * slots[_row(table, price.cause, first)].shift
        is_changed = is_moved(move, job) or shift != 0
        reach = max(reach, int(price.reach) * is_changed)
        is_changed |= table.last_rows[machine] != rows + job
        changed_machines += _mark(table, machine, is_changed and shop.jobs[job].takes_machine)
    return change, len(table.plan.sequence)


@inlined
def _mark_those_left(table: Timetable, move: TrialMove, count: int) -> int:
    """Mark the machines that moved jobs have left as changed. Return how many more now are."""
    more = 0
    for number in range(count):
        more += _mark(table, table.slots[move.jobs[number]].machine, True)
    return more


@inlined
def trial_differs(table: Timetable, first: int, end: int) -> bool:
    """Tell whether a trial differs from the plan. Often a job only falls back into its gap."""
    for position in range(first, end):
        job = table.trial[position]
        slot = table.slots[len(table.plan.places) + job]
        if slot.shift != 0 or slot.machine != table.slots[job].machine:
            return True
    return False


@inlined
def last_completions(
    shop: KernelShop, table: Timetable, span: tuple[int, int]
) -> tuple[float, float]:
    """Return the makespan and the mean of the last jobs' completions, after a trial within `span`.

    Both are 0 where the makespan does not count.
    """
    latest = mean = 0.0
    for job in table.last_jobs[: len(table.last_jobs) * (shop.makespan_weight > 0)]:
        is_on_trial = span[0] <= table.plan.places[job].position < span[1]
        completion = table.slots[job + len(table.plan.places) * is_on_trial].completion
        latest = max(latest, completion)
        mean += completion / len(table.last_jobs)
    return latest, mean
