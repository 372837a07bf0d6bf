"""A part's own pace, and how long it lasts if it is left to run."""

from math import log1p, sqrt

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaincc

from hybridopt.model import Floats

_PACES, _TIMES = 401, 64
_WIDEST_NORMAL, _DEVIATIONS = 7, 10


def pace_law(variation: float) -> tuple[float, float]:
    """The mean and standard deviation of the log of a part's own pace."""
    variance = log1p(variation**2)
    return -variance / 2, sqrt(variance)


def chance_to_reach(wear: ArrayLike, shape: ArrayLike, scale: float, variation: float) -> Floats:
    """That a part gains this much wear, on the steady scale, from this much gamma shape."""
    paces, weights = _paces(variation)
    return (
        gammaincc(np.asarray(shape)[..., None], np.asarray(wear)[..., None] / (scale * paces))
        @ weights
    )


def life_moments(wear: float, shape: float, scale: float, variation: float) -> tuple[float, float]:
    """The mean and standard deviation of the time that a part takes to gain this much wear."""
    paces, weights = _paces(variation)
    level = wear / (scale * paces)[:, None]
    # Counted in gamma shape, a life is within some deviations of the level.
    reach = _DEVIATIONS * (np.sqrt(level) + 1)
    first, last = np.maximum(level - reach, 0), level + reach
    nodes, node_weights = legendre.leggauss(_TIMES)
    times = first + (last - first) * (nodes + 1) / 2
    lasting = gammainc(times, level) * (last - first) * node_weights / 2
    past_first = lasting.sum(1)
    own_variances = 2 * (lasting * (times - first)).sum(1) - past_first**2
    means = first[:, 0] + past_first
    mean = float(weights @ means)
    return mean / shape, sqrt(weights @ (own_variances + (means - mean) ** 2)) / shape


def _paces(variation: float) -> tuple[Floats, Floats]:
    """Nodes and weights, for an expectation over a part's own pace."""
    # Evenly spaced: where parts differ much and each wears steadily, the integrand is a step.
    normals = np.linspace(-_WIDEST_NORMAL, _WIDEST_NORMAL, _PACES) if variation else np.zeros(1)
    weights = np.exp(-(normals**2) / 2)
    mean, deviation = pace_law(variation)
    return np.exp(mean + deviation * normals), weights / weights.sum()
