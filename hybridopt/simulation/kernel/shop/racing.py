"""Trying moves on a plan. Each races the plan as it stands, block by block."""

from math import sqrt

from hybridopt.model import Ints
from hybridopt.simulation.kernel.compiling import entry, inlined, inner
from hybridopt.simulation.kernel.lanes import total
from hybridopt.simulation.kernel.layout import Acceptance, Mix, Orders, TrialMove
from hybridopt.simulation.kernel.moves import forget, propose
from hybridopt.simulation.kernel.random import GeneratorState, exponential, uniform
from hybridopt.simulation.kernel.references import by_reference
from hybridopt.simulation.kernel.shop.edits import commit, keeps_pins, relink, setup_change, undo
from hybridopt.simulation.kernel.shop.layout import Reach, Replay
from hybridopt.simulation.kernel.shop.reach import begin_move, clear, follow
from hybridopt.simulation.kernel.shop.replay import catch_up, trial_change

_SKIPPED_FOR_SETUPS = 0.85
"""Of the moves whose setups alone use up their allowance. Few of those would win."""
_GLANCE_MARGIN = 0.5  # times the temperature

_LOST, _UNDECIDED, _WON = range(3)

# In standard errors of the paired difference. Failures are rare and dear, so a move that looks
# good on a few scenarios needs more proof than one that looks bad.
_DROP_BEYOND, _KEEP_BEYOND = 2.0, 3.0
_LEAST_SHARE_TO_KEEP = 0.25
# Without these margins, noise would heat the annealing most where moves matter most.
_LEADS_BEYOND, _CONFIRMED_BEYOND = 1.0, 1.5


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
    first_block = replay.plan.places[steps[0].job].position // 4  # None is always the first judge.
    differences = squares = 0.0
    for blocks_done in range(1, most_blocks + 1):
        block = (
            (int(first_block) + blocks_done) % usual if blocks_done <= usual else blocks_done - 1
        )
        catch_up(replay, block, end)
        difference = trial_change(replay, steps, block, may_end_later)
        differences += total(difference)
        squares += total(difference * difference)
        sums, progress = (differences, squares), (blocks_done, usual, len(trace.known))
        found = _verdict(sums, allowance, progress, trace.states.shape[2], rule.tolerance)
        if found != _UNDECIDED:
            return found == _LOST, count
    return False, count


@entry
def try_moves(
    replay: Replay,
    orders: Orders,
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
    replay, orders, move = by_reference(replay), by_reference(orders), by_reference(move)
    shop, plan, trial = replay.shop, replay.plan, replay.trial
    first_stage = 0 if reaches[0].wear < reaches[1].wear else 1
    for position in positions:
        moved, first, end = propose(shop, plan, orders, move, mix, plan.sequence[position], rng)
        relinked = relink(shop, plan, trial, move, moved)
        more_setup = shop.setup_cost * setup_change(plan.places, trial, relinked)
        allowance = rule.temperature * exponential(rng) - rule.margin - more_setup
        is_lost = more_setup > 0 and allowance < 0 and uniform(rng) < _SKIPPED_FOR_SETUPS
        is_lost = is_lost or not keeps_pins(shop, trial, relinked)
        for stage in range(first_stage, 2):
            pending = 0 if is_lost else begin_move(replay, move, moved, relinked, reaches[stage])
            if not pending:
                break
            is_glance = stage == 0
            most = allowance + is_glance * _GLANCE_MARGIN * rule.temperature
            blocks = 1 if is_glance else len(replay.trace.known)
            is_lost, count = _loses(replay, pending, reaches[stage], most, rule, blocks)
            if not (is_lost or is_glance):
                commit(replay, move, moved, relinked, (first, end))
            clear(trial, count)
        undo(plan.places, trial, move, moved, relinked)
        forget(move, moved)


@inner
def _verdict(
    sums: tuple[float, float],
    allowance: float,
    blocks: tuple[int, int, int],
    lanes: int,
    tolerance: float,
) -> int:
    """`sums` are of the differences and of their squares; `blocks` those played, usual and in all.

    Blocks beyond the usual only confirm a win whose standard error is above `tolerance`.
    """
    blocks_done, usual, in_all = blocks
    count = blocks_done * lanes
    mean = sums[0] / count
    error = sqrt(max(sums[1] / count - mean * mean, 0.0) / count)
    excess = mean - allowance
    is_precise, is_clear = error <= tolerance, excess < -_KEEP_BEYOND * error
    if blocks_done < usual:
        if excess > _DROP_BEYOND * error:
            return _LOST
        has_enough = blocks_done >= _LEAST_SHARE_TO_KEEP * usual
        return _WON if is_precise and is_clear and has_enough else _UNDECIDED
    if excess >= -_LEADS_BEYOND * error:
        return _LOST
    if is_precise or is_clear:
        return _WON
    if blocks_done < in_all:
        return _UNDECIDED
    return _WON if excess < -_CONFIRMED_BEYOND * error else _LOST
