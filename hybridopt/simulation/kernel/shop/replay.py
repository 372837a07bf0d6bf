"""Pricing a trial against the plan, on one block of scenarios."""

from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.lanes import Lanes, load, maximum, zeros_for
from hybridopt.simulation.kernel.layout import Records
from hybridopt.simulation.kernel.shop.layout import (
    COMPLETION,
    DOWNTIME,
    ENDS_WEIGHT,
    FREE,
    KEPT,
    RETIMED,
    CostToGo,
    Replay,
)
from hybridopt.simulation.kernel.shop.simulate import simulate_steps
from hybridopt.simulation.kernel.shop.wear import worth_of_wear


@inlined
def first_rows(replay: Replay, block: int) -> tuple[int, int]:
    """Return the first row of a block's states, and of a trial's."""
    rows = len(replay.plan.places)
    return block * rows, len(replay.trace.known) * rows


@inlined
def resimulate(replay: Replay, steps: Records, at: tuple[int, int, int]) -> Lanes:
    """Call `simulate_steps` with the replay's tables."""
    states, prices = replay.trace.states, replay.cost_to_go.wear_prices
    return simulate_steps(replay.shop, replay.wear, prices, states, steps, replay.trial.extents, at)


@inner
def catch_up(replay: Replay, block: int, end: int) -> None:
    """Bring a block's states up to date before the position `end`.

    Only stale states are simulated, and each of those makes the jobs that follow it stale.
    """
    shop, trace, stale = replay.shop, replay.trace, replay.trace.stale[block]
    count = 0
    for position in range(trace.known[block], end):
        job = replay.plan.sequence[position]
        if not stale[job]:
            continue
        place, step, record = replay.plan.places[job], trace.steps[count], shop.jobs[job]
        step.job, step.machine, step.setup = job, place.machine, place.setup
        step.previous, step.following, step.extent = place.previous, place.following, stale[job]
        if record.takes_machine:
            stale[place.following] = max(stale[place.following], stale[job])
        for arc in range(record.first_later, record.end_later):
            stale[shop.later[arc]] = max(stale[shop.later[arc]], RETIMED)
        stale[job] = KEPT
        count += 1
    trace.known[block] = max(trace.known[block], end)
    if count:
        kept = first_rows(replay, block)[0]
        resimulate(replay, trace.steps[:count], (block, kept, kept))


@inlined
def _cost_to_go_change(cost_to_go: CostToGo, job: int, old: Lanes, new: Lanes) -> Lanes:
    """Return how much more the jobs from this one on cost under the new backlog than the old."""
    knots, bends = cost_to_go.knots[job], cost_to_go.bends[job]
    change = bends[0] * (new - old)
    for knot in range(1, len(knots) - 1):
        change += bends[knot] * (maximum(new, knots[knot]) - maximum(old, knots[knot]))
    return change


@inner
def makespan_and_ends(
    replay: Replay, places: Records, rows: tuple[int, int]
) -> tuple[Lanes, Lanes]:
    """Return the makespan, and the mean of the machines' last completions.

    `rows` holds the first row of the kept states, and the first to read for the jobs on trial.
    """
    shop, states, extents = replay.shop, replay.trace.states, replay.trial.extents
    makespan = ends = zeros_for(states)
    for machine in range(len(shop.machines)):
        job = places[len(shop.options) + machine].previous
        completion = load(states, (job + (rows[1] if extents[job] else rows[0]), COMPLETION))
        makespan = maximum(makespan, completion)
        ends += completion
    for job in shop.last_waits:
        row = job + (rows[1] if extents[job] else rows[0])
        makespan = maximum(makespan, load(states, (row, COMPLETION)))
    return makespan, ends * (1 / len(shop.machines))


@inner
def trial_change(replay: Replay, steps: Records, block: int, may_end_later: bool) -> Lanes:
    """Return how much more the trial costs than the plan, setups aside."""
    shop, states, cost_to_go = replay.shop, replay.trace.states, replay.cost_to_go
    kept, written = first_rows(replay, block)
    change = resimulate(replay, steps, (block, kept, written))
    for number in range(len(steps)):
        step = steps[number]
        if step.has_cost_to_go:
            machine, old, new = shop.machines[step.machine], kept + step.job, written + step.job
            in_store = worth_of_wear(machine, cost_to_go.wear_prices, states, old, DOWNTIME)
            before = load(states, (old, FREE)) + in_store
            after = load(states, (new, FREE)) + in_store
            change += _cost_to_go_change(cost_to_go, step.following, before, after)
    if may_end_later:
        before, old_ends = makespan_and_ends(replay, replay.plan.places, (kept, kept))
        after, ends = makespan_and_ends(replay, replay.trial.places, (kept, written))
        change += shop.makespan_weight * (after - before + ENDS_WEIGHT * (ends - old_ends))
    return change
