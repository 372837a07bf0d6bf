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
_STEPS_BETWEEN_JUMPS = 6
_SURE_BEYOND = 4.0  # standard errors
_TINY = 1e-300


class LimitDescent:
    """Stochastic gradient descent, with each limit's gradient scaled by its usual noise.

    The last job gets no limits: they would only pass its wear on to the work that follows it.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._levels = [OPPORTUNISTIC, PREVENTIVE] if has_opportunities(problem) else [PREVENTIVE]
        self._variance = np.zeros(
            (len(problem.jobs) - 1, len(problem.components), len(self._levels))
        )
        self._steps = 0

    def step(self, plan: Candidate, replay: Replay, probe: float, length: float) -> Candidate:
        """`probe` and `length` are shares of the failure level."""
        assert plan.lookahead is not None
        if len(plan.order) == 1:
            return plan
        problem, next_jobs = self._problem, plan.order[1:]
        limits = replay.schedule.limits[next_jobs].astype(float)
        usual = sloped(problem, plan.levels / failure_levels(problem), plan.lookahead.slopes)
        usual = usual[next_jobs]
        replay.complete()
        if self._steps % _STEPS_BETWEEN_JUMPS == 0:
            limits = self._jumped(replay, limits, usual)
        scores = self._scores(replay, limits, probe)
        steps = (scores / _FULL_STEP_AT).clip(-_LONGEST_STEP, _LONGEST_STEP)
        limits[..., self._levels] -= length * _SCALES[self._levels] * steps

        offsets = plan.lookahead.offsets.copy()
        offsets[next_jobs] = in_range(problem, limits) - usual
        return plan._replace(lookahead=plan.lookahead._replace(offsets=offsets))

    def _jumped(self, replay: Replay, limits: Floats, usual: Floats) -> Floats:
        """Try maintaining whatever the wear, or giving that up. It pays where the machine waits.

        No gradient leads there: a small change to a limit that the wear is never near does nothing.
        """
        is_low = limits[..., [PREVENTIVE]] < usual[..., [PREVENTIVE]] / 2
        others = in_range(self._problem, np.where(is_low, usual, 0))
        gains, squares = self._compare(replay, np.stack([others, limits], axis=-2))
        is_better = gains > _SURE_BEYOND * np.sqrt(squares)
        return np.where(is_better[..., None], others, limits)

    def _scores(self, replay: Replay, limits: Floats, probe: float) -> Floats:
        """[position, component, level]: what raising it costs, in standard errors."""
        changes = probe * np.diag(_SCALES)[self._levels]
        lower_and_higher = np.stack([-changes, changes], axis=1)
        probed = in_range(self._problem, limits[:, :, None, None] + lower_and_higher)
        costs, squares = self._compare(replay, probed)

        self._steps += 1
        forgetting = max(1 / self._steps, _LEAST_FORGETTING)
        self._variance += forgetting * (squares - self._variance)
        noise = np.sqrt(self._variance + _NOISE_FLOOR * self._variance.mean())
        return costs / (noise + _TINY)

    def _compare(self, replay: Replay, pairs: Floats) -> tuple[Floats, Floats]:
        """What the second of each pair costs more, as a sum and a sum of squares.

        `pairs` is [position, component, ..., first | second, D_O | D_P].
        """
        shape = pairs.shape[:-2]
        trials = np.ascontiguousarray(np.indices(shape)[:2].reshape(2, -1).T)
        levels = pairs.reshape(-1, 2, 2).astype(np.float32)
        # Room for a pair of blocks more than is played on, and for the kernel's own use.
        room = 2 * (2 + len(replay.draws) // _PLAYED_ON_ONE_IN) + 1
        gathered = aligned(room, WEAR + shape[1], LANES)
        tallies = np.zeros((len(trials), 2))
        compare_limits(*replay, trials, levels, gathered, tallies)
        return tallies[:, SUM].reshape(shape), tallies[:, SQUARES].reshape(shape)
