"""A wear curve: how much of a life is used at each reading of the gauge."""

from collections.abc import Sequence
from itertools import pairwise
from math import isclose
from typing import Any

from hybridopt.model.base import check_count

MAX_CURVE_POINTS = 1_000

Points = Sequence[tuple[float, float]]
"""Of (reading, share of life used), with straight lines between."""

_FORM = "Give points of [reading, share of life used], such as [[0, 0], [0.1, 0.2], [0.3, 1]]."


def check_pairs(curve: Any) -> None:
    if not isinstance(curve, list | tuple) or len(curve) < 2:
        raise ValueError(f"it needs at least two points. {_FORM}")
    check_count(len(curve), MAX_CURVE_POINTS, "points")
    for number, point in enumerate(curve, 1):
        if not isinstance(point, list | tuple) or len(point) != 2:
            raise ValueError(f"point {number} is not a pair. {_FORM}")


def check_spans_a_life(curve: Points, failure: float) -> None:
    if curve[0] != (0, 0):
        raise ValueError(f"curve starts at {_shown(curve[0])}. Start it at [0, 0], a new part.")
    reading, share = curve[-1]
    if not (isclose(reading, failure) and isclose(share, 1)):
        raise ValueError(
            f"curve ends at {_shown(curve[-1])}, and must end at [{failure:g}, 1], the failure "
            "level. For another failure level, fit the log again."
        )
    for earlier, later in pairwise(curve):
        if later[0] <= earlier[0] or later[1] <= earlier[1]:
            raise ValueError(
                f"curve goes from {_shown(earlier)} to {_shown(later)}. "
                "Both the reading and the share must rise from point to point."
            )


def _shown(point: tuple[float, float]) -> str:
    return f"[{point[0]:g}, {point[1]:g}]"
