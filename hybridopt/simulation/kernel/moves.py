"""Random changes to a plan, for both annealings. Start at `propose`.

A move shifts or swaps a *run* of neighbouring jobs, on its machine or to another, or else it shifts
whole orders in time. The other jobs of an order are dragged along as far as its precedence needs.
"""

from math import inf

from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.layout import UNMOVED, KernelPlan, Mix, Records, TrialMove
from hybridopt.simulation.kernel.random import GeneratorState, below, uniform
from hybridopt.simulation.kernel.shop.layout import KernelShop

_EARLIER, _LATER = -1, 1

# The chance of each kind of move of a run
_OTHER_MACHINE, _SWAP = 0.4, 0.35
_BATCH, _TO_FAMILY = 0.3, 0.5
_TO_THE_END, _TO_DUE_DATE, _RESCUE = 0.05, 0.08, 0.5
"""`_RESCUE` replaces `_TO_DUE_DATE` for a job that is so late that it has been given up."""
_GIVEN_UP_BEYOND = 3  # times its duration past its due date
_RUN_GOES_ON, _LONGEST_RUN, _REACH_FOR_FAMILY = 0.3, 7, 8

# The chance of each kind of move of orders
_WHOLE_ORDER, _TWO_ORDERS = 0.6, 0.35

_MOST_MOVED = 100
"""A move of more jobs takes very long, and hardly ever wins."""


@inlined
def propose(
    shop: KernelShop, plan: KernelPlan, move: TrialMove, mix: Mix, job: int, rng: GeneratorState
) -> tuple[int, int, int]:
    """Draw a move around this job. Return how many jobs it moves, and the span that it changes."""
    move.touched[0, 0] = 0
    order = move.orders.order_of[job]
    size = move.orders.first_members[order + 1] - move.orders.first_members[order]
    if 1 < size <= _MOST_MOVED and uniform(rng) < mix.of_orders:
        _move_orders(shop, plan, move, mix, job, rng)
    elif shop.jobs[job].takes_machine:
        _move_run(shop, plan, move, mix, job, rng)
    count, first, end = _list_moved(shop, plan, move)
    if count <= _MOST_MOVED:
        return count, first, end
    forget(move, count)
    return 0, 0, 0


@inlined
def _either_side(rng: GeneratorState) -> int:
    return _LATER if uniform(rng) < 0.5 else _EARLIER


@inlined
def _neighbour(places: Records, row: int, side: int) -> int:
    """Return the next row on the machine. Either end leads to its opening."""
    return int(places[row].following if side == _LATER else places[row].previous)


@inner
def _walk(plan: KernelPlan, row: int, side: int, distance: int) -> int:
    """Return the job so many further along the machine, or the last on that side."""
    for _ in range(distance):
        beyond = _neighbour(plan.places, row, side)
        if beyond >= len(plan.sequence):
            break
        row = beyond
    return row


@inlined
def _key_beside(places: Records, job: int, side: int) -> int:
    """Return the key for just before or just after a job."""
    return 2 * int(places[job].position) + 2 * (side == _LATER)


@inner
def _position_at(plan: KernelPlan, time: float) -> int:
    """Return the first position whose job ends at this time or later."""
    low, high = 0, len(plan.sequence)
    while low < high:
        middle = (low + high) // 2
        is_before = plan.places[plan.sequence[middle]].time < time
        low, high = (middle + 1, high) if is_before else (low, middle)
    return low


@inner
def last_before(plan: KernelPlan, machine: int, position: int) -> int:
    """Return the machine's last job before this position, or else its opening."""
    jobs, places = len(plan.sequence), plan.places
    last = places[jobs + machine].previous
    if last >= jobs or places[last].position < position:
        return int(last)
    while places[plan.sequence[position]].machine != machine:
        position += 1
    return int(places[plan.sequence[position]].previous)


@inner
def _key_by_family(
    shop: KernelShop, plan: KernelPlan, job: int, row: int, key: int, rng: GeneratorState
) -> int:
    """Return a key beside a job of the same family near `row`, or else the key that is given."""
    side = _either_side(rng)
    for _ in range(_REACH_FOR_FAMILY):
        if row >= len(plan.sequence):
            break
        if row != job and shop.family[row] == shop.family[job]:
            return _key_beside(plan.places, row, _either_side(rng))
        row = _neighbour(plan.places, row, side)
    return key


@inner
def _touch(plan: KernelPlan, move: TrialMove, job: int, side: int) -> None:
    """Note that the job's order takes part, and to which side its jobs are dragged."""
    orders = move.orders
    order, count = orders.order_of[job], move.touched[0, 0]
    for number in range(1, count + 1):
        if move.touched[number, 0] == order:
            return
    move.touched[0, 0] = count + 1
    move.touched[count + 1, 0], move.touched[count + 1, 1] = order, side
    for member in range(orders.first_members[order], orders.first_members[order + 1]):
        other = orders.members[member]
        move.keys[other] = 2 * int(plan.places[other].position) + 1
        move.machines[other] = plan.places[other].machine


@inner
def _run_around(
    shop: KernelShop, plan: KernelPlan, job: int, machine: int, rng: GeneratorState
) -> tuple[int, int]:
    """Return the first and last of some jobs in a row that `machine` can run too.

    A batch takes in all neighbours of the job's family. Any other run has a random length.
    """
    first = last = job
    is_batch = shop.has_setups and uniform(rng) < _BATCH
    for side in (_EARLIER, _LATER):
        reached = job
        for _ in range(_LONGEST_RUN if is_batch or side == _LATER else 0):
            reached = _neighbour(plan.places, reached, side)
            if reached >= len(plan.sequence) or shop.options[reached, machine].duration == inf:
                break
            is_alike = shop.family[reached] == shop.family[job]
            if not (is_alike if is_batch else uniform(rng) < _RUN_GOES_ON):
                break
            first, last = (first, reached) if side == _LATER else (reached, last)
    return first, last


@inner
def _send(plan: KernelPlan, move: TrialMove, run: tuple[int, int], machine: int, key: int) -> None:
    """Give a run of jobs this machine and this key."""
    job, last = run
    side = _LATER if key > _key_beside(plan.places, job, _EARLIER) else _EARLIER
    while True:
        _touch(plan, move, job, side)
        move.keys[job], move.machines[job] = key, machine
        if job == last:
            return
        job = _neighbour(plan.places, job, _LATER)


@inlined
def _machine_for(shop: KernelShop, job: int, own: int, rng: GeneratorState) -> int:
    """Return the job's own machine, or now and then another that can run it."""
    first, end = int(shop.jobs[job].first_choice), int(shop.jobs[job].end_choice)
    if end == first + 1 or uniform(rng) >= _OTHER_MACHINE:
        return own
    choice = first + below(rng, end - first - 1)
    return shop.choices[choice + (shop.choices[choice] >= own)]


@inlined
def _target(
    shop: KernelShop,
    plan: KernelPlan,
    mix: Mix,
    job: int,
    machine: int,
    side: int,
    rng: GeneratorState,
) -> int:
    """Return a job of the machine for this one to pass, or the opening if there is none.

    Which jobs are left to be late decides much, and blind moves seldom change it. So some moves
    aim at the job's due date, and some at the very end.
    """
    place, due = plan.places[job], shop.jobs[job].due
    distance = int(mix.furthest_run ** (uniform(rng) * uniform(rng) ** 0.5))
    is_given_up = place.time > due + _GIVEN_UP_BEYOND * shop.options[job, machine].duration
    aim = uniform(rng) if mix.aims and due < inf else inf
    if aim < _TO_THE_END + (_RESCUE if is_given_up else _TO_DUE_DATE):
        position = len(plan.sequence) if aim < _TO_THE_END else _position_at(plan, due)
        return _walk(plan, last_before(plan, machine, position), _EARLIER, distance - 1)
    if machine == place.machine:
        return _walk(plan, job, side, distance)
    return _walk(plan, last_before(plan, machine, place.position), side, distance - below(rng, 2))


@inlined
def _move_run(
    shop: KernelShop, plan: KernelPlan, move: TrialMove, mix: Mix, job: int, rng: GeneratorState
) -> None:
    """Shift a run of jobs along its machine or to another, or swap it with a run there."""
    own, side = int(plan.places[job].machine), _either_side(rng)
    machine = _machine_for(shop, job, own, rng)
    run = _run_around(shop, plan, job, machine, rng)
    other = _target(shop, plan, mix, run[1] if side == _LATER else run[0], machine, side, rng)
    key = here = _key_beside(plan.places, run[0], _EARLIER)
    if other < len(plan.sequence):
        key = _key_beside(plan.places, other, side)
        if uniform(rng) < _SWAP and shop.options[other, own].duration < inf:
            theirs = _run_around(shop, plan, other, own, rng)
            key = _key_beside(plan.places, theirs[1], _LATER)
            _send(plan, move, theirs, own, here)
        elif shop.has_setups and uniform(rng) < _TO_FAMILY:
            key = _key_by_family(shop, plan, job, other, key, rng)
    _send(plan, move, run, machine, key)


@inner
def _shift_order(
    shop: KernelShop, plan: KernelPlan, move: TrialMove, job: int, time: float, rng: GeneratorState
) -> None:
    """Shift the job's order by this much time: all of it, or else the side that the job pushes."""
    places, orders = plan.places, move.orders
    order, side = orders.order_of[job], _LATER if time > 0 else _EARLIER
    is_whole = uniform(rng) < _WHOLE_ORDER
    _touch(plan, move, job, side)
    for member in range(orders.first_members[order], orders.first_members[order + 1]):
        other = orders.members[member]
        if not is_whole and side * (places[other].time - places[job].time) < 0:
            continue
        position = _position_at(plan, places[other].time + time)
        move.keys[other] = 2 * position
        if shop.has_setups and uniform(rng) < _TO_FAMILY:
            row = last_before(plan, places[other].machine, position)
            move.keys[other] = _key_by_family(shop, plan, other, row, 2 * position, rng)


@inlined
def _move_orders(
    shop: KernelShop, plan: KernelPlan, move: TrialMove, mix: Mix, job: int, rng: GeneratorState
) -> None:
    """Shift the job's order by a few jobs of its machine, or swap it with the order found there."""
    other = _walk(plan, job, _either_side(rng), int(mix.furthest_order ** uniform(rng)))
    gap = plan.places[other].time - plan.places[job].time
    time = gap * (1 + mix.overshoot * uniform(rng))
    _shift_order(shop, plan, move, job, time, rng)
    if uniform(rng) < _TWO_ORDERS:
        _shift_order(shop, plan, move, other, -time, rng)


@inner
def _drag(shop: KernelShop, move: TrialMove, order: int, side: int) -> None:
    """Move an order's other jobs as far as its precedence needs."""
    first, end = move.orders.first_members[order], move.orders.first_members[order + 1]
    for member in range(first, end):
        job = move.orders.members[member if side == _LATER else first + end - 1 - member]
        for arc in range(shop.jobs[job].first_arc, shop.jobs[job].end_arc):
            earlier = shop.earlier[arc]
            if move.keys[earlier] > move.keys[job] and side == _LATER:
                move.keys[job] = move.keys[earlier] + move.keys[earlier] % 2
            elif move.keys[earlier] > move.keys[job]:
                move.keys[earlier] = move.keys[job] - move.keys[job] % 2


@inlined
def _list_moved(shop: KernelShop, plan: KernelPlan, move: TrialMove) -> tuple[int, int, int]:
    """Sort the jobs that move by key. Return their number, and the span of positions changed."""
    orders = move.orders
    count, first, end = 0, len(plan.sequence), 0
    for number in range(1, move.touched[0, 0] + 1):
        order = move.touched[number, 0]
        _drag(shop, move, order, move.touched[number, 1])
        for member in range(orders.first_members[order], orders.first_members[order + 1]):
            job = orders.members[member]
            if not is_moved(move, job):
                continue
            key, position = move.keys[job], int(plan.places[job].position)
            first, end = min(first, key // 2, position), max(end, key // 2, position + 1)
            at, count = count, count + 1
            while at and move.keys[move.jobs[at - 1]] > key:
                move.jobs[at], at = move.jobs[at - 1], at - 1
            move.jobs[at] = job
    return count, first, end


@inlined
def is_moved(move: TrialMove, row: int) -> bool:
    """Tell whether the move gives this job a new key. It never moves an opening."""
    return row < len(move.keys) and move.keys[row] % 2 == 0


@inlined
def next_in_trial(
    plan: KernelPlan, move: TrialMove, count: int, position: int, done: int
) -> tuple[int, int, int]:
    """Return the trial's next job, and the new `position` and `done`.

    Calls merge the `count` moved jobs with the others. `position` is how far the plan has been
    read, and `done` how many moved jobs have been placed.
    """
    while position < len(plan.sequence) and is_moved(move, plan.sequence[position]):
        position += 1
    if done < count and move.keys[move.jobs[done]] <= 2 * position:
        return move.jobs[done], position, done + 1
    return plan.sequence[position], position + 1, done


@inlined
def forget(move: TrialMove, count: int) -> None:
    """Clear a move of so many jobs, for the next."""
    for number in range(count):
        move.keys[move.jobs[number]] = UNMOVED
