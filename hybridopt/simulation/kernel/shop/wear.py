"""What a job does to its machine's components, for a block of scenarios.

None of it depends on the time. It gives the length of the stop after the job, and what that costs.
"""

from math import inf

from hybridopt.model import Floats
from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.lanes import Lanes, load, maximum, minimum, store, where, zeros_for
from hybridopt.simulation.kernel.layout import OPPORTUNISTIC, PREVENTIVE, Float32s, Record
from hybridopt.simulation.kernel.shop.layout import ALL_BUT_FAILED, WEAR, Wear


@inlined
def wear_at_opening(
    wear: Wear, machine: Record, limits: Float32s, states: Floats, at: tuple[int, int, int]
) -> tuple[Lanes, Lanes]:
    """Set the wear before a machine's first job, and return its first stop's length and cost.

    `limits` is 0 for the components that are maintained first, and above 1 for the others.
    """
    (row, opening, block), count = at, _component_count(machine)
    life_used = zeros_for(states)
    furthest_past = life_used - 1
    for place in range(count):
        component = wear.components[machine.first_component + place]
        normal = _drawn(wear.draws.normals, wear, opening, WEAR + place, block)
        increment = _increment(wear.growth[len(wear.growth) - 1, component.number], normal)
        worn = minimum(component.initial + increment, max(component.initial, ALL_BUT_FAILED))
        store(states, (row, WEAR + place), worn)
        if component.log_effect_deviation > 0:
            normal = _drawn(wear.draws.normals, wear, opening, WEAR + count + place, block)
            store(states, (row, WEAR + count + place), _new_effect(component, normal))
        life_used += component.preventive_cost * worn
        furthest_past = maximum(furthest_past, worn - limits[component.number, PREVENTIVE])
    length, cost = _inspect(wear, machine, limits, states, at, furthest_past >= 0)
    return length, cost + life_used


@inlined
def wear_in_job(
    wear: Wear, machine: Record, step: Record, states: Floats, rows: tuple[int, int], block: int
) -> tuple[Lanes, Lanes]:
    """Take the wear from the first of `rows` to the second. Return the stop's length and cost."""
    (before, after), count = rows, _component_count(machine)
    limits = wear.limits[min(int(step.following), len(wear.limits) - 1)]
    life_used = zeros_for(states)
    furthest_past = life_used - 1
    for place in range(count):
        component = wear.components[machine.first_component + place]
        normal = _drawn(wear.draws.normals, wear, step.job, WEAR + place, block)
        increment = _increment(wear.growth[step.job, component.number], normal)
        if component.log_effect_deviation > 0:
            effect = load(states, (before, WEAR + count + place))
            store(states, (after, WEAR + count + place), effect)
            increment = increment * effect
        worn = load(states, (before, WEAR + place)) + increment
        store(states, (after, WEAR + place), worn)
        life_used += component.preventive_cost * increment
        furthest_past = maximum(furthest_past, worn - limits[component.number, PREVENTIVE])
    at = after, step.job, block
    length, cost = _inspect(wear, machine, limits, states, at, furthest_past >= 0)
    return length, cost + life_used


@inlined
def worth_of_wear(machine: Record, prices: Floats, states: Floats, row: int, kind: int) -> Lanes:
    """Return the downtime or the money that a state's wear has in store."""
    worth = zeros_for(states)
    for place in range(_component_count(machine)):
        worth += prices[machine.first_component + place, kind] * load(states, (row, WEAR + place))
    return worth


@inlined
def _inspect(
    wear: Wear,
    machine: Record,
    limits: Float32s,
    states: Floats,
    at: tuple[int, int, int],
    is_stop: Lanes,
) -> tuple[Lanes, Lanes]:
    """Maintain a state's components. `at` is its row, the job or opening, and the block.

    Return the stop's length and its cost, which counts the life that it gives back.
    """
    (row, job, block), count = at, _component_count(machine)
    length = cost = penalty = zeros_for(states)
    for place in range(count):
        component = wear.components[machine.first_component + place]
        worn = load(states, (row, WEAR + place))
        own = limits[component.number, OPPORTUNISTIC], limits[component.number, PREVENTIVE]
        repair_factor = zeros_for(states) + component.least_repair
        if component.repair_range > 0:
            uniform = _drawn(wear.draws.uniforms, wear, job, WEAR + place, block)
            repair_factor += component.repair_range * uniform
        left, time, charge, price = _maintain(component, worn, repair_factor, own, is_stop)
        store(states, (row, WEAR + place), left)
        length = maximum(length, time)
        if component.penalty > 0:
            penalty += charge
        if component.preventive_cost + component.corrective_cost > 0:
            cost += price + component.preventive_cost * (left - worn)
        if component.log_effect_deviation > 0:
            field, is_renewed = WEAR + count + place, _is_maintained(worn, own[0], is_stop)
            effect = _new_effect(component, _drawn(wear.draws.normals, wear, job, field, block))
            store(states, (row, field), where(is_renewed, effect, load(states, (row, field))))
    return length + penalty, cost + where(is_stop, wear.stop_cost, 0)


@inner
def _is_maintained(wear: Lanes, opportunistic: float, is_stop: Lanes) -> Lanes:
    return wear >= where(is_stop, opportunistic, inf)


@inner
def _maintain(
    component: Record, wear: Lanes, repair: Lanes, limits: tuple[float, float], is_stop: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return the wear that is left, and the action's time, penalty and price."""
    opportunistic, preventive = limits
    is_maintained = _is_maintained(wear, opportunistic, is_stop)
    has_failed = wear >= 1
    left = where(is_maintained, repair * wear, wear)
    time = where(is_maintained, component.preventive_time, 0)
    time = where(has_failed, component.corrective_time, time)
    price = where(is_maintained, component.preventive_cost, 0)
    price = where(has_failed, component.corrective_cost, price)
    charge = where(is_maintained, component.penalty * (preventive - opportunistic), 0)
    return where(has_failed, 0, left), time, where(wear >= preventive, 0, charge), price


@inlined
def _drawn(pool: Floats, wear: Wear, row: int, field: int, block: int) -> Lanes:
    """Return a job's or an opening's draws for one field of the state."""
    return load(pool, ((wear.draws.first_rows[row, field - WEAR] + block) & (len(pool) - 1),))


@inner
def _exp(power: Lanes) -> Lanes:
    """Approximate `exp`, to about 1e-5 for the random effects that occur. Lanes have no `exp`."""
    root = power * (1 / 32)
    root = 1 + root * (1 + root * (1 / 2 + root * (1 / 6)))
    for _ in range(5):
        root = root * root
    return root


@inlined
def _component_count(machine: Record) -> int:
    return int(machine.end_component) - int(machine.first_component)


@inlined
def _new_effect(component: Record, normal: Lanes) -> Lanes:
    return _exp(component.log_effect_mean + component.log_effect_deviation * normal)


@inlined
def _increment(growth: Float32s, normal: Lanes) -> Lanes:
    root = maximum(growth[0] + growth[1] * normal, 0)
    return root * root * root
