"""What maintenance leaves of the wear, from the readings either side of it."""

from math import sqrt

import numpy as np

from hybridopt.fitting.process import WearProcess
from hybridopt.fitting.readings import Histories, Origin

_AS_NEW = 0.02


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
