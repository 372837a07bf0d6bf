"""The rules of `hybridopt.simulation.simulate` for one block of scenarios."""

from hybridopt.model import Floats
from hybridopt.simulation.kernel.compiling import by_reference, entry, inlined, inner
from hybridopt.simulation.kernel.lanes import Lanes, load, maximum, store, total, where, zeros_for
from hybridopt.simulation.kernel.layout import Float32s, Record, Records
from hybridopt.simulation.kernel.shop import timing
from hybridopt.simulation.kernel.shop.layout import (
    COMPLETION,
    DOWNTIME,
    FREE,
    MONEY,
    REPLAYED,
    STOP,
    TIME_COST,
    WEAR_COST,
    Extents,
    KernelShop,
    Trace,
    Wear,
)
from hybridopt.simulation.kernel.shop.wear import wear_at_opening, wear_in_job, worth_of_wear


@entry
def simulate_plans(
    shop: KernelShop,
    wear: Wear,
    limits: tuple[Float32s, Float32s],
    trace: Trace,
    no_prices: Floats,
    costs: Floats,
    times: Floats,
) -> None:
    """Simulate the trace's steps under several plans' limits, and fill `costs` and `times`.

    `limits` holds those for the openings and those for the jobs, each by plan. `costs` is by [plan,
    machine, block, lane], and `times` gets about when each job ends.
    """
    shop, states, steps = by_reference(shop), trace.states, trace.steps
    for plan in range(len(costs)):
        own = Wear(wear.components, wear.growth, wear.stop_cost, limits[1][plan], wear.draws)
        plan_wear = by_reference(own)
        for block in range(costs.shape[2]):
            simulate_openings(shop, plan_wear, limits[0][plan], states, block, 0)
            simulate_steps(shop, plan_wear, no_prices, states, steps, trace.stale[0], (block, 0, 0))
            _sum_by_machine(shop, states, steps, costs[plan], block)
    for position in range(len(steps)):
        times[steps[position].job] = _mean_end(shop, states, steps[position], times)


@inner
def simulate_openings(
    shop: KernelShop, wear: Wear, limits: Float32s, states: Floats, block: int, first_row: int
) -> None:
    """Simulate what comes before each machine's first job."""
    for number in range(len(shop.machines)):
        machine, opening = shop.machines[number], len(shop.options) + number
        row, zero = first_row + opening, zeros_for(states)
        stop, cost = wear_at_opening(wear, machine, limits, states, (row, opening, block))
        free = timing.working_time(shop, machine.calendar, _stop_ends(shop, machine, zero, stop))
        store(states, (row, FREE), maximum(free, machine.available))
        store(states, (row, WEAR_COST), cost + shop.jobs[opening].downtime_cost * stop)
        store(states, (row, COMPLETION), zero)


@inner
def simulate_steps(
    shop: KernelShop,
    wear: Wear,
    wear_prices: Floats,
    states: Floats,
    steps: Records,
    extents: Extents,
    at: tuple[int, int, int],
) -> Lanes:
    """Simulate the steps. Return how much more they cost than their kept states, setups aside.

    `at` is the block, the first row of its kept states, and the first row to write to. A step
    reads another job's written state if `extents` says that it has one, and else its kept state.
    """
    block, kept, written = at
    change = zeros_for(states)
    for position in range(len(steps)):
        step = steps[position]
        job, machine = shop.jobs[step.job], shop.machines[step.machine]
        option = shop.options[step.job, step.machine]
        old, new = kept + step.job, written + step.job

        if step.extent == REPLAYED:
            before = step.previous + (written if extents[step.previous] == REPLAYED else kept)
            stop, cost = wear_in_job(wear, machine, step, states, (before, new), block)
            cost += job.downtime_cost * stop
            change += cost - load(states, (old, WEAR_COST))
            store(states, (new, STOP), stop)
            store(states, (new, WEAR_COST), cost)
        else:
            stop = load(states, (old, STOP))

        start = zeros_for(states) + option.release
        if job.takes_machine:
            before = step.previous + (written if extents[step.previous] else kept)
            start = maximum(load(states, (before, FREE)) + step.setup, start)
        for arc in range(job.first_arc, job.end_arc if shop.arcs_can_delay else job.first_arc):
            earlier = shop.earlier[arc]
            done = load(states, (earlier + (written if extents[earlier] else kept), COMPLETION))
            ready = timing.ready_after(shop, shop.jobs[earlier], machine.calendar, done)
            start = maximum(start, ready)
        end = timing.start_from(shop, job, step.machine, start, option.duration) + option.duration
        free, completion, cost = _times_after(shop, job, option, machine, end, stop)

        if job.has_cost:
            change += cost - load(states, (old, TIME_COST))
            store(states, (new, TIME_COST), cost)
        if step.is_last_replayed:
            free += worth_of_wear(machine, wear_prices, states, new, DOWNTIME)
            free -= worth_of_wear(machine, wear_prices, states, old, DOWNTIME)
            change += worth_of_wear(machine, wear_prices, states, new, MONEY)
            change -= worth_of_wear(machine, wear_prices, states, old, MONEY)
        if step.price:
            change += step.price * (free - load(states, (old, FREE)))
        store(states, (new, FREE), free)
        store(states, (new, COMPLETION), completion)
    return change


@inlined
def _stop_ends(shop: KernelShop, machine: Record, begins: Lanes, length: Lanes) -> Lanes:
    """Return when a stop ends on the clock, for a crew with a calendar of its own."""
    worked = timing.working_time(shop, machine.crew, begins) + length
    return where(length > 0, timing.clock_time(shop, machine.crew, worked), begins)


@inlined
def _times_after(
    shop: KernelShop, job: Record, option: Record, machine: Record, end: Lanes, stop: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Return when the machine is free, the job's completion, and what that completion costs."""
    if machine.crew == machine.calendar:
        leaves = timing.leaving_time(shop, end, end + stop)
        completion, cost = timing.completion_and_cost(shop, job, option, machine.calendar, leaves)
        return end + stop, completion, cost
    finish = timing.clock_time(shop, machine.calendar, end)
    stop_ends = _stop_ends(shop, machine, finish, stop)
    completion = timing.leaving_time(shop, finish, stop_ends) + job.wait
    free = timing.working_time(shop, machine.calendar, stop_ends)
    return free, completion, timing.cost_at(job, completion)


@inlined
def _mean_end(shop: KernelShop, states: Floats, step: Record, times: Floats) -> float:
    """Return about when a job leaves its machine, and never before a job that it follows."""
    job, calendar = shop.jobs[step.job], shop.machines[step.machine].calendar
    worked = load(states, (step.job, FREE)) - load(states, (step.job, STOP))
    time = total(timing.clock_time(shop, calendar, maximum(worked, 0))) / states.shape[2]
    if job.takes_machine and step.previous < len(times):
        time = max(time, times[step.previous])
    for arc in range(job.first_arc, job.end_arc):
        time = max(time, times[shop.earlier[arc]])
    return time


@inlined
def _sum_by_machine(
    shop: KernelShop, states: Floats, steps: Records, costs: Floats, block: int
) -> None:
    """Sum up what a simulated plan costs. The first step's machine bears the makespan."""
    for machine in range(len(shop.machines)):
        store(costs, (machine, block), load(states, (len(steps) + machine, WEAR_COST)))
    makespan = zeros_for(states)
    for position in range(len(steps)):
        job, here = steps[position].job, (steps[position].machine, block)
        cost = load(states, (job, TIME_COST)) + load(states, (job, WEAR_COST))
        store(costs, here, load(costs, here) + cost + shop.setup_cost * steps[position].setup)
        makespan = maximum(makespan, load(states, (job, COMPLETION)))
    here = steps[0].machine, block
    store(costs, here, load(costs, here) + shop.makespan_weight * makespan)
