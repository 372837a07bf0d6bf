"""Whether the increments are those of a gamma process."""

import numpy as np
from scipy import ndimage, special, stats

from hybridopt.fitting.paths import Paths
from hybridopt.fitting.process import WearProcess

# A departure must be both beyond chance and big enough to matter.
_CHANCE, _DISTANCE = 0.002, 0.1
_FAR_BEYOND = 1e-4
_NOISES, _OF_THE_RANGE = 4.5, 0.25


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


def unexplained_falls(paths: Paths, noise: float) -> list[str]:
    """Repairs that noise has hidden would make parts seem to last far longer than they do."""
    span = float(np.ptp(paths.wear))
    lifted = ndimage.median_filter(paths.wear + 2 * span * paths.history, 3)
    fall = float((np.maximum.accumulate(lifted) - lifted).max())
    if fall < max(_NOISES * noise, _OF_THE_RANGE * span):
        return []
    return [
        f"Wear falls by up to {fall:.3g} within a history, which is more than noise explains. "
        "If parts were repaired there, record it in an event column, or the life is too long."
    ]
