"""A model of wear: a gamma process on a steady scale, which a curve ties to the gauge."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hybridopt.fitting.paths import Paths
from hybridopt.model import Floats
from hybridopt.model.gamma_process import along_lines, life_moments


@dataclass(frozen=True)
class WearProcess:
    """Levels are readings, negated if they fall. The curve's ends go on beyond its knots."""

    shape: float
    scale: float
    variation: float
    knots: Floats
    steady_knots: Floats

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
    def pace(self) -> float:
        """On the steady scale."""
        return self.shape * self.scale

    def to_steady(self, levels: ArrayLike) -> Floats:
        return along_lines(levels, self.knots, self.steady_knots)

    def to_levels(self, steady_wear: ArrayLike) -> Floats:
        return along_lines(steady_wear, self.steady_knots, self.knots)

    def slopes_at(self, levels: Floats) -> Floats:
        slopes = np.diff(self.steady_knots) / np.diff(self.knots)
        return slopes[self.knots[1:-1].searchsorted(levels)]

    def at_mean_pace(self, paths: Paths) -> Paths:
        """The paths on the steady scale, each divided by its own pace."""
        steady = paths.since_start(self.to_steady(paths.wear))
        paces = np.ones(paths.count)
        if self.variation:
            # Drawn towards 1 as far as chance could explain them.
            prior = self.scale / self.variation**2
            paces = (steady[paths.lasts].clip(0) + prior) / (self.pace * paths.durations + prior)
        return paths.with_wear(steady / paces[paths.history])

    def distance(self, start: float, end: float) -> float:
        """On the steady scale."""
        return float(self.to_steady(end) - self.to_steady(start))

    def life(self, start: float, failure: float) -> tuple[float, float]:
        """The mean and standard deviation of the time from one level to another."""
        return life_moments(self.distance(start, failure), self.shape, self.scale, self.variation)

    def lasting(self, mean: float, start: float, failure: float) -> Self:
        """Quicker or slower throughout, so as to have this mean life."""
        return replace(self, shape=self.shape * self.life(start, failure)[0] / mean)

    def scattered(self, factor: float) -> Self:
        """With lives that differ about `factor` times as much."""
        shape, scale = self.shape / factor**2, self.scale * factor**2
        return replace(self, shape=shape, scale=scale, variation=self.variation * factor)
