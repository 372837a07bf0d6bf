"""The memory of an annealing, and its calls to the kernel."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hybridopt.model import Floats, Ints
from hybridopt.search.candidate import Candidate
from hybridopt.search.clock import Clock
from hybridopt.search.compiled.sample import Sample, aligned
from hybridopt.search.compiled.simulator import Simulator, any_plan
from hybridopt.search.cooling import Cooling
from hybridopt.search.lookahead import mean_wear
from hybridopt.simulation.kernel.layout import LANES, Acceptance, Float32s, Mix, TrialMove
from hybridopt.simulation.kernel.random import generator_from
from hybridopt.simulation.kernel.shop import layout
from hybridopt.simulation.kernel.shop.cost_to_go import open_trace
from hybridopt.simulation.kernel.shop.gradient import compare_limits
from hybridopt.simulation.kernel.shop.layout import CostToGo, Reach, Replay, Trace, Trial
from hybridopt.simulation.kernel.shop.racing import try_moves

CompareLimits = Callable[[Ints, Float32s], Floats]
"""A call of the kernel's `compare_limits`, from its `trials` and `limits` to its tallies."""

_MIX = Mix(furthest_run=40.0, aims=True, of_orders=0.05, furthest_order=6.0, overshoot=0.5)
_MIX_IN_ROUTINGS = _MIX._replace(furthest_run=20.0, of_orders=0.25)
_RETIMED_IN_A_QUEUE, _FURTHER_WITH_LIMITS = 3, 4  # jobs
_GLANCE, _FURTHEST_WITHOUT_GLANCE = Reach(wear=3, queue=1, route=1), 9
"""A glance also weeds out some good moves, so it pays only before a long replay."""
_MOVES_AT_ONCE = 1_000
_KNOTS = np.array([-3, -1.7, -0.8, 0, 0.8, 1.6, 2.6, 4.5])
"""Where the cost-to-go bends, in standard deviations of the backlog. Failures skew it upwards."""
_BLOCKS_TO_FIT, _FITTED_JOBS = 4, 6
_SCENARIOS_FOR_PRICES, _JOB_SCENARIOS_FOR_PRICES = 1024, 5e5
_GATHERED_ONE_IN = 8
_FASTER = 1.3
_TINY = 1e-9


class Workspace:
    """The memory in which one plan at a time is replayed, to try moves or to compare limits."""

    def __init__(
        self, simulator: Simulator, most_scenarios: float, rng: np.random.Generator
    ) -> None:
        self._simulator, self._problem, self._rng = simulator, simulator.problem, rng
        self._tables, self._generator = simulator.tables, generator_from(rng)
        self._most_scenarios = most_scenarios
        largest = self.sample(most_scenarios)
        self._states = largest.zeros((largest.blocks + 1) * self._tables.rows, simulator.fields)
        self._wear_prices: Floats = np.zeros((len(self._problem.components), 2))

    def calls_to_tune(self) -> dict[Any, tuple[Any, ...]]:
        """Return what tuning the maintenance will call, with arguments of the right types."""
        plan = any_plan(self._problem)
        replay = self._replay(plan, np.zeros(len(plan.order)), self.sample(1))
        calls: dict[Any, tuple[Any, ...]] = {open_trace: self._opening(replay, plan, 0)}
        if self._problem.looks_ahead:
            trials, limits = np.zeros((1, 2), np.intp), np.zeros((1, 2, 2), np.float32)
            calls[compare_limits] = self._comparison(replay, Reach(0, 0, 0), trials, limits)
        return calls

    def calls_to_move(self) -> dict[Any, tuple[Any, ...]]:
        """Return what a sweep will call, with arguments of the right types."""
        plan, rule = any_plan(self._problem), Acceptance(0.0, 0.0, 0, 0.0)
        replay = self._replay(plan, np.zeros(len(plan.order)), self.sample(1))
        moves = self._moves(replay, plan.order, rule, Reach(0, 0, 0))
        return {open_trace: self._opening(replay, plan, 0), try_moves: moves}

    def sample(self, scenarios: float) -> Sample:
        """Draw so many new scenarios, or as many as the workspace has room for."""
        scenarios = min(scenarios, self._most_scenarios)
        return self._simulator.sample(self._simulator.blocks_for(scenarios), self._rng)

    def prepare(self, plan: Candidate) -> None:
        """Price the wear, before a cooling."""
        if self._problem.components:
            scenarios = min(_SCENARIOS_FOR_PRICES, _JOB_SCENARIOS_FOR_PRICES / len(plan.order))
            sample = self._simulator.sample(self._simulator.blocks_for(scenarios), self._rng)
            self._wear_prices = _wear_prices(self._simulator, plan, sample)

    def sweep(
        self, plan: Candidate, sample: Sample, cooling: Cooling, rule: Acceptance, clock: Clock
    ) -> Candidate:
        """Return the plan after one pass of moves."""
        replay, reach = self._opened(plan, sample), self._reach(cooling.horizon)
        jobs = len(plan.order)
        # From the front back, a move that wins spoils little of the trace that the next ones need.
        positions = np.arange(jobs).repeat(min(cooling.moves_per_job, 2 * jobs))
        for first in range(0, len(positions), _MOVES_AT_ONCE):
            if clock.expired():
                break
            some = positions[first : first + _MOVES_AT_ONCE]
            try_moves(*self._moves(replay, some, rule, reach))
        machines = replay.plan.places["machine"][:jobs].astype(np.intp)
        return plan._replace(order=replay.plan.sequence, machines=machines)

    def comparing(self, plan: Candidate, sample: Sample, horizon: int) -> CompareLimits:
        """Return a function that races limits. It lasts until the workspace is used again."""
        replay = self._opened(plan, sample)

        def compare(trials: Ints, limits: Float32s) -> Floats:
            arguments = self._comparison(replay, self._reach(horizon), trials, limits)
            compare_limits(*arguments)
            return arguments[-1]

        return compare

    def delay_prices(self, plan: Candidate, sample: Sample) -> Floats:
        """Return what the plan pays per tick of the stop after each job or opening."""
        replay = self._opened(plan, sample.first(_BLOCKS_TO_FIT), fitted_jobs=0)
        cost_to_go, following = replay.cost_to_go, replay.plan.places["following"]
        prices = np.append(cost_to_go.queue_prices, np.zeros(self._tables.machine_count))[following]
        jobs = slice(len(plan.order))
        prices[jobs] = self._problem.completion.delayed_by_stop(cost_to_go.job_prices, prices[jobs])
        return prices

    def _reach(self, horizon: int) -> Reach:
        if self._simulator.shop.arcs_can_delay:
            return Reach(wear=horizon, queue=horizon, route=horizon)
        # Limits tie each stop to its job, so a change of wear matters for longer.
        horizon += _FURTHER_WITH_LIMITS * self._problem.looks_ahead
        return Reach(wear=horizon, queue=_RETIMED_IN_A_QUEUE, route=0)

    def _opened(self, plan: Candidate, sample: Sample, fitted_jobs: int = _FITTED_JOBS) -> Replay:
        """Return a replay with its cost-to-go fitted. It lasts until the next call."""
        plan, times = self._simulator.in_time_order(plan, sample)
        replay = self._replay(plan, times, sample)
        open_trace(*self._opening(replay, plan, fitted_jobs))
        return replay

    def _replay(self, plan: Candidate, times: Floats, sample: Sample) -> Replay:
        simulator, jobs, rows = self._simulator, len(plan.order), self._tables.rows
        kernel_plan = simulator.kernel_plan(plan)
        kernel_plan.places["time"][:jobs] = times
        stale = np.full((sample.blocks, rows), layout.REPLAYED, np.uint8)
        steps, trial_steps = np.zeros((2, jobs), layout.STEP)
        trace = Trace(self._states, stale, np.zeros(sample.blocks, np.intp), steps)

        prices = np.zeros(jobs), np.zeros(jobs), np.zeros(len(simulator.shop.later))
        knots, bends = np.zeros((2, jobs, len(_KNOTS)))
        cost_to_go = CostToGo(self._wear_prices, *prices, knots, bends, np.zeros(jobs, np.uint8))

        relinked, depths, ranks, pending = np.zeros((4, rows), np.intp)
        extents, last_changes = np.zeros(rows, np.uint8), np.full(self._tables.machine_count, -1)
        places, wear = kernel_plan.places.copy(), simulator.wear(plan, sample)
        trial = Trial(places, relinked, trial_steps, extents, depths, ranks, pending, last_changes)
        return Replay(simulator.shop, wear, kernel_plan, trace, cost_to_go, trial)

    def _opening(self, replay: Replay, plan: Candidate, fitted_jobs: int) -> tuple[Any, ...]:
        blocks = min(_BLOCKS_TO_FIT, len(replay.trace.known))
        width = self._tables.mean_duration / 2
        return replay, self._simulator.first_limits(plan), _KNOTS, width, fitted_jobs, blocks

    def _moves(
        self, replay: Replay, positions: Ints, rule: Acceptance, reach: Reach
    ) -> tuple[Any, ...]:
        mix = _MIX_IN_ROUTINGS if self._simulator.shop.arcs_can_delay else _MIX
        is_long = reach.route or reach.wear > _FURTHEST_WITHOUT_GLANCE
        glance = Reach(*map(min, reach, _GLANCE)) if is_long else reach
        move = TrialMove.empty(self._tables.orders)
        return replay, move, mix, positions, rule, (glance, reach), self._generator

    def _comparison(
        self, replay: Replay, reach: Reach, trials: Ints, limits: Float32s
    ) -> tuple[Any, ...]:
        # Room for a pair of blocks more than is gathered, and for the kernel's own use.
        rows = 2 * (2 + len(replay.trace.known) // _GATHERED_ONE_IN) + 3
        room = aligned(rows, self._simulator.fields + 1, LANES)
        return replay, reach, trials, limits, room, np.zeros((len(trials), 2))


def _wear_prices(simulator: Simulator, plan: Candidate, sample: Sample) -> Floats:
    """Return the downtime and the money per life used, as in `CostToGo`."""
    components = simulator.components
    downtime = _per_life(simulator.counting_downtime(), plan, sample)[components["number"]]
    money = _per_life(simulator.counting_maintenance(), plan, sample)[components["number"]]
    longest = np.maximum(components["preventive_time"], components["corrective_time"])
    already_charged = components["preventive_cost"]  # as the wear arises
    return np.column_stack([downtime.clip(0, longest), (money - already_charged).clip(0)])


def _per_life(counting: Simulator, plan: Candidate, sample: Sample) -> Floats:
    """Find each component's price by making it wear somewhat faster, on all machines at once."""
    shop, machines = counting.problem.shop, counting.kernel_plan(plan).places["machine"]
    usual = counting.costs([plan], sample)[0].mean(1)
    more = np.zeros(len(shop.machine_of_component))
    for place in range(max(map(len, shop.components))):
        faster = [components[place] for components in shop.components if place < len(components)]
        growth = counting.growth.copy()
        growth[:-1, faster] *= np.cbrt(_FASTER)
        costs = counting.variant(growth=growth).costs([plan], sample)[0].mean(1)
        more[faster] = (costs - usual)[shop.machine_of_component[faster]]
    is_run = machines[: len(plan.order), None] == shop.machine_of_component
    used = (mean_wear(counting.problem) * is_run).sum(0)
    return more / ((_FASTER - 1) * used + _TINY)
