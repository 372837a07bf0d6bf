"""Trying moves: each is made on the trial, races the plan, and is committed if it wins.

A move's *allowance* is how much it may cost and still win. It is drawn by Metropolis's rule.
"""

from math import sqrt

from hybridopt.model import Ints
from hybridopt.simulation.kernel.compiling import by_reference, entry, inlined, inner
from hybridopt.simulation.kernel.lanes import total
from hybridopt.simulation.kernel.layout import Acceptance, KernelPlan, Mix, Records, TrialMove
from hybridopt.simulation.kernel.moves import forget, is_moved, last_before, next_in_trial, propose
from hybridopt.simulation.kernel.random import GeneratorState, exponential, uniform
from hybridopt.simulation.kernel.shop.layout import REPLAYED, KernelShop, Reach, Replay, Trial
from hybridopt.simulation.kernel.shop.reach import begin_move, clear, follow
from hybridopt.simulation.kernel.shop.replay import catch_up, trial_change
from hybridopt.simulation.kernel.shop.timing import setup_before

_SKIPPED_FOR_SETUPS = 0.85
"""The chance to skip a move whose setups alone use up its allowance. Few of those would win."""
_GLANCE_MARGIN = 0.5  # times the temperature

_LOST, _UNDECIDED, _WON = range(3)

# In standard errors of the paired difference. Failures are rare and dear, so a move that looks
# good on a few scenarios needs more proof than one that looks bad.
_DROP_BEYOND, _KEEP_BEYOND = 2.0, 3.0
_LEAST_SHARE_TO_KEEP = 0.25
# Without these margins, noise would heat the annealing most where moves matter most.
_LEADS_BEYOND, _CONFIRMED_BEYOND = 1.0, 1.5


@entry
def try_moves(
    replay: Replay,
    move: TrialMove,
    mix: Mix,
    positions: Ints,
    rule: Acceptance,
    reaches: tuple[Reach, Reach],
    rng: GeneratorState,
) -> None:
    """Try a move around the job at each of these positions, and make those that win their race.

    If the first of `reaches` is the shorter, a glance that far on one block weeds most moves out.
    """
    replay, move = by_reference(replay), by_reference(move)
    shop, plan, trial = replay.shop, replay.plan, replay.trial
    first_stage = 0 if reaches[0].wear < reaches[1].wear else 1
    for position in positions:
        moved, first, end = propose(shop, plan, move, mix, plan.sequence[position], rng)
        relinked = _relink(shop, plan, trial, move, moved)
        more_setup = shop.setup_cost * _setup_change(plan.places, trial, relinked)
        allowance = rule.temperature * exponential(rng) - rule.margin - more_setup
        is_lost = more_setup > 0 and allowance < 0 and uniform(rng) < _SKIPPED_FOR_SETUPS
        is_lost = is_lost or not _keeps_pins(shop, trial, relinked)
        for stage in range(first_stage, 2):
            pending = 0 if is_lost else begin_move(replay, move, moved, relinked, reaches[stage])
            if not pending:
                break
            is_glance = stage == 0
            most = allowance + is_glance * _GLANCE_MARGIN * rule.temperature
            blocks = 1 if is_glance else len(replay.trace.known)
            is_lost, count = _loses(replay, pending, reaches[stage], most, rule, blocks)
            if not (is_lost or is_glance):
                _commit(replay, move, moved, relinked, (first, end))
            clear(trial, count)
        _undo(plan.places, trial, move, moved, relinked)
        forget(move, moved)


@inlined
def _end_of(replay: Replay, count: int) -> int:
    """Return the position in the plan after the last job that the trial reaches."""
    end = 0
    for number in range(count):
        end = max(end, int(replay.plan.places[replay.trial.steps[number].job].position) + 1)
    return end


@inlined
def _loses(
    replay: Replay, pending: int, reach: Reach, allowance: float, rule: Acceptance, most_blocks: int
) -> tuple[bool, int]:
    """Tell whether the trial costs more than the allowance, and return its number of steps."""
    count, may_end_later = follow(replay, pending, reach)
    steps, trace, usual = replay.trial.steps[:count], replay.trace, rule.usual_blocks
    end = len(replay.plan.sequence) if may_end_later else _end_of(replay, count)
    # Begin with different blocks along the plan, so that no one block always decides first.
    first_block = replay.plan.places[steps[0].job].position // 4
    differences = squares = 0.0
    for done in range(1, most_blocks + 1):
        block = (int(first_block) + done) % usual if done <= usual else done - 1
        catch_up(replay, block, end)
        difference = trial_change(replay, steps, block, may_end_later)
        differences += total(difference)
        squares += total(difference * difference)
        sums, progress = (differences, squares), (done, usual, len(trace.known))
        found = _verdict(sums, allowance, progress, trace.states.shape[2], rule.tolerance)
        if found != _UNDECIDED:
            return found == _LOST, count
    return False, count


@inner
def _verdict(
    sums: tuple[float, float],
    allowance: float,
    blocks: tuple[int, int, int],
    lanes: int,
    tolerance: float,
) -> int:
    """Decide the race from the `sums` of the differences and of their squares.

    `blocks` counts those done, the usual ones, and all. Blocks beyond the usual only confirm a win
    whose standard error is above `tolerance`.
    """
    done, usual, in_all = blocks
    count = done * lanes
    mean = sums[0] / count
    error = sqrt(max(sums[1] / count - mean * mean, 0.0) / count)
    excess = mean - allowance
    is_precise, is_clear = error <= tolerance, excess < -_KEEP_BEYOND * error
    if done < usual:
        if excess > _DROP_BEYOND * error:
            return _LOST
        has_enough = done >= _LEAST_SHARE_TO_KEEP * usual
        return _WON if is_precise and is_clear and has_enough else _UNDECIDED
    if excess >= -_LEADS_BEYOND * error:
        return _LOST
    if is_precise or is_clear:
        return _WON
    if done < in_all:
        return _UNDECIDED
    return _WON if excess < -_CONFIRMED_BEYOND * error else _LOST


@inlined
def _join(places: Records, previous: int, following: int) -> None:
    places[previous].following, places[following].previous = following, previous


@inner
def _note(trial: Trial, row: int, count: int) -> int:
    """Add a row to the `count` that are relinked, unless it is there. Return the new count."""
    for number in range(count):
        if trial.relinked[number] == row:
            return count
    trial.relinked[count] = row
    return count + 1


@inlined
def _relink(shop: KernelShop, plan: KernelPlan, trial: Trial, move: TrialMove, moved: int) -> int:
    """Make the move on the trial's places. Return how many rows are relinked."""
    jobs, places, count = len(plan.sequence), trial.places, 0
    for number in range(moved):
        place = places[move.jobs[number]]
        count = _note(trial, place.following, _note(trial, place.previous, count))
        _join(places, place.previous, place.following)
    for number in range(moved):
        job = move.jobs[number]
        previous = last_before(plan, move.machines[job], move.keys[job] // 2)
        while is_moved(move, previous):
            previous = int(plan.places[previous].previous)
        while is_moved(move, places[previous].following):
            previous = int(places[previous].following)
        following = int(places[previous].following)
        count = _note(trial, following, _note(trial, job, _note(trial, previous, count)))
        _join(places, previous, job)
        _join(places, job, following)
        places[job].machine = move.machines[job]
    for number in range(count):
        row = trial.relinked[number]
        if row < jobs:
            places[row].setup = setup_before(shop, places[row].machine, places[row].previous, row)
    return count


@inlined
def _keeps_pins(shop: KernelShop, trial: Trial, relinked: int) -> bool:
    """Tell whether each machine's jobs are still in rising rank, which keeps the pinned first."""
    jobs = len(shop.options)
    for number in range(relinked):
        row = trial.relinked[number]
        if row < jobs and shop.jobs[row].takes_machine:
            previous = trial.places[row].previous
            if previous < jobs and shop.jobs[previous].rank > shop.jobs[row].rank:
                return False
    return True


@inlined
def _setup_change(places: Records, trial: Trial, relinked: int) -> float:
    """Return how much more setup time the trial has."""
    change = 0.0
    for number in range(relinked):
        row = trial.relinked[number]
        change += trial.places[row].setup - places[row].setup
    return change


@inlined
def _undo(places: Records, trial: Trial, move: TrialMove, moved: int, relinked: int) -> None:
    """Make the trial the same as the plan again."""
    for number in range(relinked):
        trial.places[trial.relinked[number]] = places[trial.relinked[number]]
    for number in range(moved):
        trial.ranks[move.jobs[number]] = 0


@inlined
def _resequence(replay: Replay, move: TrialMove, moved: int, span: tuple[int, int]) -> None:
    """Put the moved jobs at their keys. Each position keeps its time, so times stay in order."""
    (first, end), plan, trial = span, replay.plan, replay.trial
    merged, position, done = trial.pending, first, 0
    for at in range(first, end):
        merged[at], position, done = next_in_trial(plan, move, moved, position, done)
        trial.places[merged[at]].time = plan.places[plan.sequence[at]].time
        trial.places[merged[at]].position = at
    for at in range(first, end):
        job = plan.sequence[at] = merged[at]
        plan.places[job] = trial.places[job]
        if trial.last_changes[plan.places[job].machine] >= 0:
            replay.cost_to_go.is_fitted[job] = False


@inner
def _commit(
    replay: Replay, move: TrialMove, moved: int, relinked: int, span: tuple[int, int]
) -> None:
    """Make the trial the plan, and mark the states that this puts out of date."""
    trial, trace, first = replay.trial, replay.trace, span[0]
    _resequence(replay, move, moved, span)
    for number in range(relinked):
        row = trial.relinked[number]
        replay.plan.places[row] = trial.places[row]
        if row < len(replay.plan.sequence):
            first = min(first, int(trial.places[row].position))
            for block in range(len(trace.known)):
                trace.stale[block, row] = REPLAYED
    for block in range(len(trace.known)):
        trace.known[block] = min(trace.known[block], first)
