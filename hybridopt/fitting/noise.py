"""The scatter of wear itself, apart from the gauge's noise.

Noise in one reading adds to one increment what it takes from the next, and wear's own scatter does
not. So the increments' covariance is tridiagonal, and a restricted normal likelihood parts the two.
Histories that differ in pace add a random effect.
"""

from functools import cache
from math import exp, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.optimize import minimize_scalar
from scipy.special import expit

from hybridopt.fitting.paths import Paths
from hybridopt.model import Floats

_LOGITS = (-16.0, 12.0)
"""The range of the share of an increment's variance that is wear's own."""
_NO_NOISE = 30.0
_LEAST_SCATTER = 1e-3  # of an increment
_PROBE = 0.2
_PACE_VARIANCES = np.append(0, np.geomspace(1e-2, 1e6, 160))
"""Those that are tried, as multiples of the sampling variance of one history's pace."""


class Scatter(NamedTuple):
    pace: float
    pace_error: float
    """Relative."""
    variance: float
    """Of the wear gained in a unit of time."""
    variance_error: float
    """Relative."""
    noise: float
    """The standard deviation of a reading."""
    evidence: float
    """Twice the log-likelihood that noise gains."""
    variation: float
    log_likelihood: float

    @property
    def scale(self) -> float:
        return self.variance / self.pace

    @property
    def shape(self) -> float:
        return self.pace / self.scale


class _Trial(NamedTuple):
    log_likelihood: float
    total_variance: float
    pace: float
    pace_error: float
    variation: float


def scatter_of(paths: Paths, exposure: Floats, may_vary: bool) -> Scatter:
    """`exposure[reading]` multiplies the noise in it."""
    lengths, gains = paths.steps()
    tick = float(lengths.mean())
    history, freedom = paths.history_of_step, len(gains) - 1
    tried = _PACE_VARIANCES[: None if may_vary else 1, None]
    least_variance = _LEAST_SCATTER**2 * np.mean(gains**2) + 1e-200
    squares = exposure**2
    noise_diagonal = (squares[:-1] + squares[1:])[paths.continues]
    shared = -(squares[1:] * np.append(paths.continues[1:], False))[paths.continues]

    @cache
    def trial(logit: float) -> _Trial:
        own, noisy = expit(logit), expit(-logit)
        bands = np.array([own * lengths / tick + noisy * noise_diagonal, noisy * shared])
        root = cholesky_banded(bands, lower=True, check_finite=False)
        weights = cho_solve_banded((root, True), lengths, check_finite=False)
        precisions = np.bincount(history, weights * lengths)
        paces = np.bincount(history, weights * gains) / precisions
        residuals = gains - paces[history] * lengths
        within = residuals @ cho_solve_banded((root, True), residuals, check_finite=False)

        # From here the first axis is the variance of the histories' paces.
        spreads = tried / precisions.mean()
        trusts = 1 / (1 / precisions + spreads)
        means = trusts @ paces / trusts.sum(1)
        between = np.sum(trusts * (paces - means[:, None]) ** 2, axis=1)
        variances = np.maximum((within + between) / freedom, least_variance)
        penalties = np.log1p(spreads * precisions).sum(1) + np.log(trusts.sum(1) / tick**2)
        penalties += 2 * np.log(root[0]).sum() + freedom * (np.log(2 * pi * variances) + 1)
        best = penalties.argmin()
        variance, pace = float(variances[best]), float(means[best]) or 1e-100
        error, deviation = sqrt(variance / trusts[best].sum()), sqrt(variance * spreads[best, 0])
        return _Trial(
            -penalties[best] / 2, variance, pace, error / abs(pace), deviation / abs(pace)
        )

    def loss(logit: float) -> float:
        # Heavy noise can hide all of wear's own scatter. This prior keeps it from coming out as 0.
        return -trial(logit).log_likelihood - log(expit(logit)) / 2

    def log_variance(logit: float) -> float:
        return log(trial(logit).total_variance * expit(logit) / tick)

    logit = minimize_scalar(loss, bounds=_LOGITS, method="bounded", options={"xatol": 0.01}).x
    best, lower, higher = trial(logit), logit - _PROBE, logit + _PROBE
    curvature = (loss(lower) + loss(higher) - 2 * loss(logit)) / _PROBE**2
    slope = (log_variance(higher) - log_variance(lower)) / (2 * _PROBE)
    variance = max(exp(log_variance(logit)), least_variance / tick)
    skew_term = 6 * variance / (best.pace**2 * lengths.sum())  # The gamma law's heavier tail.
    return Scatter(
        pace=best.pace,
        pace_error=best.pace_error,
        variance=variance,
        variance_error=sqrt(slope**2 / max(curvature, 1e-6) + 2 / freedom + skew_term),
        noise=sqrt(best.total_variance * expit(-logit)),
        evidence=2 * (best.log_likelihood - trial(_NO_NOISE).log_likelihood),
        variation=best.variation,
        log_likelihood=float(best.log_likelihood),
    )
