"""The neighbourhood that local search and annealing share."""

from functools import cache

import numpy as np

from hybridopt.model import Ints
from hybridopt.search.precedence import Precedence

_LONGEST_ROTATION = 6


@cache
def _rearrangements(length: int) -> Ints:
    """Staying put, then every swap, shift and short rotation that changes a window's first job."""
    places = list(range(length))
    found = [places]
    for last in range(1, length):
        head, rest = places[: last + 1], places[last + 1 :]
        found.append([last, *head[1:-1], 0, *rest])
        turns = range(1, last + 1) if last < _LONGEST_ROTATION else (1, last)
        found += [head[turn:] + head[:turn] + rest for turn in turns]
    return np.array(list(dict.fromkeys(map(tuple, found))), dtype=np.intp)


def neighbours(window: Ints, precedence: Precedence) -> Ints:
    """[move, place]: the feasible rearrangements of consecutive jobs. Row 0 is `window` itself."""
    moves = _rearrangements(len(window))
    if precedence.binds:
        earlier, later = precedence.among(window).nonzero()
        place = moves.argsort(1)
        moves = moves[(place[:, earlier] < place[:, later]).all(1)]
    return window[moves]
