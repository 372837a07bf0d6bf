"""A model of wear: a gamma process on a steady scale, and a curve from that to the readings."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hybridopt.fitting.paths import Paths
from hybridopt.model import Floats
from hybridopt.model.gamma_process import along_lines, life_moments


@dataclass(frozen=True)
class WearProcess:
    """A gamma process, whose wear may follow a curve and whose parts may differ.

    The curve is straight between its knots, and goes on straight beyond the first and the last.
    """

    shape: float
    scale: float
    variation: float
    """The coefficient of variation of the random effect on a part's rate of wear."""
    knots: Floats
    steady_knots: Floats
    """The wear on the steady scale at each of the levels in `knots`."""

    @classmethod
    def steady(cls, shape: float, scale: float) -> Self:
        return cls(shape, scale, 0.0, np.arange(2.0), np.arange(2.0))

    @property
    def has_curve(self) -> bool:
        return len(self.knots) > 2

    @property
    def is_plain(self) -> bool:
        return not self.has_curve and not self.variation

    @property
    def wear_rate(self) -> float:
        """The mean wear gained in a unit of time, on the steady scale."""
        return self.shape * self.scale

    def to_steady(self, levels: ArrayLike) -> Floats:
        return along_lines(levels, self.knots, self.steady_knots)

    def to_levels(self, steady_wear: ArrayLike) -> Floats:
        return along_lines(steady_wear, self.steady_knots, self.knots)

    def slopes_at(self, levels: Floats) -> Floats:
        slopes = np.diff(self.steady_knots) / np.diff(self.knots)
        return slopes[self.knots[1:-1].searchsorted(levels)]

    def without_random_effects(self, paths: Paths) -> Paths:
        """Put the paths on the steady scale, and divide each by its own random effect."""
        steady = paths.since_start(self.to_steady(paths.wear))
        effects = np.ones(paths.count)
        if self.variation:
            # Drawn towards 1 as far as chance could explain them.
            prior = self.scale / self.variation**2
            expected = self.wear_rate * paths.durations
            effects = (steady[paths.lasts].clip(0) + prior) / (expected + prior)
        return paths.with_wear(steady / effects[paths.history])

    def distance(self, start: float, end: float) -> float:
        """Return the wear between two levels, on the steady scale."""
        return float(self.to_steady(end) - self.to_steady(start))

    def life(self, start: float, failure: float) -> tuple[float, float]:
        """Return the mean and standard deviation of the time from one level to another."""
        return life_moments(self.distance(start, failure), self.shape, self.scale, self.variation)

    def with_mean_life(self, mean: float, start: float, failure: float) -> Self:
        """Speed the whole process up or slow it down, so that it has this mean life."""
        return replace(self, shape=self.shape * self.life(start, failure)[0] / mean)

    def with_spread(self, factor: float) -> Self:
        """Rescale the process so that its lives differ about `factor` times as much."""
        shape, scale = self.shape / factor**2, self.scale * factor**2
        return replace(self, shape=shape, scale=scale, variation=self.variation * factor)
