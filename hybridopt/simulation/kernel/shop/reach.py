"""Finding the jobs that a change reaches, and how what lies beyond them is priced.

Each job that is reached has a *depth*: for how many jobs the change is still followed from there,
along its machine and along `after`. Only near the change is the wear simulated again.
"""

from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.layout import TrialMove
from hybridopt.simulation.kernel.shop.layout import KEPT, REPLAYED, RETIMED, Reach, Replay, Trial

_MOST_STEPS = 250
"""Beyond so many steps, a change is followed only along its own machines."""
_RANKS_PER_KEY = 2**20
"""A job's rank in a trial is this times its key in the move, plus its number among those moved."""


@inner
def _add(trial: Trial, job: int, depth: int, pending: int) -> int:
    """Give a job at least this depth. Return how many jobs are then pending, the next one last."""
    if not trial.depths[job]:
        if not trial.ranks[job]:
            trial.ranks[job] = (2 * int(trial.places[job].position) + 1) * _RANKS_PER_KEY
        at, pending = pending, pending + 1
        while at and trial.ranks[trial.pending[at - 1]] < trial.ranks[job]:
            trial.pending[at], at = trial.pending[at - 1], at - 1
        trial.pending[at] = job
    trial.depths[job] = max(trial.depths[job], depth)
    return pending


@inlined
def _deepest_retimed(reach: Reach) -> int:
    """Return the depth above which a job's wear is simulated again too."""
    return max(reach.queue, reach.route, 1)


@inner
def begin_at(trial: Trial, job: int, reach: Reach, pending: int) -> int:
    """Let a change begin at this job. Return how many jobs are then pending."""
    pending = _add(trial, job, _deepest_retimed(reach) + reach.wear, pending)
    machine = trial.places[job].machine
    trial.last_changes[machine] = max(trial.last_changes[machine], trial.ranks[job])
    return pending


@inlined
def begin_move(replay: Replay, move: TrialMove, moved: int, relinked: int, reach: Reach) -> int:
    """Let a change begin at every job that has a new neighbour. Return how many there are."""
    trial, jobs, pending = replay.trial, len(replay.plan.sequence), 0
    for number in range(moved):
        job = move.jobs[number]
        trial.ranks[job] = move.keys[job] * _RANKS_PER_KEY + number + 1
    for number in range(relinked):
        row = trial.relinked[number]
        if row >= jobs or not replay.shop.jobs[row].takes_machine:
            continue
        old, new = replay.plan.places[row], trial.places[row]
        is_changed = old.previous != new.previous or old.machine != new.machine
        # The next job matters to limits that look ahead, and to whether this one is the last.
        if len(replay.wear.limits) > 1 or max(old.following, new.following) >= jobs:
            is_changed |= old.following != new.following
        if is_changed:
            pending = begin_at(trial, row, reach, pending)
    return pending


@inlined
def _depth_of_next(replay: Replay, job: int, depth: int, reach: Reach, route: int) -> int:
    """Return the depth that a job hands to the next on its machine."""
    trial, place = replay.trial, replay.trial.places[job]
    onward = reach.queue if depth == _deepest_retimed(reach) + 1 else depth - 1
    last_change = trial.last_changes[place.machine]
    if last_change > trial.ranks[job]:
        return max(onward, route, 1)
    if last_change >= 0 and not replay.cost_to_go.is_fitted[place.following]:
        return max(onward, 1)
    return onward


@inner
def follow(replay: Replay, pending: int, reach: Reach) -> tuple[int, bool]:
    """List the trial's steps from the pending jobs on.

    Return how many there are, and whether they may change the makespan.
    """
    shop, trial, count = replay.shop, replay.trial, 0
    while pending:
        pending -= 1
        job = trial.pending[pending]
        place, depth, step = trial.places[job], trial.depths[job], trial.steps[count]
        step.job, step.machine, step.setup = job, place.machine, place.setup
        step.previous, step.following = place.previous, place.following
        step.extent = REPLAYED if depth > _deepest_retimed(reach) else RETIMED
        trial.extents[job] = step.extent
        count += 1

        route = reach.route if count <= _MOST_STEPS else min(reach.route, 1)
        if count > _MOST_STEPS and step.extent == RETIMED:
            depth = 1
        record = shop.jobs[job]
        if record.takes_machine and place.following < len(shop.options):
            onward = _depth_of_next(replay, job, depth, reach, route)
            if onward:
                pending = _add(trial, place.following, onward, pending)
        onward = min(depth - 1, route)
        for arc in range(record.first_later, record.end_later if onward else 0):
            pending = _add(trial, shop.later[arc], onward, pending)
    return count, _price_the_rest(replay, count)


@inlined
def _price_the_rest(replay: Replay, count: int) -> bool:
    """Note at each step how the jobs beyond it are priced. Tell whether the makespan may change."""
    shop, trial, cost_to_go = replay.shop, replay.trial, replay.cost_to_go
    may_end_later = False
    for number in range(count):
        step = trial.steps[number]
        job = shop.jobs[step.job]
        is_last = step.following >= len(shop.options) or not job.takes_machine
        beyond = REPLAYED if is_last else trial.extents[step.following]
        step.is_last_replayed = step.extent == REPLAYED and beyond != REPLAYED
        step.has_cost_to_go = beyond == KEPT and trial.last_changes[step.machine] >= 0
        step.price = 0.0
        if beyond == KEPT and not step.has_cost_to_go:
            step.price = cost_to_go.queue_prices[step.following]
        for arc in range(job.first_later, job.end_later if shop.arcs_can_delay else 0):
            step.price += cost_to_go.arc_prices[arc] * (trial.extents[shop.later[arc]] == KEPT)
        may_end_later |= is_last or job.wait > 0
    return may_end_later and shop.makespan_weight > 0


@inner
def clear(trial: Trial, count: int) -> None:
    """Remove the marks that `follow` has made for so many steps."""
    for number in range(count):
        job = trial.steps[number].job
        trial.extents[job] = trial.depths[job] = trial.ranks[job] = 0
        trial.last_changes[trial.steps[number].machine] = -1
