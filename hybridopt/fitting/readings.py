"""Turning raw readings into histories of wear, by telling repairs from noise and stray readings.

Once readings are in order of unit and time, a *gap* is the place between two neighbours.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hybridopt.errors import InputError
from hybridopt.fitting.paths import Paths
from hybridopt.model import Bools, Floats, Ints

_LAGS = (1, 3, 9, 27, 81, 243)
_CLEAR_TREND = 0.3

_OF_THE_RANGE, _LEAST_OF_THE_RANGE, _USUAL_STEPS = 0.3, 0.05, 10
_LEAST_DECREASES = 3  # that show a gauge to be noisy
# In usual decreases, which are up to one standard deviation of the noise.
_LASTING, _STRAY, _BEYOND_DOUBT, _SLIGHT_REPAIR = 6, 8, 14, 30
_STRAY_STEPS = 3
_SURE_SHARE_OF_RANGE, _QUICK_RETURN = 0.5, 0.4


class Origin(IntEnum):
    """What began a history."""

    FIRST_READING = 0
    DROP = 1
    MAINTENANCE = 2
    REPLACEMENT = 3


@dataclass(frozen=True)
class TimeAxis:
    """What a log's times count."""

    unit: str | None = None
    on_calendar: bool = False
    header: str = ""

    @property
    def label(self) -> str:
        return self.unit or " ".join(self.header.split()) or "time"

    @property
    def one_unit(self) -> str:
        """The name of one unit of time, such as "hour"."""
        return self.unit.removesuffix("s") if self.unit else f"unit of {self._name}"

    @property
    def units(self) -> str:
        return self.unit or f"units of {self._name}"

    @property
    def _name(self) -> str:
        return repr(self.header) if self.header else "the log's time"


@dataclass(frozen=True)
class Readings:
    """The rows of a log in their own order, with NaN where a value is missing."""

    unit: Ints
    time: Floats
    wear: Floats
    clock: TimeAxis
    events: Ints | None = None
    """The `Origin` of each row that records work, and else 0. None without an event column."""


@dataclass(frozen=True)
class Histories:
    """Readings that were cleaned and split at repairs. A falling measure is negated."""

    paths: Paths
    origins: Ints
    origin_times: Floats
    """When each history began: at the recorded work, or else at its first reading."""
    falls: bool
    clock: TimeAxis
    counts: dict[str, int]

    @property
    def first_readings(self) -> tuple[Floats, Floats]:
        """The time and wear at which each unit was first read."""
        firsts = self.paths.firsts[self.origins == Origin.FIRST_READING]
        return self.paths.time[firsts], self.paths.wear[firsts]

    @property
    def sign(self) -> int:
        """The factor that turns a reading into a level, and back."""
        return -1 if self.falls else 1


def histories_of(readings: Readings, direction: str | None, repair_drop: float | None) -> Histories:
    """Sort the readings, drop the missing and the stray ones, and split the rest at repairs."""
    is_known = ~(np.isnan(readings.time) | np.isnan(readings.wear))
    if is_known.sum() < 2:
        raise InputError("it has fewer than two readings. Check the columns that were used.")
    per_unit = np.unique(readings.unit[is_known], return_counts=True)[1]
    counts = {"readings": len(is_known), "units": len(per_unit), "missing": int((~is_known).sum())}
    counts["read_once"] = int((per_unit == 1).sum())

    rows, unit = _in_time_order(readings, is_known)
    falls = direction == "falling" if direction else _trend(unit, readings.wear[rows]) < 0
    wear = -readings.wear[rows] if falls else readings.wear[rows]
    is_kept = ~_strays(unit, wear, _Yardsticks.of(unit, wear))
    if readings.events is not None:
        is_kept |= readings.events[rows] > 0
    counts["strays"] = int((~is_kept).sum())
    rows, unit, wear = rows[is_kept], unit[is_kept], wear[is_kept]

    time = readings.time[rows]
    origins = np.append(Origin.FIRST_READING, np.where(np.diff(unit), Origin.FIRST_READING, -1))
    origins[1:][_drops(unit, time, wear, repair_drop)] = Origin.DROP
    origin_times = time.copy()
    if readings.events is not None:
        events, gaps = _recorded_repairs(readings, readings.events, rows, unit, wear)
        origins[gaps + 1], origin_times[gaps + 1] = readings.events[events], readings.time[events]
    begins = origins >= 0
    paths = _averaged(Paths(begins.cumsum() - 1, time, wear))

    origins = origins[begins]
    _, gains = paths.increments()
    counts |= {
        "repairs": paths.count - counts["units"],
        "recorded": int((origins > Origin.DROP).sum()),
        "same_time": len(time) - len(paths.time),
        "decreases": int((gains < 0).sum()),
        "unchanged": int((gains == 0).sum()),
        "nonzero_starts": int(np.count_nonzero(wear[begins][origins == Origin.FIRST_READING])),
        "histories": paths.count,
    }
    return Histories(paths, origins, origin_times[begins], bool(falls), readings.clock, counts)


def _in_time_order(readings: Readings, is_known: Bools) -> tuple[Ints, Ints]:
    """Sort the known rows, and return them with their units. A reset meter begins a new unit."""
    rows = np.flatnonzero(is_known)
    rows = rows[readings.unit[rows].argsort(kind="stable")]
    unit, time = readings.unit[rows], readings.time[rows]
    is_newest_first = np.sign(np.diff(time)[np.diff(unit) == 0]).sum() < 0
    if is_newest_first:
        rows = rows[np.lexsort((-rows, unit))]
        time = readings.time[rows]
    restarts = _clock_restarts(unit, time, readings.wear[rows])
    unit = np.append(0, ((np.diff(unit) != 0) | restarts).cumsum())
    return rows[np.lexsort((time, unit))], unit


def _clock_restarts(unit: Ints, time: Floats, wear: Floats) -> Bools:
    """Find where time runs back because a meter was reset, and not because rows are out of order.

    Sorting mends rows that are out of order, but shuffles separate histories into one another.
    """
    same_unit = np.diff(unit) == 0
    backwards = same_unit & (np.diff(time) < 0)
    if not 0 < backwards.sum() <= same_unit.sum() / 3:
        return np.zeros_like(backwards)

    def clashes(times: Floats, wears: Floats, pairs: Bools) -> int:
        moves, simultaneous = np.sign(np.diff(wears))[pairs], np.diff(times)[pairs] == 0
        return min((moves > 0).sum(), (moves < 0).sum()) + (simultaneous & (moves != 0)).sum()

    in_time = np.lexsort((time, unit))
    if_sorted = clashes(time[in_time], wear[in_time], same_unit)
    return backwards & (if_sorted - clashes(time, wear, same_unit & ~backwards) > backwards.sum())


def _trend(unit: Ints, wear: Floats) -> float:
    """Return rises less falls, as a share of both. In noise, only readings far apart show it."""
    clearest = 0.0
    for lag in _LAGS:
        moves = np.sign(wear[lag:] - wear[:-lag])[unit[lag:] == unit[:-lag]]
        clearest = max(clearest, moves.sum() / max(np.count_nonzero(moves), 1), key=abs)
        if abs(clearest) >= _CLEAR_TREND:
            break
    return clearest


def _drops(unit: Ints, time: Floats, wear: Floats, repair_drop: float | None) -> Bools:
    if repair_drop is None:
        return _lasting_drops(unit, time, wear, _Yardsticks.of(unit, wear))
    return (np.diff(unit) == 0) & (-np.diff(wear) >= repair_drop)


def _recorded_repairs(
    readings: Readings, events: Ints, rows: Ints, unit: Ints, wear: Floats
) -> tuple[Ints, Ints]:
    """Find the log's rows that record work between two of `rows`, and the gap that each is in."""
    marked = np.flatnonzero(events[rows])
    found, gaps = rows[marked], _gaps_of_events(unit, wear, marked)

    unread = np.flatnonzero((events > 0) & np.isnan(readings.wear) & ~np.isnan(readings.time))
    # A complex number sorts by its real part first.
    keys = readings.unit[rows] + 1j * readings.time[rows]
    if (np.diff(unit) == np.sign(np.diff(keys.real))).all():
        wanted = readings.unit[unread] + 1j * readings.time[unread]
        before = (keys.searchsorted(wanted, side="right") - 1).clip(0)
        # A reading at the very time of the work may have been taken after it.
        was_after = (keys[before] == wanted) & (wear[before] < wear[(before - 1).clip(0)])
        before = before - was_after
        after = (before + 1).clip(max=len(rows) - 1)
        is_within = (keys[before] <= wanted) & (wanted <= keys[after])
        is_within &= (unit[before] == unit[after]) & (before < after)
        found = np.append(found, unread)
        gaps = np.append(gaps, np.where(is_within, before, -1))
    return found[gaps >= 0], gaps[gaps >= 0]


def _averaged(paths: Paths) -> Paths:
    """Average the readings that a history has at one and the same time."""
    moments = np.flatnonzero(np.append(True, ~paths.continues | (np.diff(paths.time) != 0)))
    wear = np.add.reduceat(paths.wear, moments) / np.diff(moments, append=len(paths.time))
    return Paths(paths.history[moments], paths.time[moments], wear)


class _Yardsticks(NamedTuple):
    """The usual sizes in a log, against which a drop is measured."""

    usual_range: float
    usual_step: float
    usual_decrease: float
    """The median fall that is too small for a repair. It is 0 unless the gauge is noisy."""
    least_repair: float

    @classmethod
    def of(cls, unit: Ints, wear: Floats) -> "_Yardsticks":
        firsts = np.flatnonzero(np.diff(unit, prepend=-1))
        ranges = np.maximum.reduceat(wear, firsts) - np.minimum.reduceat(wear, firsts)
        moves = np.diff(wear)[np.diff(unit) == 0]
        if not moves.any():
            return cls(0, 0, 0, np.inf)
        span = float(np.median(ranges[ranges > 0]))
        step = float(np.median(abs(moves[moves != 0])))
        large = max(_OF_THE_RANGE * span, step / 2)
        least = min(large, max(_USUAL_STEPS * step, _LEAST_OF_THE_RANGE * span))
        decreases = -moves[(moves < 0) & (moves > -least)]
        if len(decreases) < _LEAST_DECREASES:
            return cls(span, step, 0, least)
        decrease = float(np.median(decreases))
        return cls(span, step, decrease, min(large, max(least, _SLIGHT_REPAIR * decrease)))


def _strays(unit: Ints, wear: Floats, yardsticks: _Yardsticks) -> Bools:
    """Mark each reading that lies far above or below two neighbours that agree with each other."""
    _, step, decrease, least_repair = yardsticks
    far = max(_STRAY_STEPS * step, _STRAY * decrease, min(least_repair, _USUAL_STEPS * step))
    before, own, after = wear[:-2], wear[1:-1], wear[2:]
    is_above = np.minimum(own - before, own - after) >= far
    is_below = np.minimum(before - own, after - own) >= far
    carries_on = (unit[:-2] == unit[2:]) & (after >= before - max(step, _LASTING * decrease))
    return np.pad((is_above | is_below) & carries_on, 1)[: len(wear)]


def _lasting_drops(unit: Ints, time: Floats, wear: Floats, yardsticks: _Yardsticks) -> Bools:
    """Mark each gap in which wear falls by more than noise explains, and does not come back."""
    span, _, decrease, least_repair = yardsticks
    drops = np.where(np.diff(unit) == 0, -np.diff(wear), 0)
    gaps = np.flatnonzero(drops >= least_repair)
    firsts, ends = unit.searchsorted(unit[gaps]), unit.searchsorted(unit[gaps], side="right")
    three_before = wear[np.maximum(gaps - np.arange(3)[:, None], firsts)]
    three_after = wear[np.minimum(gaps + np.arange(1, 4)[:, None], ends - 1)]
    lasting = np.median(three_before, axis=0) - np.median(three_after, axis=0)
    lasting -= 3 * np.median(drops)  # What usually grows between the middles of the two.
    is_repair = (drops[gaps] >= _BEYOND_DOUBT * decrease) | (lasting >= _LASTING * decrease)

    gaps, firsts, ends = gaps[is_repair], firsts[is_repair], ends[is_repair]
    firsts[1:] = np.maximum(firsts[1:], gaps[:-1] + 1)
    ends[:-1] = np.minimum(ends[:-1], gaps[1:] + 1)
    found = np.zeros(len(drops), bool)
    found[gaps] = True
    for place in np.flatnonzero(drops[gaps] < _SURE_SHARE_OF_RANGE * span):
        near = slice(firsts[place], ends[place])
        found[gaps[place]] = not _comes_back(time[near], wear[near], gaps[place] - firsts[place])
    return found


def _comes_back(time: Floats, wear: Floats, gap: int) -> bool:
    """Tell whether a drop is regained far sooner than it first arose, as in a rested battery."""
    lower = np.flatnonzero(wear[:gap] <= wear[gap + 1])
    regained = gap + 1 + np.flatnonzero(wear[gap + 1 :] >= wear[gap])
    if not len(regained):
        return False
    climbing = time[gap] - time[lower[-1] if len(lower) else 0]
    return bool(time[regained[0]] - time[gap + 1] < _QUICK_RETURN * climbing)


def _gaps_of_events(unit: Ints, wear: Floats, marked: Ints) -> Ints:
    """Find the gap of the repair that each marked reading records, or -1 if it is in no unit.

    A log marks either the reading before the work or the one after it. The falls show which.
    """
    is_within = np.pad(np.diff(unit) == 0, 1)
    falls = np.pad(-np.diff(wear), 1).clip(0) * is_within
    earlier, later = marked, marked + 1
    marks_follow_work = falls[earlier].sum() > falls[later].sum()
    usual, other = (earlier, later) if marks_follow_work else (later, earlier)
    # Work that is marked on both its readings, before and after, is one repair.
    sides = np.where((falls[usual] == 0) & np.isin(other, usual) & (falls[other] > 0), other, usual)
    # A mark on a unit's first reading, such as "new", is for work before it unless wear falls next.
    is_repair = is_within[sides] & (is_within[earlier] | (falls[sides] > 0))
    return np.where(is_repair, sides - 1, -1)
