"""A plan: a sequence and thresholds."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, model_validator

from hybridopt.errors import InputError, listed, suggest
from hybridopt.problem.arrays import Floats, Ints
from hybridopt.problem.base import Frozen, FrozenDict, Name, Positive, as_list
from hybridopt.problem.component import Component
from hybridopt.problem.problem import Problem

_log = logging.getLogger(__name__)


class Thresholds(Frozen):
    """The wear levels at which one component is maintained."""

    opportunistic: Positive
    """D_O: maintain from here if the machine stops anyway. Defaults to `preventive`."""
    preventive: Positive
    """D_P: stop the machine from here."""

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
                f"({self.preventive:g}). Keep 0 < opportunistic <= preventive <= failure."
            )
        return self


class Plan(Frozen):
    """Job names in running order, and thresholds by component name."""

    sequence: Annotated[Sequence[Name], BeforeValidator(as_list)]
    thresholds: Annotated[Mapping[Name, Thresholds], AfterValidator(FrozenDict)] = FrozenDict()

    @classmethod
    def from_arrays(cls, problem: Problem, order: Ints, levels: Floats) -> Self:
        """From job indices and `levels[component] = (D_O, D_P)`."""
        return cls(
            sequence=[problem.jobs[job].name for job in order],
            thresholds={
                part.name: Thresholds(opportunistic=low, preventive=high)
                for part, (low, high) in zip(problem.components, levels.tolist(), strict=True)
            },
        )

    def order(self, problem: Problem) -> Ints:
        """The sequence as job indices. Raises `InputError` if it does not fit the problem."""
        index = problem.job_index
        for name in self.sequence:
            if name not in index:
                raise InputError(f"sequence: there is no job {name!r}. {suggest(name, index)}")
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

    def levels(self, problem: Problem) -> Floats:
        """`[component] = (D_O, D_P)` under the problem's strategy, checked against it."""
        names = [part.name for part in problem.components]
        for name in self.thresholds if names else ():
            if name not in names:
                raise InputError(
                    f"thresholds: there is no component {name!r}. {suggest(name, names)}"
                )
        strategy = problem.maintenance.strategy
        pairs = [self._levels_of(part, strategy) for part in problem.components]
        return np.array(pairs, dtype=float).reshape(-1, 2)

    def _levels_of(self, part: Component, strategy: str) -> tuple[float, float]:
        given = self.thresholds.get(part.name)
        if given is None:
            if strategy == "corrective":
                return part.failure, part.failure
            raise InputError(f"thresholds: {part.name!r} has none. Give it a preventive threshold.")
        if given.preventive > part.failure:
            raise InputError(
                f"thresholds.{part.name}: preventive ({given.preventive:g}) is above failure "
                f"({part.failure:g}). Keep 0 < opportunistic <= preventive <= failure."
            )
        high = part.failure if strategy == "corrective" else given.preventive
        low = given.opportunistic if strategy == "opportunistic" else high
        if (low, high) != (given.opportunistic, given.preventive):
            _log.warning(
                "maintenance.strategy is %r, so both thresholds of %r are taken as %g.",
                *(strategy, part.name, high),
            )
        return low, high


def _check_keeps_precedence(problem: Problem, order: Ints) -> None:
    arcs = problem.arrays.arcs
    if not len(arcs):
        return
    position = np.argsort(order)
    broken = arcs[position[arcs[:, 0]] > position[arcs[:, 1]]]
    if len(broken):
        earlier, later = (problem.jobs[job].name for job in broken[0])
        raise InputError(f"sequence: {later!r} must run after {earlier!r}. Move it later.")
