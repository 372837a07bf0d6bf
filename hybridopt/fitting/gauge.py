"""How well the gauge reads: its step, and its noise as distinct from the scatter of wear itself.

Noise in one reading adds to one increment what it takes from the next, and wear's own scatter does
not. So the increments' covariance is tridiagonal, and a restricted normal likelihood separates the
two. Histories that wear at different rates add a random effect.
"""

from functools import cache
from math import ceil, exp, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.optimize import minimize_scalar
from scipy.special import expit

from hybridopt.fitting.paths import Paths
from hybridopt.model import Floats

_MOST_READINGS = 50_000
_EVIDENCE = 9.0  # Twice the log-likelihood that noise must gain: about 1 chance in 700.
_MANY_DECREASES, _LEAST_DECREASES = 0.03, 2
_COARSE, _NEGLIGIBLE = 0.1, 1e-3
"""The share of the increments' variance from which a step matters: if detected, and if given."""
_AT_SET_LEVELS, _UNEVEN = 0.8, 0.05
_MAD_TO_DEVIATION = 1.4826

_LOGITS = (-16.0, 12.0)
"""The range, in logits, of the share of an increment's variance that is wear's own."""
_NO_NOISE = 30.0
_LEAST_SCATTER = 1e-3  # of an increment
_PROBE = 0.2
_EFFECT_VARIANCES = np.append(0, np.geomspace(1e-2, 1e6, 160))
"""The random effect's variances that are tried, in sampling variances of a history's rate."""


class Scatter(NamedTuple):
    """The rate of wear and its scatter, with the noise taken out. Errors are relative."""

    wear_rate: float
    rate_error: float
    variance: float
    """The variance of the wear gained in a unit of time."""
    variance_error: float
    noise: float
    """The standard deviation of a reading."""
    shows_noise: bool
    """Whether noise explains the readings better than chance would have it."""
    variation: float
    log_likelihood: float


class Gauge(NamedTuple):
    """The errors that measuring adds to the readings."""

    step: float | None
    """The step to which readings are rounded, if it is coarse enough to matter."""
    noise: float
    """The standard deviation of a reading, or 0 if there is no sign of any besides rounding."""

    @property
    def error(self) -> float:
        """The standard deviation that noise or rounding gives a reading, whichever is more."""
        return max(self.noise, (self.step or 0) / sqrt(12))

    def scatter(self, paths: Paths, may_vary: bool) -> Scatter:
        thinned = self.thinned(paths)
        return scatter_of(thinned, exposure(thinned), may_vary)

    def thinned(self, paths: Paths) -> Paths:
        """Keep few enough readings to be quick, and to be rounded independently of each other."""
        mean_gain = abs(paths.increments()[1].mean()) or np.inf
        stride = 1 if self.noise else max(1, ceil((self.step or 0) / mean_gain))
        return paths.every(stride).sample(_MOST_READINGS)


def examine_gauge(paths: Paths, step: float | None) -> Gauge:
    """Find the gauge's step and its noise. `step` is given if the user knows it."""
    lengths, gains = paths.increments()
    matters_from = _COARSE if step is None else _NEGLIGIBLE
    step = step or _step_of(lengths, gains)
    variance = np.var(gains - lengths * gains.sum() / lengths.sum())
    if step is not None and step**2 / 6 < matters_from * variance:
        step = None
    scatter = Gauge(None, 0).scatter(paths, may_vary=True)
    often_falls = (gains < 0).sum() >= max(_LEAST_DECREASES, _MANY_DECREASES * len(gains))
    # Rounding looks like noise, but never makes a reading fall.
    is_noisy = often_falls or (scatter.shows_noise and (step is None or (gains < 0).any()))
    return Gauge(step, scatter.noise if is_noisy else 0.0)


def exposure(paths: Paths) -> Floats:
    """Return each reading's weight of noise: 1, or 0 for a first reading of 0, never measured."""
    found = np.ones(len(paths.wear))
    found[paths.firsts] = paths.wear[paths.firsts] != 0
    return found


def usual_noise(paths: Paths) -> float:
    """Return an upper bound on the noise in a usual reading, which a few outliers cannot sway."""
    bends = np.diff(paths.wear, 2)[paths.continues[:-1] & paths.continues[1:]]
    return _MAD_TO_DEVIATION * float(np.median(np.abs(bends))) / sqrt(6) if len(bends) else np.inf


def is_on_grid(gains: Floats, step: float) -> bool:
    return bool(np.allclose(gains / step, np.round(gains / step), rtol=1e-7, atol=1e-6))


def _step_of(lengths: Floats, gains: Floats) -> float | None:
    """Detect the step to which the readings were rounded, if they were."""
    sizes = np.unique(np.append(0, np.round(np.abs(gains) / np.abs(gains).max(), 9)))
    step = float(f"{np.diff(sizes).min() * np.abs(gains).max():.5g}")
    # A log of the times at which set levels were reached has steps, but no rounding.
    repeats = np.isclose(gains[1:], gains[:-1]).mean() > _AT_SET_LEVELS
    if repeats and gains.all() and lengths.std() > _UNEVEN * lengths.mean():
        return None
    return step if is_on_grid(gains, step) else None


class _Trial(NamedTuple):
    """The best fit for one split of the variance between wear and noise."""

    log_likelihood: float
    total_variance: float
    wear_rate: float
    rate_error: float
    variation: float


def scatter_of(paths: Paths, exposure: Floats, may_vary: bool) -> Scatter:
    """Separate wear's own scatter from noise. `exposure` multiplies the noise in each reading."""
    lengths, gains = paths.increments()
    time_unit = float(lengths.mean())
    history = paths.history_of_interval
    freedom = len(gains) - 1
    tried = _EFFECT_VARIANCES[: None if may_vary else 1, None]
    least_variance = _LEAST_SCATTER**2 * np.mean(gains**2) + 1e-200
    squares = exposure**2
    noise_diagonal = (squares[:-1] + squares[1:])[paths.continues]
    shared = -(squares[1:] * np.append(paths.continues[1:], False))[paths.continues]

    @cache
    def trial(logit: float) -> _Trial:
        own, noisy = expit(logit), expit(-logit)
        bands = np.array([own * lengths / time_unit + noisy * noise_diagonal, noisy * shared])
        root = cholesky_banded(bands, lower=True, check_finite=False)
        weights = cho_solve_banded((root, True), lengths, check_finite=False)
        precisions = np.bincount(history, weights * lengths)
        rates = np.bincount(history, weights * gains) / precisions
        residuals = gains - rates[history] * lengths
        within = residuals @ cho_solve_banded((root, True), residuals, check_finite=False)

        # From here the first axis is the variance of the random effect.
        spreads = tried / precisions.mean()
        credence = 1 / (1 / precisions + spreads)
        means = credence @ rates / credence.sum(1)
        between = np.sum(credence * (rates - means[:, None]) ** 2, axis=1)
        variances = np.maximum((within + between) / freedom, least_variance)
        penalties = np.log1p(spreads * precisions).sum(1) + np.log(credence.sum(1) / time_unit**2)
        penalties += 2 * np.log(root[0]).sum() + freedom * (np.log(2 * pi * variances) + 1)
        best = penalties.argmin()
        variance, wear_rate = float(variances[best]), float(means[best]) or 1e-100
        error = sqrt(variance / credence[best].sum()) / abs(wear_rate)
        variation = sqrt(variance * spreads[best, 0]) / abs(wear_rate)
        return _Trial(-penalties[best] / 2, variance, wear_rate, error, variation)

    def loss(logit: float) -> float:
        # Heavy noise can hide all of wear's own scatter. This prior keeps it from coming out as 0.
        return -trial(logit).log_likelihood - log(expit(logit)) / 2

    def log_variance(logit: float) -> float:
        return log(trial(logit).total_variance * expit(logit) / time_unit)

    logit = minimize_scalar(loss, bounds=_LOGITS, method="bounded", options={"xatol": 0.01}).x
    best = trial(logit)
    lower, higher = logit - _PROBE, logit + _PROBE
    curvature = (loss(lower) + loss(higher) - 2 * loss(logit)) / _PROBE**2
    slope = (log_variance(higher) - log_variance(lower)) / (2 * _PROBE)
    variance = max(exp(log_variance(logit)), least_variance / time_unit)
    skew_term = 6 * variance / (best.wear_rate**2 * lengths.sum())  # The gamma law's heavier tail.
    return Scatter(
        wear_rate=best.wear_rate,
        rate_error=best.rate_error,
        variance=variance,
        variance_error=sqrt(slope**2 / max(curvature, 1e-6) + 2 / freedom + skew_term),
        noise=sqrt(best.total_variance * expit(-logit)),
        shows_noise=2 * (best.log_likelihood - trial(_NO_NOISE).log_likelihood) > _EVIDENCE,
        variation=best.variation,
        log_likelihood=float(best.log_likelihood),
    )
