"""Maximum likelihood, through surpyval."""

import warnings
from importlib.util import find_spec
from math import isfinite, log

import numpy as np

from hybridopt.errors import InputError, missing_extra
from hybridopt.fitting.diagnostics import misfits
from hybridopt.fitting.readings import Histories, notes_on
from hybridopt.fitting.result import CONFIDENCE, Fit
from hybridopt.problem import Floats

_LEAST_INTERVALS = 3


def require_surpyval() -> None:
    if find_spec("surpyval") is None:
        raise missing_extra("Fitting a log", "surpyval", "fit")


def fit_histories(histories: Histories, failure: float | None, new: float | None) -> Fit:
    """`failure` and `new` are readings, in the log's own terms."""
    from surpyval.degradation import GammaProcess

    lengths, gains = histories.steps()
    _check_informative(lengths, gains)
    sign = -1 if histories.falls else 1
    new = sign * _new_level(histories, gains.sum() / lengths.sum()) + 0.0 if new is None else new
    life = None if failure is None else sign * (failure - new)
    if life is not None and not (isfinite(life) and life > 0):
        raise InputError(
            f"failure {failure:g} must be {'below' if histories.falls else 'above'} the reading "
            f"on a new part, {new:g}. Give the reading at which a part has failed."
        )

    # Only increments matter, so all histories go in as one path, in units near 1.
    tick, notch = float(lengths.mean()), float(gains.mean())
    path = np.append(0, gains.cumsum()) / notch
    steps = np.diff(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # What they say is checked below, in our own words.
        model = GammaProcess.fit(
            np.append(0, lengths.cumsum()) / tick,
            path,
            np.zeros(len(path), int),
            threshold=(life or notch) / notch,
            y0=0.0,
        )
        shapes, rates = (model.param_cb(name, 1 - CONFIDENCE) for name in ("alpha", "beta"))
        mean_life = None if life is None else float(model.mean()) * tick
    if not np.isfinite([*shapes, *rates]).all():
        raise InputError("no gamma process fits these readings. Check the columns that were used.")

    shape, scale = float(model.alpha) / tick, notch / float(model.beta)
    return Fit(
        shape=shape,
        scale=scale,
        shape_interval=(float(shapes[0]) / tick, float(shapes[1]) / tick),
        scale_interval=(notch / float(rates[1]), notch / float(rates[0])),
        log_likelihood=float(model.log_likelihood) - int(np.count_nonzero(steps)) * log(notch),
        time_unit=histories.time_unit,
        new_level=float(new),
        falls=histories.falls,
        failure=life,
        mean_life=mean_life,
        counts=histories.counts | {"intervals": len(lengths)},
        notes=notes_on(histories),
        warnings=misfits(histories, shape, scale),
        histories=histories,
    )


def _check_informative(lengths: Floats, gains: Floats) -> None:
    if np.count_nonzero(gains) < _LEAST_INTERVALS:
        raise InputError(
            f"wear grows in only {np.count_nonzero(gains)} intervals, and a fit needs at least "
            f"{_LEAST_INTERVALS}. Add readings, or check the columns that were used."
        )
    paces = gains / lengths
    if paces.std() < 2e-3 * paces.mean():
        raise InputError(
            "wear grows at a constant pace, with no scatter to fit a gamma process to. "
            "Check that the wear column holds measurements."
        )


def _new_level(histories: Histories, pace: float) -> float:
    """The usual first reading; or zero, if wear since time 0 accounts for about all of it."""
    time, wear = histories.first_readings
    first = float(np.median(wear))
    unexplained = float(np.median(wear - pace * time * (not histories.on_calendar)))
    is_offset = (
        abs(unexplained) > 0.05 * np.ptp(histories.wear) and unexplained / (first or 1) > 0.5
    )
    return unexplained if is_offset or histories.falls else 0.0
