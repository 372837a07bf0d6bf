"""Selecting the simplest model that a log supports, by the Bayesian information criterion (BIC)."""

from dataclasses import replace
from math import inf, log, sqrt
from typing import NamedTuple

import numpy as np

from hybridopt.fitting.gauge import Gauge, Scatter, exposure, scatter_of
from hybridopt.fitting.likelihood import Estimate, Form, estimate, rounds_of_forms
from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess
from hybridopt.model.component import MAX_VARIATION

MARGIN, _STRONG_MARGIN = 2.0, 6.0
"""What a richer model must gain: "positive" and "strong" evidence on Kass and Raftery's scale."""
_SPARE_INTERVALS = 5
# A large log makes even a trifle certain, so these must also be big enough to matter.
_LEAST_BEND = 0.02  # of a life
_LEAST_VARIANCE_ADDED = 0.2  # to that of a life


class Selection(NamedTuple):
    """The selected process, and the evidence for it."""

    process: WearProcess
    points: Paths
    """The checkpoints that it was fitted to."""
    curve_gain: float | None
    variation_gain: float | None
    """What a curve, and a random effect, gain in BIC. None if the log is too short to try."""
    curve_margin: float
    rate_error: float
    """The relative standard error of the mean rate of wear."""
    noise: float = 0.0
    """The gauge's noise, if it was taken out of the scatter."""


def select(points: Paths, are_noisy: bool, must_curve: bool) -> Selection | None:
    """Test for a curve, then for a random effect. Return None if the log is too short to test."""
    if points.intervals < _SPARE_INTERVALS:
        return None
    may_vary = points.count > 1 and points.intervals >= max(points.count + 2, _SPARE_INTERVALS + 1)

    # The likelihood is exact only for true readings, and errors of the gauge can mimic a curve.
    margin = _STRONG_MARGIN if are_noisy else MARGIN

    best = estimate(points, Form.straight(points), may_vary)
    curve, curve_gain = _best_curve(points, best, may_vary, margin)
    if curve is not None and (must_curve or (curve_gain >= margin and _bends(curve.process))):
        best = curve
    process, variation_gain = best.process, None
    if may_vary:
        alike = estimate(points, best.form, has_variation=False)
        variation_gain = _gain_by_variation(best.log_likelihood - alike.log_likelihood, points)
        process = process if _varies(process, variation_gain, points) else alike.process
    own_variance = 1 / (process.shape * points.durations.sum())
    rate_error = sqrt(own_variance + process.variation**2 / points.count)
    gain = None if curve is None else curve_gain
    return Selection(process, points, gain, variation_gain, margin, rate_error)


def _best_curve(
    points: Paths, straight: Estimate, may_vary: bool, margin: float
) -> tuple[Estimate | None, float]:
    """Find the best curve, and what it gains in BIC over the straight line."""
    intervals = points.intervals
    best, best_gain = None, -inf
    for forms in rounds_of_forms(points):
        for form in forms:
            if (size := form.parameters) > intervals - _SPARE_INTERVALS:
                continue
            curve = estimate(points, form, may_vary)
            # The last factor is Hurvich and Tsai's correction for small samples.
            penalty = size * log(intervals) * intervals / (intervals - size - 3)
            gain = 2 * (curve.log_likelihood - straight.log_likelihood) - penalty
            if gain > best_gain:
                best, best_gain = curve, gain
        if best_gain < margin:
            break
    return best, best_gain


def without_noise(selection: Selection, paths: Paths, gauge: Gauge) -> Selection:
    """Take the gauge's noise out of the scatter and the variation, now that the curve is known."""
    process, points, gain = selection.process, selection.points, selection.variation_gain
    readings = gauge.thinned(paths.where(paths.wear <= points.wear.max()))
    steady = readings.with_wear(process.to_steady(readings.wear))
    exposed = exposure(readings) * process.slopes_at(readings.wear)
    scatter = scatter_of(steady, exposed, may_vary=gain is not None)
    if not (gauge.error or scatter.shows_noise) or scatter.wear_rate <= 0:
        return selection

    def with_scatter(found: Scatter, variation: float) -> WearProcess:
        # The mean life stays, which takes a higher mean rate the more that parts differ.
        wear_rate = process.wear_rate * (1 + variation**2) / (1 + process.variation**2)
        # Noise that lingers for a few readings passes for scatter here, but not between the points.
        scale = min(found.variance, process.wear_rate * process.scale) / wear_rate
        return replace(process, shape=wear_rate / scale, scale=scale, variation=variation)

    chosen = with_scatter(scatter, process.variation)
    if gain is not None:
        alike = scatter_of(steady, exposed, may_vary=False)
        own_gain = _gain_by_variation(scatter.log_likelihood - alike.log_likelihood, points)
        varied = with_scatter(scatter, min(scatter.variation, MAX_VARIATION))
        if own_gain > gain and _varies(varied, own_gain, points):
            chosen, gain = varied, own_gain
        elif not process.variation:
            chosen, gain, scatter = with_scatter(alike, 0), max(gain, own_gain), alike
    return selection._replace(
        process=chosen, variation_gain=gain, rate_error=scatter.rate_error, noise=scatter.noise
    )


def _gain_by_variation(log_likelihood_gained: float, points: Paths) -> float:
    """Return what a random effect gains in BIC. Its samples are the histories, not intervals."""
    return 2 * log_likelihood_gained - log(points.count)


def _varies(process: WearProcess, gain: float, points: Paths) -> bool:
    own_variance = 1 / (process.shape * points.durations.mean())
    return gain >= MARGIN and process.variation**2 >= _LEAST_VARIANCE_ADDED * own_variance


def _bends(process: WearProcess) -> bool:
    readings = (process.knots - process.knots[0]) / np.ptp(process.knots)
    steady = process.steady_knots / process.steady_knots[-1]
    return bool(np.abs(readings - steady).max() >= _LEAST_BEND)
