"""Readings as paths of wear over time, one for each history."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from scipy.optimize import isotonic_regression

from hybridopt.model import Bools, Floats, Ints

_ROUNDING = 1e-13
_LEAST_SAMPLED = 50  # histories


@dataclass(frozen=True)
class Paths:
    """Sorted by history and time. A history runs from one repair of a unit to the next."""

    history: Ints
    """Numbered from 0, with no gaps."""
    time: Floats
    wear: Floats

    @property
    def count(self) -> int:
        return len(self.firsts)

    @cached_property
    def continues(self) -> Bools:
        """For each reading but the last: whether the next is of the same history."""
        return np.diff(self.history) == 0

    @cached_property
    def firsts(self) -> Ints:
        return np.flatnonzero(np.diff(self.history, prepend=-1))

    @cached_property
    def lasts(self) -> Ints:
        return np.flatnonzero(np.diff(self.history, append=-1))

    @property
    def durations(self) -> Floats:
        return self.time[self.lasts] - self.time[self.firsts]

    @property
    def history_of_step(self) -> Ints:
        return self.history[:-1][self.continues]

    def steps(self) -> tuple[Floats, Floats]:
        """Each interval's length, and the wear that it added."""
        gains = np.diff(self.wear)
        gains[np.abs(gains) <= _ROUNDING * np.abs(self.wear[1:])] = 0
        return np.diff(self.time)[self.continues], gains[self.continues]

    def since_start(self, values: Floats) -> Floats:
        """`values`, less the first of each history."""
        return values - values[self.firsts][self.history]

    def with_wear(self, wear: Floats) -> "Paths":
        return Paths(self.history, self.time, wear)

    def where(self, is_kept: Bools) -> "Paths":
        """These readings, less any that is then alone in its history."""
        is_kept = is_kept & (np.bincount(self.history, is_kept) > 1)[self.history]
        history = (np.diff(self.history[is_kept], prepend=-1) != 0).cumsum() - 1
        return Paths(history, self.time[is_kept], self.wear[is_kept])

    def with_intervals(self) -> "Paths":
        return self.where(np.ones(len(self.time), bool))

    def from_origin(self, new: float, chosen: Bools) -> "Paths":
        """With the reading `new` at time 0 put before the `chosen[history]`."""
        places = self.firsts[chosen]
        history = np.insert(self.history, places, self.history[places])
        return Paths(history, np.insert(self.time, places, 0), np.insert(self.wear, places, new))

    def every(self, stride: int) -> "Paths":
        """Each history's first and last readings, and one in `stride` between."""
        is_kept = self.since_start(np.arange(len(self.time), dtype=float)) % stride == 0
        is_kept[self.lasts] = True
        return self.where(is_kept)

    def sample(self, most: int) -> "Paths":
        """About `most` readings: of fewer histories if there are many, and else further apart."""
        excess = len(self.time) / most
        skip = max(1, min(ceil(excess), self.count // _LEAST_SAMPLED))
        return self.where(self.history % skip == 0).every(ceil(excess / skip))

    def is_at_peak(self) -> Bools:
        """Whether each reading is at least as high as all before it in its history."""
        # Ranks make it exact to lift each history above the last, for one running maximum over all.
        rounded = np.round(self.wear / max(np.abs(self.wear).max(), 1e-300), 13)
        lifted = np.unique(rounded, return_inverse=True)[1] + self.history * len(self.wear)
        return lifted == np.maximum.accumulate(lifted)

    def pooled(self) -> "Paths":
        """Strictly rising: readings that tie or fall are averaged, in time as in wear."""
        lifted = (self.wear - self.wear.min()) / np.ptp(self.wear) + 2 * self.history
        # The slight tilt pools what differs only by rounding.
        tilt = max(1e-9, 2 * _ROUNDING * np.abs(self.wear).max() / np.ptp(self.wear))
        edges = isotonic_regression(lifted - tilt * np.arange(len(lifted))).blocks
        time, wear = (np.add.reduceat(each, edges[:-1]) for each in (self.time, self.wear))
        return Paths(self.history[edges[:-1]], time / np.diff(edges), wear / np.diff(edges))

    def first_at(self, level: float) -> Ints:
        """[history]: its first reading at this level or above; past its last if there is none."""
        places = np.where(self.wear >= level, np.arange(len(self.wear)), len(self.wear))
        return np.minimum(np.minimum.reduceat(places, self.firsts), self.lasts + 1)
