"""Changing the queues, and pricing a delay to a block."""

from hybridopt.model import Ints
from hybridopt.simulation.kernel.blocks.layout import QueuedJobs, Queues, SavedQueues
from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.layout import Records


@inlined
def least_change(slots: Records, first: int, end: int, delay: float) -> float:
    """Return a lower bound on what delaying these positions adds to the cost."""
    before, last = slots[first - 1], slots[end - 1]
    return max(delay * (last.slope - before.slope), before.cost - last.cost)


@inlined
def beyond_least(slots: Records, first: int, end: int, delay: float, enough: float) -> float:
    """Return how much more than `least_change` the delay adds. Counting stops at `enough`."""
    before, last = slots[first - 1], slots[end - 1]
    more = delay * (last.slope - before.slope) - least_change(slots, first, end, delay)
    for position in range(end - 1, first - 1, -1):
        slot = slots[position]
        # Only a job that the delay takes across its due date leaves the tangent.
        late = slot.lateness + delay
        more += slot.weight * max(-late if slot.lateness > 0 else late, 0.0)
        if more >= enough:
            break
    return more


@inner
def _retime(jobs: QueuedJobs, queues: Queues, machine: int, first: int) -> None:
    slots, length = queues.slots[machine], queues.lengths[machine]
    for position in range(first, length + 1):
        before, slot = slots[position - 1], slots[position]
        job = slot.job
        slot.family, slot.weight = jobs.family[job], jobs.weight[job]
        slot.setup = jobs.setups[before.family, slot.family]
        slot.end = before.end + slot.setup + jobs.durations[machine, job]
        slot.lateness = slot.end - jobs.due[job]
        slot.cost = before.cost + slot.weight * max(slot.lateness, 0.0)
        slot.slope = before.slope + slot.weight * (slot.lateness > 0)
        queues.machine_of[job], queues.place_of[job] = machine, position
    slots[length + 1].family, slots[length + 1].setup = len(jobs.setups) - 1, 0.0
    queues.costs[machine] = slots[length].cost
    for position in range(1, length + 1 if jobs.setup_cost else 0):
        queues.costs[machine] += jobs.setup_cost * slots[position].setup


@inlined
def _take(queues: Queues, machine: int, first: int, end: int, spare: Ints, at: int) -> int:
    """Append a block to `spare`, and wake the jobs either side of its two cuts."""
    slots = queues.slots[machine]
    for position in range(first, end):
        spare[at + position - first] = slots[position].job
    for position in (first - 1, first, end - 1, end):
        if 1 <= position <= queues.lengths[machine]:
            queues.is_awake[slots[position].job] = True
    return at + end - first


@inlined
def _put(jobs: QueuedJobs, queues: Queues, machine: int, first: int, block: Ints) -> None:
    for offset in range(len(block)):
        queues.slots[machine, first + offset].job = block[offset]
    _retime(jobs, queues, machine, first)


@inner
def exchange(
    jobs: QueuedJobs,
    queues: Queues,
    one: tuple[int, int, int],
    other: tuple[int, int, int],
    spare: Ints,
) -> None:
    """Exchange two blocks, each (machine, first, end). On one machine, `one` is the earlier."""
    (machine, first, end), (other_machine, other_first, other_end) = one, other
    count = _take(queues, other_machine, other_first, other_end, spare, 0)
    if machine == other_machine:
        count = _take(queues, machine, end, other_first, spare, count)
        count = _take(queues, machine, first, end, spare, count)
        _put(jobs, queues, machine, first, spare[:count])
        return
    count = _take(queues, machine, end, queues.lengths[machine] + 1, spare, count)
    both = _take(queues, machine, first, end, spare, count)
    both = _take(queues, other_machine, other_end, queues.lengths[other_machine] + 1, spare, both)
    queues.lengths[machine] = first - 1 + count
    queues.lengths[other_machine] = other_first - 1 + both - count
    _put(jobs, queues, machine, first, spare[:count])
    _put(jobs, queues, other_machine, other_first, spare[count:both])


@inner
def save(queues: Queues, saved: SavedQueues) -> None:
    for machine in range(len(queues.lengths)):
        saved.lengths[machine] = queues.lengths[machine]
        for position in range(queues.lengths[machine]):
            saved.jobs[machine, position] = queues.slots[machine, position + 1].job


@inner
def restore(jobs: QueuedJobs, queues: Queues, saved: SavedQueues) -> None:
    for machine in range(len(queues.lengths)):
        length, same = saved.lengths[machine], 0
        most = min(length, queues.lengths[machine])
        while same < most and queues.slots[machine, same + 1].job == saved.jobs[machine, same]:
            same += 1
        queues.lengths[machine] = length
        _put(jobs, queues, machine, same + 1, saved.jobs[machine][same:length])
