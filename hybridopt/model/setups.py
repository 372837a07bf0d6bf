"""The setup times between families of jobs."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, field_validator

from hybridopt.model.base import Floats, Frozen, FrozenDict, Name, NonNegative, check_count

MAX_FAMILIES = 1_000

_ByFamily = Annotated[Mapping[Name, NonNegative], AfterValidator(FrozenDict)]


class Setups(Frozen):
    """How long it takes to set a machine up for one family after another.

    Parameters
    ----------
    default
        The time between two different families that `times` does not list.
    times
        The times by the family before, and then by the family after.

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    default: NonNegative = 0.0
    times: Annotated[Mapping[Name, _ByFamily], AfterValidator(FrozenDict)] = FrozenDict()

    @property
    def families(self) -> set[str]:
        """The families that `times` names."""
        return set(self.times).union(*self.times.values())

    def between(self, before: str | None, after: str | None) -> float:
        if before is None or after is None:
            return 0.0
        return self.times.get(before, {}).get(after, 0.0 if before == after else self.default)

    def matrix(self, families: Sequence[str]) -> Floats:
        """Return the setup times by [from, to], with a last row and column for no family."""
        index = {family: number for number, family in enumerate(families)}
        times = np.zeros((len(index) + 1, len(index) + 1))
        times[:-1, :-1] = self.default * (1 - np.eye(len(index)))
        for before in self.times.keys() & index.keys():
            row = self.times[before]
            listed = [after for after in row if after in index]
            times[index[before], [index[after] for after in listed]] = [row[to] for to in listed]
        return times

    @field_validator("times", mode="before")
    @classmethod
    def _count_families(cls, times: Any) -> Any:
        if isinstance(times, Mapping):
            rows = [row for row in times.values() if isinstance(row, Mapping)]
            check_count(len(set(times).union(*rows)), MAX_FAMILIES, "families")
        return times
