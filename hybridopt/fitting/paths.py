"""Readings arranged as paths of wear over time, one path for each history."""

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
    """The readings of several histories in flat arrays, sorted by history and then by time."""

    history: Ints
    """The number of each reading's history. The numbers start at 0 and have no gaps."""
    time: Floats
    wear: Floats

    @property
    def count(self) -> int:
        """The number of histories."""
        return len(self.firsts)

    @property
    def intervals(self) -> int:
        return int(self.continues.sum())

    @cached_property
    def continues(self) -> Bools:
        """Whether the next reading is of the same history, for each reading but the last."""
        return np.diff(self.history) == 0

    @cached_property
    def firsts(self) -> Ints:
        """The index of each history's first reading."""
        return np.flatnonzero(np.diff(self.history, prepend=-1))

    @cached_property
    def lasts(self) -> Ints:
        return np.flatnonzero(np.diff(self.history, append=-1))

    @property
    def durations(self) -> Floats:
        return self.time[self.lasts] - self.time[self.firsts]

    @property
    def history_of_interval(self) -> Ints:
        return self.history[:-1][self.continues]

    def increments(self) -> tuple[Floats, Floats]:
        """Return the length of each interval, and the wear gained in it."""
        gains = np.diff(self.wear)
        gains[np.abs(gains) <= _ROUNDING * np.abs(self.wear[1:])] = 0
        return np.diff(self.time)[self.continues], gains[self.continues]

    def since_start(self, values: Floats) -> Floats:
        """Subtract from each reading's value that of its history's first reading."""
        return values - values[self.firsts][self.history]

    def with_wear(self, wear: Floats) -> "Paths":
        return Paths(self.history, self.time, wear)

    def where(self, is_kept: Bools) -> "Paths":
        """Keep only these readings, and drop any history that is left with just one."""
        is_kept = is_kept & (np.bincount(self.history, is_kept) > 1)[self.history]
        history = (np.diff(self.history[is_kept], prepend=-1) != 0).cumsum() - 1
        return Paths(history, self.time[is_kept], self.wear[is_kept])

    def with_intervals(self) -> "Paths":
        return self.where(np.ones(len(self.time), bool))

    def from_origin(self, new: float, chosen: Bools) -> "Paths":
        """Put the reading `new` at time 0 before each of the chosen histories."""
        places = self.firsts[chosen]
        history = np.insert(self.history, places, self.history[places])
        return Paths(history, np.insert(self.time, places, 0), np.insert(self.wear, places, new))

    def every(self, stride: int) -> "Paths":
        """Keep each history's first and last readings, and one in `stride` between them."""
        is_kept = self.since_start(np.arange(len(self.time), dtype=float)) % stride == 0
        is_kept[self.lasts] = True
        return self.where(is_kept)

    def sample(self, most: int) -> "Paths":
        """Thin to about `most` readings: skip histories if there are many, and else readings."""
        excess = len(self.time) / most
        skip = max(1, min(ceil(excess), self.count // _LEAST_SAMPLED))
        return self.where(self.history % skip == 0).every(ceil(excess / skip))

    def is_at_peak(self) -> Bools:
        """Tell whether each reading is at least as high as all before it in its history."""
        # Ranks make it exact to lift each history above the last, for one running maximum over all.
        rounded = np.round(self.wear / max(np.abs(self.wear).max(), 1e-300), 13)
        lifted = np.unique(rounded, return_inverse=True)[1] + self.history * len(self.wear)
        return lifted == np.maximum.accumulate(lifted)

    def pooled(self) -> "Paths":
        """Make each path rise strictly, by averaging readings that tie or fall, and their times."""
        lifted = (self.wear - self.wear.min()) / np.ptp(self.wear) + 2 * self.history
        # The slight tilt pools what differs only by rounding.
        tilt = max(1e-9, 2 * _ROUNDING * np.abs(self.wear).max() / np.ptp(self.wear))
        edges = isotonic_regression(lifted - tilt * np.arange(len(lifted))).blocks
        time, wear = (np.add.reduceat(each, edges[:-1]) for each in (self.time, self.wear))
        return Paths(self.history[edges[:-1]], time / np.diff(edges), wear / np.diff(edges))

    def first_at(self, level: float) -> Ints:
        """Find each history's first reading at or above a level; past its last if none is."""
        places = np.where(self.wear >= level, np.arange(len(self.wear)), len(self.wear))
        return np.minimum(np.minimum.reduceat(places, self.firsts), self.lasts + 1)
