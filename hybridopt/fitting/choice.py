"""Choosing the model of wear for a log, and calibrating it to the lives that the log has seen.

Models are fitted to checkpoints, and not to every reading. A gamma process read less often is the
same process, so little is lost but the gauge's errors and the quirks of single intervals.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from math import exp, sqrt

import numpy as np
from scipy import stats

from hybridopt.errors import InputError
from hybridopt.fitting.gamma import CONFIDENCE, SteadyFit
from hybridopt.fitting.gauge import Gauge, exposure
from hybridopt.fitting.lives import Lives
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess
from hybridopt.fitting.selection import Selection, select, without_noise
from hybridopt.model.component import MAX_VARIATION

_LEAST_LIVES = 3
_MISS_IN_ERRORS, _MISS = 1.5, (0.1, 0.15)
"""A steady fit is calibrated if it misses the mean life by so many errors, kept in this range."""
_CHANCE = 0.01
_SMOOTHED, _LEAST_PAIRS = 0.6, 30
_RESCALINGS = 4
_LEAST_SPREAD = 0.005  # of the mean life

_INTERVALS, _LEAST_INTERVALS = 20, 3  # in a whole history
_MOST_HISTORIES = 500
_GAIN_PER_ERROR = 4 * sqrt(2)
"""The gain wanted of an interval, in errors of a reading: four times the interval's own error."""
_LEAST_KEPT = 4  # intervals


class SpreadSource(Enum):
    """Where the spread of a life comes from."""

    INCREMENTS = auto()
    SMOOTHED = auto()
    MISFIT = auto()


@dataclass(frozen=True)
class ChosenModel:
    """The process that a fit reports, and how sure its mean life is."""

    process: WearProcess
    rate_error: float
    """The relative standard error of the mean rate of wear."""
    freedom: int
    """The degrees of freedom of that error."""
    noise: float
    """The gauge's noise, if it was taken out of the scatter."""
    is_calibrated: bool = False
    """Whether its mean life was set to the observed one."""
    spread: SpreadSource = SpreadSource.INCREMENTS

    @classmethod
    def steady(cls, fit: SteadyFit, gauge: Gauge) -> "ChosenModel":
        process = WearProcess.steady(fit.shape, fit.scale)
        return cls(process, fit.rate_error, fit.intervals - 1, gauge.noise)

    @classmethod
    def selected(cls, selection: Selection) -> "ChosenModel":
        process, points = selection.process, selection.points
        samples = points.count if process.variation else points.intervals
        return cls(process, selection.rate_error, samples - 1, selection.noise)

    @property
    def is_the_steady_fit(self) -> bool:
        return self.process.is_plain and not self.is_calibrated

    def interval(self, mean_life: float) -> tuple[float, float]:
        """Return the confidence interval of the mean life."""
        factor = exp(stats.t.ppf((1 + CONFIDENCE) / 2, self.freedom) * min(self.rate_error, 1))
        return mean_life / factor, mean_life * factor


def search_models(
    paths: Paths, smoothed: Paths, gauge: Gauge, failure: float | None, must_curve: bool
) -> Selection | None:
    """Select a model on the readings up to failure, or on all of them if those show no curve."""

    def selected(readings: Paths) -> Selection | None:
        return select(_checkpoints(readings, gauge.error), bool(gauge.error), must_curve)

    whole = paths.with_intervals()
    life = whole if failure is None else _until(paths, failure, smoothed)
    found = selected(life)
    if len(life.time) < len(whole.time) and (found is None or not found.process.has_curve):
        found = selected(whole)
    if must_curve and (found is None or not found.process.has_curve):
        raise InputError("it has too few readings for a curve. Add some, or fit the steady model.")
    return found and without_noise(found, paths, gauge)


def calibrated(lives: Lives, choice: ChosenModel, paths: Paths, failure: float) -> ChosenModel:
    """Calibrate a model to complete lives, which are surer evidence than the way to failure."""
    if not lives.are_complete:
        return choice
    process, start = choice.process, lives.start
    count, observed = len(lives.ended), float(lives.ended.mean())
    mean, deviation = process.life(start, failure)
    error = deviation / mean / sqrt(count)
    allowed = np.clip(_MISS_IN_ERRORS * error, *_MISS)
    if process.is_plain and abs(mean / observed - 1) < allowed:
        return choice
    process = process.with_mean_life(observed, start, failure)
    error = max(choice.rate_error, error)
    choice = replace(choice, process=process, rate_error=error, is_calibrated=True)
    if count < _LEAST_LIVES or process.is_plain:
        return choice

    seen = max(float(lives.ended.std(ddof=1)), _LEAST_SPREAD * observed)
    chance = stats.chi2.cdf((count - 1) * (seen * mean / (deviation * observed)) ** 2, count - 1)
    if _is_smoothed(paths, process):
        spread = SpreadSource.SMOOTHED
    elif min(chance, 1 - chance) < _CHANCE / 2:
        spread = SpreadSource.MISFIT
    else:
        return choice
    for _ in range(_RESCALINGS):
        process = process.with_spread(seen / process.life(start, failure)[1])
        process = replace(process, variation=min(process.variation, MAX_VARIATION))
        process = process.with_mean_life(observed, start, failure)
    error = seen / observed / sqrt(count)
    return replace(choice, process=process, rate_error=error, freedom=count - 1, spread=spread)


def _is_smoothed(paths: Paths, process: WearProcess) -> bool:
    """Tell whether each increment much resembles the last, so that their scatter says nothing."""
    steady = process.without_random_effects(paths.with_intervals())
    lengths, gains = steady.increments()
    rates = gains / lengths
    pairs = np.diff(steady.history_of_interval) == 0
    if pairs.sum() < _LEAST_PAIRS:
        return False
    # By ranks, and so not swayed by a few intervals that the curve misses.
    return bool(stats.spearmanr(rates[:-1][pairs], rates[1:][pairs]).statistic > _SMOOTHED)


def _checkpoints(paths: Paths, error: float) -> Paths:
    """Thin each history to a few rising points, each the mean of as many as `error` calls for."""
    paths = paths.where(paths.history % (1 + (paths.count - 1) // _MOST_HISTORIES) == 0)
    sizes = paths.lasts - paths.firsts + 1
    ranges = np.maximum.reduceat(paths.wear, paths.firsts)
    ranges -= np.minimum.reduceat(paths.wear, paths.firsts)
    whole = np.quantile(ranges[ranges > 0], 0.75)
    wanted = _INTERVALS * np.minimum(ranges / whole, 1)
    if error:
        # The mean of the n / m readings at a checkpoint must be that much finer than 1 / m.
        affordable = (ranges * np.sqrt(sizes) / (_GAIN_PER_ERROR * error)) ** (2 / 3)
        wanted = np.minimum(wanted, np.maximum(affordable, _LEAST_INTERVALS))
    intervals = np.round(wanted).astype(np.intp).clip(1, sizes - 1)
    needed = (_GAIN_PER_ERROR * error * intervals / np.maximum(ranges, whole / _INTERVALS)) ** 2
    widths = np.round(needed).clip(1, sizes // (intervals + 1)).astype(np.intp)

    history = np.arange(paths.count).repeat(intervals + 1)
    number = np.arange(len(history)) - history.searchsorted(history)
    along = np.round(number * ((sizes - widths) / intervals)[history]).astype(np.intp)
    first, width = paths.firsts[history] + along, widths[history]
    width[exposure(paths)[first] == 0] = 1
    windows = np.column_stack([first, first + width]).ravel()
    time = np.add.reduceat(np.append(paths.time, 0), windows)[::2] / width
    wear = np.add.reduceat(np.append(paths.wear, 0), windows)[::2] / width
    return Paths(history, time, wear).pooled().with_intervals()


def _until(paths: Paths, level: float, smoothed: Paths) -> Paths:
    """Cut each history after its first reading from when `smoothed` has reached this level."""
    reached = smoothed.first_at(level)
    times = np.where(reached > smoothed.lasts, np.inf, np.append(smoothed.time, 0)[reached])
    is_kept = np.append(True, (paths.time < times[paths.history])[:-1] | ~paths.continues)
    # A few intervals are kept in any case, since one or two say too little about a curve.
    is_early = paths.since_start(np.arange(len(is_kept), dtype=float)) <= _LEAST_KEPT
    return paths.where(is_kept | is_early)
