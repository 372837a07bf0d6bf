"""The problem: everything that a plan is made for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import AfterValidator, ValidationInfo, field_validator, model_validator

from hybridopt.errors import listed
from hybridopt.model import checks
from hybridopt.model.arrays import JobArrays
from hybridopt.model.base import Bools, Floats, Frozen, FrozenDict, Name, at_most, check_count
from hybridopt.model.calendar import Calendar
from hybridopt.model.completion import Completion
from hybridopt.model.component import Component
from hybridopt.model.job import Job
from hybridopt.model.machine import Machine
from hybridopt.model.objective import OBJECTIVES, ObjectiveName, ObjectiveWeights
from hybridopt.model.settings import Algorithm, Costs, Maintenance
from hybridopt.model.setups import Setups
from hybridopt.model.shop import ShopArrays
from hybridopt.model.shop_state import ShopState
from hybridopt.model.timeline import Timeline, TimeUnit, time_of, zone_named
from hybridopt.model.working_calendar import ROUND_THE_CLOCK, WorkingCalendar, working_calendar

MAX_JOBS = 20_000
MAX_MACHINES = 200
MAX_COMPONENTS = 1_000
MAX_CALENDARS = 250

_NAME_PREFIXES = {"jobs": "", "components": "c", "machines": "M"}
_KEYS_WITH_DATES = {"jobs": ("due", "release"), "machines": ("available",)}


class Problem(Frozen):
    """Jobs, the machines that run them, the components that wear as they do, and what to minimise.

    Parameters
    ----------
    jobs, components, machines
        Each a `Job`, `Component` or `Machine`, or a mapping with its keys. With no components,
        this is pure scheduling. By default there is one machine.
    objective
        "weighted_completion", "weighted_tardiness", "makespan" or "cost".
    maintenance, algorithm, setups, costs
        A `Maintenance`, `Algorithm`, `Setups` or `Costs`, or a mapping with its keys.
    time_unit
        The unit of every time: "seconds", "minutes", "hours", "days" or "weeks".
    start
        The calendar time of time 0. It needs `time_unit`.
    timezone
        The time zone of shifts, and of dates that have no offset, such as "Europe/Berlin".
    calendar
        A `Calendar`, or a mapping with its keys, for every machine that names none.
    calendars
        Further calendars, by name.
    past
        The shop state now. `load` sets it from the model's progress table.
    caveats
        Sentences about columns that were not used, though they may matter. `load` sets them.

    Raises
    ------
    InputError
        If a value is not allowed, a name is repeated or unknown, or precedence forms a cycle.
    """

    other_keys: ClassVar[tuple[str, ...]] = ("progress", "now", "plan")

    jobs: Annotated[Sequence[Job], at_most(MAX_JOBS, "jobs")]
    components: Annotated[Sequence[Component], at_most(MAX_COMPONENTS, "components")] = ()
    objective: ObjectiveName = "weighted_completion"
    maintenance: Maintenance = Maintenance()
    algorithm: Algorithm = Algorithm()
    time_unit: TimeUnit | None = None
    start: datetime | None = None
    timezone: str | None = None
    calendar: Calendar | None = None
    calendars: Annotated[Mapping[Name, Calendar], AfterValidator(FrozenDict)] = FrozenDict()
    machines: Annotated[Sequence[Machine], at_most(MAX_MACHINES, "machines")] = ()
    setups: Setups = Setups()
    costs: Costs = Costs()
    past: ShopState = ShopState()
    caveats: tuple[str, ...] = ()

    @cached_property
    def arrays(self) -> JobArrays:
        return JobArrays.of(self.jobs, self.components, self.weights, self.shop, self.past)

    @cached_property
    def shop(self) -> ShopArrays:
        machines = self.machines or [Machine(name="M1")]
        own = [self._working_calendar(machine.calendar, machine) for machine in machines]
        crew = self.maintenance.calendar
        crews = own if crew is None else [self._working_calendar(crew)] * len(machines)
        jobs, components = self.jobs, self.components
        return ShopArrays.of(machines, jobs, components, self.setups, own, crews, self.past)

    @cached_property
    def timeline(self) -> Timeline | None:
        """The link between times and dates, or None without a `start`."""
        if self.start is None or self.time_unit is None:
            return None
        return Timeline.of(self.start, self.time_unit, self.timezone)

    @property
    def weights(self) -> ObjectiveWeights:
        """The objective, as a weight on each of its terms."""
        return OBJECTIVES[self.objective]

    @cached_property
    def job_index(self) -> Mapping[str, int]:
        """Each job's place in `jobs`, by name."""
        return {job.name: number for number, job in enumerate(self.jobs)}

    @property
    def shares_thresholds(self) -> bool:
        if self.maintenance.thresholds is not None:
            return self.maintenance.thresholds == "shared"
        return all(component.wears_like(self.components[0]) for component in self.components)

    @cached_property
    def parts_differ(self) -> bool:
        return any(component.degradation.has_random_effect for component in self.components)

    @property
    def has_failed(self) -> Bools:
        if not self.past.failed:
            return np.zeros(len(self.components), bool)
        return np.array([component.name in self.past.failed for component in self.components], bool)

    @property
    def may_maintain_first(self) -> Bools:
        """Whether each component's machine is between jobs now."""
        busy = [self.shop.index[machine] for machine in self.past.busy]
        return ~np.isin(self.shop.machine_of_component, busy)

    @property
    def looks_ahead(self) -> bool:
        """Whether a search may give the plan `limits` and `maintain_first`."""
        may_maintain = bool(self.components) and self.maintenance.strategy != "corrective"
        return may_maintain and self.maintenance.lookahead

    @cached_property
    def completion(self) -> Completion:
        """The rule for when a job counts as complete."""
        return Completion(self.maintenance.completion == "after_maintenance", self.arrays.wait)

    @cached_property
    def has_prices(self) -> bool:
        """Whether there is any money to report."""
        is_priced = any(each.preventive_cost or each.corrective_cost for each in self.components)
        return bool(self.weights.money) or self.costs != Costs() or is_priced

    def components_on(self, machine: int) -> list[Component]:
        if machine == self.shop.outside:
            return []
        return [self.components[number] for number in self.shop.components[machine]]

    def without_wear(self) -> Self:
        """Return the pure scheduling problem (eqs. 1-8)."""
        jobs = [job if job.load == 1 else job.replace(load=1) for job in self.jobs]
        return self.replace(jobs=jobs, components=())

    def with_durations(self, durations: Floats) -> Self:
        """Copy the problem with these running times, by [machine, job], and every speed at 1."""
        names, jobs = np.array(self.shop.names, object), []
        for job, own, can_run in zip(self.jobs, durations.T, self.shop.can_run.T, strict=True):
            by_machine = dict(zip(names[can_run], own[can_run].tolist(), strict=True))
            if by_machine:
                duration = by_machine if self.shop.has_several else float(own[0])
                job = job.replace(duration=duration, machines=())
            jobs.append(job)
        machines = [machine.replace(speed=1, group=None) for machine in self.machines]
        return self.replace(jobs=jobs, machines=machines)

    def without_lookahead(self) -> Self:
        """Return the problem with threshold-only plans."""
        return self.replace(maintenance=self.maintenance.replace(lookahead=False))

    def calendar_time(self, time: float) -> datetime | None:
        """Convert a time to a date, to the second. None with no `start`, or past the year 9999."""
        return None if self.timeline is None else self.timeline.moment(time)

    def _working_calendar(
        self, name: str | None, machine: Machine | None = None
    ) -> WorkingCalendar:
        """Find when the named calendar is open, less the machine's own outages."""
        key = _calendar_key(name)
        calendar = self.calendars.get(name) if name else self.calendar
        if machine is not None and machine.closed:
            key = _outages_key(machine)
            calendar = calendar or Calendar()
            calendar = calendar.replace(closed=(*calendar.closed, *machine.closed))
        if calendar is None or self.timeline is None:
            return ROUND_THE_CLOCK
        return working_calendar(key, calendar, self.timeline)

    @field_validator(*_NAME_PREFIXES)
    @classmethod
    def _name_each(cls, items: Sequence[Any], info: ValidationInfo) -> Sequence[Any]:
        if info.field_name == "jobs" and not items:
            raise ValueError("there are no jobs. Add at least one.")
        prefix = _NAME_PREFIXES[str(info.field_name)]
        named = tuple(
            item if item.name else item.replace(name=f"{prefix}{number}")
            for number, item in enumerate(items, 1)
        )
        counts = Counter(item.name for item in named)
        if repeated := [name for name, count in counts.items() if count > 1]:
            raise ValueError(f"duplicate name {listed(repeated)}. Give each its own name.")
        return named

    @field_validator("calendars", mode="before")
    @classmethod
    def _count_calendars(cls, calendars: Any) -> Any:
        if isinstance(calendars, Mapping):
            check_count(len(calendars), MAX_CALENDARS, "calendars")
        return calendars

    @field_validator("timezone")
    @classmethod
    def _is_a_zone(cls, name: str | None) -> str | None:
        return None if name is None else zone_named(name).key

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for kind in _KEYS_WITH_DATES:
            items = getattr(self, kind)
            vars(self)[kind] = tuple(_without_dates(kind, item, self.timeline) for item in items)
        checks.check_precedence(self.jobs)
        checks.check_loads(self.jobs, self.components)
        checks.check_machines(self.machines, self.jobs, self.components)
        checks.check_families(self.machines, self.jobs, self.setups)
        checks.check_calendar_names(self.calendars, self.machines, self.maintenance.calendar)
        has_no_due_dates = all(job.due is None for job in self.jobs)
        if self.weights.needs_due_dates and has_no_due_dates and not self.past.done:
            raise ValueError(
                "objective: weighted_tardiness needs due dates, and no job has one. "
                "Give jobs a due, or choose weighted_completion."
            )
        if self.start is not None and self.time_unit is None:
            raise ValueError('start needs a time_unit. Add one, such as time_unit = "hours".')
        self._check_calendars()
        return self

    def _check_calendars(self) -> None:
        calendars = {} if self.calendar is None else {_calendar_key(None): self.calendar}
        calendars |= {_calendar_key(name): each for name, each in self.calendars.items()}
        for machine in self.machines:
            if machine.closed:
                calendars[_outages_key(machine)] = Calendar(closed=machine.closed)
        if not calendars:
            return
        checks.check_clock(calendars, self.timeline)
        for each in dict.fromkeys((*self.shop.machine_calendars, *self.shop.crew_calendars)):
            each.start_at(np.zeros(1))  # Refuses one that is never open.
        checks.check_jobs_fit(self.jobs, self.shop)


def _calendar_key(name: str | None) -> str:
    return "calendar" if name is None else f"calendars.{name}"


def _outages_key(machine: Machine) -> str:
    return f"machines[{machine.name!r}]"


def _without_dates(kind: str, item: Any, timeline: Timeline | None) -> Any:
    """Convert the dates of a job or a machine to times since the start."""
    times = {}
    for key in _KEYS_WITH_DATES[kind]:
        if isinstance(moment := getattr(item, key), date):
            moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
            since_start = time_of(f"{kind}[{item.name!r}].{key}", moment, timeline)
            # What is ready before the start is simply ready.
            times[key] = since_start if key == "due" else max(since_start, 0.0)
    return item.replace(**times) if times else item
