"""A problem as the kernel takes it: its tables, its unit of time, and its calendars."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybridopt.model import Bools, Floats, Ints, Problem
from hybridopt.model.capabilities import is_routed
from hybridopt.model.working_calendar import ROUND_THE_CLOCK, ROUNDING, WorkingCalendar
from hybridopt.search.precedence import Precedence
from hybridopt.search.ties import downtime_weight, typical_cost
from hybridopt.simulation.kernel.layout import PLACE, KernelPlan, Orders, Records
from hybridopt.simulation.kernel.shop import layout
from hybridopt.simulation.kernel.shop.layout import KernelShop
from hybridopt.simulation.maintenance import action_times

_TICKS_PER_UNIT = (1, 10, 60, 100, 300, 1_000, 1_440, 3_000, 3_600, 7_200, 18_000, 86_400)
_ON_THE_GRID = 1e-7  # ticks
_SLACK = 2.0
"""A factor of safety for work that is shared unevenly, and again for waiting."""


class ShopTables:
    """The kernel's tables for a problem. Times are in ticks, and costs in `cost_unit`.

    If any job takes no machine, `shop.outside` is one more machine here: always open, with no wear.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.scale = problem, Timescale.of(problem)
        shop, arrays, weights = problem.shop, problem.arrays, problem.weights
        self.cost_unit = typical_cost(problem)
        self._per_tick = 1 / (self.cost_unit * self.scale.per_unit)
        self.constant = self.scale.origin * (arrays.completion_weight.sum() + weights.makespan)
        """What the time before tick 0 adds to the objective."""
        self.mean_duration = self.scale.per_unit * arrays.mean_duration
        self.machine_count = len(shop.index) + (not shop.takes_machine.all())
        self.rows = len(problem.jobs) + self.machine_count
        self.tie_break = self._per_tick * downtime_weight(problem) if problem.components else 0.0

        in_use = [*dict.fromkeys((ROUND_THE_CLOCK, *shop.machine_calendars, *shop.crew_calendars))]
        horizon = _calendar_horizon(problem)
        self._calendars = [_CalendarTable(each, horizon, self.scale) for each in in_use]
        self._calendar_of = self._by_machine(list(map(in_use.index, shop.machine_calendars)))
        self._crew_of = self._by_machine(list(map(in_use.index, shop.crew_calendars)))

        earlier, later = arrays.arcs.T
        jobs = self._jobs()
        ends_off_machine = np.flatnonzero((arrays.wait > 0) | ~shop.takes_machine)
        calendars, intervals = self._calendar_records()
        self.shop = KernelShop(
            jobs=jobs,
            options=self._options(jobs[: len(problem.jobs)]),
            machines=self._machines(),
            choices=np.ascontiguousarray(np.nonzero(shop.places.T)[1]),
            earlier=earlier[later.argsort(kind="stable")],
            later=later[earlier.argsort(kind="stable")],
            last_waits=np.setdiff1d(ends_off_machine, earlier),
            family=shop.family.copy(),
            setups=self.scale.length(shop.setups),
            first_setups=self._by_machine(self.scale.length(shop.first_setups)),
            calendars=calendars,
            intervals=intervals,
            setup_cost=weights.money * problem.costs.setup * self._per_tick,
            makespan_weight=weights.makespan * self._per_tick,
            has_setups=bool(shop.has_setups or shop.first_setups[shop.can_run].any()),
            completion_includes_stop=problem.completion.includes_stop,
            arcs_can_delay=is_routed(problem),
        )

    @cached_property
    def orders(self) -> Orders:
        """The groups of jobs that `after` ties together."""
        precedence = Precedence.of(self.problem)
        order_of = precedence.components()
        members = precedence.order_by(order_of)
        first_members = order_of[members].searchsorted(np.arange(order_of.max() + 2))
        return Orders(order_of, members, first_members)

    def kernel_plan(self, order: Ints, machines: Ints) -> KernelPlan:
        """Link each machine's jobs in this order, and find their setups."""
        jobs, places = len(order), np.zeros(self.rows, PLACE)
        places["machine"] = np.append(machines, np.arange(self.machine_count))
        places["position"][order] = np.arange(jobs)
        rows = np.append(np.arange(jobs, self.rows), order)
        rows = rows[places["machine"][rows].argsort(kind="stable")]
        following = np.roll(rows, -1)
        following = np.where(following < jobs, following, jobs + places["machine"][rows])
        places["following"][rows], places["previous"][following] = following, rows
        places["setup"][:jobs] = self._setups(places["previous"][:jobs], machines)
        return KernelPlan(order.copy(), places)

    def _setups(self, previous: Ints, machines: Ints) -> Floats:
        shop, jobs = self.shop, np.arange(len(machines))
        is_first = previous >= len(jobs)
        before = shop.family[np.where(is_first, jobs, previous)]
        between = shop.setups[shop.machines["setup_table"][machines], before, shop.family]
        setups = np.where(is_first, shop.first_setups[machines, jobs], between)
        return setups * self.problem.shop.takes_machine

    def _by_machine(self, values: ArrayLike) -> NDArray[Any]:
        """Add a row of zeros for the outside, if it is in use."""
        values = np.asarray(values)
        return np.concatenate([values, np.zeros_like(values[:1])])[: self.machine_count].copy("C")

    def _jobs(self) -> Records:
        problem, arrays, shop = self.problem, self.problem.arrays, self.problem.shop
        rows = np.zeros(self.rows, layout.JOB)
        price = problem.weights.money * problem.costs.downtime
        rows["downtime_cost"] = price * self._per_tick + self.tie_break
        jobs = rows[: len(problem.jobs)]
        jobs["due"] = np.where(arrays.tardiness_weight > 0, self.scale.moment(arrays.due), np.inf)
        jobs["wait"] = self.scale.length(arrays.wait)
        jobs["completion_weight"] = self._per_tick * arrays.completion_weight
        jobs["tardiness_weight"] = self._per_tick * arrays.tardiness_weight
        jobs["has_cost"] = (arrays.completion_weight > 0) | np.isfinite(jobs["due"])
        jobs["takes_machine"], jobs["may_pause"] = shop.takes_machine, shop.may_pause
        jobs["rank"] = arrays.rank * shop.takes_machine
        jobs["is_on_clock"] = self._is_on_clock()
        _set_ranges(jobs, "arc", np.bincount(arrays.arcs[:, 1], minlength=len(jobs)))
        _set_ranges(jobs, "later", np.bincount(arrays.arcs[:, 0], minlength=len(jobs)))
        _set_ranges(jobs, "choice", shop.places.sum(0))
        return rows

    def _is_on_clock(self) -> Bools:
        """Tell for each job whether its completion is always needed on the clock."""
        problem, arrays = self.problem, self.problem.arrays
        is_on_clock = (arrays.completion_weight > 0) | bool(problem.weights.makespan)
        can_run = problem.shop.places[: self.machine_count]
        calendars = np.array([self._calendar_of, self._crew_of])[..., None]
        least = np.where(can_run, calendars.min(0), len(self._calendars)).min(0)
        most = np.where(can_run, calendars.max(0), 0).max(0)
        crosses = least[arrays.arcs].min(1) < most[arrays.arcs].max(1)
        earlier = arrays.arcs[:, 0]
        is_on_clock[earlier[crosses | (arrays.wait[earlier] > 0)]] = True
        return is_on_clock

    def _options(self, jobs: Records) -> Records:
        shop, options = self.problem.shop, np.zeros((len(jobs), self.machine_count), layout.OPTION)
        durations = self._by_machine(self.scale.length(shop.durations))
        options["duration"] = np.where(shop.places[: self.machine_count], durations, np.inf).T
        release = self.scale.moment(self.problem.arrays.release)
        for number, calendar in enumerate(self._calendars):
            follows_it = self._calendar_of == number
            options["release"][:, follows_it] = calendar.worked_by(release)[:, None]
            options["due"][:, follows_it] = calendar.worked_by(jobs["due"] - jobs["wait"])[:, None]
        return options

    def _machines(self) -> Records:
        shop = self.problem.shop
        machines = np.zeros(self.machine_count, layout.MACHINE)
        machines["calendar"], machines["crew"] = self._calendar_of, self._crew_of
        machines["setup_table"] = self._by_machine(shop.setup_table)
        available = self._by_machine(self.scale.moment(shop.available).clip(0))
        for machine, calendar, time in zip(machines, self._calendar_of, available, strict=True):
            machine["available"] = self._calendars[calendar].worked_by(time)
        _set_ranges(machines, "component", self._by_machine(list(map(len, shop.components))))
        return machines

    def _calendar_records(self) -> tuple[Records, Records]:
        calendars, intervals = [], list[Records]()
        for table in self._calendars:
            calendar, own = table.records(first=sum(map(len, intervals)))
            calendars.append(calendar)
            intervals.append(own)
        return np.array(calendars, layout.CALENDAR), np.concatenate(intervals)


def _set_ranges(records: Records, name: str, counts: Ints) -> None:
    records[f"end_{name}"] = counts.cumsum()
    records[f"first_{name}"] = counts.cumsum() - counts


@dataclass(frozen=True)
class Timescale:
    """The kernel's unit of time: ticks in which the problem's times are whole numbers, if any do.

    Single precision then adds them exactly, and so sees when a job ends just at closing time.
    """

    per_unit: float
    origin: float
    """The time of tick 0. It is later than time 0 only if nothing can happen for long."""

    @classmethod
    def of(cls, problem: Problem) -> "Timescale":
        shop, release = problem.shop, problem.arrays.release
        stops = np.concatenate([[0], *map(action_times, problem.components)])
        lead = stops.max() + shop.setups.max() + shop.available.max()
        origin = 0.0 if shop.ever_closes else max(0.0, float(np.floor(release.min() - lead)))
        times = [shop.durations[shop.can_run], shop.setups.ravel(), stops, shop.available]
        times += [problem.arrays.wait, shop.first_setups[shop.can_run]]
        closing = [each for each in shop.machine_calendars if each.ever_closes]
        times += [each.intervals(0, 0).ravel() for each in closing]
        distinct = np.unique(np.concatenate(times))
        for per_unit in _TICKS_PER_UNIT:
            if np.abs(distinct * per_unit - (distinct * per_unit).round()).max() < _ON_THE_GRID:
                return cls(per_unit, origin)
        return cls(1 / problem.arrays.mean_duration, origin)

    def length(self, times: Floats) -> Floats:
        ticks = times * self.per_unit
        whole = np.round(ticks)
        return np.where(np.isclose(ticks, whole, rtol=0, atol=_ON_THE_GRID), whole, ticks)

    def moment(self, times: Floats) -> Floats:
        return self.length(times - self.origin)


class _CalendarTable:
    """A calendar in ticks, up to a horizon. From there on it counts as open."""

    def __init__(self, working_calendar: WorkingCalendar, horizon: float, scale: Timescale) -> None:
        opens, closes = scale.length(working_calendar.intervals(horizon, 0)).T
        # A first interval of no length, so that every time has one at or before it.
        self.opens = np.append(0, opens)
        self.worked_before = np.append([0, 0], (closes - opens).cumsum())[:-1]
        self._worked_after = np.append(self.worked_before[1:], np.inf)
        self._closed_for = self.opens - self.worked_before

    def worked_by(self, ticks: Floats) -> Floats:
        """Return the working time by these ticks. Times before the start stay as they are."""
        interval = self.opens[1:].searchsorted(ticks, side="right")
        return np.minimum(ticks - self._closed_for[interval], self._worked_after[interval])

    def records(self, first: int) -> tuple[tuple[float, float, int, int], Records]:
        """Return its `CALENDAR` record and its intervals, which are to begin at the row `first`."""
        count = len(self.opens)
        intervals = np.zeros(count + 1, layout.INTERVAL)
        intervals["opens"] = np.append(self.opens, np.inf)
        intervals["worked_before"] = np.append(self.worked_before * (1 + ROUNDING), np.inf)
        rates = []
        for guess, edges in {"time": self.opens, "worked": self.worked_before}.items():
            rates.append(count / max(edges[-1], 1))
            middles = (np.arange(count + 1) + 0.5) / rates[-1]
            intervals[f"guess_by_{guess}"] = first + edges.searchsorted(middles) - 1
        return (rates[0], rates[1], first, first + count - 1), intervals


def _calendar_horizon(problem: Problem) -> float:
    """Return a time by which any fair plan has ended, even on the scarcest calendar."""
    shop = problem.shop
    ready = float(max(problem.arrays.release.max(), shop.available.max()))
    ready = horizon = ready + _SLACK * _longest_chain(problem, problem.arrays.wait)
    for working_calendar in dict.fromkeys((*shop.machine_calendars, *shop.crew_calendars)):
        if working_calendar.ever_closes:
            intervals = working_calendar.intervals(ready, _SLACK * _most_work(problem))
            horizon = max(horizon, float(intervals[-1, 0]))
    return horizon


def _longest_chain(problem: Problem, lengths: Floats) -> float:
    """Return the most that these lengths add up to along `after`."""
    if not lengths.any():
        return 0.0
    return float((lengths + Precedence.of(problem).longest_chain_after(lengths)).max())


def _most_work(problem: Problem) -> float:
    """Return the working time that a machine could need, with a stop after each of its jobs."""
    shop = problem.shop
    stop = max((action_times(component).max() for component in problem.components), default=0.0)
    work = np.where(shop.can_run, shop.durations + shop.setups.max() + stop, 0)
    fair_share, longest = (work / shop.places.sum(0)).sum(1).max(), work.max(0)
    if len(problem.arrays.arcs):
        return float(min(_SLACK * (fair_share + _longest_chain(problem, longest)), longest.sum()))
    return float(min(_SLACK * fair_share + work.max(), work.sum(1).max()))
