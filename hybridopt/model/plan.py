"""A plan: the order of the jobs, their machines, and the wear at which to maintain."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import compress
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ValidationInfo,
    field_validator,
    model_validator,
)

from hybridopt.errors import InputError, listed, prefixed
from hybridopt.model.arrays import PlanArrays
from hybridopt.model.base import (
    Bools,
    Floats,
    Frozen,
    FrozenDict,
    Ints,
    Name,
    Positive,
    as_list,
    as_names,
    check_names,
)
from hybridopt.model.component import Component, gamma_wear, steady_thresholds
from hybridopt.model.problem import Problem
from hybridopt.notices import warn

_IN_ORDER = "Keep 0 < opportunistic <= preventive <= failure."
_READING_DIGITS = 12
"""Readings are rounded to these, so that one comes back from the steady scale as it was typed."""


class Thresholds(Frozen):
    """The wear levels at which one component is maintained, in the units of its gauge.

    Parameters
    ----------
    opportunistic
        D_O: maintain from here if the machine stops anyway. Defaults to `preventive`.
    preventive
        D_P: stop the machine from here.

    Raises
    ------
    InputError
        Unless 0 < `opportunistic` <= `preventive`.
    """

    opportunistic: Positive
    preventive: Positive

    def applied(self, component: Component, strategy: str) -> tuple[float, float]:
        """Return (D_O, D_P) as the strategy allows them. Raises `InputError` above failure."""
        if self.preventive > component.end_of_life:
            raise InputError(
                f"preventive ({self.preventive:g}) is above failure ({component.end_of_life:g}). "
                + _IN_ORDER
            )
        preventive = component.end_of_life if strategy == "corrective" else self.preventive
        opportunistic = self.opportunistic if strategy == "opportunistic" else preventive
        return opportunistic, preventive

    @model_validator(mode="before")
    @classmethod
    def _default_opportunistic(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and data.get("opportunistic") is None and "preventive" in data:
            return {**data, "opportunistic": data["preventive"]}
        return data

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.opportunistic > self.preventive:
            raise ValueError(
                f"opportunistic ({self.opportunistic:g}) is above preventive "
                f"({self.preventive:g}). {_IN_ORDER}"
            )
        return self


_ByComponent = Annotated[Mapping[Name, Thresholds], AfterValidator(FrozenDict)]


class Plan(Frozen):
    """The order of the jobs, where they run, and the wear at which each component is maintained.

    Parameters
    ----------
    sequence
        Every job's name, in running order. Each machine runs its own jobs in this order.
    thresholds
        By component name: a `Thresholds`, or a mapping with its keys.
    limits
        By job name and then by component name: what replaces `thresholds` at the inspection after
        that job. Whatever is left out keeps to `thresholds`.
    maintain_first
        The components that get preventive maintenance at time 0, in one stop per machine.
    machines
        By job name: where it runs. Needed only for jobs that several machines can run.
        It is ignored for a job of no duration.

    Raises
    ------
    InputError
        If a value is not allowed. Names are checked when the plan meets a problem.
    """

    sequence: Annotated[Sequence[Name], BeforeValidator(as_list)]
    thresholds: _ByComponent = FrozenDict()
    limits: Annotated[Mapping[Name, _ByComponent], AfterValidator(FrozenDict)] = FrozenDict()
    maintain_first: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    machines: Annotated[Mapping[Name, Name], AfterValidator(FrozenDict)] = FrozenDict()

    @classmethod
    def from_arrays(
        cls, problem: Problem, order: Ints, levels: Floats, machines: Ints | None = None
    ) -> Self:
        """Build a plan from job indices, readings (D_O, D_P) by component, and machines by job."""
        steady = steady_thresholds(problem.components, levels)
        return cls.of(problem, PlanArrays.threshold_only(order, steady, machines))

    @classmethod
    def of(cls, problem: Problem, arrays: PlanArrays) -> Self:
        """Do the reverse of `arrays`. Only limits that differ from the thresholds are listed."""
        shop, components = problem.shop, problem.components
        sequence = [problem.jobs[job].name for job in arrays.order]
        on_machines = np.flatnonzero(shop.takes_machine[arrays.order]).tolist()
        machine_at = arrays.machines[arrays.order].tolist()
        limits = {}
        for position in on_machines if arrays.has_limits else ():
            own, given = shop.components[machine_at[position]], arrays.limits[position]
            differing = own[(given[own] != arrays.thresholds[own]).any(1)]
            if len(differing):
                limits[sequence[position]] = _as_thresholds(problem, given, differing)
        names = shop.names
        placed = on_machines if shop.has_several else ()
        return cls(
            sequence=sequence,
            thresholds=_as_thresholds(problem, arrays.thresholds, range(len(components))),
            limits=limits,
            maintain_first=[each.name for each in compress(components, arrays.maintain_first)],
            machines={sequence[position]: names[machine_at[position]] for position in placed},
        )

    def limits_after(self, job: str) -> Mapping[str, Thresholds]:
        """Return what holds for each component at the inspection after the named job."""
        return {**self.thresholds, **self.limits.get(job, {})}

    def arrays(self, problem: Problem) -> PlanArrays:
        """Return the plan as arrays, under the problem's strategy. May raise `InputError`."""
        order = self.order(problem)
        thresholds = steady_thresholds(problem.components, self.threshold_array(problem))
        arrays = PlanArrays.threshold_only(order, thresholds, self.assignment(problem))
        if not problem.components:
            return arrays
        limits = self._limits(problem, arrays) if self.limits else arrays.limits
        return arrays._replace(limits=limits, maintain_first=self._maintain_first(problem))

    def order(self, problem: Problem) -> Ints:
        """Return the sequence as job indices. Raises `InputError` if it does not fit."""
        index = problem.job_index
        check_names("sequence", "job", self.sequence, index)
        if not len(self.sequence) == len(set(self.sequence)) == len(index):
            counts = Counter(self.sequence)
            faults = {
                "repeats": [name for name in counts if counts[name] > 1],
                "leaves out": [name for name in index if name not in counts],
            }
            told = " and ".join(f"{how} {listed(names)}" for how, names in faults.items() if names)
            raise InputError(f"sequence: it {told}. List every job exactly once.")
        order = np.array([index[name] for name in self.sequence], dtype=np.intp)
        _check_keeps_precedence(problem, order)
        return order

    def assignment(self, problem: Problem) -> Ints:
        """Return the number of each job's machine. Raises `InputError` if it cannot run there."""
        shop, machines = problem.shop, problem.shop.places.argmax(0)
        if not problem.machines and len(set(self.machines.values())) < 2:
            return machines  # The only one may go by any name.
        check_names("machines", "job", self.machines, problem.job_index)
        has_choice = shop.can_run.sum(0) > 1
        for number, job in enumerate(problem.jobs):
            if not job.takes_machine:
                continue
            if (name := self.machines.get(job.name)) is not None:
                check_names(f"machines.{job.name}", "machine", [name], shop.index)
                machines[number] = shop.index[name]
                if not shop.can_run[machines[number], number]:
                    raise _misplaced(problem, number, name)
            elif has_choice[number]:
                raise _misplaced(problem, number, None)
        return machines

    def threshold_array(self, problem: Problem) -> Floats:
        """Return each component's (D_O, D_P) as readings, checked and under the strategy."""
        names = [component.name for component in problem.components]
        check_names("thresholds", "component", self.thresholds if names else (), names)
        strategy = problem.maintenance.strategy
        pairs = [self._thresholds_of(component, strategy) for component in problem.components]
        return np.array(pairs, dtype=float).reshape(-1, 2)

    def _thresholds_of(self, component: Component, strategy: str) -> tuple[float, float]:
        given = self.thresholds.get(component.name)
        if given is None:
            if strategy == "corrective":
                return component.end_of_life, component.end_of_life
            raise InputError(
                f"thresholds: {component.name!r} has none. Give it a preventive threshold."
            )
        with prefixed(f"thresholds.{component.name}: "):
            low, high = given.applied(component, strategy)
        if (low, high) != (given.opportunistic, given.preventive):
            warn(
                "maintenance.strategy is %r, so both thresholds of %r are taken as %g.",
                *(strategy, component.name, high),
            )
        return low, high

    def _limits(self, problem: Problem, arrays: PlanArrays) -> Floats:
        components = {component.name: index for index, component in enumerate(problem.components)}
        positions = {name: position for position, name in enumerate(self.sequence)}
        check_names("limits", "job", self.limits, positions)
        strategy, limits = problem.maintenance.strategy, arrays.limits.copy()
        is_overruled, strays = False, []
        for job, own in self.limits.items():
            check_names(f"limits.{job}", "component", own, components)
            machine = arrays.machines[problem.job_index[job]]
            for name, given in own.items():
                if problem.shop.machine_of_component[components[name]] != machine:
                    strays.append(job)
                    continue
                component = problem.components[components[name]]
                with prefixed(f"limits.{job}.{name}: "):
                    applied = given.applied(component, strategy)
                limits[positions[job], components[name]] = component.degradation.to_steady(applied)
                is_overruled |= applied != (given.opportunistic, given.preventive)
        if is_overruled:
            warn("maintenance.strategy is %r, which overrules some limits.", strategy)
        if strays:
            warn(
                "The limits after %s are for another machine's components, and are ignored.",
                listed(dict.fromkeys(strays)),
            )
        return limits

    def _maintain_first(self, problem: Problem) -> Bools:
        names = [component.name for component in problem.components]
        check_names("maintain_first", "component", self.maintain_first, names)
        chosen = np.array([name in self.maintain_first for name in names])
        if chosen.any() and problem.maintenance.strategy == "corrective":
            warn("maintenance.strategy is 'corrective', so maintain_first is ignored.")
            return np.zeros_like(chosen)
        return chosen & problem.may_maintain_first

    @field_validator("limits", mode="before")
    @classmethod
    def _fill_limits(cls, limits: Any, info: ValidationInfo) -> Any:
        thresholds = info.data.get("thresholds", {})
        # What is not a table of tables is left as it is, for validation to name the fault.
        with suppress(AttributeError):
            return {
                job: {name: _filled(limit, thresholds.get(name)) for name, limit in own.items()}
                for job, own in limits.items()
            }
        return limits


def _filled(limit: Any, thresholds: Thresholds | None) -> Any:
    """Take what a limit leaves out from the thresholds, keeping D_O at or below D_P."""
    if thresholds is None or not isinstance(limit, Mapping):
        return limit
    filled = {"preventive": thresholds.preventive, **limit}
    if filled.get("opportunistic") is None and isinstance(filled["preventive"], int | float):
        filled["opportunistic"] = min(thresholds.opportunistic, filled["preventive"])
    return filled


def _as_thresholds(
    problem: Problem, steady: Floats, numbers: Iterable[int]
) -> dict[str, Thresholds]:
    """Convert these components' rows of (D_O, D_P) from the steady scale to readings, by name."""
    by_name = {}
    for number in numbers:
        component = problem.components[number]
        low, high = component.degradation.to_readings(steady[number]).tolist()
        if gamma_wear(component).curve is not None:
            low, high = _as_typed(low, component), _as_typed(high, component)
        by_name[component.name] = Thresholds(opportunistic=low, preventive=high)
    return by_name


def _as_typed(reading: float, component: Component) -> float:
    rounded = min(float(f"{reading:.{_READING_DIGITS}g}"), component.end_of_life)
    return reading if reading == component.end_of_life else rounded


def _misplaced(problem: Problem, number: int, machine: str | None) -> InputError:
    job, shop = problem.jobs[number], problem.shop
    fault = "has no machine" if machine is None else f"cannot run on {machine!r}"
    if machine is not None and machine in shop.work_centres.durations(job):
        fault = f"may not pause, and fits no unbroken span of working time on {machine!r}"
    able = listed(shop.names[each] for each in np.flatnonzero(shop.can_run[:, number]))
    return InputError(f"machines: {job.name!r} {fault}. Choose from {able}.")


def _check_keeps_precedence(problem: Problem, order: Ints) -> None:
    arcs = problem.arrays.arcs
    if not len(arcs):
        return
    position = np.argsort(order)
    broken = arcs[position[arcs[:, 0]] > position[arcs[:, 1]]]
    if len(broken):
        earlier, later = (problem.jobs[job].name for job in broken[0])
        raise InputError(f"sequence: {later!r} must run after {earlier!r}. Move it later.")
