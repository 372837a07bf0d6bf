"""Descent from job to job, and the kicks between descents."""

from math import inf

from hybridopt.model import Floats, Ints
from hybridopt.simulation.kernel.blocks.layout import QueuedJobs, Queues, SavedQueues
from hybridopt.simulation.kernel.blocks.neighbourhoods import best_block_move, best_swap, best_trade
from hybridopt.simulation.kernel.blocks.queues import exchange, restore, save
from hybridopt.simulation.kernel.compiling import entry, inlined, inner
from hybridopt.simulation.kernel.layout import Records
from hybridopt.simulation.kernel.random import GeneratorState, below

_REACH, _LEAST_REACH = 60, 3  # positions
_LONGEST_BATCH = 12
_MOST_EXCHANGES, _LONGEST_KICKED, _QUEUE_PER_KICKED = 2, 8, 6
_MOST_VISITS = 4000
"""The most jobs that a descent visits before Python looks at the clock. The rest stay awake."""
_ROUNDING = 1e-11


@entry
def iterate(
    jobs: QueuedJobs,
    queues: Queues,
    current: SavedQueues,
    kicks: int,
    spare: Ints,
    rng: GeneratorState,
) -> None:
    """Kick the current plan, descend, and keep what is no worse. With no kicks, only descend."""
    for _ in range(max(kicks, 1)):
        restore(jobs, queues, current)
        before = _total(queues.costs)
        for _ in range(1 + below(rng, _MOST_EXCHANGES) if kicks else 0):
            _kick(jobs, queues, spare, rng)
        _descend(jobs, queues, _ROUNDING * (before + 1), spare, rng)
        if _total(queues.costs) <= before:
            save(queues, current)


@inlined
def _total(costs: Floats) -> float:
    total = 0.0
    for cost in costs:
        total += cost
    return total


@inlined
def _position_at(slots: Records, length: int, time: float) -> int:
    low, high = 1, length + 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if slots[middle].end < time else (low, middle)
    return low


@inner
def _improve_within(jobs: QueuedJobs, queues: Queues, job: int, gain: float, spare: Ints) -> bool:
    """Make a move around the job on its machine, if one gains more than `gain`. Tell if so."""
    machine, place = queues.machine_of[job], queues.place_of[job]
    slots = queues.slots[machine][: queues.lengths[machine] + 2]
    near = max(place - _REACH, 1), min(place + _REACH, len(slots) - 1)
    _, other = best_swap(jobs, slots, place, near, -gain)
    if other:
        early, late = min(place, other), max(place, other)
        exchange(jobs, queues, (machine, early, early + 1), (machine, late, late + 1), spare)
        return True

    _, (first, middle, end) = best_block_move(jobs, slots, place, (near[0], near[1] + 1), -gain)
    if first:
        exchange(jobs, queues, (machine, first, middle), (machine, middle, end), spare)
    return first > 0


@inner
def _improve_between(jobs: QueuedJobs, queues: Queues, job: int, gain: float, spare: Ints) -> bool:
    """Trade the job or its batch with another machine, if that gains more than `gain`."""
    machine, place = queues.machine_of[job], queues.place_of[job]
    slots, beyond = queues.slots[machine], queues.lengths[machine] + 1
    batch_end = place + 1
    while batch_end < min(beyond, place + _LONGEST_BATCH) and len(jobs.setups) > 1:
        if slots[batch_end].family != slots[place].family:
            break
        batch_end += 1
    reach = max(_REACH // len(queues.lengths), _LEAST_REACH)
    best, one, another = -gain, (0, 0, 0), (0, 0, 0)
    for other in range(len(queues.lengths)):
        if other == machine or jobs.durations[other, job] == inf:
            continue
        abreast = _position_at(queues.slots[other], queues.lengths[other], slots[place].end)
        firsts = max(abreast - reach, 1), min(abreast + reach, queues.lengths[other] + 1) + 1
        for end in range(place + 1, min(max(batch_end, place + 2), beyond) + 1):
            if end <= place + 2 or end == batch_end:
                block = place, end
                best, first, last = best_trade(jobs, queues, machine, block, other, firsts, best)
                if first:
                    one, another = (machine, place, end), (other, first, last)
    if one[1]:
        exchange(jobs, queues, one, another, spare)
    return one[1] > 0


@inner
def _descend(
    jobs: QueuedJobs, queues: Queues, gain: float, spare: Ints, rng: GeneratorState
) -> None:
    job, asleep, visits = below(rng, len(jobs.due)), 0, 0
    while asleep < len(jobs.due) and visits < _MOST_VISITS:
        job, asleep = (job + 1) % len(jobs.due), asleep + 1
        if queues.is_awake[job]:
            queues.is_awake[job], visits = False, visits + 1
            has_traded = _improve_between(jobs, queues, job, gain, spare)
            if has_traded or _improve_within(jobs, queues, job, gain, spare):
                asleep = 0


@inner
def _kick(jobs: QueuedJobs, queues: Queues, spare: Ints, rng: GeneratorState) -> None:
    """Exchange two blocks near a random job, on its machine or between it and another."""
    job = below(rng, len(jobs.due))
    machine, first = queues.machine_of[job], queues.place_of[job]
    other, beyond = below(rng, len(queues.lengths)), queues.lengths[machine] + 1
    longest = min(_LONGEST_KICKED, 1 + beyond // _QUEUE_PER_KICKED)
    end = min(first + 1 + below(rng, longest), beyond)
    if other == machine:
        other_first = end + below(rng, min(beyond - end, _REACH))
    else:
        time = queues.slots[machine, first].end
        abreast = _position_at(queues.slots[other], queues.lengths[other], time)
        other_first = min(max(abreast + below(rng, 5) - 2, 1), queues.lengths[other] + 1)
    other_end = min(other_first + 1 + below(rng, longest), queues.lengths[other] + 1)
    for position in range(first, end):
        if jobs.durations[other, queues.slots[machine, position].job] == inf:
            return
    for position in range(other_first, other_end):
        if jobs.durations[machine, queues.slots[other, position].job] == inf:
            return
    exchange(jobs, queues, (machine, first, end), (other, other_first, other_end), spare)
