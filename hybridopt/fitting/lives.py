"""Where a life begins, and the lives that a log has seen."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hybridopt.fitting.gauge import Gauge, usual_noise
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.readings import Histories, Origin
from hybridopt.model import Bools, Floats

_STILL_NEW, _NEVER_NEW = 0.3, 0.75  # of a life
_AS_NEW, _AS_NEW_DEVIATIONS = 0.02, 5
_SLIGHT_NOISE = 0.02  # of a life
_MOST_HISTORIES_SEEN = 0.8


class Lives(NamedTuple):
    """The lives of the histories that began on a new part."""

    ended: Floats
    running: Floats
    """How long those that did not reach failure were watched."""
    start: float
    """The median of their first readings."""
    histories: int
    """How many histories the log has in all."""

    @property
    def are_complete(self) -> bool:
        """Whether their mean can be trusted: none is cut short, and few histories are left out."""
        return not len(self.running) and len(self.ended) >= _MOST_HISTORIES_SEEN * self.histories


def with_true_zeros(histories: Histories, noise: float) -> Histories:
    """Set the first readings to 0 if they are all at time 0, and differ from 0 only by noise."""
    paths = histories.paths
    time, wear = histories.first_readings
    is_noise = abs(wear.mean()) < 3 * noise / len(wear) ** 0.5 and (abs(wear) < 5 * noise).all()
    if histories.falls or time.any() or not is_noise:
        return histories
    mended = paths.wear.copy()
    mended[paths.firsts[histories.origins == Origin.FIRST_READING]] = 0
    return replace(histories, paths=paths.with_wear(mended))


def new_level(histories: Histories, wear_rate: float) -> float:
    """Estimate the level of a new part: 0, unless wear since time 0 leaves much unexplained."""
    time, wear = histories.first_readings
    first = float(np.median(wear))
    unexplained = float(np.median(wear - wear_rate * time * (not histories.clock.on_calendar)))
    is_large = abs(unexplained) > 0.05 * np.ptp(histories.paths.wear)
    is_offset = is_large and unexplained / (first or 1) > 0.5
    return unexplained if is_offset or histories.falls else 0.0


def first_level(histories: Histories, new: float, failure: float) -> float:
    """Return where a life begins: the usual first reading if that is nearly new, and else `new`."""
    first = float(np.median(histories.first_readings[1]))
    most_worn = _NEVER_NEW if _is_read_early(histories).any() else _STILL_NEW
    return first if 0 <= first - new <= most_worn * (failure - new) else new


def since_new(histories: Histories, new: float, wear_rate: float) -> Paths:
    """Put `new` at time 0 before each unit that was first read early, and had worn by then."""
    paths = histories.paths
    time, wear = paths.time[paths.firsts], paths.wear[paths.firsts]
    return paths.from_origin(new, _is_read_early(histories) & (wear - new >= wear_rate * time / 4))


def begins_new(
    histories: Histories, paths: Paths, start: float, failure: float, error: float
) -> Bools:
    """Tell which histories begin on a new part, allowing that new parts differ and may have run."""
    firsts = paths.wear[paths.firsts]
    of_units = firsts[histories.origins == Origin.FIRST_READING]
    spread = max(float(np.median(np.abs(of_units - np.median(of_units)))), error)
    tolerance = max(_AS_NEW * (failure - start), _AS_NEW_DEVIATIONS * spread)
    is_near = (firsts <= start + tolerance) | _is_read_early(histories)
    return is_near & (firsts <= start + _NEVER_NEW * (failure - start))


def _is_read_early(histories: Histories) -> Bools:
    """Tell which histories are a unit's first, and begin soon after time 0."""
    paths = histories.paths
    time, ends = paths.time[paths.firsts], paths.time[paths.lasts]
    is_early = (time > 0) & (time <= _STILL_NEW * np.maximum(ends, np.median(paths.durations)))
    is_first = histories.origins == Origin.FIRST_READING
    return is_early & is_first & (not histories.clock.on_calendar)


def smoothed_paths(paths: Paths, gauge: Gauge, life: float) -> Paths:
    """Smooth the paths if noise would make them seem to reach a level markedly early."""
    return paths.pooled() if min(gauge.noise, usual_noise(paths)) > _SLIGHT_NOISE * life else paths


def observed_lives(paths: Paths, smoothed: Paths, is_new: Bools, failure: float) -> Lives:
    """Measure the time to failure of each history that `is_new`, from its first reading."""
    is_new = is_new & (smoothed.wear[smoothed.firsts] < failure) & (paths.durations > 0)
    after = smoothed.first_at(failure)
    has_ended = after <= smoothed.lasts
    after = after[is_new & has_ended]
    before = after - 1
    time, wear = smoothed.time, smoothed.wear
    share = (failure - wear[before]) / (wear[after] - wear[before])
    crossings = time[before] + share * (time[after] - time[before])
    ended = crossings - paths.time[paths.firsts][is_new & has_ended]
    start = float(np.median(paths.wear[paths.firsts][is_new])) if is_new.any() else failure
    running = paths.durations[is_new & ~has_ended]
    return Lives(ended, running, start, int(np.count_nonzero(paths.durations)))
