"""A plan: a sequence, and the wear at which to maintain."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ValidationInfo,
    field_validator,
    model_validator,
)

from hybridopt.errors import InputError, listed, prefixed, suggest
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
)
from hybridopt.model.component import Component, gamma_wear, steady_levels
from hybridopt.model.problem import Problem
from hybridopt.notices import warn

_IN_ORDER = "Keep 0 < opportunistic <= preventive <= failure."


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
        """(D_O, D_P) as the strategy allows them. Raises `InputError` above the failure level."""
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
_READING_DIGITS = 12
"""Fewer than a curve keeps, so that a reading comes back from the steady scale as it was typed."""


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
        """From job indices, readings `levels[component] = (D_O, D_P)`, and each job's machine."""
        return cls.of(
            problem, PlanArrays.flat(order, steady_levels(problem.components, levels), machines)
        )

    @classmethod
    def of(cls, problem: Problem, arrays: PlanArrays) -> Self:
        """The reverse of `arrays`. Only limits that differ from the thresholds are listed."""
        names = [component.name for component in problem.components]
        sequence = [problem.jobs[job].name for job in arrays.order]
        limits: dict[str, dict[str, Thresholds]] = {}
        shop, machines = problem.shop, arrays.machines[arrays.order].tolist()
        for position, machine in enumerate(machines if arrays.has_limits else ()):
            if not shop.takes_machine[arrays.order[position]]:
                continue
            components = shop.components[machine]
            differs = (arrays.limits[position, components] != arrays.levels[components]).any(1)
            if differs.any():
                limits[sequence[position]] = {
                    names[component]: _as_thresholds(
                        problem.components[component], arrays.limits[position, component]
                    )
                    for component in components[differs]
                }
        machine_names = shop.names
        placed = {
            job: machine_names[machine]
            for job, machine in zip(sequence, machines, strict=True)
            if shop.has_several and shop.takes_machine[problem.job_index[job]]
        }
        return cls(
            sequence=sequence,
            thresholds={
                component.name: _as_thresholds(component, levels)
                for component, levels in zip(problem.components, arrays.levels, strict=True)
            },
            limits=limits,
            maintain_first=[
                names[component] for component in np.flatnonzero(arrays.maintain_first)
            ],
            machines=placed,
        )

    def limits_after(self, job: str) -> Mapping[str, Thresholds]:
        """What holds for each component at the inspection after the named job."""
        return {**self.thresholds, **self.limits.get(job, {})}

    def arrays(self, problem: Problem) -> PlanArrays:
        """The plan as its problem's strategy applies it. Raises `InputError` if it does not fit."""
        order, levels = self.order(problem), steady_levels(problem.components, self.levels(problem))
        flat = PlanArrays.flat(order, levels, self.assignment(problem))
        if not problem.components:
            return flat
        limits = self._limits(problem, flat) if self.limits else flat.limits
        return flat._replace(limits=limits, maintain_first=self._maintain_first(problem))

    def order(self, problem: Problem) -> Ints:
        """The sequence as job indices. Raises `InputError` if it does not fit the problem."""
        index = problem.job_index
        _check_names("sequence", "job", self.sequence, index)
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
        """`[job]`: the number of its machine. Raises `InputError` if it cannot run there."""
        shop, can_run = problem.shop, problem.shop.can_run
        machines, has_choice = shop.places.argmax(0), can_run.sum(0) > 1
        if not problem.machines and len(set(self.machines.values())) < 2:
            return machines  # The only one may go by any name.
        _check_names("machines", "job", self.machines, problem.job_index)
        for number, job in enumerate(problem.jobs):
            if not job.takes_machine:
                continue
            if (name := self.machines.get(job.name)) is not None:
                _check_names(f"machines.{job.name}", "machine", [name], shop.index)
                machines[number] = shop.index[name]
            if has_choice[number] if name is None else not can_run[machines[number], number]:
                raise _misplaced(problem, number, name)
        return machines

    def levels(self, problem: Problem) -> Floats:
        """`[component] = (D_O, D_P)` as readings, under the problem's strategy, and checked."""
        names = [component.name for component in problem.components]
        _check_names("thresholds", "component", self.thresholds if names else (), names)
        strategy = problem.maintenance.strategy
        pairs = [self._levels_of(component, strategy) for component in problem.components]
        return np.array(pairs, dtype=float).reshape(-1, 2)

    def _levels_of(self, component: Component, strategy: str) -> tuple[float, float]:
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

    def _limits(self, problem: Problem, flat: PlanArrays) -> Floats:
        components = {component.name: index for index, component in enumerate(problem.components)}
        positions = {name: position for position, name in enumerate(self.sequence)}
        _check_names("limits", "job", self.limits, positions)
        strategy, limits, is_overruled = problem.maintenance.strategy, flat.limits.copy(), False
        strays = []
        for job, own in self.limits.items():
            _check_names(f"limits.{job}", "component", own, components)
            machine = flat.machines[problem.job_index[job]]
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
        _check_names("maintain_first", "component", self.maintain_first, names)
        chosen = np.array([name in self.maintain_first for name in names])
        if chosen.any() and problem.maintenance.strategy == "corrective":
            warn("maintenance.strategy is 'corrective', so maintain_first is ignored.")
            return np.zeros_like(chosen)
        return chosen & problem.may_maintain_first

    @field_validator("limits", mode="before")
    @classmethod
    def _fill_limits(cls, limits: Any, info: ValidationInfo) -> Any:
        thresholds = info.data.get("thresholds", {})
        # What is not two levels of tables is left as it is, for validation to name the fault.
        with suppress(AttributeError):
            return {
                job: {name: _filled(limit, thresholds.get(name)) for name, limit in own.items()}
                for job, own in limits.items()
            }
        return limits


def _filled(limit: Any, thresholds: Thresholds | None) -> Any:
    """A level that a limit leaves out is the threshold's, with D_O kept at or below D_P."""
    if thresholds is None or not isinstance(limit, Mapping):
        return limit
    filled = {"preventive": thresholds.preventive, **limit}
    if filled.get("opportunistic") is None and isinstance(filled["preventive"], int | float):
        filled["opportunistic"] = min(thresholds.opportunistic, filled["preventive"])
    return filled


def _as_thresholds(component: Component, steady: Floats) -> Thresholds:
    readings = component.degradation.to_readings(steady).tolist()
    if gamma_wear(component).curve is not None:
        readings = [
            each if each == component.end_of_life else _as_typed(each, component)
            for each in readings
        ]
    return Thresholds(opportunistic=readings[0], preventive=readings[1])


def _as_typed(reading: float, component: Component) -> float:
    return min(float(f"{reading:.{_READING_DIGITS}g}"), component.end_of_life)


def _check_names(place: str, kind: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{place}: there is no {kind} {name!r}. {suggest(name, known)}")


def _misplaced(problem: Problem, number: int, machine: str | None) -> InputError:
    job, shop = problem.jobs[number], problem.shop
    fault = "has no machine" if machine is None else f"cannot run on {machine!r}"
    if machine is not None and machine in shop.work_centres.durations(job):
        fault = f"may not pause, and fits no stretch of open time on {machine!r}"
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
