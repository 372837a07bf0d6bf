"""`hybridopt.rules.play` for one block of scenarios."""

from hybridopt.kernel.compiling import entry, inner
from hybridopt.kernel.lanes import Lanes, full, load, maximum, store, where
from hybridopt.kernel.layout import (
    COST,
    DELAY,
    DOWNTIME,
    INCREMENT,
    OPPORTUNISTIC,
    PACE,
    PREVENTIVE,
    SHARE,
    WEAR,
    Schedule,
    Shop,
    Singles,
)
from hybridopt.kernel.maintenance import is_worked_on, maintain
from hybridopt.problem import Floats, Ints


@inner
def play_jobs(
    shop: Shop,
    schedule: Schedule,
    draws: Singles,
    states: Singles,
    positions: tuple[int, int],
    rows: tuple[int, int, int],
    clock: float,
) -> tuple[float, float]:
    """Play the jobs at `positions` (first, end) on a block's `draws`, with `clock` as it stands.

    `rows` says where in `states` to start from, where the first job's outcome goes, and how much
    further each later one's goes. Returns the clock, and what these jobs cost without wear.
    """
    order, limits = schedule
    before, after, stride = rows
    delay = load(states, (before, DELAY))
    cost = load(states, (before, COST))
    downtime = load(states, (before, DOWNTIME))
    first_pace = WEAR + len(shop.parts)
    parts_differ = states.shape[1] > first_pace
    sure_cost = 0.0
    for position in range(*positions):
        number, following = order[position], order[position + 1]
        job = shop.jobs[number]
        if job.release > clock:
            delay = maximum(delay - (job.release - clock), 0)
            clock = job.release
        clock += job.duration

        furthest_past = full(-1)
        for index in range(len(shop.parts)):
            increment = load(draws, (number, index, INCREMENT))
            if parts_differ:
                increment = increment * load(states, (before, first_pace + index))
            wear = load(states, (before, WEAR + index)) + increment
            store(states, (after, WEAR + index), wear)
            furthest_past = maximum(furthest_past, wear - limits[following, index, PREVENTIVE])
        is_stop = furthest_past >= 0

        longest, penalty = full(0), full(0)
        for index in range(len(shop.parts)):
            part = shop.parts[index]
            own = limits[following, index, OPPORTUNISTIC], limits[following, index, PREVENTIVE]
            wear, share = load(states, (after, WEAR + index)), load(draws, (number, index, SHARE))
            left, time, charge, _ = maintain(part, wear, share, own, is_stop)
            store(states, (after, WEAR + index), left)
            longest = maximum(longest, time)
            if part.penalty > 0:
                penalty += charge
            if parts_differ:
                is_renewed = is_worked_on(wear, own[OPPORTUNISTIC], is_stop)
                pace = load(states, (before, first_pace + index))
                pace = where(is_renewed, load(draws, (number, index, PACE)), pace)
                store(states, (after, first_pace + index), pace)
        stop = longest + penalty

        completion_delay = delay + stop if shop.stop_delays_own_job else delay
        weight = job.completion_weight
        if following == len(shop.jobs):
            weight += shop.makespan_weight
        slack = job.due - clock
        sure_cost += weight * clock + job.tardiness_weight * max(-slack, 0.0)
        cost += weight * completion_delay
        cost += job.tardiness_weight * maximum(completion_delay - max(slack, 0.0), 0)
        delay += stop
        downtime += stop
        store(states, (after, DELAY), delay)
        store(states, (after, COST), cost)
        store(states, (after, DOWNTIME), downtime)
        before, after = after, after + stride
    return clock, sure_cost


@inner
def ranking_cost(shop: Shop, states: Singles, row: int) -> Lanes:
    """The cost so far, with the little on downtime that breaks ties."""
    return load(states, (row, COST)) + shop.downtime_weight * load(states, (row, DOWNTIME))


@entry
def play_plans(
    shop: Shop, orders: Ints, limits: Singles, draws: Singles, states: Singles, sure_costs: Floats
) -> None:
    """Take each `states[block, plan]` from the start to the end, and cost each plan without wear.

    All plans meet a block in turn, while its draws are still in the processor's cache.
    """
    everything = (0, len(shop.jobs))
    for block in range(len(states)):
        for plan in range(len(orders)):
            schedule, rows = Schedule(orders[plan], limits[plan]), (plan, plan, 0)
            played = play_jobs(shop, schedule, draws[block], states[block], everything, rows, 0.0)
            sure_costs[plan] = played[1]
