"""Dynasearch: the best set of non-overlapping swaps and shifts, all made at once.

After Congram, Potts and van de Velde (2002), with the shifts of Grosso, Della Croce and Tadei
(2004). It needs moves to leave the jobs outside them untouched, so no release dates.
"""

from bisect import bisect_left
from functools import cache

import numpy as np

from hybridopt.model import Bools, Floats, Ints
from hybridopt.search.precedence import Precedence

_SWAP, _SHIFT_LATER, _SHIFT_EARLIER = range(3)
_MOST_MOVES_COMBINED = 200


class Dynasearch:
    """A descent on weighted tardiness, which is weighted completion if every due date is 0."""

    def __init__(
        self, duration: Floats, weight: Floats, due: Floats, precedence: Precedence
    ) -> None:
        self._jobs = np.array([duration, weight, np.minimum(due, duration.sum())])
        self._precedence = precedence
        self._least_gain = 1e-12 * float(weight.sum() * duration.sum())

    def cost(self, order: Ints) -> float:
        duration, weight, due = self._jobs[:, order]
        return float(weight @ np.maximum(duration.cumsum() - due, 0))

    def descend(self, order: Ints) -> Ints:
        order = order.copy()
        while moves := _best_combination(*self._improving_moves(order)):
            for kind, first, last in moves:
                head, tail = order[first], order[last]
                if kind == _SWAP:
                    order[first], order[last] = tail, head
                elif kind == _SHIFT_LATER:
                    order[first:last], order[last] = order[first + 1 : last + 1], head
                else:
                    order[first + 1 : last + 1], order[first] = order[first:last], tail
        return order

    def _improving_moves(self, order: Ints) -> tuple[Ints, Floats]:
        """Return the moves that gain, by [kind | first position | last, move], and their gains."""
        size = len(order)
        duration, weight, due = self._jobs.take(order, axis=1)
        finish = duration.cumsum()
        late = finish - due
        cost = weight * np.maximum(late, 0)

        # By [first, last]: the change for the first job put last, and the last job put first.
        put_last = np.maximum(finish - due[:, None], 0) * weight[:, None] - cost[:, None]
        put_first = np.maximum((finish - duration)[:, None] + (duration - due), 0) * weight - cost
        # Cost is convex in a shift, so its slope bounds the change for the jobs in between.
        slope = weight * (late > 0)
        through = slope.cumsum()
        before = through - slope
        hope = np.empty((3, size, size))
        hope[_SWAP] = (duration - duration[:, None]) * (before - through[:, None])
        hope[_SWAP] += put_last + put_first
        hope[_SHIFT_LATER] = put_last - duration[:, None] * (through - through[:, None])
        hope[_SHIFT_EARLIER] = put_first + duration * (before - before[:, None])
        promising = np.flatnonzero((hope < -self._least_gain) & self._allowed(order))

        kind, pair = np.divmod(promising, size * size)
        first, last = np.divmod(pair, size)
        first_moves, last_moves = kind != _SHIFT_EARLIER, kind != _SHIFT_LATER
        shift = duration[last] * last_moves - duration[first] * first_moves
        steps = _from_position(size)
        shifted = steps[first + first_moves] - steps[last + 1 - last_moves]
        shifted *= np.maximum(late + shift[:, None], 0) - np.maximum(late, 0)
        change = put_last.take(pair) * first_moves + put_first.take(pair) * last_moves
        change += shifted @ weight
        improving = np.flatnonzero(change < -self._least_gain)
        return np.array([kind, first, last]).take(improving, axis=1), -change[improving]

    def _allowed(self, order: Ints) -> Bools:
        size = len(order)
        if not self._precedence.binds:
            return _distinct_moves(size)
        earlier, later = order.argsort()[self._precedence.arcs.T]
        first_successor, last_predecessor = np.full(size, size), np.full(size, -1)
        np.minimum.at(first_successor, earlier, later)
        np.maximum.at(last_predecessor, later, earlier)
        may_go_last = np.arange(size) < first_successor[:, None]
        may_go_first = np.arange(size)[:, None] > last_predecessor
        return _distinct_moves(size) & [may_go_last & may_go_first, may_go_last, may_go_first]


@cache
def _distinct_moves(size: int) -> Bools:
    everything = np.ones((size, size), dtype=bool)
    return np.array([np.triu(everything, distance) for distance in (1, 2, 2)])


@cache
def _from_position(size: int) -> Floats:
    return np.triu(np.ones((size + 1, size)))


def _best_combination(moves: Ints, gains: Floats) -> list[list[int]]:
    """Choose the moves that gain most without overlapping, by weighted interval scheduling."""
    if len(gains) > _MOST_MOVES_COMBINED:
        # Gain per position spanned favours moves that leave room for others.
        kept = (-gains / (moves[2] - moves[1])).argsort()[:_MOST_MOVES_COMBINED]
        moves, gains = moves[:, kept], gains[kept]
    by_end = moves[2].argsort(kind="stable")
    ends, totals = [-1], [0.0]
    chosen: list[list[list[int]]] = [[]]
    for move, gain in zip(moves.T[by_end].tolist(), gains[by_end].tolist(), strict=True):
        compatible = bisect_left(ends, move[1]) - 1
        if totals[compatible] + gain > totals[-1]:
            ends.append(move[2])
            totals.append(totals[compatible] + gain)
            chosen.append([*chosen[compatible], move])
    return chosen[-1]
