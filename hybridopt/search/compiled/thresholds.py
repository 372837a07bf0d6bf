"""Steps towards better thresholds, each from noisy costs on a new sample."""

import numpy as np

from hybridopt.model import Floats, Ints, Problem
from hybridopt.model.component import life_used_now
from hybridopt.search.candidate import Candidate
from hybridopt.search.compiled.sample import Sample
from hybridopt.search.compiled.simulator import Simulator
from hybridopt.search.thresholds import HIGHEST, LOWEST, ThresholdSpace

# How far a gene must move to matter as much as D_P / D_F does.
_OPPORTUNISTIC_SCALE, _SLOPE_SCALE = 2.0, 8.0
_STEEPEST_SLOPE = 3.0
_MEMORY = 0.7
_LONGEST_STEP = 1.5  # probes
_JUMPS, _MOST_PROBES = 2, 24
_SURE_BEYOND = 2.5  # standard errors


class ThresholdDescent:
    """A descent by Newton steps on each gene, from a probe either side, with a few random jumps.

    A *gene* is a threshold as a share of the failure level; with look-ahead the slopes are genes
    too. The curvature is averaged over steps: were it from the same sample as the gradient, rare
    failures would count for too little. Each trial changes a gene in every cell at once, since
    cells do not affect each other.
    """

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._space, self._rng = ThresholdSpace(problem), rng
        self._curvature: Floats | None = None

    def step(
        self, simulator: Simulator, plan: Candidate, sample: Sample, probe: float, damping: float
    ) -> Candidate:
        """Return the plan after one step. `probe` is a share of the failure level."""
        if not self._space.size:
            return plan
        genes, scales = self._genes(plan)
        cells = self._cells(simulator.cell_of_component, len(genes))
        # Of very many genes in one cell, each step takes only some.
        shuffled = self._rng.permutation(len(genes))
        rounds = _rank_within(cells[shuffled])[shuffled.argsort()]
        is_probed = np.arange(min(rounds.max() + 1, _MOST_PROBES))[:, None] == rounds
        probes = is_probed * probe * scales
        jumps = self._jumps(genes, cells)
        trials = [self._with(plan, each) for each in (*(genes + probes), *(genes - probes), *jumps)]
        changes, errors = _paired_changes(simulator, plan, trials, sample, bool(cells.any()))

        probed = np.flatnonzero(rounds < len(probes))
        either_side = np.array([rounds[probed], rounds[probed] + len(probes)]), cells[probed]
        stepped = genes.copy()
        steps = self._newton_steps(probed, changes[either_side], errors[either_side], len(genes))
        stepped[probed] += damping * steps * probe * scales[probed]

        best = changes.argmin(0)[cells]
        jump = best - 2 * len(probes)
        is_sure = changes[best, cells] < -_SURE_BEYOND * errors[best, cells]
        jumped = jumps[jump.clip(0), np.arange(len(genes))]
        return self._with(plan, np.where((jump >= 0) & is_sure, jumped, stepped))

    def _newton_steps(self, probed: Ints, changes: Floats, errors: Floats, genes: int) -> Floats:
        """Return the steps, in probes. `changes` and `errors` are by [up or down, probed gene]."""
        up, down = changes
        curvature = np.maximum(up + down, 0) + np.hypot(*errors)
        if self._curvature is None:
            self._curvature = np.full(genes, np.nan)
        remembered = np.where(np.isnan(self._curvature[probed]), curvature, self._curvature[probed])
        self._curvature[probed] = curvature = _MEMORY * remembered + (1 - _MEMORY) * curvature
        return ((down - up) / (2 * curvature + 1e-300)).clip(-_LONGEST_STEP, _LONGEST_STEP)

    def _cells(self, cell_of_component: Ints, genes: int) -> Ints:
        """Return each gene's cell. Thresholds that are shared tie all cells into one."""
        groups, per_group = self._space.shape
        if groups < len(cell_of_component):
            return np.zeros(genes, np.intp)
        return np.resize(cell_of_component.repeat(per_group), genes)

    def _jumps(self, genes: Floats, cells: Ints) -> Floats:
        """Return genes by [jump, gene], in which one threshold of each cell is drawn anew."""
        jumps, of_thresholds = np.tile(genes, (_JUMPS, 1)), cells[: self._space.size]
        for cell in np.unique(cells):
            jumping = self._rng.choice(np.flatnonzero(of_thresholds == cell), _JUMPS)
            jumps[range(_JUMPS), jumping] = self._rng.random(_JUMPS)
        return jumps

    def _genes(self, plan: Candidate) -> tuple[Floats, Floats]:
        """Return the genes and their scales. D_O is a share of D_F, so that it is tuned alone."""
        groups, per_group = self._space.shape
        genes = self._space.genes(plan.thresholds).cumprod(1).ravel()
        scales = np.tile([1, _OPPORTUNISTIC_SCALE][:per_group], groups)
        if plan.lookahead is None:
            return genes, scales
        slopes = plan.lookahead.slopes[:, -per_group:].ravel()
        return np.append(genes, slopes), np.append(scales, np.full(len(slopes), _SLOPE_SCALE))

    def _with(self, plan: Candidate, genes: Floats) -> Candidate:
        shares = genes[: self._space.size].reshape(self._space.shape).clip(LOWEST, HIGHEST)
        shares[:, 1:] /= shares[:, :1]
        plan = plan._replace(thresholds=self._space.thresholds(shares))
        if plan.lookahead is None:
            return plan
        slopes = (
            genes[self._space.size :].reshape(len(plan.thresholds), -1).clip(0, _STEEPEST_SLOPE)
        )
        slopes = np.broadcast_to(slopes, plan.thresholds.shape)
        return plan._replace(lookahead=plan.lookahead._replace(slopes=slopes))


def _rank_within(cells: Ints) -> Ints:
    """Count for each entry how many before it are of the same cell."""
    by_cell = cells.argsort(kind="stable")
    return by_cell.argsort() - cells[by_cell].searchsorted(cells)


def reconsider_first_stop(
    simulator: Simulator, plan: Candidate, sample: Sample, rng: np.random.Generator
) -> Candidate:
    """Return the plan with a better choice of components to maintain first, if a trial finds one.

    In each cell it tries the other choice for one component, and none or all of the most worn
    beside it.
    """
    assert plan.lookahead is not None
    problem, first = simulator.problem, plan.lookahead.maintain_first
    wear = np.array([life_used_now(component) for component in problem.components])
    wear *= problem.may_maintain_first
    if not wear.any():
        return plan
    choices, cells = np.tile(first, (3, 1)), simulator.cell_of_component
    for cell in np.unique(cells[wear > 0]):
        picked = rng.choice(np.flatnonzero((wear > 0) & (cells == cell)))
        beside = problem.shop.components[problem.shop.machine_of_component[picked]]
        choices[0, picked] = not first[picked]
        choices[1, beside] = wear[beside] >= wear[picked]
        choices[2, beside] = False
    trials = [plan._replace(lookahead=plan.lookahead._replace(maintain_first=c)) for c in choices]
    changes, errors = _paired_changes(simulator, plan, trials, sample, by_cell=True)
    best = changes.argmin(0)[cells]
    is_sure = changes[best, cells] < -_SURE_BEYOND * errors[best, cells]
    first = np.where(is_sure, choices[best, np.arange(len(first))], first)
    return plan._replace(lookahead=plan.lookahead._replace(maintain_first=first))


def _paired_changes(
    simulator: Simulator, plan: Candidate, trials: list[Candidate], sample: Sample, by_cell: bool
) -> tuple[Floats, Floats]:
    """Return how much more each [trial, cell] costs than the plan, and its standard error."""
    costs = simulator.costs([plan, *trials], sample)
    if simulator.is_one_cell or not by_cell:
        costs = costs.sum(1, keepdims=True)
    differences = costs[1:] - costs[0]
    return differences.mean(2), differences.std(2) / np.sqrt(sample.size)
