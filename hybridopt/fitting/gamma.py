"""Fitting the steady gamma process by maximum likelihood, with SurPyval unless there is noise."""

import warnings
from importlib.util import find_spec
from math import exp, hypot, log, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from hybridopt.errors import InputError, missing_extra
from hybridopt.fitting.gauge import Gauge, is_on_grid
from hybridopt.fitting.paths import Paths

CONFIDENCE = 0.95
_MOST_ROUNDED = 1_000  # intervals
_LEAST_VISIBLE = 0.2  # steps of the gauge
_WIDEST_ERROR = 10.0
_CLEAR_CORRELATION = 0.5


class SteadyFit(NamedTuple):
    """A gamma process with no curve and no random effect, and how sure its estimates are."""

    shape: float
    scale: float
    shape_interval: tuple[float, float]
    scale_interval: tuple[float, float]
    log_likelihood: float
    rate_error: float
    """The relative standard error of shape × scale."""
    intervals: int
    skipped: int = 0
    """How many readings were left out for being below an earlier one."""
    is_verified: bool = True
    """Whether the estimates were shown to be a maximum."""


def require_surpyval() -> None:
    if find_spec("surpyval") is None:
        raise missing_extra("Fitting a log", "surpyval", "fit")


def fit_steady(paths: Paths, gauge: Gauge) -> SteadyFit:
    """Fit the steady process, by the method that suits the gauge."""
    if gauge.noise or (gauge.step and not _suits_surpyval(paths, gauge, gauge.step)):
        return _apart_from_noise(paths, gauge)
    is_at_peak = paths.is_at_peak()
    found = _by_surpyval(paths.where(is_at_peak), gauge.step)
    if found is None and gauge.step:
        return _apart_from_noise(paths, gauge)
    if found is None:
        raise InputError("no gamma process fits these readings. Check the columns that were used.")
    return found._replace(skipped=int((~is_at_peak).sum()))


def _suits_surpyval(paths: Paths, gauge: Gauge, step: float) -> bool:
    """Tell whether SurPyval can fit these rounded readings.

    Its likelihood for them is slow, and has no maximum if the rounding hides all scatter.
    """
    lengths, gains = paths.increments()
    if len(gains) > _MOST_ROUNDED or not is_on_grid(gains, step):
        return False
    scatter = gauge.scatter(paths, may_vary=False)
    is_visible = sqrt(scatter.variance * lengths.mean()) > _LEAST_VISIBLE * step
    return is_visible and scatter.variance_error < 1


def _by_surpyval(paths: Paths, step: float | None) -> SteadyFit | None:
    from surpyval.degradation import GammaProcess

    lengths, gains = paths.increments()
    gains = gains.clip(0)
    # SurPyval works best in units that bring the figures near 1.
    time_unit, wear_unit = float(lengths.mean()), float(gains.mean())
    rounding: dict[str, Any] = {}
    if step is None:
        # Only increments matter, so all histories go in as one path, which is far quicker.
        time, wear = np.append(0, lengths.cumsum()), np.append(0, gains.cumsum())
        paths = Paths(np.zeros(len(time), np.intp), time, wear)
    else:
        paths = paths.with_wear(np.round(paths.since_start(paths.wear) / step) * step)
        rounding["gauge"] = step / wear_unit
    time, wear = paths.time / time_unit, paths.wear / wear_unit
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # What they say is checked below, in our own words.
        model = GammaProcess.fit(time, wear, paths.history, 1.0, y0=0.0, **rounding)
        if model.maximum == "no finite maximum":
            return None
        try:
            shapes, rates = (model.param_cb(name, 1 - CONFIDENCE) for name in ("alpha", "beta"))
        except ValueError:  # It has no covariance.
            return None
    if not np.isfinite([*shapes, *rates]).all() or shapes[1] > exp(_WIDEST_ERROR) * shapes[0]:
        return None
    densities = 0 if step else int(np.count_nonzero(np.diff(wear)))
    rounding_variance = paths.count * (step or 0) ** 2 / (6 * gains.sum() ** 2)
    return SteadyFit(
        shape=float(model.alpha) / time_unit,
        scale=wear_unit / float(model.beta),
        shape_interval=(float(shapes[0]) / time_unit, float(shapes[1]) / time_unit),
        scale_interval=(wear_unit / float(rates[1]), wear_unit / float(rates[0])),
        log_likelihood=float(model.log_likelihood) - densities * log(wear_unit),
        rate_error=sqrt(1 / (model.alpha * len(lengths)) + rounding_variance),
        intervals=len(lengths),
        is_verified=model.maximum == "verified",
    )


def _apart_from_noise(paths: Paths, gauge: Gauge) -> SteadyFit:
    scatter = gauge.scatter(paths, may_vary=False)
    if scatter.wear_rate <= 0 or (scatter.rate_error > 1 / 2 and not _rises_with_age(paths)):
        raise InputError(
            "the readings scatter, but show no trend of wear. Check the columns that were used; "
            "and if parts were repaired, record that in an event column."
        )

    def interval(estimate: float, error: float) -> tuple[float, float]:
        factor = exp(ndtri((1 + CONFIDENCE) / 2) * min(error, _WIDEST_ERROR))
        return estimate / factor, estimate * factor

    scale = scatter.variance / scatter.wear_rate
    shape = scatter.wear_rate / scale
    return SteadyFit(
        shape=shape,
        scale=scale,
        shape_interval=interval(shape, hypot(scatter.variance_error, 2 * scatter.rate_error)),
        scale_interval=interval(scale, hypot(scatter.variance_error, scatter.rate_error)),
        log_likelihood=scatter.log_likelihood,
        rate_error=scatter.rate_error,
        intervals=paths.intervals,
    )


def _rises_with_age(paths: Paths) -> bool:
    age, wear = paths.since_start(paths.time), paths.since_start(paths.wear)
    return bool(np.corrcoef(age, wear)[0, 1] > _CLEAR_CORRELATION)
