"""Between a gauge's readings and the steady scale, on which wear is a gamma process."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hybridopt.model.base import Floats
from hybridopt.model.component import Component


def to_steady(part: Component, readings: ArrayLike) -> Floats:
    if part.curve is None:
        return np.asarray(readings, float)
    gauge, steady = _points(part)
    return along_lines(readings, gauge, steady)


def to_readings(part: Component, steady_wear: ArrayLike) -> Floats:
    if part.curve is None:
        return np.asarray(steady_wear, float)
    gauge, steady = _points(part)
    return along_lines(steady_wear, steady, gauge)


def steady_levels(parts: Sequence[Component], levels: Floats) -> Floats:
    """For readings `[component] = (D_O, D_P)`."""
    pairs = zip(parts, levels, strict=True)
    return np.reshape([to_steady(part, own) for part, own in pairs], (-1, 2))


def initial_wear(part: Component) -> float:
    """On the steady scale. If it has run or been maintained since its reading, about the mean."""
    wear = float(to_steady(part, part.initial))
    for number, running_time in enumerate(part.unmeasured):
        wear *= sum(part.repair) / 2 if number else 1
        wear = min(wear + part.shape * part.scale * running_time, all_but_failed(part))
    return wear


def sure_wear(part: Component) -> float:
    """The part of its wear now that is not drawn in each scenario."""
    return 0.0 if part.unmeasured else initial_wear(part)


def all_but_failed(part: Component) -> float:
    """The most wear that a part starts with, since a failure is found only by an inspection."""
    return part.failure * (1 - 1e-9)


def initial_share(part: Component) -> float:
    """Of its life, that is used now."""
    return initial_wear(part) / part.failure


def along_lines(values: ArrayLike, source: Floats, target: Floats) -> Floats:
    """As `np.interp`, except that the first and the last line go on beyond the points."""
    values, slopes = np.asarray(values, float), np.diff(target) / np.diff(source)
    below, above = np.minimum(values - source[0], 0), np.maximum(values - source[-1], 0)
    return np.interp(values, source, target) + slopes[0] * below + slopes[-1] * above


def _points(part: Component) -> tuple[Floats, Floats]:
    gauge, shares = np.transpose(part.curve or ())
    gauge[-1], shares[-1] = part.failure, 1  # They may have been a rounding away.
    return gauge, part.failure * shares
