"""Trying moves on a plan. Each races the plan as it stands, block by block."""

from hybridopt.kernel.compiling import entry, inlined
from hybridopt.kernel.lanes import load, total, zeros_for
from hybridopt.kernel.layout import Acceptance
from hybridopt.kernel.random import Dice, exponential
from hybridopt.kernel.shop.edits import commit, keeps_pins, link, replay_inspections_too
from hybridopt.kernel.shop.layout import COST, PLAN, TRIAL, Choices, Records, Replay
from hybridopt.kernel.shop.moves import propose
from hybridopt.kernel.shop.replay import catch_up, cost_after, first_rows, play_trial, put_on_trial
from hybridopt.kernel.verdict import UNDECIDED, WON, verdict
from hybridopt.problem import Ints


@inlined
def _race(replay: Replay, edits: Records, allowance: float, rule: Acceptance) -> bool:
    """Whether the trial costs less than its allowance more."""
    queues, states = replay.queues, replay.trace.states
    blocks, usual = len(replay.trace.known), rule.usual_blocks
    differences = squares = 0.0
    for played in range(1, blocks + 1):
        block = played - 1
        if block < usual:
            block = (edits[0].first // 4 + played) % usual  # No block is always the first judge.
        rows, difference = first_rows(replay, block), zeros_for(states)
        for number in range(len(edits)):
            edit = edits[number]
            catch_up(replay, block, edit.queue, edit.end)
            for position in range(edit.first, edit.end):
                difference -= load(states, (rows[0] + queues.steps[edit.queue, position].job, COST))
            difference -= cost_after(replay, edit.queue, edit.end, (rows[0], rows[0]), PLAN)
            trial = queues.trials[number][edit.first : edit.trial_end]
            difference += play_trial(replay, trial, block)
            difference += cost_after(replay, edit.queue, edit.end, rows, TRIAL)
        differences += total(difference)
        squares += total(difference * difference)
        sums, progress = (differences, squares), (played, usual, blocks)
        found = verdict(sums, allowance, progress, states.shape[2], rule.tolerance)
        if found != UNDECIDED:
            return found == WON
    return False


@entry
def try_moves(
    replay: Replay,
    choices: Choices,
    jobs: Ints,
    moves_per_job: int,
    rule: Acceptance,
    edits: Records,
    dice: Dice,
) -> None:
    """Try moves around each of the jobs in turn, and make those that win their race."""
    for move in range(len(jobs) * moves_per_job):
        count = propose(
            replay.shop, replay.queues, choices, jobs[move // moves_per_job], edits, dice
        )
        if not count:
            continue
        is_allowed = True
        for number in range(count):
            edit, trial = edits[number], replay.queues.trials[number]
            link(replay.queues, replay.tails, choices, edit, trial)
            is_allowed &= keeps_pins(replay.shop, trial[edit.first : edit.trial_end])
        if not is_allowed:
            continue
        for number in range(count):
            edit, trial = edits[number], replay.queues.trials[number]
            if len(replay.limits) > 1:
                replay_inspections_too(replay.queues, edit, trial)
            put_on_trial(replay.queues, trial[edit.first : edit.trial_end], True)
        allowance = rule.temperature * exponential(dice) - rule.margin
        has_won = _race(replay, edits[:count], allowance, rule)
        for number in range(count):
            edit, trial = edits[number], replay.queues.trials[number]
            put_on_trial(replay.queues, trial[edit.first : edit.trial_end], False)
            if has_won:
                commit(replay, choices, edit, trial)
