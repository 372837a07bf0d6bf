"""Whether the increments are those of a gamma process."""

import numpy as np
from scipy import special, stats

from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess

# A departure must be both beyond chance and big enough to matter.
_CHANCE, _DISTANCE = 0.002, 0.1
_FAR_BEYOND = 1e-4


def misfits(paths: Paths, process: WearProcess) -> list[str]:
    """`paths` must not fall."""
    lengths, gains = process.at_mean_pace(paths).steps()
    shapes, gains = process.shape * lengths, gains.clip(0) / process.scale
    # Under the model these are uniform.
    quantiles = special.gammainc(shapes, np.maximum(gains, gains[gains > 0].min()))
    quantiles[gains == 0] *= np.random.default_rng(0).random(np.count_nonzero(gains == 0))

    found = []
    distance = stats.kstest(quantiles, "uniform", method="asymp")
    if distance.pvalue < _CHANCE and distance.statistic > _DISTANCE:
        found.append("The increments are not spread as a gamma law's are, so risks may be off.")
    chances = special.gammaincc(shapes, gains)
    if chances.min() < _FAR_BEYOND / len(gains):
        jump = paths.steps()[1][chances.argmin()]
        found.append(f"One jump, of {jump:.4g}, is far beyond the rest. Check for a typo.")
    return found
