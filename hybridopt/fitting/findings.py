"""Everything that is found in a log, before it is put into words."""

from dataclasses import dataclass
from math import isfinite, sqrt
from typing import Literal

import numpy as np

from hybridopt.errors import InputError
from hybridopt.fitting import lives
from hybridopt.fitting.choice import ChosenModel, held_to, search
from hybridopt.fitting.gamma import SteadyFit, fit_steady
from hybridopt.fitting.gauge import Gauge, examine
from hybridopt.fitting.lives import Lives
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess
from hybridopt.fitting.readings import Histories, Origin
from hybridopt.fitting.selection import Selection
from hybridopt.model import Bools

ModelName = Literal["auto", "steady", "curve"]

_LEAST_INTERVALS = 3
_LEAST_SCATTER = 2e-3

_AS_NEW = 0.02


@dataclass(frozen=True)
class Request:
    """What the user says besides the log. `failure` and `new` are readings."""

    failure: float | None = None
    life: float | None = None
    """In place of `failure`: the wear from new to failure."""
    new: float | None = None
    gauge: float | None = None
    model: ModelName = "auto"


@dataclass(frozen=True)
class Findings:
    """Levels are readings, negated if they fall."""

    request: Request
    histories: Histories
    paths: Paths
    """The histories', and their way from `request.new` where that is known."""
    gauge: Gauge
    steady: SteadyFit
    selection: Selection | None
    """What the log supports, whichever model was asked for."""
    choice: ChosenModel
    new: float
    start: float
    """From which a life is counted."""
    failure: float
    """As requested, or else the highest level in the log."""
    begins_new: Bools
    """[history]."""
    lives: Lives | None
    """If a failure level was requested."""
    repair: tuple[float, float] | None


def findings_of(histories: Histories, request: Request) -> Findings:
    _check_informative(histories.paths)
    if request.gauge and request.gauge > np.ptp(histories.paths.wear):
        raise InputError(
            f"the gauge's step, {request.gauge:g}, is wider than all its readings. "
            "Give the least difference that the gauge can show."
        )
    gauge = examine(histories.paths.with_intervals(), request.gauge)
    if gauge.noise and not request.new:
        histories = lives.with_true_zeros(histories, gauge.noise)
    paths = histories.paths
    steady = fit_steady(paths.with_intervals(), gauge)

    pace = steady.shape * steady.scale
    new = lives.new_level(histories, pace) if request.new is None else histories.sign * request.new
    failure = _failure_level(histories, request, new)
    end = max(float(paths.wear.max()), new + steady.scale) if failure is None else failure
    start, is_forced = new, request.model == "steady"
    if request.new is None and not is_forced:
        start = lives.first_level(histories, new, end)
    elif not is_forced:
        paths = lives.since_new(histories, new, pace)

    smoothed = lives.true_paths(paths, gauge, end - start)
    selection = search(paths, smoothed, gauge, failure, must_curve=request.model == "curve")
    choice, seen = ChosenModel.steady(steady, gauge), None
    if selection is not None and not selection.process.is_plain and not is_forced:
        choice = ChosenModel.selected(selection)
    is_new = lives.begin_new(histories, paths, start, end, gauge.error)
    if failure is not None:
        seen = lives.observed_lives(paths, smoothed, is_new, failure)
        choice = choice if is_forced else held_to(seen, choice, paths, failure)
    repair = repair_range(histories, choice.process, new, np.inf if failure is None else failure)
    return Findings(
        request,
        histories,
        paths,
        gauge,
        steady,
        selection,
        choice,
        new,
        start,
        end,
        is_new,
        seen,
        repair,
    )


def _failure_level(histories: Histories, request: Request, new: float) -> float | None:
    if request.failure is None:
        return None if request.life is None else new + request.life
    failure = histories.sign * request.failure
    if not (isfinite(failure) and failure > new):
        raise InputError(
            f"failure {request.failure:g} must be {'below' if histories.falls else 'above'} the "
            f"reading on a new part, {histories.sign * new:zg}. "
            "Give the reading at which a part has failed."
        )
    return failure


def _check_informative(paths: Paths) -> None:
    lengths, gains = paths.steps()
    if (growing := np.count_nonzero(gains > 0)) < _LEAST_INTERVALS:
        raise InputError(
            f"wear grows in only {growing} intervals, and a fit needs at least "
            f"{_LEAST_INTERVALS}. Add readings, or check the columns that were used."
        )
    paces = gains / lengths
    if paces.std() < _LEAST_SCATTER * paces.mean():
        raise InputError(
            "wear grows at a constant pace, with no scatter to fit a gamma process to. "
            "Check that the wear column holds measurements."
        )


def repair_range(
    histories: Histories, process: WearProcess, new: float, failure: float
) -> tuple[float, float] | None:
    """The even spread with the mean and variance seen. None if the log records no such work."""
    paths, origins = histories.paths, histories.origins
    kind = Origin.MAINTENANCE if (origins == Origin.MAINTENANCE).any() else Origin.REPLACEMENT
    following = np.flatnonzero(origins == kind)
    last, first = paths.lasts[following - 1], paths.firsts[following]
    # Between a reading and the work, wear is taken to have grown at the usual pace.
    since_last = (histories.origin_times[following] - paths.time[last]).clip(0)
    until_first = (paths.time[first] - histories.origin_times[following]).clip(0)
    steady = process.to_steady(paths.wear) - process.to_steady(new)
    before = steady[last] + process.pace * since_last
    after = steady[first] - process.pace * until_first
    is_preventive = (paths.wear[last] < failure) & (before > 0)
    if not is_preventive.any():
        return None

    before, unseen = before[is_preventive], process.pace * until_first[is_preventive]
    shares = after[is_preventive] / before
    doubts = unseen * (process.scale + unseen * process.variation**2) / before**2
    mean = float(shares.mean())
    if mean < max(_AS_NEW, 2.5 * sqrt(doubts.mean() / len(shares))):
        return 0.0, 0.0
    variance = shares.var(ddof=1) - doubts.mean() if len(shares) > 1 else 0
    mean = min(mean, 1)
    half_width = min(sqrt(3 * max(variance, 0)), mean, 1 - mean)
    return round(mean - half_width, 2), round(mean + half_width, 2)
