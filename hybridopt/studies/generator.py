"""Random instances, drawn as in the paper."""

import numpy as np

from hybridopt.model import Job


def paper_jobs(count: int, seed: int) -> list[Job]:
    """Durations from U(1, 7), to two decimals as in Table 1, and whole weights from 1 to 10."""
    rng = np.random.default_rng([count, seed])
    durations, weights = rng.uniform(1, 7, count).round(2), rng.integers(1, 11, count)
    return [
        Job(name=str(number), duration=duration, weight=weight)
        for number, (duration, weight) in enumerate(
            zip(durations.tolist(), weights.tolist(), strict=True), 1
        )
    ]
