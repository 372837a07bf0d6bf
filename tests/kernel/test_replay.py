"""Partial replays must agree with whole plays."""

import numpy as np
import pytest

from hybridopt.kernel.gradient import SUM, compare_limits
from hybridopt.kernel.layout import LANES, WEAR
from hybridopt.kernel.racing import Moves, try_moves
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.simulation.moves import Acceptance, arcs_of, sweep
from hybridopt.search.simulation.replay import Replayer
from hybridopt.search.simulation.scenarios import Sample, aligned
from hybridopt.search.simulation.simulator import Simulator
from tests.cases import looking_ahead, random_lookahead_plan, random_problem, variety


class Case:
    def __init__(self, seed, jobs, blocks, **kind):
        self.problem = looking_ahead(random_problem(seed, jobs, 2, **kind))
        self.rng, self.simulator = np.random.default_rng(seed), Simulator(self.problem)
        arrays = random_lookahead_plan(self.problem, seed).arrays(self.problem)
        self.plan = Candidate.of(self.problem, arrays)
        self.sample = Sample.drawn(self.problem, blocks, self.rng)

    def replay(self, horizon):
        replayer = Replayer(self.simulator, self.sample.blocks)
        replayer.prices = self.simulator.prices(self.plan, self.sample)
        return replayer.replay(self.plan, self.sample, horizon)

    def changes(self, trial):
        """[scenario], in the kernel's units."""
        before, after = self.simulator.play([self.plan, trial], self.sample).cost
        return (after - before) / self.simulator.cost_unit

    def swap_wins(self, first, last, allowance, horizon, usual_blocks=None, tolerance=np.inf):
        replay, cuts = self.replay(horizon), np.array([[first, first + 1, last, last + 1]])
        moves = Moves(cuts, np.array([allowance]), usual_blocks or self.sample.blocks, tolerance)
        order = replay.schedule.order
        try_moves(*replay, moves, arcs_of(self.problem, order[:-1]), order.copy())
        return order[first] != self.plan.order[first]

    def swapped(self, first, last):
        order = self.plan.order.copy()
        order[[first, last]] = order[[last, first]]
        return self.plan._replace(order=order)


@pytest.mark.parametrize("seed", range(6))
def test_a_move_wins_exactly_when_it_is_a_standard_error_within_its_allowance(seed):
    case = Case(seed, jobs=10, blocks=1, **variety(seed))
    changes = case.changes(case.swapped(3, 6))
    edge = changes.mean() + changes.std() / np.sqrt(LANES)
    assert case.swap_wins(3, 6, edge + 1e-3, horizon=10)
    assert not case.swap_wins(3, 6, edge - 1e-3, horizon=10)


def test_a_move_that_won_by_luck_loses_on_the_scenarios_that_confirm():
    case = Case(0, jobs=10, blocks=64, objective="weighted_tardiness")
    changes = case.changes(case.swapped(3, 6)).reshape(-1, LANES)
    luckiest = changes.mean(1).argmin()
    case.sample.draws[[0, luckiest]] = case.sample.draws[[luckiest, 0]]
    allowance = changes[luckiest].mean() + 1.1 * changes[luckiest].std() / np.sqrt(LANES)
    assert allowance < changes.mean()
    assert case.swap_wins(3, 6, allowance, horizon=10, usual_blocks=1)
    assert not case.swap_wins(3, 6, allowance, horizon=10, usual_blocks=1, tolerance=0.0)


@pytest.mark.parametrize("seed", range(6))
def test_a_replay_cut_short_prices_a_move_about_right(seed):
    case = Case(seed, jobs=60, blocks=64, **variety(seed))
    changes = case.changes(case.swapped(5, 9))
    margin = 0.25 * abs(changes.mean()) + 6 * changes.std() / np.sqrt(len(changes))
    assert case.swap_wins(5, 9, changes.mean() + margin, horizon=12)
    assert not case.swap_wins(5, 9, changes.mean() - margin, horizon=12)


@pytest.mark.parametrize("seed", range(6, 12))
def test_after_many_moves_the_trace_and_precedence_still_hold(seed):
    case = Case(seed, jobs=20, blocks=4, **variety(seed))
    replay = case.replay(horizon=4)
    order = sweep(case.problem, replay, Acceptance(1.0, 0.0, 2, 0.1), case.rng, Clock())
    assert (order != case.plan.order).any()
    case.plan = case.plan._replace(order=order)
    case.plan.plan(case.problem).order(case.problem)
    anew = case.replay(horizon=4)
    for each in (replay, anew):
        each.complete()
    assert np.array_equal(replay.trace.states[:, :21], anew.trace.states[:, :21])
    assert np.array_equal(replay.trace.costs, anew.trace.costs)


@pytest.mark.parametrize("seed", range(6))
def test_gathered_scenarios_give_the_cost_of_raising_a_limit(seed):
    case = Case(seed, jobs=8, blocks=256, **variety(seed))
    replay, position = case.replay(horizon=8), 2
    row = case.plan.order[position + 1]
    lower = replay.schedule.limits[row, 0]
    higher = np.array([lower[0], min(lower[1] + 0.2, 1)], np.float32)
    offsets = case.plan.lookahead.offsets.copy()
    offsets[row, 0] += higher - lower
    changes = case.changes(
        case.plan._replace(lookahead=case.plan.lookahead._replace(offsets=offsets))
    )

    tallies, gathered = np.zeros((1, 2)), aligned(2 * 257 + 1, WEAR + 2, LANES)
    replay.complete()
    compare_limits(
        *replay, np.array([[position, 0]]), np.array([[lower, higher]]), gathered, tallies
    )
    assert changes.any()
    assert abs(tallies[0, SUM] - changes.sum()) < 5 * np.sqrt((changes**2).sum())
