"""Steps towards better thresholds, each from noisy costs on a new sample."""

import numpy as np

from hybridopt.problem import Floats
from hybridopt.search.candidate import Candidate
from hybridopt.search.simulation.scenarios import Sample
from hybridopt.search.simulation.simulator import Simulator
from hybridopt.search.thresholds.space import HIGHEST, LOWEST, ThresholdSpace

# How far a gene must move to matter as much as D_P / D_F does.
_OPPORTUNISTIC_SCALE, _SLOPE_SCALE = 2.0, 8.0
_STEEPEST_SLOPE = 3.0
_MEMORY = 0.7
_LONGEST_STEP = 1.5  # probes
_JUMPS = 2
_SURE_BEYOND = 2.5  # standard errors


class ThresholdDescent:
    """Newton steps on each gene, from a probe either side of it; and a few jumps to other basins.

    With look-ahead the slopes are genes too. The curvature is averaged over steps: were it the
    same sample's as the gradient, rare failures would count for too little.
    """

    def __init__(self, simulator: Simulator, rng: np.random.Generator) -> None:
        self._simulator, self._rng = simulator, rng
        self._space = ThresholdSpace(simulator.problem)
        self._curvature: Floats | None = None

    def step(self, plan: Candidate, sample: Sample, probe: float, damping: float) -> Candidate:
        """`probe` is a share of the failure level."""
        if not self._space.size:
            return plan
        genes, scales = self._genes(plan)
        probes = np.diag(probe * scales)
        jumps = np.tile(genes, (_JUMPS, 1))
        jumping = self._rng.integers(self._space.size, size=_JUMPS)
        jumps[range(_JUMPS), jumping] = self._rng.random(_JUMPS)
        trials = [self._with(plan, each) for each in (*(genes + probes), *(genes - probes), *jumps)]
        changes, errors = paired_changes(self._simulator, plan, trials, sample)

        best = int(changes.argmin())
        if best >= 2 * len(genes) and changes[best] < -_SURE_BEYOND * errors[best]:
            return trials[best]
        up, down = changes[:-_JUMPS].reshape(2, -1)
        curvature = np.maximum(up + down, 0) + np.hypot(*errors[:-_JUMPS].reshape(2, -1))
        if self._curvature is not None:
            curvature = _MEMORY * self._curvature + (1 - _MEMORY) * curvature
        self._curvature = curvature
        steps = ((down - up) / (2 * curvature + 1e-300)).clip(-_LONGEST_STEP, _LONGEST_STEP)
        return self._with(plan, genes + damping * steps @ probes)

    def _genes(self, plan: Candidate) -> tuple[Floats, Floats]:
        """D_P / D_F and D_O / D_F, which unlike their ratio can be tuned one at a time."""
        groups, levels = self._space.shape
        genes = self._space.genes(plan.levels).cumprod(1).ravel()
        scales = np.tile([1, _OPPORTUNISTIC_SCALE][:levels], groups)
        if plan.lookahead is None:
            return genes, scales
        slopes = plan.lookahead.slopes[:, -levels:].ravel()
        return np.append(genes, slopes), np.append(scales, np.full(len(slopes), _SLOPE_SCALE))

    def _with(self, plan: Candidate, genes: Floats) -> Candidate:
        shares = genes[: self._space.size].reshape(self._space.shape).clip(LOWEST, HIGHEST)
        shares[:, 1:] /= shares[:, :1]
        plan = plan._replace(levels=self._space.levels(shares))
        if plan.lookahead is None:
            return plan
        slopes = genes[self._space.size :].reshape(len(plan.levels), -1).clip(0, _STEEPEST_SLOPE)
        slopes = np.broadcast_to(slopes, plan.levels.shape)
        return plan._replace(lookahead=plan.lookahead._replace(slopes=slopes))


def reconsider_first_stop(
    simulator: Simulator, plan: Candidate, sample: Sample, rng: np.random.Generator
) -> Candidate:
    """Try the other choice for one component, and maintaining none or all of the most worn."""
    assert plan.lookahead is not None
    wear = np.array([part.initial / part.failure for part in simulator.problem.components])
    if not wear.any():
        return plan
    picked = rng.choice(np.flatnonzero(wear))
    toggled = plan.lookahead.maintain_first.copy()
    toggled[picked] = not toggled[picked]
    choices = (toggled, wear >= wear[picked], np.zeros_like(toggled))
    trials = [plan._replace(lookahead=plan.lookahead._replace(maintain_first=c)) for c in choices]
    changes, errors = paired_changes(simulator, plan, trials, sample)
    best = int(changes.argmin())
    return trials[best] if changes[best] < -_SURE_BEYOND * errors[best] else plan


def paired_changes(
    simulator: Simulator, plan: Candidate, trials: list[Candidate], sample: Sample
) -> tuple[Floats, Floats]:
    """[trial]: how much more it costs than the plan, and the standard error of that."""
    costs = simulator.play([plan, *trials], sample).cost
    differences = costs[1:] - costs[0]
    return differences.mean(1), differences.std(1) / np.sqrt(sample.size)
