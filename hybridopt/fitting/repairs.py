"""Telling repairs from gauge noise and stray readings.

Wear rises here, and readings are in order of unit and time. A *gap* lies between two neighbours.
"""

from typing import NamedTuple

import numpy as np

from hybridopt.model import Bools, Floats, Ints

_OF_THE_RANGE, _LEAST_OF_THE_RANGE, _USUAL_STEPS = 0.3, 0.05, 10
_LEAST_DECREASES = 3  # that show a gauge to be noisy
# In usual decreases, which are up to one standard deviation of the noise.
_LASTING, _STRAY, _BEYOND_DOUBT, _SLIGHT_REPAIR = 6, 8, 14, 30
_STRAY_STEPS = 3
_SURE_SHARE_OF_RANGE, _QUICK_RETURN = 0.5, 0.4


class Yardsticks(NamedTuple):
    """What a drop is measured against."""

    usual_range: float
    usual_step: float
    usual_decrease: float
    """0 unless the gauge is noisy."""
    least_repair: float

    @classmethod
    def of(cls, unit: Ints, wear: Floats) -> "Yardsticks":
        firsts = np.flatnonzero(np.diff(unit, prepend=-1))
        ranges = np.maximum.reduceat(wear, firsts) - np.minimum.reduceat(wear, firsts)
        moves = np.diff(wear)[np.diff(unit) == 0]
        if not moves.any():
            return cls(0, 0, 0, np.inf)
        span, step = float(np.median(ranges[ranges > 0])), float(np.median(abs(moves[moves != 0])))
        large = max(_OF_THE_RANGE * span, step / 2)
        least = min(large, max(_USUAL_STEPS * step, _LEAST_OF_THE_RANGE * span))
        decreases = -moves[(moves < 0) & (moves > -least)]
        if len(decreases) < _LEAST_DECREASES:
            return cls(span, step, 0, least)
        decrease = float(np.median(decreases))
        return cls(span, step, decrease, min(large, max(least, _SLIGHT_REPAIR * decrease)))


def strays(unit: Ints, wear: Floats, yardsticks: Yardsticks) -> Bools:
    """[reading]: far off, up or down, between two that carry on from one another."""
    _, step, decrease, least_repair = yardsticks
    far = max(_STRAY_STEPS * step, _STRAY * decrease, min(least_repair, _USUAL_STEPS * step))
    before, own, after = wear[:-2], wear[1:-1], wear[2:]
    is_off = (np.minimum(own - before, own - after) >= far) | (
        np.minimum(before - own, after - own) >= far
    )
    carries_on = (unit[:-2] == unit[2:]) & (after >= before - max(step, _LASTING * decrease))
    return np.pad(is_off & carries_on, 1)[: len(wear)]


def lasting_drops(unit: Ints, time: Floats, wear: Floats, yardsticks: Yardsticks) -> Bools:
    """[gap]: whether wear falls by more than noise explains, and does not come straight back."""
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
    firsts[1:], ends[:-1] = (
        np.maximum(firsts[1:], gaps[:-1] + 1),
        np.minimum(ends[:-1], gaps[1:] + 1),
    )
    found = np.zeros(len(drops), bool)
    found[gaps] = True
    for place in np.flatnonzero(drops[gaps] < _SURE_SHARE_OF_RANGE * span):
        near = slice(firsts[place], ends[place])
        found[gaps[place]] = not _comes_back(time[near], wear[near], gaps[place] - firsts[place])
    return found


def _comes_back(time: Floats, wear: Floats, gap: int) -> bool:
    """Far sooner than the same wear arose before, as when a battery that has rested recovers."""
    lower = np.flatnonzero(wear[:gap] <= wear[gap + 1])
    regained = gap + 1 + np.flatnonzero(wear[gap + 1 :] >= wear[gap])
    if not len(regained):
        return False
    climbing = time[gap] - time[lower[-1] if len(lower) else 0]
    return bool(time[regained[0]] - time[gap + 1] < _QUICK_RETURN * climbing)


def gaps_of_events(unit: Ints, wear: Floats, marked: Ints) -> Ints:
    """[marked reading]: the gap in which its repair lies, or -1 if that is not within a unit.

    A log's marked readings are taken before the work or after it: the side where wear falls tells.
    """
    is_within = np.pad(np.diff(unit) == 0, 1)
    falls = np.pad(-np.diff(wear), 1).clip(0) * is_within
    earlier, later = marked, marked + 1
    usual, other = (
        (earlier, later) if falls[earlier].sum() > falls[later].sum() else (later, earlier)
    )
    # Work that is marked on both its readings, before and after, is one repair.
    sides = np.where((falls[usual] == 0) & np.isin(other, usual) & (falls[other] > 0), other, usual)
    # A mark on a unit's first reading, such as "new", is for work before it unless wear falls next.
    is_repair = is_within[sides] & (is_within[earlier] | (falls[sides] > 0))
    return np.where(is_repair, sides - 1, -1)
