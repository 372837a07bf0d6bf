"""What the kernel needs to replay parts of one plan on one sample."""

from typing import NamedTuple

import numpy as np

from hybridopt.kernel import layout
from hybridopt.kernel.layout import LANES, Schedule, Shop, Singles, Tails, Trace
from hybridopt.kernel.replay import complete_trace, fit_tails
from hybridopt.search.candidate import Candidate
from hybridopt.search.simulation.scenarios import Sample, aligned
from hybridopt.search.simulation.simulator import Simulator

# In standard deviations of the backlog. Failures make its upper tail the longer.
KNOTS = np.array([-3, -1.7, -0.8, 0, 0.8, 1.6, 2.6, 4.5])
_BLOCKS_FOR_TAILS = 8
_TRIAL_ROWS = 2


class Replay(NamedTuple):
    """The first arguments of the kernel's functions."""

    shop: Shop
    schedule: Schedule
    draws: Singles
    trace: Trace
    tails: Tails

    def complete(self) -> None:
        complete_trace(self.shop, self.schedule, self.draws, self.trace)


class Replayer:
    """Keeps the memory of a trace from one replay to the next."""

    def __init__(self, simulator: Simulator, most_blocks: int) -> None:
        self._simulator, problem = simulator, simulator.problem
        self.prices = np.zeros(len(problem.components), np.float32)
        rows = len(problem.jobs) + 1 + _TRIAL_ROWS
        self._states = aligned(most_blocks, rows, simulator.fields, LANES)

    def replay(self, plan: Candidate, sample: Sample, horizon: int) -> Replay:
        """It lasts until the next call."""
        simulator, jobs = self._simulator, len(plan.order)
        states = self._states[: sample.blocks]
        states[:, 0] = simulator.opening(plan, sample)
        clocks, costs = np.zeros((2, jobs + 1))
        trace = Trace(states, clocks, costs, np.zeros(sample.blocks, np.intp))

        checkpoints = len(range(0, jobs, layout.CHECKPOINT_SPACING))
        knots, bends = np.zeros((2, checkpoints, len(KNOTS)), np.float32)
        tails = Tails(horizon, self.prices, np.zeros(checkpoints), knots, bends)
        replay = Replay(simulator.shop, simulator.schedule(plan), sample.draws, trace, tails)
        if horizon < jobs:
            few = trace._replace(known=trace.known[:_BLOCKS_FOR_TAILS])
            self._fit_tails(replay._replace(trace=few))
        return replay

    def _fit_tails(self, replay: Replay) -> None:
        replay.complete()
        trace, tails = replay.trace, replay.tails
        positions = layout.CHECKPOINT_SPACING * np.arange(len(tails.origins))
        states = trace.states[: len(trace.known), positions]
        wear = states[:, :, layout.WEAR : layout.WEAR + len(self.prices)]
        backlog = states[:, :, layout.DELAY] + self.prices @ wear
        tails.origins[:] = trace.clocks[positions] + backlog.mean((0, 2))
        spread = np.maximum(backlog.std((0, 2)), self._simulator.time_unit / 2)
        tails.knots[:] = np.outer(spread, KNOTS)
        fit_tails(*replay)
