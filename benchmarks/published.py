"""Published problems without wear, against their published values and PyJobShop's CP-SAT."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.cp_sat import cp_sat
from benchmarks.measuring import table
from benchmarks.published_files import published_values, read_published
from hybridopt import solve

SECONDS = {"setups": 10, "parallel": 2, "flexible": 10}
SECONDS_FOR_CP_SAT = 10
HEADER = (
    "Set", "Solver", "Seconds", "Mean excess, %", "Largest, %", "At or below the value",
    "Zeros found",
)  # fmt: skip


def measure(folder: Path) -> str:
    rows = [row for name in SECONDS for row in compared(folder, name, [SECONDS[name]], seeds=[1])]
    return table(HEADER, rows)


def compared(
    folder: Path, name: str, time_limits: Sequence[float], seeds: Sequence[int]
) -> Iterator[tuple[object, ...]]:
    """Yield a row for each of our time limits, with the mean of the seeds, and one for CP-SAT."""
    values = published_values(folder, name)
    published = np.array(list(values.values()))
    for seconds in time_limits:
        ours = [
            [solve(read_published(path), time_limit=seconds, seed=seed).objective for seed in seeds]
            for path in values
        ]
        yield f"`{name}`", "`hybrid`", seconds, *_summary(np.mean(ours, axis=1), published)
    theirs = np.array([cp_sat(path, SECONDS_FOR_CP_SAT) for path in values])
    yield f"`{name}`", "CP-SAT", SECONDS_FOR_CP_SAT, *_summary(theirs, published)


def _summary(found: np.ndarray, published: np.ndarray) -> tuple[str, ...]:
    """A value of 0 has no relative excess, so those instances are counted apart."""
    is_zero = published == 0
    excess = 100 * (found[~is_zero] / published[~is_zero] - 1)
    zeros = f"{(found[is_zero] == 0).sum()} of {is_zero.sum()}" if is_zero.any() else ""
    reached = f"{(found <= published).sum()} of {len(found)}"
    return f"{excess.mean():z.2f}", f"{excess.max():z.2f}", reached, zeros
