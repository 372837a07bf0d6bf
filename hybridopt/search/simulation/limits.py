"""Steps towards better limits for every job at once, each on a new sample."""

import numpy as np

from hybridopt.kernel.gradient import SQUARES, SUM, compare_limits
from hybridopt.kernel.layout import LANES, OPPORTUNISTIC, PREVENTIVE, WEAR
from hybridopt.problem import Floats, Problem
from hybridopt.search.candidate import Candidate
from hybridopt.search.lookahead import failure_levels, has_opportunities, in_range, sloped
from hybridopt.search.simulation.replay import Replay
from hybridopt.search.simulation.scenarios import aligned

_SCALES = np.array([1.5, 1.0])
"""D_O matters less than D_P, so it moves further."""
_PLAYED_ON_ONE_IN = 8
_LEAST_FORGETTING = 0.05
_NOISE_FLOOR = 0.01  # of the mean limit's variance, so that one that hardly matters stays put
_FULL_STEP_AT, _LONGEST_STEP = 2.0, 2.0  # standard errors; full steps


class LimitDescent:
    """Stochastic gradient descent, with each limit's gradient scaled by its usual noise.

    The last job gets no limits: they would only pass its wear on to the work that follows it.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._levels = [OPPORTUNISTIC, PREVENTIVE] if has_opportunities(problem) else [PREVENTIVE]
        self._shape = (len(problem.jobs) - 1, len(problem.components), len(self._levels))
        self._trials = np.ascontiguousarray(np.indices(self._shape)[:2].reshape(2, -1).T)
        self._variance = np.zeros(self._shape)
        self._steps = 0

    def step(self, plan: Candidate, replay: Replay, probe: float, length: float) -> Candidate:
        """`probe` and `length` are shares of the failure level."""
        assert plan.lookahead is not None
        if not len(self._trials):
            return plan
        problem, next_jobs = self._problem, plan.order[1:]
        limits = replay.schedule.limits[next_jobs].astype(float)
        scores = self._scores(replay, limits, probe)
        steps = (scores / _FULL_STEP_AT).clip(-_LONGEST_STEP, _LONGEST_STEP)
        limits[..., self._levels] -= length * _SCALES[self._levels] * steps

        usual = sloped(problem, plan.levels / failure_levels(problem), plan.lookahead.slopes)
        offsets = plan.lookahead.offsets.copy()
        offsets[next_jobs] = in_range(problem, limits) - usual[next_jobs]
        return plan._replace(lookahead=plan.lookahead._replace(offsets=offsets))

    def _scores(self, replay: Replay, limits: Floats, probe: float) -> Floats:
        """[position, component, level]: what raising it costs, in standard errors."""
        changes = probe * np.diag(_SCALES)[self._levels]
        lower_and_higher = np.stack([-changes, changes], axis=1)
        probed = in_range(self._problem, limits[:, :, None, None] + lower_and_higher)
        levels = probed.reshape(-1, 2, 2).astype(np.float32)

        # Room for a pair of blocks more than is played on, and for the kernel's own use.
        pairs = 2 + len(replay.draws) // _PLAYED_ON_ONE_IN
        gathered = aligned(2 * pairs + 1, WEAR + limits.shape[1], LANES)
        tallies = np.zeros((len(self._trials), 2))
        replay.complete()
        compare_limits(*replay, self._trials, levels, gathered, tallies)

        self._steps += 1
        forgetting = max(1 / self._steps, _LEAST_FORGETTING)
        self._variance += forgetting * (tallies[:, SQUARES].reshape(self._shape) - self._variance)
        noise = np.sqrt(self._variance + _NOISE_FLOOR * self._variance.mean())
        return tallies[:, SUM].reshape(self._shape) / (noise + 1e-300)
