"""Turning raw readings into histories of wear, each from one repair to the next."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from hybridopt.errors import InputError
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.repairs import Yardsticks, gaps_of_events, lasting_drops, strays
from hybridopt.model import Bools, Floats, Ints

_LAGS = (1, 3, 9, 27, 81, 243)
_CLEAR_TREND = 0.3


class Origin(IntEnum):
    """How a history begins."""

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
        """Such as "hour"."""
        return self.unit.removesuffix("s") if self.unit else f"unit of {self._name}"

    @property
    def units(self) -> str:
        return self.unit or f"units of {self._name}"

    @property
    def _name(self) -> str:
        return repr(self.header) if self.header else "the log's time"


@dataclass(frozen=True)
class Readings:
    """In the log's own order, with NaN where a value is missing."""

    unit: Ints
    time: Floats
    wear: Floats
    clock: TimeAxis
    events: Ints | None = None
    """If the log has a column for them: an `Origin` on each row that records work, and else 0."""


@dataclass(frozen=True)
class Histories:
    """A falling measure is negated, so that all rise."""

    paths: Paths
    origins: Ints
    origin_times: Floats
    """[history]: when the work that began it was recorded, or else of its first reading."""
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
        """Turns a reading into rising wear, and back."""
        return -1 if self.falls else 1


def clean(readings: Readings, direction: str | None, repair_drop: float | None) -> Histories:
    is_known = ~(np.isnan(readings.time) | np.isnan(readings.wear))
    if is_known.sum() < 2:
        raise InputError("it has fewer than two readings. Check the columns that were used.")
    per_unit = np.unique(readings.unit[is_known], return_counts=True)[1]
    counts = {"readings": len(is_known), "units": len(per_unit), "missing": int((~is_known).sum())}
    counts["read_once"] = int((per_unit == 1).sum())

    rows, unit = _in_time_order(readings, is_known)
    falls = direction == "falling" if direction else _trend(unit, readings.wear[rows]) < 0
    wear = -readings.wear[rows] if falls else readings.wear[rows]
    is_kept = ~strays(unit, wear, Yardsticks.of(unit, wear))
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

    origins, gains = origins[begins], paths.steps()[1]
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
    """The known rows, and their units; where a meter was reset, a new unit begins."""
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
    """Where time runs back because a meter was reset, and not because rows are out of order.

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
    """Rises less falls, as a share. Under noise only readings further apart show it."""
    clearest = 0.0
    for lag in _LAGS:
        moves = np.sign(wear[lag:] - wear[:-lag])[unit[lag:] == unit[:-lag]]
        clearest = max(clearest, moves.sum() / max(np.count_nonzero(moves), 1), key=abs)
        if abs(clearest) >= _CLEAR_TREND:
            break
    return clearest


def _drops(unit: Ints, time: Floats, wear: Floats, repair_drop: float | None) -> Bools:
    if repair_drop is None:
        return lasting_drops(unit, time, wear, Yardsticks.of(unit, wear))
    return (np.diff(unit) == 0) & (-np.diff(wear) >= repair_drop)


def _recorded_repairs(
    readings: Readings, events: Ints, rows: Ints, unit: Ints, wear: Floats
) -> tuple[Ints, Ints]:
    """The log's rows that record work between two of `rows`, and the gap of each."""
    marked = np.flatnonzero(events[rows])
    found, gaps = rows[marked], gaps_of_events(unit, wear, marked)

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
        is_within = (
            (keys[before] <= wanted) & (wanted <= keys[after]) & (unit[before] == unit[after])
        )
        is_within &= before < after
        found, gaps = np.append(found, unread), np.append(gaps, np.where(is_within, before, -1))
    return found[gaps >= 0], gaps[gaps >= 0]


def _averaged(paths: Paths) -> Paths:
    """With one reading at each time."""
    moments = np.flatnonzero(np.append(True, ~paths.continues | (np.diff(paths.time) != 0)))
    wear = np.add.reduceat(paths.wear, moments) / np.diff(moments, append=len(paths.time))
    return Paths(paths.history[moments], paths.time[moments], wear)
