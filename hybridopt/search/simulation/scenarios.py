"""Scenarios in the kernel's layout, and a steady supply of new ones."""

from math import ceil, prod

import numpy as np

from hybridopt.kernel.layout import INCREMENT, LANES, PACE, SHARE, Singles, fields_per_part
from hybridopt.problem import Floats, Problem
from hybridopt.rules.scenarios import Draws, draw
from hybridopt.search.lookahead import failure_levels

_CACHE_LINE = 64  # bytes
_NEGLIGIBLE = 1e-12  # of a life. Far smaller numbers would slow the processor down.
_MOST_LIVES = 100  # in one increment: enough to fail even a slow part
_MOST_DRAWS = 4e6
_LEAST_STORED = 1024  # scenarios, so that rare events are among them
_RENEWED_ONE_IN = 16


def aligned(*shape: int) -> Singles:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = np.dtype(np.float32).itemsize
    memory = np.zeros(prod(shape) + _CACHE_LINE // size, np.float32)
    skipped = -memory.ctypes.data % _CACHE_LINE // size
    return memory[skipped : skipped + prod(shape)].reshape(shape)


def affordable_blocks(problem: Problem, scenarios: float, most_draws: float = _MOST_DRAWS) -> int:
    """Enough blocks for this many scenarios, or as many as memory allows, but at least one."""
    most = most_draws / (len(problem.jobs) * len(problem.components))
    return ceil(min(scenarios, most) / LANES)


def in_blocks(values: Floats) -> Floats:
    """[component, scenario] as [block, component, lane]."""
    return values.reshape(len(values), -1, LANES).swapaxes(0, 1)


class Sample:
    """Stored scenarios, on which many plans can be compared: common random numbers."""

    def __init__(self, problem: Problem, draws: Singles) -> None:
        self.problem = problem
        self.draws = draws
        """As the kernel takes them. The row after the last job's is for the stop at time 0."""

    @classmethod
    def drawn(cls, problem: Problem, blocks: int, rng: np.random.Generator) -> "Sample":
        kinds = 1 + fields_per_part(problem)
        draws = aligned(blocks, len(problem.jobs) + 1, len(problem.components), kinds, LANES)
        failure = failure_levels(problem)
        most = _MOST_LIVES if problem.parts_differ else 1
        for job in range(draws.shape[1]):
            increments, shares, paces = draw(problem, job, 0, blocks * LANES, rng)
            draws[:, job, :, INCREMENT] = in_blocks((increments / failure).clip(_NEGLIGIBLE, most))
            draws[:, job, :, SHARE] = in_blocks(shares)
            if paces is not None:
                draws[:, job, :, PACE] = in_blocks(paces)
        return cls(problem, draws)

    @property
    def blocks(self) -> int:
        return len(self.draws)

    def first(self, blocks: int) -> "Sample":
        return Sample(self.problem, self.draws[:blocks])

    def __call__(self, job: int, machine: int) -> Draws:
        """The same scenarios, as `hybridopt.rules` takes them."""
        by_kind = self.draws[:, job].transpose(2, 1, 0, 3)
        increments, *others = by_kind.reshape(len(by_kind), -1, self.size)
        return Draws(increments * failure_levels(self.problem), *others)

    @property
    def size(self) -> int:
        return self.blocks * LANES


class ScenarioSource:
    """Gives samples that have never been seen, so that a search cannot fit one.

    A gamma draw costs as much as thirty plays of it. Jobs wear independently, so dealing each
    job's stored draws out anew makes new scenarios; and each deal also replaces some of the store.
    """

    def __init__(self, problem: Problem, most_scenarios: float, rng: np.random.Generator) -> None:
        self._problem, self._rng = problem, rng
        blocks = affordable_blocks(problem, max(most_scenarios, _LEAST_STORED))
        self._store = Sample.drawn(problem, blocks, rng).draws
        self._dealt = aligned(*self._store.shape)
        self._owed = 0

    def sample(self, blocks: int) -> Sample:
        """It lasts until the next call."""
        stored, jobs = self._store.shape[:2]
        blocks = min(blocks, stored)
        self._renew(blocks)
        picks = (self._rng.integers(stored, size=jobs) + np.arange(blocks)[:, None]) % stored
        rows = self._store.reshape(stored * jobs, *self._store.shape[2:])
        rows.take(picks * jobs + np.arange(jobs), axis=0, out=self._dealt[:blocks], mode="clip")
        return Sample(self._problem, self._dealt[:blocks])

    def _renew(self, blocks: int) -> None:
        """A large piece at a time, since drawing has a fixed cost for every job."""
        self._owed += blocks
        piece = len(self._store) // 2 + 1
        if self._owed >= _RENEWED_ONE_IN * piece:
            self._owed = 0
            replaced = self._rng.choice(len(self._store), piece, replace=False)
            self._store[replaced] = Sample.drawn(self._problem, piece, self._rng).draws
