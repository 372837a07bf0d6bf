"""Wear as a gamma process that is read by a gauge, and how long a part lasts under it."""

from dataclasses import dataclass
from math import log1p, sqrt

import numpy as np
from numpy.polynomial import legendre
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaincc, gammainccinv

from hybridopt.model.base import Bools, Floats
from hybridopt.model.degradation import ALL_BUT_FAILED

_EFFECT_NODES, _EFFECT_DEVIATIONS = 401, 7
_TIME_NODES, _TIME_DEVIATIONS = 64, 10


@dataclass(frozen=True)
class GammaWear:
    """The paper's `Degradation`: gamma increments, and failure once the wear passes a level.

    An exposure is the gamma shape of the increment. The fields are the keys of `Component`.
    """

    shape: float
    scale: float
    failure: float
    curve: tuple[tuple[float, float], ...] | None
    variation: float
    initial: float
    unmeasured: tuple[float, ...]
    repair: tuple[float, float]

    @property
    def exposure_rate(self) -> float:
        return self.shape

    @property
    def life_per_exposure(self) -> float:
        return self.scale / self.failure

    @property
    def has_random_effect(self) -> bool:
        return bool(self.variation)

    def to_steady(self, readings: ArrayLike) -> Floats:
        if self.curve is None:
            return np.asarray(readings, float)
        gauge, steady = self._curve_points()
        return along_lines(readings, gauge, steady)

    def to_readings(self, wear: ArrayLike) -> Floats:
        if self.curve is None:
            return np.asarray(wear, float)
        gauge, steady = self._curve_points()
        return along_lines(wear, steady, gauge)

    def mean_wear_now(self) -> float:
        wear = float(self.to_steady(self.initial))
        for number, running_time in enumerate(self.unmeasured):
            if number:  # It was maintained before this running time.
                wear *= sum(self.repair) / 2
            wear = min(wear + self.shape * self.scale * running_time, ALL_BUT_FAILED * self.failure)
        return wear

    def draw_wear_now(self, count: int, rng: Generator) -> tuple[Floats, Floats]:
        wear = np.full(count, self.to_steady(self.initial))
        effects: Floats = np.ones(count)
        for number, running_time in enumerate(self.unmeasured):
            if number:
                wear *= rng.uniform(*self.repair, count)
            effects = self.draw_random_effects(count, rng)
            wear += effects * self.draw_wear(self.shape * running_time, count, rng)
        return wear.clip(max=ALL_BUT_FAILED * self.failure), effects

    def draw_wear(self, exposure: float, count: int, rng: Generator) -> Floats:
        return rng.gamma(exposure, self.scale, count)

    def draw_random_effects(self, count: int, rng: Generator) -> Floats:
        return rng.lognormal(*random_effect_law(self.variation), count)

    @property
    def end_of_life(self) -> float:
        return self.failure

    def has_failed(self, wear: ArrayLike) -> Bools:
        return np.greater_equal(wear, self.failure)

    def chance_to_fail(self, exposure: float) -> float:
        return float(chance_to_reach(self.failure, exposure, self.scale, self.variation))

    def life_at_risk(self, mean_life_used: Floats, risk: Floats) -> Floats:
        # Parts that differ are taken as one gamma law with the same mean and variance.
        scale = self.life_per_exposure
        scales = scale + self.variation**2 * (mean_life_used + scale)
        shapes = np.maximum(mean_life_used / scales, 1e-9)
        return np.where(mean_life_used > 0, scales * gammainccinv(shapes, risk), 0)

    def _curve_points(self) -> tuple[Floats, Floats]:
        gauge, shares = np.transpose(self.curve or ())
        gauge[-1], shares[-1] = self.failure, 1  # They may have been a rounding away.
        return gauge, self.failure * shares


def along_lines(values: ArrayLike, source: Floats, target: Floats) -> Floats:
    """Interpolate as `np.interp` does, but let the first and last lines go on beyond the points."""
    values, slopes = np.asarray(values, float), np.diff(target) / np.diff(source)
    below, above = np.minimum(values - source[0], 0), np.maximum(values - source[-1], 0)
    return np.interp(values, source, target) + slopes[0] * below + slopes[-1] * above


def random_effect_law(variation: float) -> tuple[float, float]:
    """Return the mean and standard deviation of the logarithm of a part's random effect."""
    variance = log1p(variation**2)
    return -variance / 2, sqrt(variance)


def chance_to_reach(wear: ArrayLike, shape: ArrayLike, scale: float, variation: float) -> Floats:
    """Return the chance that this much gamma shape adds at least this wear (steady scale)."""
    effects, weights = _effect_rule(variation)
    scaled = np.asarray(wear)[..., None] / (scale * effects)
    return gammaincc(np.asarray(shape)[..., None], scaled) @ weights


def life_moments(wear: float, shape: float, scale: float, variation: float) -> tuple[float, float]:
    """Return the mean and standard deviation of the time that a part takes to gain this wear."""
    effects, weights = _effect_rule(variation)
    level = wear / (scale * effects)[:, None]
    # Counted in gamma shape, a life is within some deviations of the level.
    reach = _TIME_DEVIATIONS * (np.sqrt(level) + 1)
    first, last = np.maximum(level - reach, 0), level + reach
    nodes, node_weights = legendre.leggauss(_TIME_NODES)
    times = first + (last - first) * (nodes + 1) / 2
    lasting = gammainc(times, level) * (last - first) * node_weights / 2
    past_first = lasting.sum(1)
    own_variances = 2 * (lasting * (times - first)).sum(1) - past_first**2
    means = first[:, 0] + past_first
    mean = float(weights @ means)
    return mean / shape, sqrt(weights @ (own_variances + (means - mean) ** 2)) / shape


def _effect_rule(variation: float) -> tuple[Floats, Floats]:
    """Return nodes and weights for an expectation over a part's random effect."""
    # Evenly spaced: where parts differ much and each wears steadily, the integrand is a step.
    normals = np.linspace(-_EFFECT_DEVIATIONS, _EFFECT_DEVIATIONS, _EFFECT_NODES)
    normals = normals if variation else np.zeros(1)
    weights = np.exp(-(normals**2) / 2)
    mean, deviation = random_effect_law(variation)
    return np.exp(mean + deviation * normals), weights / weights.sum()
