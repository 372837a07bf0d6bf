"""One job."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, TypeAdapter

from hybridopt.problem.base import (
    Frozen,
    FrozenDict,
    Name,
    NonNegative,
    Number,
    Positive,
    as_list,
)

_ONE_LOAD = TypeAdapter(NonNegative)
_LOAD_PER_COMPONENT = TypeAdapter(dict[Name, NonNegative])


def _as_load(value: Any) -> float | Mapping[str, float]:
    if isinstance(value, Mapping):
        return FrozenDict(_LOAD_PER_COMPONENT.validate_python(value))
    return _ONE_LOAD.validate_python(value)


def as_names(value: Any) -> Any:
    return (value,) if isinstance(value, str | int) else as_list(value)


class Job(Frozen):
    """A job that runs without interruption.

    Parameters
    ----------
    name
        Defaults to the job's number in the problem, from 1.
    duration
        Processing time, p_j.
    weight
        Cost per unit of completion time or tardiness, ω_j.
    due
        A job with no due date is never late.
    release
        The earliest start.
    after
        The names of jobs that must run earlier.
    load
        Multiplies the pace of wear: one number, or one per component name (others get 1).

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    name: Name = ""
    duration: Positive
    weight: NonNegative = 1.0
    due: Number | None = None
    release: NonNegative = 0.0
    after: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    load: Annotated[
        float | Mapping[str, float], PlainValidator(_as_load), PlainSerializer(lambda load: load)
    ] = 1.0

    def load_on(self, component: str) -> float:
        """The load this job puts on the named component."""
        return self.load.get(component, 1.0) if isinstance(self.load, Mapping) else self.load
