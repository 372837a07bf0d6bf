"""Turning raw readings into histories of wear that only rises."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hybridopt.errors import InputError
from hybridopt.problem import Floats, Ints

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Readings:
    """In the log's own order, with NaN where a value is missing."""

    unit: Ints
    time: Floats
    wear: Floats
    time_unit: str | None = None
    on_calendar: bool = False


@dataclass(frozen=True)
class Histories:
    """Readings sorted by history and time. A falling measure is negated, so that all rise."""

    history: Ints
    time: Floats
    wear: Floats
    first_readings: tuple[Floats, Floats]
    """The time and wear at which each unit was first read."""
    falls: bool
    time_unit: str | None
    on_calendar: bool
    counts: dict[str, int]

    @property
    def continues(self) -> NDArray[np.bool_]:
        """For each reading but the last: whether the next is of the same history."""
        return np.diff(self.history) == 0

    def steps(self) -> tuple[Floats, Floats]:
        """Each interval's length, and the wear that it added."""
        gains = np.diff(self.wear)
        gains[gains <= _ROUNDING * np.abs(self.wear[1:])] = 0
        return np.diff(self.time)[self.continues], gains[self.continues]

    def since_start(self, values: Floats) -> Floats:
        """`values`, less the first of each history."""
        return values - values[self.history.searchsorted(self.history)]


def clean(readings: Readings, direction: str | None, repair_drop: float | None) -> Histories:
    known = ~(np.isnan(readings.time) | np.isnan(readings.wear))
    if known.sum() < 2:
        raise InputError("it has fewer than two readings. Check the columns that were used.")
    unit, time, wear = readings.unit[known], readings.time[known], readings.wear[known]
    by_unit = unit.argsort(kind="stable")
    unit, time, wear = unit[by_unit], time[by_unit], wear[by_unit]
    counts = {"readings": len(known), "units": len(np.unique(unit)), "missing": int((~known).sum())}
    counts["read_once"] = int((np.unique(unit, return_counts=True)[1] == 1).sum())

    restarts = _clock_restarts(unit, time, wear)
    unit = np.append(0, ((np.diff(unit) != 0) | restarts).cumsum())
    in_time = np.lexsort((time, unit))
    time, wear = time[in_time], wear[in_time]
    same_unit = np.diff(unit) == 0
    falls = direction == "falling" if direction else np.sign(np.diff(wear)[same_unit]).sum() < 0
    wear = -wear if falls else wear

    firsts = np.flatnonzero(np.append(True, ~same_unit))
    first_readings = time[firsts], wear[firsts]
    repairs = same_unit & (
        -np.diff(wear) >= (repair_drop or _least_repair(firsts, wear, same_unit))
    )
    history = np.append(0, (~same_unit | repairs).cumsum())

    moments = np.flatnonzero(np.append(True, (np.diff(history) != 0) | (np.diff(time) != 0)))
    counts |= {
        "repairs": int(repairs.sum() + restarts.sum()),
        "same_time": len(time) - len(moments),
    }
    wear = np.add.reduceat(wear, moments) / np.diff(moments, append=len(time))
    history, time = history[moments], time[moments]

    gains = np.diff(wear)[np.diff(history) == 0]
    slack = _ROUNDING * np.abs(wear[1:])[np.diff(history) == 0]
    counts |= {
        "decreases": int((gains < -slack).sum()),
        "unchanged": int((np.abs(gains) <= slack).sum()),
        "nonzero_starts": int(np.count_nonzero(first_readings[1])),
    }
    kept = _at_running_peak(history, wear)
    counts |= {"skipped": int((~kept).sum()), "histories": int(history[-1]) + 1}
    return Histories(
        history[kept],
        time[kept],
        wear[kept],
        first_readings,
        bool(falls),
        readings.time_unit,
        readings.on_calendar,
        counts,
    )


def _clock_restarts(unit: Ints, time: Floats, wear: Floats) -> NDArray[np.bool_]:
    """Where time runs back because a meter was reset, and not because rows are out of order.

    Sorting mends rows that are out of order, but shuffles separate histories into one another.
    """
    same_unit = np.diff(unit) == 0
    backwards = same_unit & (np.diff(time) < 0)
    if not 0 < backwards.sum() <= same_unit.sum() / 3:
        return np.zeros_like(backwards)

    def clashes(times: Floats, wears: Floats, pairs: NDArray[np.bool_]) -> int:
        moves, simultaneous = np.sign(np.diff(wears))[pairs], np.diff(times)[pairs] == 0
        return min((moves > 0).sum(), (moves < 0).sum()) + (simultaneous & (moves != 0)).sum()

    in_time = np.lexsort((time, unit))
    if_sorted = clashes(time[in_time], wear[in_time], same_unit)
    return backwards & (if_sorted - clashes(time, wear, same_unit & ~backwards) > backwards.sum())


def _least_repair(firsts: Ints, wear: Floats, same_unit: NDArray[np.bool_]) -> float:
    """A drop of 30% of a unit's usual range, or of ten usual steps, is no gauge noise."""
    span = np.median(np.maximum.reduceat(wear, firsts) - np.minimum.reduceat(wear, firsts))
    moves = np.abs(np.diff(wear)[same_unit])
    if not moves.any():
        return np.inf
    usual = np.median(moves[moves > 0])
    return float(max(min(0.3 * span, max(10 * usual, 0.05 * span)), usual / 2))


def _at_running_peak(history: Ints, wear: Floats) -> NDArray[np.bool_]:
    """Whether each reading is at least as high as all before it in its history."""
    # Ranks make it exact to lift each history above the last, for one running maximum over all.
    ranks = np.unique(np.round(wear / max(np.abs(wear).max(), 1e-300), 13), return_inverse=True)[1]
    lifted = ranks + history * len(wear)
    return lifted == np.maximum.accumulate(lifted)


def notes_on(histories: Histories) -> list[str]:
    """What was met in the log, and what was done with it."""
    counts = histories.counts
    told = {
        "missing": "Missing readings: {missing}, skipped.",
        "read_once": "Units read only once: {read_once}, unused. Check their names for typos.",
        "same_time": "Readings repeated at one time: {same_time}, averaged.",
        "unchanged": "Readings that repeat the last value: {unchanged}, taken as wear too small "
        "for the gauge (censored).",
        "decreases": "Small decreases: {decreases}, taken as gauge noise; readings below an "
        "earlier one ({skipped}) were skipped and their intervals joined.",
        "repairs": "Large drops or restarts: {repairs}, taken as repairs that begin new histories.",
        "nonzero_starts": "Units that start away from zero: {nonzero_starts}; only the change "
        "between readings is used.",
    }
    notes = [sentence.format(**counts) for key, sentence in told.items() if counts[key]]
    if histories.falls:
        notes.append("The measure falls, so wear is how far it has fallen.")
    if histories.on_calendar:
        notes.append(
            f"Times are dates: all {histories.time_unit} between them count as running time."
        )
    return notes
