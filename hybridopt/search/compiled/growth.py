"""Gamma wear as the cube of a normal draw, which the kernel can scale to any job on any machine.

This is Wilson and Hilferty's approximation, cut off at zero, and with its two numbers chosen so
that the mean and the variance are exact. Only the search uses it; reported values never do.
"""

from functools import cache

import numpy as np
from scipy.special import ndtr

from hybridopt.model import Component, Floats, Problem
from hybridopt.search.lookahead import mean_wear
from hybridopt.simulation.kernel.layout import Singles
from hybridopt.simulation.scenarios import unmeasured_wear

_LEAST_SHAPE = 1e-300
_SAMPLE = 20_000


def growth_of(problem: Problem) -> Singles:
    """As `Wear.growth`, in shares of the failure level."""
    at_first = np.reshape([_unmeasured_law(part) for part in problem.components], (-1, 2))
    shapes = np.vstack([problem.arrays.wear_shape.T, at_first[:, 0]])
    means = np.vstack([mean_wear(problem), at_first[:, 1]])
    offset = np.interp(np.log(shapes + _LEAST_SHAPE), *_offsets_by_shape())
    factor = np.cbrt(means / _moment(offset, 3))
    return np.ascontiguousarray(np.stack([factor * offset, factor], axis=-1), dtype=np.float32)


def _unmeasured_law(part: Component) -> tuple[float, float]:
    """The shape and the mean of the gamma law that is most like its wear now."""
    if not part.unmeasured:
        return 0.0, 0.0
    wear = unmeasured_wear(part, _SAMPLE, np.random.default_rng(0))[0] / part.failure
    return wear.mean() ** 2 / (wear.var() + _LEAST_SHAPE), wear.mean()


@cache
def _offsets_by_shape() -> tuple[Floats, Floats]:
    """Logs of gamma shapes, and the c for which max(0, c + z)³ varies as much for its mean."""
    offsets = np.append(np.linspace(-3, 3, 200, endpoint=False), np.geomspace(3, 1e6, 400))
    mean = _moment(offsets, 3)
    return np.log(mean**2 / (_moment(offsets, 6) - mean**2)), offsets


def _moment(offset: Floats, power: int) -> Floats:
    """Of max(0, offset + z)."""
    lower = ndtr(offset)
    moment = offset * lower + np.exp(-(offset**2) / 2) / np.sqrt(2 * np.pi)
    for order in range(1, power):
        lower, moment = moment, offset * moment + order * lower
    return moment
