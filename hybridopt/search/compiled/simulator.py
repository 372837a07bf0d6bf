"""Simulating whole plans on the kernel."""

from collections.abc import Sequence
from copy import copy
from functools import cache
from itertools import groupby
from math import ceil
from typing import Any, Self

import numpy as np
from scipy.special import ndtr

from hybridopt.model import Component, Floats, Ints, Problem
from hybridopt.model.component import gamma_wear, sure_wear
from hybridopt.model.gamma_process import random_effect_law
from hybridopt.search.candidate import Candidate
from hybridopt.search.compiled.sample import Sample
from hybridopt.search.compiled.tables import ShopTables
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.search.lookahead import failure_levels, limits_by_next_job, mean_wear
from hybridopt.simulation.kernel.layout import LANES, Float32s, KernelPlan, Records
from hybridopt.simulation.kernel.shop import layout
from hybridopt.simulation.kernel.shop.layout import ALL_BUT_FAILED, COMPONENT, Trace, Wear
from hybridopt.simulation.kernel.shop.simulate import simulate_plans

_MOST_SCENARIOS = 16_384
_MOST_STATES, _MOST_JOB_SCENARIOS = 4e7, 4e6
_MOST_LIMITS_AT_ONCE = 4e6
_NEVER = 2.0  # times the failure level
_LEAST_SHAPE = 1e-300
_DRAWS_OF_WEAR_NOW = 20_000


class Simulator:
    """The kernel's tables for one problem, with which it simulates plans on a sample.

    Without wear it simulates one scenario, in double precision. With `has_lanes` it simulates a
    block of equal ones instead, which is slower, but needs no second compiling after a search with
    wear.
    """

    def __init__(self, problem: Problem, has_lanes: bool = False) -> None:
        self.has_lanes = has_lanes or bool(problem.components)
        self.problem, self.tables = problem, ShopTables(problem)
        self.shop, self.cost_unit = self.tables.shop, self.tables.cost_unit
        per_money = problem.weights.money / self.cost_unit
        self.components = _component_records(problem, self.tables.scale.per_unit, per_money)
        self.growth, self.stop_cost = growth_of(problem), per_money * problem.costs.stop
        per_component = 2 if problem.parts_differ else 1
        self.fields = layout.WEAR + per_component * max(map(len, problem.shop.components))
        """The number of fields in a state."""
        is_tied = self.shop.arcs_can_delay or bool(problem.weights.makespan)
        self.is_one_cell = is_tied or not problem.shop.has_several
        """A *cell* is a group of machines whose costs no other machine affects."""

    @property
    def cell_of_component(self) -> Ints:
        return self.problem.shop.machine_of_component * (not self.is_one_cell)

    def variant(self, **changes: Any) -> Self:
        """Return a copy with some of the tables changed."""
        changed = copy(self)
        vars(changed).update(changes)
        return changed

    def example_calls(self) -> dict[Any, tuple[Any, ...]]:
        """Return arguments of the types that simulating a plan will use."""
        sample = self.sample(1, np.random.default_rng(0))
        return {simulate_plans: self._arguments([any_plan(self.problem)], sample)}

    def blocks_for(self, scenarios: float) -> int:
        """Return enough blocks for this many scenarios, or as many as memory allows."""
        most = _MOST_STATES / (self.tables.rows * self.fields) if self.problem.components else 1
        return ceil(min(scenarios, most) / LANES)

    def sample(self, blocks: int, rng: np.random.Generator) -> Sample:
        """Draw so many blocks of scenarios, or only one if nothing wears."""
        if not self.has_lanes:
            return Sample.single()
        shape = self.tables.rows, self.fields - layout.WEAR
        return Sample.drawn(shape, blocks if self.problem.components else 1, rng)

    def fixed_sample(self, rng: np.random.Generator) -> Sample:
        """Draw a sample as large as is affordable for evaluating whole plans."""
        scenarios = min(_MOST_SCENARIOS, _MOST_JOB_SCENARIOS / self.tables.rows)
        return self.sample(ceil(scenarios / LANES), rng)

    def kernel_plan(self, plan: Candidate) -> KernelPlan:
        """Return the plan's order as the kernel takes it."""
        return self.tables.kernel_plan(*sequencing_of(plan))

    def wear(self, plan: Candidate, sample: Sample) -> Wear:
        """Return the components under the plan's limits, as the kernel takes them."""
        return Wear(self.components, self.growth, self.stop_cost, self.limits(plan), sample.draws)

    def limits(self, plan: Candidate) -> Float32s:
        """Return the plan's limits, as in `Wear`."""
        if plan.lookahead is None:
            return (plan.thresholds / failure_levels(self.problem))[None].astype(np.float32)
        return limits_by_next_job(self.problem, plan.thresholds, plan.lookahead).astype(np.float32)

    def first_limits(self, plan: Candidate) -> Float32s:
        """Return limits for the openings, which pick the components to be worked on first."""
        limits = np.full(plan.thresholds.shape, _NEVER, np.float32)
        limits[self.problem.has_failed] = 0
        if plan.lookahead is not None:
            limits[plan.lookahead.maintain_first & self.problem.may_maintain_first] = 0
        return limits

    def simulate(self, plans: Sequence[Candidate], sample: Sample) -> Floats:
        """Return the objective with its tie-break, by [plan, scenario]."""
        return self.cost_unit * self.costs(plans, sample).sum(1) + self.tables.constant

    def objective(self, plan: Candidate, sample: Sample) -> float:
        """Return the mean objective, without its tie-break."""
        jobs = self.shop.jobs.copy()
        jobs["downtime_cost"] -= self.tables.tie_break
        untied = self.variant(shop=self.shop._replace(jobs=jobs))
        return float(untied.simulate([plan], sample).mean())

    def downtime(self, plan: Candidate, sample: Sample) -> float:
        """Return the mean total length of the stops."""
        ticks = self.counting_downtime().costs([plan], sample).sum(1).mean()
        return float(ticks / self.tables.scale.per_unit)

    def counting_maintenance(self, delay_prices: Floats | float = 0.0) -> Self:
        """Return the variant in which only maintenance costs anything, so each machine is a cell.

        `delay_prices[job or opening]` are charged on top, per tick of the stop after it.
        """
        jobs, machines = self.shop.jobs.copy(), self.shop.machines.copy()
        jobs["has_cost"] = jobs["is_on_clock"] = machines["calendar"] = machines["crew"] = 0
        jobs["downtime_cost"] += delay_prices
        shop = self.shop._replace(jobs=jobs, machines=machines, arcs_can_delay=False)
        shop = shop._replace(setup_cost=0.0, makespan_weight=0.0)
        return self.variant(shop=shop, is_one_cell=False)

    def counting_downtime(self) -> Self:
        """Return the variant in which a plan costs its ticks of downtime."""
        components = self.components.copy()
        components["preventive_cost"] = components["corrective_cost"] = 0
        counting = self.counting_maintenance(1 - self.shop.jobs["downtime_cost"])
        return counting.variant(components=components, stop_cost=0.0)

    def costs(self, plans: Sequence[Candidate], sample: Sample) -> Floats:
        """Return the costs in the kernel's units, by [plan, machine, scenario]."""
        limits_per_plan = self.tables.rows * (1 + len(self.problem.components))
        fitting = ceil(_MOST_LIMITS_AT_ONCE / limits_per_plan)
        at_once = fitting if self.problem.looks_ahead else len(plans)
        costs = []
        for _, alike in groupby(plans, lambda plan: (id(plan.order), id(plan.machines))):
            group = list(alike)
            for first in range(0, len(group), at_once):
                costs.append(self._run_kernel(group[first : first + at_once], sample)[0])
        return np.concatenate(costs, dtype=float).reshape(len(plans), len(self.shop.machines), -1)

    def in_time_order(self, plan: Candidate, sample: Sample) -> tuple[Candidate, Floats]:
        """Return the same plan with its jobs listed as they end, and about when each does."""
        times = self._run_kernel([plan], sample.first(1))[1]
        return plan._replace(order=plan.order[times[plan.order].argsort(kind="stable")]), times

    def _run_kernel(self, plans: Sequence[Candidate], sample: Sample) -> tuple[Floats, Floats]:
        arguments = self._arguments(plans, sample)
        simulate_plans(*arguments)
        return arguments[-2], arguments[-1]

    def _arguments(self, plans: Sequence[Candidate], sample: Sample) -> tuple[Any, ...]:
        """Return the arguments of `simulate_plans`, for plans that have one order."""
        order, places = self.kernel_plan(plans[0])
        steps = np.zeros(len(order), layout.STEP)
        steps["job"], steps["extent"] = order, layout.REPLAYED
        for field in ("machine", "previous", "following", "setup"):
            steps[field] = places[field][order]
        states, stale = sample.zeros(len(places), self.fields), np.zeros((1, len(places)), np.uint8)
        trace = Trace(states, stale, np.zeros(1, np.intp), steps)

        limits = np.array([self.limits(plan) for plan in plans])
        first_limits = np.array([self.first_limits(plan) for plan in plans])
        wear = Wear(self.components, self.growth, self.stop_cost, limits[0], sample.draws)
        costs = sample.zeros(len(plans), len(self.shop.machines), sample.blocks)
        no_prices, times = np.zeros((len(self.components), 2)), np.zeros(len(order))
        return self.shop, wear, (first_limits, limits), trace, no_prices, costs, times


def sequencing_of(plan: Candidate) -> Sequencing:
    """Return the plan's order and machines, also where it has only one machine."""
    machines = np.zeros_like(plan.order) if plan.machines is None else plan.machines
    return Sequencing(plan.order, machines)


def any_plan(problem: Problem) -> Candidate:
    """Return a plan that has the right shapes, for when only types matter."""
    thresholds = failure_levels(problem).repeat(2, axis=1)
    return Candidate(
        0.0, np.arange(len(problem.jobs)), thresholds, None, problem.shop.places.argmax(0)
    )


def _component_records(problem: Problem, per_time: float, per_money: float) -> Records:
    """Return the components as `COMPONENT` records, sorted by machine."""
    records = []
    for number in problem.shop.machine_of_component.argsort(kind="stable").tolist():
        component = problem.components[number]
        penalty = component.opportunity_penalty * component.end_of_life
        times = component.preventive_time, component.corrective_time, penalty
        costs = per_money * component.preventive_cost, per_money * component.corrective_cost
        least, most = component.repair
        initial = min(sure_wear(component) / component.end_of_life, ALL_BUT_FAILED)
        wear = least, most - least, 1 if component.name in problem.past.failed else initial
        effect = random_effect_law(gamma_wear(component).variation)
        records.append((*(per_time * time for time in times), *costs, *wear, *effect, number))
    return np.array(records, COMPONENT)


def growth_of(problem: Problem) -> Float32s:
    """Return `Wear.growth`: how each job wears each component, in shares of the failure level.

    This is Wilson and Hilferty's approximation of the gamma law, cut off at zero, and with its two
    numbers chosen so that the mean and the variance are exact. Only the search uses it; reported
    values never do.
    """
    at_first = np.reshape([_unmeasured_law(component) for component in problem.components], (-1, 2))
    shapes = np.vstack([problem.arrays.exposure.T, at_first[:, 0]])
    means = np.vstack([mean_wear(problem), at_first[:, 1]])
    offset = np.interp(np.log(shapes + _LEAST_SHAPE), *_offsets_by_shape())
    factor = np.cbrt(means / _moment(offset, 3))
    return np.ascontiguousarray(np.stack([factor * offset, factor], axis=-1), dtype=np.float32)


def _unmeasured_law(component: Component) -> tuple[float, float]:
    """Return the shape and the mean of the gamma law that is most like the component's wear now."""
    if not component.unmeasured:
        return 0.0, 0.0
    wear, _ = component.degradation.draw_wear_now(_DRAWS_OF_WEAR_NOW, np.random.default_rng(0))
    wear = wear / component.end_of_life
    return wear.mean() ** 2 / (wear.var() + _LEAST_SHAPE), wear.mean()


@cache
def _offsets_by_shape() -> tuple[Floats, Floats]:
    """Tabulate logs of gamma shapes, and the c at which max(0, c + z)³ has the same variation."""
    offsets = np.append(np.linspace(-3, 3, 200, endpoint=False), np.geomspace(3, 1e6, 400))
    mean = _moment(offsets, 3)
    return np.log(mean**2 / (_moment(offsets, 6) - mean**2)), offsets


def _moment(offset: Floats, power: int) -> Floats:
    """Return a moment of max(0, offset + z), for a standard normal z."""
    lower = ndtr(offset)
    moment = offset * lower + np.exp(-(offset**2) / 2) / np.sqrt(2 * np.pi)
    for order in range(1, power):
        lower, moment = moment, offset * moment + order * lower
    return moment
