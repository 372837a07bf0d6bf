"""Annealing for shops with routings, without wear."""

from math import inf
from typing import Any

import numpy as np

from hybridopt.search.clock import Clock
from hybridopt.search.compiled.tables import ShopTables
from hybridopt.search.cooling import Cooling, temperature_scale
from hybridopt.search.dispatching.first_plan import Sequencing
from hybridopt.simulation.kernel.layout import Mix, TrialMove
from hybridopt.simulation.kernel.random import generator_from
from hybridopt.simulation.kernel.routings import layout
from hybridopt.simulation.kernel.routings.search import anneal

_MIX = Mix(furthest_run=12.0, aims=False, of_orders=0.25, furthest_order=20.0, overshoot=2.0)
_LEAST_STEPS, _JOBS_TIMED_AT_ONCE = 20, 1e6


class RoutingSearch:
    """One annealing of a timetable. A sweep is one move for each job."""

    def __init__(self, tables: ShopTables, start: Sequencing, rng: np.random.Generator) -> None:
        shop = tables.shop
        self._shop, self._generator = shop, generator_from(rng)
        jobs, machines, plan = len(start.order), tables.machine_count, tables.kernel_plan(*start)
        slots = np.zeros((2, tables.rows), layout.SLOT)
        slots["job"], slots["machine"] = np.arange(tables.rows), plan.places["machine"]
        slots["end"][:, jobs:] = shop.machines["available"]
        self._table = layout.Timetable(
            plan,
            slots=slots.ravel(),
            prices=np.zeros(tables.rows, layout.PRICE),
            cuts=np.tile(np.arange(jobs, tables.rows), (jobs // layout.CUT_SPACING + 1, 1)),
            trial=np.zeros(jobs, np.intp),
            last_rows=np.zeros(machines, np.intp),
            is_changed=np.zeros(machines, np.intp),
            last_jobs=np.setdiff1d(np.arange(jobs), shop.earlier),
        )
        self._move = TrialMove.empty(tables.orders)
        self._best = layout.Best(start.order.copy(), start.machines.copy(), np.array([0, inf]))

    def example_calls(self) -> dict[Any, tuple[Any, ...]]:
        return {anneal: self._arguments(0, 0.0)}

    def search(self, cooling: Cooling, clock: Clock) -> Sequencing:
        """Return the best plan on the way."""
        assert cooling.temperature is not None
        anneal(*self._arguments(1, 0.0))
        done, timer, jobs = 0.0, clock.share(1), len(self._best.sequence)
        at_once = max(int(min(jobs * cooling.sweeps / _LEAST_STEPS, _JOBS_TIMED_AT_ONCE / jobs)), 1)
        while (progress := max(done / cooling.sweeps, timer.used)) < 1:
            scale = temperature_scale(self._best.costs[layout.BEST] / jobs)
            anneal(*self._arguments(at_once, scale * cooling.temperature.at(progress)))
            done += at_once / jobs
        return Sequencing(self._best.sequence, self._best.machines)

    def _arguments(self, moves: int, temperature: float) -> tuple[Any, ...]:
        tables = self._shop, self._table, self._move, _MIX, self._best
        return *tables, moves, temperature, self._generator
