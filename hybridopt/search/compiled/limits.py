"""Steps towards better limits for every job at once, each on a new sample."""

import numpy as np

from hybridopt.model import Floats, Ints, PlanArrays, Problem
from hybridopt.search import lookahead
from hybridopt.search.candidate import Candidate
from hybridopt.search.compiled.workspace import CompareLimits
from hybridopt.simulation.kernel.layout import OPPORTUNISTIC, PREVENTIVE
from hybridopt.simulation.kernel.shop.gradient import SQUARES, SUM

_SCALES = np.array([1.5, 1.0])
"""D_O matters less than D_P, so it moves further."""
_LEAST_FORGETTING = 0.05
_NOISE_FLOOR = 0.01  # of the mean limit's variance, so that one that hardly matters stays put
_FULL_STEP_AT, _LONGEST_STEP = 2.0, 2.0  # standard errors; full steps
_STEPS_BETWEEN_JUMPS = 6
_SURE_BEYOND = 4.0  # standard errors
_TINY = 1e-300


class LimitDescent:
    """Stochastic gradient descent, with each limit's gradient scaled by its usual noise.

    A machine's last job gets no limits: they would only pass its wear on to the work that follows.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        has_both = lookahead.has_opportunities(problem)
        self._kinds = [OPPORTUNISTIC, PREVENTIVE] if has_both else [PREVENTIVE]
        self._variance = np.zeros((len(problem.jobs), len(problem.components), len(self._kinds)))
        self._visits = np.zeros((*self._variance.shape[:2], 1))
        self._steps = 0

    def step(
        self, plan: Candidate, compare: CompareLimits, probe: float, length: float
    ) -> Candidate:
        """Return the plan after one step. `probe` and `length` are shares of the failure level."""
        assert plan.lookahead is not None
        problem, inspections = self._problem, self._inspections(plan)
        if not len(inspections):
            return plan
        next_jobs, components = inspections.T
        thresholds = plan.thresholds / lookahead.failure_levels(problem)
        usual = lookahead.sloped(problem, thresholds, plan.lookahead.slopes)[next_jobs, components]
        limits = lookahead.in_range(problem, usual + plan.lookahead.offsets[next_jobs, components])
        if self._steps % _STEPS_BETWEEN_JUMPS == 0:
            limits = self._jumped(compare, inspections, limits, usual)
        self._steps += 1
        scores = self._scores(compare, inspections, limits, probe)
        steps = (scores / _FULL_STEP_AT).clip(-_LONGEST_STEP, _LONGEST_STEP)
        limits[:, self._kinds] -= length * _SCALES[self._kinds] * steps

        offsets = plan.lookahead.offsets.copy()
        offsets[next_jobs, components] = lookahead.in_range(problem, limits) - usual
        return plan._replace(lookahead=plan.lookahead._replace(offsets=offsets))

    def _inspections(self, plan: Candidate) -> Ints:
        """List the pairs (next job, component) that have limits of their own."""
        arrays = PlanArrays.threshold_only(plan.order, plan.thresholds, plan.machines)
        next_jobs = lookahead.next_jobs_of(arrays)
        next_jobs = next_jobs[next_jobs < len(next_jobs)]
        is_inspected = arrays.machines[next_jobs, None] == self._problem.shop.machine_of_component
        rows, components = np.nonzero(is_inspected)
        return np.column_stack([next_jobs[rows], components])

    def _jumped(
        self, compare: CompareLimits, inspections: Ints, limits: Floats, usual: Floats
    ) -> Floats:
        """Try maintaining whatever the wear, or giving that up. It pays where the machine waits.

        No gradient leads there: a small change to a limit that the wear is never near does nothing.
        """
        is_low = limits[:, [PREVENTIVE]] < usual[:, [PREVENTIVE]] / 2
        others = lookahead.in_range(self._problem, np.where(is_low, usual, 0))
        tallies = compare(inspections, np.stack([others, limits], axis=1).astype(np.float32))
        is_better = tallies[:, SUM] > _SURE_BEYOND * np.sqrt(tallies[:, SQUARES])
        return np.where(is_better[:, None], others, limits)

    def _scores(
        self, compare: CompareLimits, inspections: Ints, limits: Floats, probe: float
    ) -> Floats:
        """Return what raising each limit costs, in standard errors, by [inspection, D_O or D_P]."""
        changes = probe * np.diag(_SCALES)[self._kinds]
        lower_and_higher = np.stack([-changes, changes], axis=1)
        probed = lookahead.in_range(self._problem, limits[:, None, None] + lower_and_higher)
        trials = inspections.repeat(len(self._kinds), axis=0)
        tallies = compare(trials, probed.reshape(-1, 2, 2).astype(np.float32))
        tallies = tallies.reshape(len(limits), len(self._kinds), -1)

        here = tuple(inspections.T)
        self._visits[here] += 1
        forgetting = np.maximum(1 / self._visits[here], _LEAST_FORGETTING)
        self._variance[here] += forgetting * (tallies[..., SQUARES] - self._variance[here])
        noise = np.sqrt(self._variance[here] + _NOISE_FLOOR * self._variance[here].mean())
        return tallies[..., SUM] / (noise + _TINY)
