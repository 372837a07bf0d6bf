"""The steps of a fit, and everything that they find in a log before it is put into words."""

from dataclasses import dataclass
from math import isfinite, sqrt
from typing import Literal

import numpy as np

from hybridopt.errors import InputError
from hybridopt.fitting import lives
from hybridopt.fitting.choice import ChosenModel, calibrated, search_models
from hybridopt.fitting.gamma import SteadyFit, fit_steady
from hybridopt.fitting.gauge import Gauge, examine_gauge
from hybridopt.fitting.lives import Lives
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.readings import Histories, Origin
from hybridopt.fitting.selection import Selection
from hybridopt.model import Bools

ModelName = Literal["auto", "steady", "curve"]

_LEAST_INTERVALS = 3
_LEAST_SCATTER = 2e-3  # of the mean rate of wear
_AS_NEW = 0.02  # A repair factor below this counts as 0.


@dataclass(frozen=True)
class Request:
    """What the user says besides the log. `failure` and `new` are readings."""

    failure: float | None = None
    life: float | None = None
    """The wear from new to failure, which may be given in place of `failure`."""
    new: float | None = None
    gauge: float | None = None
    model: ModelName = "auto"


@dataclass(frozen=True)
class Findings:
    """Everything that a fit has found. `new`, `start` and `failure` are levels."""

    request: Request
    histories: Histories
    paths: Paths
    """The histories' paths, led in from `request.new` at time 0 where that is known."""
    gauge: Gauge
    steady: SteadyFit
    selection: Selection | None
    """What the log supports, whichever model was asked for."""
    choice: ChosenModel
    new: float
    start: float
    """The level from which a life is counted."""
    failure: float
    """The level that was requested, or else the highest in the log."""
    begins_new: Bools
    """Whether each history begins on a new part."""
    lives: Lives | None
    """The lives that were observed, or None if no failure level was requested."""


def findings_of(histories: Histories, request: Request) -> Findings:
    """Examine the gauge, fit the steady process, look for a better model, and calibrate it."""
    _check_informative(histories.paths, request.gauge)
    gauge = examine_gauge(histories.paths.with_intervals(), request.gauge)
    if gauge.noise and not request.new:
        histories = lives.with_true_zeros(histories, gauge.noise)
    paths = histories.paths
    steady = fit_steady(paths.with_intervals(), gauge)

    wear_rate = steady.shape * steady.scale
    if request.new is None:
        new = lives.new_level(histories, wear_rate)
    else:
        new = histories.sign * request.new
    failure = _failure_level(histories, request, new)
    end = max(float(paths.wear.max()), new + steady.scale) if failure is None else failure
    is_forced = request.model == "steady"
    start = new
    if request.new is None and not is_forced:
        start = lives.first_level(histories, new, end)
    elif not is_forced:
        paths = lives.since_new(histories, new, wear_rate)

    smoothed = lives.smoothed_paths(paths, gauge, end - start)
    selection = search_models(paths, smoothed, gauge, failure, must_curve=request.model == "curve")
    choice = ChosenModel.steady(steady, gauge)
    if selection is not None and not selection.process.is_plain and not is_forced:
        choice = ChosenModel.selected(selection)
    is_new = lives.begins_new(histories, paths, start, end, gauge.error)
    seen = None
    if failure is not None:
        seen = lives.observed_lives(paths, smoothed, is_new, failure)
        choice = choice if is_forced else calibrated(seen, choice, paths, failure)
    return Findings(
        request, histories, paths, gauge, steady, selection, choice, new, start, end, is_new, seen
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


def _check_informative(paths: Paths, gauge_step: float | None) -> None:
    lengths, gains = paths.increments()
    if (growing := np.count_nonzero(gains > 0)) < _LEAST_INTERVALS:
        raise InputError(
            f"wear grows in only {growing} intervals, and a fit needs at least "
            f"{_LEAST_INTERVALS}. Add readings, or check the columns that were used."
        )
    rates = gains / lengths
    if rates.std() < _LEAST_SCATTER * rates.mean():
        raise InputError(
            "wear grows at a constant pace, with no scatter to fit a gamma process to. "
            "Check that the wear column holds measurements."
        )
    if gauge_step and gauge_step > np.ptp(paths.wear):
        raise InputError(
            f"the gauge's step, {gauge_step:g}, is wider than all its readings. "
            "Give the least difference that the gauge can show."
        )


def repair_range(found: Findings) -> tuple[float, float] | None:
    """Fit a uniform law to the repair factors, by moments. Return None if the log shows none."""
    histories, process = found.histories, found.choice.process
    failure = np.inf if found.lives is None else found.failure
    paths, origins = histories.paths, histories.origins
    kind = Origin.MAINTENANCE if (origins == Origin.MAINTENANCE).any() else Origin.REPLACEMENT
    following = np.flatnonzero(origins == kind)
    last, first = paths.lasts[following - 1], paths.firsts[following]
    # Between a reading and the work, wear is taken to have grown at the mean rate.
    since_last = (histories.origin_times[following] - paths.time[last]).clip(0)
    until_first = (paths.time[first] - histories.origin_times[following]).clip(0)
    steady = process.to_steady(paths.wear) - process.to_steady(found.new)
    before = steady[last] + process.wear_rate * since_last
    after = steady[first] - process.wear_rate * until_first
    is_preventive = (paths.wear[last] < failure) & (before > 0)
    if not is_preventive.any():
        return None

    before, unseen = before[is_preventive], process.wear_rate * until_first[is_preventive]
    factors = after[is_preventive] / before
    # The wear that nobody saw adds noise to each factor.
    noise = unseen * (process.scale + unseen * process.variation**2) / before**2
    mean = float(factors.mean())
    if mean < max(_AS_NEW, 2.5 * sqrt(noise.mean() / len(factors))):
        return 0.0, 0.0
    variance = factors.var(ddof=1) - noise.mean() if len(factors) > 1 else 0
    mean = min(mean, 1)
    half_width = min(sqrt(3 * max(variance, 0)), mean, 1 - mean)
    return round(mean - half_width, 2), round(mean + half_width, 2)
