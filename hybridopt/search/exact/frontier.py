"""The partial orders that a beam search keeps."""

import numpy as np

from hybridopt.model import Ints


class Frontier:
    """Partial orders of jobs 0..size−1, one per row, grown one position at a time.

    Each may run next any of its `pending` jobs: the `reach` lowest that it has not run yet.
    """

    def __init__(self, size: int, reach: int, rng: np.random.Generator) -> None:
        self.pending = np.arange(min(reach, size))[None]
        self._size, self._reach = size, reach
        self._codes = rng.integers(2**63, size=(size, 2), dtype=np.uint64)
        self._forgetting = np.uint64(-(-64 // int(rng.integers(1, 4))))
        self._done_code, self._recent_code = np.zeros((2, 1), dtype=np.uint64)
        self._trail: list[tuple[Ints, Ints]] = []

    def pending_after(self, parent: Ints, chosen: Ints) -> Ints:
        """The pending jobs of rows `parent` once they have run `chosen`."""
        pending = self.pending[parent]
        pending = pending[pending != chosen[:, None]].reshape(len(parent), -1)
        if (entering := len(self._trail) + self._reach) < self._size:
            return np.column_stack([pending, np.full(len(parent), entering)])
        return pending

    def grow(self, parent: Ints, chosen: Ints, width: int) -> Ints:
        """Keep the first `width` of these children, given best first. Returns their indices.

        Of orders with the same jobs done and the same latest few, only the best matters.
        """
        done = self._done_code[parent] ^ self._codes[chosen, 0]
        recent = (self._recent_code[parent] << self._forgetting) ^ self._codes[chosen, 1]
        kept = np.sort(np.unique(done + recent, return_index=True)[1])[:width]
        self._done_code, self._recent_code = done[kept], recent[kept]
        self.pending = self.pending_after(parent[kept], chosen[kept])
        self._trail.append((parent[kept], chosen[kept]))
        return kept

    def best(self) -> Ints:
        """The jobs of the first row, in order."""
        row, jobs = 0, []
        for parent, chosen in reversed(self._trail):
            jobs.append(chosen[row])
            row = parent[row]
        return np.array(jobs[::-1])
