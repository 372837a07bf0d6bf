"""Estimates from a sample, each with its standard error."""

from math import sqrt

import numpy as np

from hybridopt.model import Floats


def standard_error(samples: Floats) -> float:
    return float(samples.std(ddof=1)) / sqrt(len(samples))


def percentile_with_error(samples: Floats, share: float) -> tuple[float, float]:
    """Estimate a percentile, and its error from one deviation either side of its binomial rank."""
    runs = len(samples)
    ranks = share * runs + np.array([-1, 0, 1]) * sqrt(share * (1 - share) * runs)
    below, percentile, above = np.sort(samples)[ranks.clip(0, runs - 1).astype(int)].tolist()
    return percentile, (above - below) / 2
