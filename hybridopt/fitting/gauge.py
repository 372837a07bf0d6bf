"""How well the gauge reads: its step, and its noise."""

from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from hybridopt.fitting.noise import Scatter, scatter_of
from hybridopt.fitting.paths import Paths
from hybridopt.model import Floats

_MOST_READINGS = 50_000
_EVIDENCE = 9.0  # About 1 chance in 700.
_MANY_DECREASES, _LEAST_DECREASES = 0.03, 2
_COARSE, _NEGLIGIBLE = 0.1, 1e-3
"""The share of the increments' variance from which a step counts: if found, and if named."""
_AT_SET_LEVELS, _UNEVEN = 0.8, 0.05
_MAD_TO_DEVIATION = 1.4826


class Gauge(NamedTuple):
    step: float | None
    """If it is coarse."""
    noise: float
    """The standard deviation of a reading, or 0 if there is no sign of any besides rounding."""

    @property
    def error(self) -> float:
        return max(self.noise, (self.step or 0) / sqrt(12))

    def scatter(self, paths: Paths, may_vary: bool) -> Scatter:
        thinned = self.thinned(paths)
        return scatter_of(thinned, exposure(thinned), may_vary)

    def thinned(self, paths: Paths) -> Paths:
        """Few enough readings to be quick, and to be rounded independently of each other."""
        mean_gain = abs(paths.steps()[1].mean()) or np.inf
        stride = 1 if self.noise else max(1, ceil((self.step or 0) / mean_gain))
        return paths.every(stride).sample(_MOST_READINGS)


def examine(paths: Paths, step: float | None) -> Gauge:
    """`step` is the gauge's, if the user knows it."""
    lengths, gains = paths.steps()
    matters_from = _COARSE if step is None else _NEGLIGIBLE
    step = step or _step_of(lengths, gains)
    variance = np.var(gains - lengths * gains.sum() / lengths.sum())
    if step is not None and step**2 / 6 < matters_from * variance:
        step = None
    scatter = Gauge(None, 0).scatter(paths, may_vary=True)
    often_falls = (gains < 0).sum() >= max(_LEAST_DECREASES, _MANY_DECREASES * len(gains))
    # Rounding looks like noise, but never makes a reading fall.
    is_noisy = often_falls or (shows_noise(scatter) and (step is None or (gains < 0).any()))
    return Gauge(step, scatter.noise if is_noisy else 0.0)


def shows_noise(scatter: Scatter) -> bool:
    return scatter.evidence > _EVIDENCE


def exposure(paths: Paths) -> Floats:
    """[reading]: 1, or 0 for a history's first if that is exactly 0, and so was not measured."""
    found = np.ones(len(paths.wear))
    found[paths.firsts] = paths.wear[paths.firsts] != 0
    return found


def usual_noise(paths: Paths) -> float:
    """At most this much in the usual reading, whatever a few others do."""
    bends = np.diff(paths.wear, 2)[paths.continues[:-1] & paths.continues[1:]]
    return _MAD_TO_DEVIATION * float(np.median(np.abs(bends))) / sqrt(6) if len(bends) else np.inf


def is_on_grid(gains: Floats, step: float) -> bool:
    return bool(np.allclose(gains / step, np.round(gains / step), rtol=1e-7, atol=1e-6))


def _step_of(lengths: Floats, gains: Floats) -> float | None:
    sizes = np.unique(np.append(0, np.round(np.abs(gains) / np.abs(gains).max(), 9)))
    step = float(f"{np.diff(sizes).min() * np.abs(gains).max():.5g}")
    # A log of the times at which set levels were reached has steps, but no rounding.
    repeats = np.isclose(gains[1:], gains[:-1]).mean() > _AT_SET_LEVELS
    if repeats and gains.all() and lengths.std() > _UNEVEN * lengths.mean():
        return None
    return step if is_on_grid(gains, step) else None
