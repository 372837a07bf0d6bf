"""The best move of each kind around a position.

Each search returns the change of cost and where the move cuts the queues. Only a change below
`best` is of interest; if there is none, `best` comes back.
"""

from math import inf

from hybridopt.simulation.kernel.blocks.layout import QueuedJobs, Queues
from hybridopt.simulation.kernel.blocks.queues import beyond_least, least_change
from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.layout import Records

Span = tuple[int, int]


@inlined
def _delay(jobs: QueuedJobs, slots: Records, before: int, position: int) -> float:
    """Return the delay to the job at `position` if it came straight after the one at `before`."""
    earlier, later = slots[before], slots[position]
    setup = jobs.setups[earlier.family, later.family]
    return earlier.end + setup - slots[position - 1].end - later.setup


@inlined
def _block_move(
    jobs: QueuedJobs, slots: Records, first: int, middle: int, end: int, best: float
) -> float:
    """Return the change if two touching blocks swapped. It is exact only if below `best`."""
    beyond = len(slots) - 1
    forward = _delay(jobs, slots, first - 1, middle)
    back = forward + _delay(jobs, slots, end - 1, first)
    rest = back + _delay(jobs, slots, middle - 1, end)
    change = jobs.setup_cost * rest + least_change(slots, end, beyond, rest)
    change += least_change(slots, first, middle, back) + least_change(slots, middle, end, forward)
    if change < best:
        change += beyond_least(slots, first, middle, back, best - change)
    if change < best:
        change += beyond_least(slots, middle, end, forward, best - change)
    if change < best and rest:
        change += beyond_least(slots, end, beyond, rest, best - change)
    return change


@inner
def best_block_move(
    jobs: QueuedJobs, slots: Records, cut: int, others: Span, best: float
) -> tuple[float, tuple[int, int, int]]:
    """Find the best swap of two touching blocks that has `cut` as one of its three cuts.

    `slots` ends one past the machine's last job. The job before the cut gets a new successor, and
    moves that give it a much longer setup are left out. One that does not lengthen the setups in
    all is still found, from another of its cuts.
    """
    found, longest = (0, 0, 0), slots[cut].setup + jobs.tolerance
    for successor in range(*others):
        if jobs.setups[slots[cut - 1].family, slots[successor].family] > longest:
            continue
        for middle in range(successor + 1, cut):
            change = _block_move(jobs, slots, successor, middle, cut, best)
            if change < best:
                best, found = change, (successor, middle, cut)
        if successor <= cut:
            continue
        for end in range(successor + 1, others[1]):
            change = _block_move(jobs, slots, cut, successor, end, best)
            if change < best:
                best, found = change, (cut, successor, end)
        for first in range(others[0], cut):
            change = _block_move(jobs, slots, first, cut, successor, best)
            if change < best:
                best, found = change, (first, cut, successor)
    return best, found


@inner
def best_swap(
    jobs: QueuedJobs, slots: Records, position: int, others: Span, best: float
) -> tuple[float, int]:
    """Find the best swap with a job on the same machine that is not its neighbour."""
    found, beyond = 0, len(slots) - 1
    for other in range(*others):
        early, late = min(position, other), max(position, other)
        if late - early < 2:
            continue
        forward = _delay(jobs, slots, early - 1, late)
        between = forward + _delay(jobs, slots, late, early + 1)
        back = between + _delay(jobs, slots, late - 1, early)
        rest = back + _delay(jobs, slots, early, late + 1)
        change = jobs.setup_cost * rest + least_change(slots, late + 1, beyond, rest)
        change += least_change(slots, early + 1, late, between)
        for slot, delay in ((slots[late], forward), (slots[early], back)):
            change += slot.weight * (max(slot.lateness + delay, 0.0) - max(slot.lateness, 0.0))
        if change < best:
            change += beyond_least(slots, early + 1, late, between, best - change)
        if change < best and rest:
            change += beyond_least(slots, late + 1, beyond, rest, best - change)
        if change < best:
            best, found = change, other
    return best, found


@inlined
def _replaced(
    jobs: QueuedJobs, queues: Queues, machine: int, span: Span, source: int, block: Span
) -> tuple[float, float]:
    """Return the least change, and the later jobs' delay, if `source`'s block replaced `span`."""
    slots = queues.slots[machine]
    time, family = slots[span[0] - 1].end, slots[span[0] - 1].family
    change = slots[span[0] - 1].cost - slots[span[1] - 1].cost
    for position in range(*block):
        slot = queues.slots[source, position]
        setup, duration = jobs.setups[family, slot.family], jobs.durations[machine, slot.job]
        if duration == inf:
            return inf, 0.0
        time, family = time + setup + duration, slot.family
        change += jobs.setup_cost * setup + slot.weight * max(time - jobs.due[slot.job], 0.0)
    for position in range(*span):
        change -= jobs.setup_cost * slots[position].setup
    more_setup = jobs.setups[family, slots[span[1]].family] - slots[span[1]].setup
    delay = time + more_setup - slots[span[1] - 1].end
    later = least_change(slots, span[1], queues.lengths[machine] + 1, delay)
    return change + jobs.setup_cost * more_setup + later, delay


@inner
def best_trade(
    jobs: QueuedJobs,
    queues: Queues,
    machine: int,
    block: Span,
    other: int,
    firsts: Span,
    best: float,
) -> tuple[float, int, int]:
    """Find the best trade of a block for up to two jobs of another machine."""
    found = 0, 0
    slots, other_slots = queues.slots[machine], queues.slots[other]
    beyond, other_beyond = queues.lengths[machine] + 1, queues.lengths[other] + 1
    for first in range(*firsts):
        for end in range(first, min(first + 2, other_beyond) + 1):
            here, delay = _replaced(jobs, queues, machine, block, other, (first, end))
            there, other_delay = _replaced(jobs, queues, other, (first, end), machine, block)
            change = here + there
            if change < best:
                change += beyond_least(slots, block[1], beyond, delay, best - change)
            if change < best:
                change += beyond_least(other_slots, end, other_beyond, other_delay, best - change)
            if change < best:
                best, found = change, (first, end)
    return best, found[0], found[1]
