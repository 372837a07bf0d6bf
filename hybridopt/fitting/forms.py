"""The forms of curve that are tried on a log, from the simplest up."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from hybridopt.fitting.paths import Paths
from hybridopt.model import Floats

_BANDS, _NARROWEST = 64, 2
_SMOOTH_PIECES = 10
_ROUNDS = (((1, 2), (1, 2)), ((3, 5), (3, 4, 6)))
"""The degrees of the smooth forms, and the numbers of kinks, of each round."""


class Form(NamedTuple):
    """Curves that are straight between `knots`, with the log slopes `basis` @ any coefficients."""

    knots: Floats
    basis: Floats
    parameters: int
    """Counting the place of each kink, since that was chosen from the log too."""

    @classmethod
    def straight(cls, paths: Paths) -> "Form":
        return cls(np.array([paths.wear.min(), paths.wear.max()]), np.zeros((1, 0)), 0)


def distances(paths: Paths, knots: Floats) -> Floats:
    """[interval, piece]: the wear that it gained between the piece's knots."""
    covered = paths.wear[:, None].clip(knots[:-1], knots[1:])
    return np.diff(covered, axis=0)[paths.continues]


def rounds_of_forms(paths: Paths) -> Iterator[list[Form]]:
    """A later round is worth trying only if the one before found a curve."""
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
    """[level]: the share of life used, from the time spent in each band per distance covered."""
    (lengths, gains), covered = paths.steps(), distances(paths, levels)
    seen = covered.sum(0) > 0
    slowness = ((lengths / gains) @ covered)[seen] / covered.sum(0)[seen]
    times = np.append(0, np.interp(range(_BANDS), np.flatnonzero(seen), slowness).cumsum())
    return times / times[-1]


def _corners(life_used: Floats, kinks: int) -> list[int]:
    """The ends, and in turn the point furthest from the lines so far (Douglas and Peucker)."""
    corners, places = [0, _BANDS], np.arange(_BANDS + 1)
    for _ in range(kinks):
        misses = np.abs(life_used - np.interp(places, corners, life_used[corners]))
        is_free = np.abs(places[:, None] - corners).min(1) >= _NARROWEST
        corners = sorted([*corners, int(np.where(is_free, misses, -1).argmax())])
    return corners
