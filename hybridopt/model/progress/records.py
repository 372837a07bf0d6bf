"""The rows of the progress table."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import inf

from hybridopt.model import Component

FAILED = inf
"""The reading of a part that has failed, and was not measured."""
_PLAUSIBLE = 3
"""A reading of more than this many times the failure level is probably in the wrong unit."""


@dataclass(frozen=True)
class Record:
    """One row: a job that started or finished, readings, maintenance, or a breakdown."""

    job: str | None = None
    """This is None for readings or maintenance between jobs."""
    finished: float | None = None
    machine: str | None = None
    wear: Mapping[str, float] = field(default_factory=dict)
    """The readings by component, taken before any maintenance."""
    maintained: Collection[str] = ()
    replaced: Collection[str] = ()
    started: float | None = None
    remaining: float | None = None
    """The running time that a running job has left now, or its wait if it takes no machine."""
    down_until: float | None = None
    """The machine does no work from `finished` until then."""

    @property
    def is_running(self) -> bool:
        """Whether it says that its job has started, and not that it has finished."""
        return self.job is not None and self.started is not None and self.finished is None

    @property
    def time(self) -> float | None:
        """The last moment that it tells of."""
        return self.started if self.finished is None else self.finished

    @property
    def has_maintenance(self) -> bool:
        return bool(self.maintained or self.replaced)

    def beyond(self, other: "Record") -> "Record":
        """Return what this record says of the components that the other does not."""
        return replace(
            self,
            job=None,
            started=None,
            remaining=None,
            wear={name: wear for name, wear in self.wear.items() if other.wear.get(name) != wear},
            maintained=tuple(name for name in self.maintained if name not in other.maintained),
            replaced=tuple(name for name in self.replaced if name not in other.replaced),
        )

    @property
    def components(self) -> list[str]:
        """The components that it says anything of."""
        return list(dict.fromkeys([*self.wear, *self.maintained, *self.replaced]))


def in_time_order(records: Iterable[Record]) -> list[Record]:
    """Sort by time, with starts last in a tie.

    A record with no time stays behind the one before it, and behind its job's start.
    """
    records = list(records)
    starts = {record.job: (record.started or 0.0, True) for record in records if record.is_running}
    keyed, key = [], (-inf, False)
    for record in records:
        if record.time is None:
            key = max(key, starts.get(record.job, key))
        else:
            key = (record.time, record.is_running)
        keyed.append((key, record))
    return [record for _, record in sorted(keyed, key=lambda pair: pair[0])]


def doubt_about(component: Component, reading: float) -> str | None:
    """Return a question for the user if the reading is too high to believe."""
    if not _PLAUSIBLE * component.end_of_life < reading < FAILED:
        return None
    return (
        f"{reading:g} is {reading / component.end_of_life:,.0f} times the failure level of "
        f"{component.name!r} ({component.end_of_life:g}). Is it in the right unit?"
    )
