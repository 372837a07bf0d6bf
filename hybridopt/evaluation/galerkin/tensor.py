"""The components together. Joint states are flat, and operators act on them axis by axis."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from hybridopt.evaluation.galerkin.inspection import Operators
from hybridopt.model import Floats

_SIGNS = np.array([1.0, 1.0, -1.0])[:, None, None]


def outer(vectors: Sequence[Floats]) -> Floats:
    return reduce(np.multiply.outer, vectors).ravel()


def factors_of(operators: Sequence[Operators], backward: bool = False) -> list[Floats]:
    """Each component's moves, laid out for `step`: forward for laws, backward for values."""
    moves = [each.moves.swapaxes(-1, -2) if backward else each.moves for each in operators]
    last = moves.pop() * _SIGNS
    if not moves:
        return [last.sum(-3)]
    return [*map(np.ascontiguousarray, moves), last.reshape(*last.shape[:-3], -1, last.shape[-1])]


def step(states: Floats, factors: Sequence[Floats]) -> Floats:
    """⊗A + ⊗S − ⊗B on [batch, joint state]; `factors` hold one job, or one per batch row."""
    batch = len(states)
    terms = 1
    # Each product moves the axis it acts on to the back; the last also sums the three terms.
    for factor in factors[:-1]:
        states = states.reshape(batch, terms, factor.shape[-2], -1).swapaxes(2, 3) @ factor
        terms = 3
    last = factors[-1]
    return (states.reshape(batch, last.shape[-2], -1).swapaxes(1, 2) @ last).reshape(batch, -1)


def contract(tensors: Floats, matrices: Sequence[Floats]) -> Floats:
    """Multiply each axis of the flat [..., joint] `tensors` by its own [..., from, to] matrix."""
    for matrix in matrices:
        turned = tensors.reshape(*tensors.shape[:-1], matrix.shape[-2], -1).swapaxes(-1, -2)
        product = turned @ matrix
        tensors = product.reshape(*product.shape[:-2], -1)
    return tensors
