"""A few points along each history, far enough apart for wear to outweigh noise.

A gamma process read less often is the same process, so little is lost but the gauge's errors and
the quirks of single intervals, which say nothing about a whole life.
"""

from math import sqrt

import numpy as np

from hybridopt.fitting.gauge import exposure
from hybridopt.fitting.paths import Paths

_INTERVALS, _LEAST_INTERVALS = 20, 3  # in a whole history
_MOST_HISTORIES = 500
_GAIN_PER_ERROR = 4 * sqrt(2)
"""So that an interval's gain is four times its error."""
_LEAST_KEPT = 4  # intervals


def checkpoints(paths: Paths, error: float) -> Paths:
    """Strictly rising. Where `error` in a reading calls for it, each is the mean of several."""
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
    time, wear = (
        np.add.reduceat(np.append(each, 0), windows)[::2] / width
        for each in (paths.time, paths.wear)
    )
    return Paths(history, time, wear).pooled().with_intervals()


def until(paths: Paths, level: float, smoothed: Paths) -> Paths:
    """Each history up to its first reading after `smoothed` has reached this level."""
    reached = smoothed.first_at(level)
    times = np.where(reached > smoothed.lasts, np.inf, np.append(smoothed.time, 0)[reached])
    is_kept = np.append(True, (paths.time < times[paths.history])[:-1] | ~paths.continues)
    # A few intervals are kept in any case, since one or two say too little about a curve.
    is_early = paths.since_start(np.arange(len(is_kept), dtype=float)) <= _LEAST_KEPT
    return paths.where(is_kept | is_early)
