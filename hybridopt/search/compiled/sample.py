"""Scenarios for the kernel. A new sample costs only a choice of rows."""

from dataclasses import dataclass, replace
from functools import cache
from math import prod
from typing import Self

import numpy as np
from scipy.special import ndtri

from hybridopt.model import Floats
from hybridopt.simulation.kernel.layout import LANES, Float32s
from hybridopt.simulation.kernel.shop.layout import DrawTable

_NORMAL_ROWS, _UNIFORM_ROWS = 4096, 256
_GOLDEN_RATIO = (5**0.5 - 1) / 2
_CACHE_LINE = 64  # bytes


def aligned(*shape: int) -> Float32s:
    """Make zeros that start on a cache line, so that no vector straddles two."""
    size = np.dtype(np.float32).itemsize
    memory = np.zeros(prod(shape) + _CACHE_LINE // size, np.float32)
    skipped = -memory.ctypes.data % _CACHE_LINE // size
    return memory[skipped : skipped + prod(shape)].reshape(shape)


@dataclass(frozen=True)
class Sample:
    """So many blocks of scenarios."""

    draws: DrawTable
    blocks: int

    @classmethod
    def drawn(cls, shape: tuple[int, int], blocks: int, rng: np.random.Generator) -> Self:
        """Draw new scenarios. `shape` is that of `DrawTable.first_rows`."""
        return cls(DrawTable(*_pools(), np.resize(rng.permutation(_NORMAL_ROWS), shape)), blocks)

    @classmethod
    def single(cls) -> Self:
        """Return the one scenario of a shop in which nothing is random."""
        return cls(DrawTable(np.zeros((1, 1)), np.zeros((1, 1)), np.zeros((1, 1), np.intp)), 1)

    @property
    def lanes(self) -> int:
        return self.draws.normals.shape[1]

    @property
    def size(self) -> int:
        return self.blocks * self.lanes

    def first(self, blocks: int) -> Self:
        return replace(self, blocks=min(blocks, self.blocks))

    def zeros(self, *shape: int) -> Floats:
        """Make zeros of this shape, with a further axis for the lanes."""
        return aligned(*shape, LANES) if self.lanes == LANES else np.zeros((*shape, 1))


@cache
def _pools() -> tuple[Floats, Floats]:
    """Make the normal and uniform draws. They are tables of quantiles, the same for every seed."""
    rng = np.random.default_rng(0)
    normals, uniforms = aligned(_NORMAL_ROWS, LANES), aligned(_UNIFORM_ROWS, LANES)
    normals[:] = ndtri(_stratified(_NORMAL_ROWS, rng))
    uniforms[:] = _stratified(_UNIFORM_ROWS, rng)
    return normals, uniforms


def _stratified(rows: int, rng: np.random.Generator) -> Floats:
    """Give each row a number from each of `LANES` equal ranges. A run of rows fills each evenly."""
    within = (_GOLDEN_RATIO * np.arange(rows)[:, None] + rng.random(LANES)) % 1
    return rng.permuted((np.arange(LANES) + within) / LANES, axis=1)
