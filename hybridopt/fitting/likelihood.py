"""Maximum likelihood for one form of curve, with or without variation between histories.

On the steady scale the increments are gamma, and the curve's slope at each reading is the Jacobian.
Each history's random effect has a gamma law, which integrates out in closed form. It is reported
as the lognormal variation that gives lives the same mean and variance.
"""

from collections.abc import Iterator
from math import log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import minimize
from scipy.special import digamma, gammaln

from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess
from hybridopt.model import Floats

_BANDS, _NARROWEST = 64, 2
_SMOOTH_PIECES = 10
_ROUNDS = (((1, 2), (1, 2)), ((3, 5), (3, 4, 6)))
"""The degrees of the smooth forms, and the numbers of kinks, of each round."""

# Likeness is the shape of the law of the rates: 1 / variation².
_ALIKE, _FIRST_LIKENESS, _LEAST_LIKENESS = 1e6, 25.0, 0.5
_LOG_SHAPES, _LOG_WEAR_RATES, _COEFFICIENTS = (-8.0, 14.0), (-8.0, 8.0), (-8.0, 8.0)
_BEND = 2.0
"""A weak prior on the change of log slope at a knot settles the pieces that no reading falls in."""


class Form(NamedTuple):
    """A family of curves: straight between `knots`, with log slopes of `basis` @ coefficients."""

    knots: Floats
    basis: Floats
    parameters: int
    """How many it has. The place of each kink counts, since that too was chosen from the log."""

    @classmethod
    def straight(cls, paths: Paths) -> "Form":
        return cls(np.array([paths.wear.min(), paths.wear.max()]), np.zeros((1, 0)), 0)


def _distances(paths: Paths, knots: Floats) -> Floats:
    """Return the wear gained between each two neighbouring knots, by [interval, piece]."""
    covered = paths.wear[:, None].clip(knots[:-1], knots[1:])
    return np.diff(covered, axis=0)[paths.continues]


def rounds_of_forms(paths: Paths) -> Iterator[list[Form]]:
    """Yield the forms to try, in rounds. A round is worth trying only if the last found a curve."""
    levels = np.linspace(paths.wear.min(), paths.wear.max(), _BANDS + 1)
    life_used = _rough_curve(paths, levels)
    # Evenly spaced along the curve, so that neither a quick stage nor a slow one is one piece.
    along = np.append(0, np.hypot(np.diff(life_used), 1 / _BANDS).cumsum())
    smooth_knots = np.interp(np.linspace(0, along[-1], _SMOOTH_PIECES + 1), along, levels)
    places = np.linspace(-1, 1, _SMOOTH_PIECES)
    for degrees, kinks in _ROUNDS:
        smooth = [Form(smooth_knots, legendre.legvander(places, n)[:, 1:], n) for n in degrees]
        kinked = [Form(levels[_corners(life_used, n)], np.eye(n + 1)[:, 1:], 2 * n) for n in kinks]
        yield smooth + kinked


def _rough_curve(paths: Paths, levels: Floats) -> Floats:
    """Estimate the share of life used at each level, from how slowly each band is crossed."""
    lengths, gains = paths.increments()
    covered = _distances(paths, levels)
    seen = covered.sum(0) > 0
    slowness = ((lengths / gains) @ covered)[seen] / covered.sum(0)[seen]
    times = np.append(0, np.interp(range(_BANDS), np.flatnonzero(seen), slowness).cumsum())
    return times / times[-1]


def _corners(life_used: Floats, kinks: int) -> list[int]:
    """Add to the ends, one by one, the point furthest from the lines so far (Douglas-Peucker)."""
    corners, places = [0, _BANDS], np.arange(_BANDS + 1)
    for _ in range(kinks):
        misses = np.abs(life_used - np.interp(places, corners, life_used[corners]))
        is_free = np.abs(places[:, None] - corners).min(1) >= _NARROWEST
        corners = sorted([*corners, int(np.where(is_free, misses, -1).argmax())])
    return corners


class Estimate(NamedTuple):
    """The likeliest process of one form."""

    process: WearProcess
    form: Form
    log_likelihood: float


def estimate(paths: Paths, form: Form, has_variation: bool) -> Estimate:
    """Find the likeliest process of this form. The paths must rise strictly."""
    likelihood = _Likelihood(paths, form)
    likeness = np.log([_LEAST_LIKENESS if has_variation else _ALIKE, _ALIKE])
    coefficients = form.basis.shape[1]
    start = [likelihood.rough_log_shape(), 0, max(log(_FIRST_LIKENESS), likeness[0])]
    found = minimize(
        likelihood.loss,
        np.append(start, np.zeros(coefficients)),
        jac=True,
        method="L-BFGS-B",
        bounds=[_LOG_SHAPES, _LOG_WEAR_RATES, tuple(likeness), *[_COEFFICIENTS] * coefficients],
        options={"maxiter": 300, "ftol": 1e-8},
    )
    return Estimate(likelihood.process(found.x, has_variation), form, -float(found.fun))


class _Likelihood:
    """The likelihood of some paths, in units of time and wear that bring their figures near 1.

    Its parameters are the logs of shape, rate of wear and likeness, then the form's coefficients.
    """

    def __init__(self, paths: Paths, form: Form) -> None:
        lengths, gains = paths.increments()
        self._time_unit, self._wear_unit = lengths.mean(), gains.mean()
        self._knots, self._history = form.knots, paths.history_of_interval
        self._lengths = lengths / self._time_unit
        self._durations = np.bincount(self._history, self._lengths)
        self._distances = _distances(paths, form.knots) / self._wear_unit
        ends = form.knots[1:-1].searchsorted(paths.wear[1:][paths.continues])
        self._ends_in_piece = np.bincount(ends, minlength=len(form.basis))
        # Centred, so that the coefficients hardly move the rate of wear.
        self._basis = form.basis - np.average(form.basis, axis=0, weights=self._distances.sum(0))
        self._bends = np.diff(self._basis, axis=0) / _BEND

    def rough_log_shape(self) -> float:
        variance = np.var(self._distances.sum(1) - self._lengths)
        return float(np.clip(-log(variance + 1e-12), *_LOG_SHAPES))

    def loss(self, parameters: Floats) -> tuple[float, Floats]:
        """Return the negative log-likelihood, and its gradient."""
        shape, wear_rate, likeness = np.exp(parameters[:3])
        coefficients = parameters[3:]
        log_slopes, bends = self._basis @ coefficients, self._bends @ coefficients
        slopes = np.exp(log_slopes)
        gains, shapes = self._distances @ slopes, shape * self._lengths
        log_gains = np.log(gains)

        # Each history's rate has a gamma law, before and after its readings are seen.
        prior_rate = likeness * wear_rate / shape
        own_shapes = likeness + shape * self._durations
        own_rates = prior_rate + np.bincount(self._history, gains)
        mean_rates, mean_log_rates = own_shapes / own_rates, digamma(own_shapes) - np.log(own_rates)

        total = (shapes - 1) @ log_gains - gammaln(shapes).sum() + self._ends_in_piece @ log_slopes
        total += np.sum(gammaln(own_shapes) - gammaln(likeness) + likeness * log(prior_rate))
        total -= own_shapes @ np.log(own_rates) + bends @ bends / 2

        by_prior_rate = np.sum(likeness - prior_rate * mean_rates)
        by_shape = shapes @ (log_gains - digamma(shapes)) + shape * self._durations @ mean_log_rates
        by_likeness = likeness * np.sum(mean_log_rates - digamma(likeness) + log(prior_rate))
        by_gain = (shapes - 1) / gains - mean_rates[self._history]
        by_log_slope = (by_gain @ self._distances) * slopes + self._ends_in_piece
        by_coefficient = by_log_slope @ self._basis - bends @ self._bends
        by_log = [by_shape - by_prior_rate, by_prior_rate, by_likeness + by_prior_rate]
        return -float(total), -np.append(by_log, by_coefficient)

    def process(self, parameters: Floats, has_variation: bool) -> WearProcess:
        shape, wear_rate, likeness = np.exp(parameters[:3])
        slopes = np.exp(self._basis @ parameters[3:])
        steady_knots = np.append(0, (slopes * np.diff(self._knots)).cumsum())
        # Maximum likelihood understates a variance by the share of the data that it has fitted.
        histories, intervals = len(self._durations), len(self._lengths)
        variation = sqrt(histories / (histories - 1) / likeness) if has_variation else 0.0
        shape *= max(1 - (len(parameters) - 2 + has_variation) / intervals, 1 / 2)
        scale = (1 + variation**2) * wear_rate / shape * self._wear_unit
        return WearProcess(shape / self._time_unit, scale, variation, self._knots, steady_knots)
