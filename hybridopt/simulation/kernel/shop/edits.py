"""Making a move: first on the trial's places, and then, if it wins, on the plan's."""

from hybridopt.simulation.kernel.compiling import inlined, inner
from hybridopt.simulation.kernel.layout import KernelPlan, Records, TrialMove
from hybridopt.simulation.kernel.moves import is_moved, last_before, next_in_trial
from hybridopt.simulation.kernel.shop.layout import REPLAYED, KernelShop, Replay, Trial
from hybridopt.simulation.kernel.shop.timing import setup_before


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
def relink(shop: KernelShop, plan: KernelPlan, trial: Trial, move: TrialMove, moved: int) -> int:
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
def keeps_pins(shop: KernelShop, trial: Trial, relinked: int) -> bool:
    """Tell whether the trial keeps each machine's jobs in rising rank."""
    jobs = len(shop.options)
    for number in range(relinked):
        row = trial.relinked[number]
        if row < jobs and shop.jobs[row].takes_machine:
            previous = trial.places[row].previous
            if previous < jobs and shop.jobs[previous].rank > shop.jobs[row].rank:
                return False
    return True


@inlined
def setup_change(places: Records, trial: Trial, relinked: int) -> float:
    """Return how much more setup time the trial has."""
    change = 0.0
    for number in range(relinked):
        row = trial.relinked[number]
        change += trial.places[row].setup - places[row].setup
    return change


@inlined
def undo(places: Records, trial: Trial, move: TrialMove, moved: int, relinked: int) -> None:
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
def commit(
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
