"""Whether a steady gamma process describes the readings."""

import numpy as np
from scipy import special, stats

from hybridopt.fitting.readings import Histories
from hybridopt.problem import Floats, Ints

# A departure must be both beyond chance and big enough to matter.
_CHANCE = 0.002
_AGE_EXPLAINS, _UNIT_EXPLAINS, _DISTANCE = 0.04, 0.4, 0.1
_FEW_INTERVALS = 20


def misfits(histories: Histories, shape: float, scale: float) -> list[str]:
    lengths, gains = histories.steps()
    # Under the model these are uniform and independent of everything else.
    least = gains[gains > 0].min()
    quantiles = special.gammainc(shape * lengths, np.maximum(gains, least) / scale)
    quantiles[gains == 0] *= np.random.default_rng(0).random(np.count_nonzero(gains == 0))

    found = []
    age = histories.since_start(histories.time)[:-1][histories.continues]
    stage = np.quantile(age, [0.25, 0.5, 0.75]).searchsorted(age)
    if _differs(quantiles, stage, _AGE_EXPLAINS):
        paces = [
            gains[stage == each].sum() / lengths[stage == each].sum() for each in np.unique(stage)
        ]
        found.append(
            "Wear is not steady: from early to late in a history its pace is "
            f"{', '.join(f'{pace:.3g}' for pace in paces)}. A gamma process has one pace, so it "
            "fits badly; fit only the stage of life that you plan for."
        )
    if _differs(quantiles, histories.history[:-1][histories.continues], _UNIT_EXPLAINS):
        found.append("The units wear at very different paces. If they differ in kind, fit each.")
    distance = stats.kstest(quantiles, "uniform", method="asymp")
    if distance.pvalue < _CHANCE and distance.statistic > _DISTANCE:
        found.append("The increments are not spread as a gamma law's are, so risks may be off.")
    if special.gammaincc(shape * lengths, gains / scale).min() < 1e-4 / len(gains):
        found.append(
            f"One jump, of up to {gains.max():.4g}, is far beyond the rest. Check for a typo."
        )
    if len(gains) < _FEW_INTERVALS:
        found.append(f"With only {len(gains)} intervals, the fit and its intervals are rough.")
    return found


def _differs(quantiles: Floats, groups: Ints, least_share: float) -> bool:
    """One-way analysis of variance."""
    _, group, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    between, within = len(sizes) - 1, len(quantiles) - len(sizes)
    if between < 1 or within < 2:
        return False
    residuals = quantiles - (np.bincount(group, quantiles) / sizes)[group]
    unexplained = max(residuals.var() / quantiles.var(), 1e-12)
    chance = stats.f.sf((1 / unexplained - 1) * within / between, between, within)
    return chance < _CHANCE and 1 - unexplained * (len(quantiles) - 1) / within > least_share
