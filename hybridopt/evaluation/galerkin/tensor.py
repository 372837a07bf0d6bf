"""The components together. Joint states are flat, and operators act on them axis by axis."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from hybridopt.evaluation.galerkin.inspection import ComponentModel, Operators, operators_of
from hybridopt.model import Floats, Ints

_SIGNS = np.array([1.0, 1.0, -1.0])[:, None, None]
_NUMBERS_PER_BATCH = 1_000_000


def region_chances(models: list[ComponentModel], order: Ints, with_check: bool = False) -> Floats:
    """Find where the wear lies at each inspection, by [position, as is | check, region]."""
    state = np.tile(outer([model.initial() for model in models]), (1 + with_check, 1))
    chances = []
    for jobs in batches(models, order, state.size):
        operators = operators_of(models, jobs, with_check)
        states = np.empty((len(jobs), *state.shape))
        for position, factors in enumerate(zip(*factors_of(operators), strict=True)):
            states[position] = state
            state = step(state, factors)
        zones = [each.zones if with_check else each.zones[:, None] for each in operators]
        chances.append(contract(states, zones))
    return np.concatenate(chances)


def batches(models: list[ComponentModel], order: Ints, numbers_per_job: int = 0) -> Iterator[Ints]:
    """Cut the order into pieces whose operators fit in a few megabytes."""
    numbers_per_job += sum(4 * model.mesh.states * model.mesh.size for model in models)
    length = max(1, _NUMBERS_PER_BATCH // numbers_per_job)
    return (order[first : first + length] for first in range(0, len(order), length))


def outer(vectors: Sequence[Floats]) -> Floats:
    return reduce(np.multiply.outer, vectors).ravel()


def factors_of(operators: Sequence[Operators], backward: bool = False) -> list[Floats]:
    """Lay out each component's moves for `step`: forward for laws, backward for cost-to-go."""
    moves = [each.moves.swapaxes(-1, -2) if backward else each.moves for each in operators]
    last = moves.pop() * _SIGNS
    if not moves:
        return [last.sum(-3)]
    return [*map(np.ascontiguousarray, moves), last.reshape(*last.shape[:-3], -1, last.shape[-1])]


def step(states: Floats, factors: Sequence[Floats]) -> Floats:
    """Apply ⊗A + ⊗S − ⊗B to [batch, joint state]. `factors` hold one job, or one per row."""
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
