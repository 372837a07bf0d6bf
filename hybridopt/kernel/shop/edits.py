"""Changing queues. A move writes its jobs and machines into a trial row, and notes an edit."""

from typing import Any

from hybridopt.kernel.compiling import inlined, inner
from hybridopt.kernel.shop.layout import Choices, Records, Replay
from hybridopt.kernel.shop.replay import replay_end

PLAN, TRIAL = range(2)


@inlined
def copy_steps(source: Records, first: int, end: int, target: Records, at: int) -> int:
    """Returns the position after them."""
    for position in range(first, end):
        target[at + position - first] = source[position]
    return at + end - first


@inlined
def note(edit: Any, queue: int, first: int, end: int, trial_end: int) -> None:
    """The queue's positions from `first` to `end` become the trial's up to `trial_end`."""
    edit.queue, edit.first, edit.end, edit.trial_end = queue, first, end, trial_end


@inner
def link(replay: Replay, choices: Choices, edit: Any, trial: Records) -> None:
    """Widen the edit to all that must be replayed, and set its neighbours and setups."""
    queues, jobs = replay.queues, len(replay.shop.jobs)
    steps, last = queues.steps[edit.queue], queues.last_jobs[TRIAL]
    is_shared = len(queues.lengths) < len(last)
    first = 0 if is_shared else max(edit.first - 1, 0)
    end = replay_end(replay, edit.queue, edit.end)
    copy_steps(steps, first, edit.first, trial, first)
    edit.linked_from, edit.changed_end = first, edit.trial_end
    edit.trial_end = copy_steps(steps, edit.end, end, trial, edit.trial_end)
    edit.end = end

    if is_shared:
        for machine in range(len(last)):
            last[machine] = jobs + machine
    else:
        last[edit.queue] = steps[first].previous if first else jobs + edit.queue
    for position in range(first, edit.trial_end):
        step = trial[position]
        step.previous, step.following = last[step.machine], jobs
        step.setup = choices.setups[choices.family[step.previous], choices.family[step.job]]
        if step.previous < jobs and (is_shared or position > first):
            trial[choices.last_places[step.machine]].following = step.job
        last[step.machine], choices.last_places[step.machine] = step.job, position
    if end < queues.lengths[edit.queue]:
        trial[edit.trial_end - 1].following = steps[end].job

    # An inspection that looks ahead to another job than before is replayed too.
    while len(replay.limits) > 1 and first < edit.first:
        if trial[first].following != steps[first].following:
            edit.first = first
        first += 1


@inner
def keeps_precedence(replay: Replay, edit: Any, trial: Records) -> bool:
    shop, is_pending = replay.shop, replay.queues.is_on_trial
    for position in range(edit.first, edit.trial_end):
        is_pending[trial[position].job] = True
    is_kept = True
    for position in range(edit.first, edit.trial_end):
        job = shop.jobs[trial[position].job]
        for arc in range(job.first_arc, job.end_arc):
            is_kept &= not is_pending[shop.earlier[arc]]
        is_pending[trial[position].job] = False
    return is_kept


@inner
def commit(replay: Replay, choices: Choices, edit: Any, trial: Records) -> None:
    queues, queue = replay.queues, edit.queue
    steps, length = queues.steps[queue], queues.lengths[queue]
    if edit.end == length and len(queues.lengths) == 1:
        for machine in range(queues.last_jobs.shape[1]):
            queues.last_jobs[PLAN, machine] = queues.last_jobs[TRIAL, machine]
    end = edit.trial_end
    if end != edit.end:
        end = queues.lengths[queue] = copy_steps(steps, edit.end, length, trial, end)
    copy_steps(trial, edit.linked_from, end, steps, edit.linked_from)
    for position in range(edit.linked_from, end):
        job = steps[position].job
        queues.queue_of[job], queues.place_of[job] = queue, position
    for position in range(edit.first, edit.changed_end):
        job = steps[position].job
        replay.tails.is_checkpoint[job] = False
        choices.times[job] = choices.times[steps[position - 1].job] if position else 0.0
        choices.times[job] += replay.shop.options[job, steps[position].machine].duration
    for block in range(len(replay.trace.known)):
        replay.trace.known[block, queue] = min(replay.trace.known[block, queue], edit.first)
