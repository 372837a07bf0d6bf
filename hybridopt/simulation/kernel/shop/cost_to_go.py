"""Fitting the cost-to-go: what a delay costs the rest of a plan, found from the last job back."""

from hybridopt.model import Floats
from hybridopt.simulation.kernel.compiling import by_reference, entry, inlined
from hybridopt.simulation.kernel.lanes import Lanes, load, maximum, store, total, zeros_for
from hybridopt.simulation.kernel.layout import Float32s
from hybridopt.simulation.kernel.shop.layout import (
    COMPLETION,
    DOWNTIME,
    ENDS_WEIGHT,
    FREE,
    KEPT,
    RETIMED,
    STOP,
    Reach,
    Replay,
)
from hybridopt.simulation.kernel.shop.reach import begin_at, clear, follow
from hybridopt.simulation.kernel.shop.replay import (
    catch_up,
    first_rows,
    makespan_and_ends,
    trial_change,
)
from hybridopt.simulation.kernel.shop.simulate import simulate_openings
from hybridopt.simulation.kernel.shop.timing import clock_time, cost_at, leaving_time, ready_after
from hybridopt.simulation.kernel.shop.wear import worth_of_wear

_TINY = 1e-9


@entry
def open_trace(
    replay: Replay, first_limits: Float32s, spacing: Floats, width: float, length: int, blocks: int
) -> None:
    """Simulate the openings, and fit the cost-to-go on the first `blocks`.

    `width` is the delay that prices are found for, and the least spread of the knots. Each job's
    bends are fitted over `length` jobs, and beyond those rely on the bends that are fitted already.
    """
    replay = by_reference(replay)
    shop, wear, trace = replay.shop, replay.wear, replay.trace
    places, sequence = replay.plan.places, replay.plan.sequence
    for block in range(len(trace.known)):
        kept = first_rows(replay, block)[0]
        simulate_openings(shop, wear, first_limits, trace.states, block, kept)
        catch_up(replay, block, len(sequence) if block < blocks else 0)
    for position in range(len(sequence) - 1, -1, -1):
        job = sequence[position]
        _hand_back_price(replay, job, width, blocks)
        if length and shop.jobs[job].takes_machine and places[job].previous < len(sequence):
            _place_knots(replay, job, spacing, width, blocks)
            _fit_cost_to_go(replay, job, length, blocks)


@inlined
def _nearness(time: Lanes, latest: Lanes, width: float) -> float:
    """Sum over the lanes: 1 where the time is the latest, down to 0 where it is `width` before."""
    return total(maximum(time - latest + width, 0)) / width


@inlined
def _own_price(replay: Replay, job: int, width: float, blocks: int) -> float:
    """Return what a tick's delay to the job costs by its own completion."""
    shop, states, place = replay.shop, replay.trace.states, replay.plan.places[job]
    record, calendar, price = shop.jobs[job], shop.machines[place.machine].calendar, 0.0
    is_last = shop.makespan_weight > 0 and (place.following >= len(shop.options) or record.wait > 0)
    for block in range(blocks if record.has_cost or is_last else 0):
        kept = first_rows(replay, block)[0]
        free = load(states, (kept + job, FREE))
        leaves = leaving_time(shop, free - load(states, (kept + job, STOP)), free)
        # A difference, where a slope would miss that a delay can run into a closed weekend.
        for side in (-1, 1):
            completion = clock_time(shop, calendar, maximum(leaves + side * width, 0)) + record.wait
            price += side * total(cost_at(record, completion)) / (2 * width)
        if is_last:
            makespan = makespan_and_ends(replay, replay.plan.places, (kept, kept))[0]
            share = _nearness(load(states, (kept + job, COMPLETION)), makespan, width)
            share += ENDS_WEIGHT * states.shape[2] / len(shop.machines)
            price += shop.makespan_weight * share
    return price / (blocks * states.shape[2])


@inlined
def _arc_to(replay: Replay, earlier: int, job: int) -> int:
    """Return the place in `shop.later` of the arc between these jobs."""
    arc = int(replay.shop.jobs[earlier].first_later)
    while replay.shop.later[arc] != job:
        arc += 1
    return arc


@inlined
def _hand_back_price(replay: Replay, job: int, width: float, blocks: int) -> None:
    """Share the price of the job's delay among all it waits for, by how often each holds it up."""
    shop, states, cost_to_go = replay.shop, replay.trace.states, replay.cost_to_go
    place = replay.plan.places[job]
    record, calendar = shop.jobs[job], shop.machines[place.machine].calendar
    price = _own_price(replay, job, width, blocks)
    if record.takes_machine and place.following < len(shop.options):
        price += cost_to_go.queue_prices[place.following]
    for arc in range(record.first_later, record.end_later):
        price += cost_to_go.arc_prices[arc]

    arcs = range(record.first_arc, record.end_arc if shop.arcs_can_delay else record.first_arc)
    queued, whole = 0.0, _TINY
    for block in range(blocks):
        kept = first_rows(replay, block)[0]
        release = zeros_for(states) + shop.options[job, place.machine].release
        free = load(states, (kept + place.previous, FREE)) + place.setup
        start = maximum(release, free) if record.takes_machine else release
        for is_sharing in (False, True):
            for arc in arcs:
                earlier = shop.earlier[arc]
                done = load(states, (kept + earlier, COMPLETION))
                ready = ready_after(shop, shop.jobs[earlier], calendar, done)
                start = maximum(start, ready)
                share = is_sharing * _nearness(ready, start, width)
                cost_to_go.arc_prices[_arc_to(replay, earlier, job)] += share
                whole += share
        queued += record.takes_machine * _nearness(free, start, width)
        whole += _nearness(release, start, width) * (shop.options[job, place.machine].release > 0)
    whole += queued
    cost_to_go.job_prices[job], cost_to_go.queue_prices[job] = price, price * queued / whole
    for arc in arcs:
        cost_to_go.arc_prices[_arc_to(replay, shop.earlier[arc], job)] *= price / whole


@inlined
def _place_knots(
    replay: Replay, job: int, spacing: Floats, least_spread: float, blocks: int
) -> None:
    """Spread the knots around the backlog before the job. `spacing` is in standard deviations."""
    states, place = replay.trace.states, replay.plan.places[job]
    machine, count = replay.shop.machines[place.machine], blocks * states.shape[2]
    origin = total(load(states, (place.previous, FREE))) / states.shape[2]
    mean = square = 0.0
    for block in range(blocks):
        row = first_rows(replay, block)[0] + place.previous
        behind = load(states, (row, FREE)) - origin
        behind += worth_of_wear(machine, replay.cost_to_go.wear_prices, states, row, DOWNTIME)
        mean += total(behind) / count
        square += total(behind * behind) / count
    deviation = max(square - mean * mean, least_spread**2) ** 0.5
    for knot in range(len(spacing)):
        replay.cost_to_go.knots[job, knot] = origin + mean + deviation * spacing[knot]


@inlined
def _fit_cost_to_go(replay: Replay, job: int, length: int, blocks: int) -> None:
    """Fit the job's bends, by timing `length` jobs from it on under each knot's backlog."""
    shop, places, states = replay.shop, replay.plan.places, replay.trace.states
    cost_to_go, wear_prices, trial = replay.cost_to_go, replay.cost_to_go.wear_prices, replay.trial
    previous, machine = places[job].previous, shop.machines[places[job].machine]
    reach = Reach(0, length, 0)
    count, may_end_later = follow(replay, begin_at(trial, job, reach, 0), reach)
    trial.extents[previous] = RETIMED

    knots, last_cost, last_slope = cost_to_go.knots[job], 0.0, 0.0
    for knot in range(len(knots)):
        cost = 0.0
        for block in range(blocks):
            kept, written = first_rows(replay, block)
            in_store = worth_of_wear(machine, wear_prices, states, kept + previous, DOWNTIME)
            store(states, (written + previous, FREE), knots[knot] - in_store)
            done = load(states, (kept + previous, COMPLETION))
            store(states, (written + previous, COMPLETION), done)
            cost += total(trial_change(replay, trial.steps[:count], block, may_end_later))
        cost /= blocks * states.shape[2]
        if knot > 0:
            slope = (cost - last_cost) / (knots[knot] - knots[knot - 1])
            cost_to_go.bends[job, knot - 1], last_slope = slope - last_slope, slope
        last_cost = cost
    trial.extents[previous], cost_to_go.is_fitted[job] = KEPT, True
    clear(trial, count)
