"""A job: one piece of work for a machine."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    model_validator,
)

from hybridopt.model.base import (
    LARGEST,
    OR_A_DATE,
    Frozen,
    FrozenDict,
    Name,
    NonNegative,
    Number,
    as_names,
)

_ONE, _BY_NAME = TypeAdapter(NonNegative), TypeAdapter(dict[Name, NonNegative])


def _one_or_by_name(value: Any) -> Any:
    """Validate a number, or a table of numbers. A union would report each fault twice."""
    if isinstance(value, Mapping):
        return FrozenDict(_BY_NAME.validate_python(value))
    return _ONE.validate_python(value)


_AS_IT_IS = PlainSerializer(lambda value: value)
_OneOrByName = Annotated[float | Mapping[str, float], PlainValidator(_one_or_by_name), _AS_IT_IS]


class Job(Frozen):
    """A job, or one operation of an order: it runs on one machine, with no inspection during it.

    Parameters
    ----------
    name
        Defaults to the job's number in the problem, from 1.
    duration
        Processing time, p_j: one number, or one per name of a machine or group that can run it.
        A job of duration 0 takes no machine, and has no queue, setup, wear or inspection.
    wait
        Elapsed time off the machine, such as cooling or a supplier's lead time. It is added to
        the job's completion, and the machine is free meanwhile.
    weight
        Cost per unit of completion time or tardiness, ω_j.
    due
        A time since the start, or a `datetime`. A job with none is never late.
    release
        The earliest start: a time since the start, or a `datetime`.
    after
        The names of jobs that must be complete before it starts, on whichever machine.
    load
        Multiplies the rate of wear: one number, or one per component name (others get 1).
    machines
        The names of the machines or groups that can run it. By default, all.
    family
        What the machine must be set up for.
    pause
        Whether it may pause while its machine is closed.
    first
        Whether a search must put it first on its machine; or its rank, from 1, among such jobs.

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    name: Name = ""
    duration: _OneOrByName
    wait: NonNegative = 0.0
    weight: NonNegative = 1.0
    due: Annotated[Number | None, OR_A_DATE] = None
    release: Annotated[NonNegative, OR_A_DATE] = 0.0
    after: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    load: _OneOrByName = 1.0
    machines: Annotated[Sequence[Name], BeforeValidator(as_names)] = ()
    family: Name | None = None
    pause: bool = True
    first: Annotated[int, Field(ge=0, le=LARGEST)] = 0

    @property
    def named_durations(self) -> Mapping[str, float]:
        """Its durations by the machines and groups that it names. `WorkCentres` resolves them."""
        if isinstance(self.duration, Mapping):
            return self.duration
        return dict.fromkeys(self.machines, self.duration)

    @property
    def least_duration(self) -> float:
        """The shortest of its durations as they are written, before any machine's speed."""
        return min(self.duration.values()) if isinstance(self.duration, Mapping) else self.duration

    @property
    def takes_machine(self) -> bool:
        """Whether it runs on a machine. A job of duration 0 only waits."""
        return self.least_duration > 0

    def load_on(self, component: str) -> float:
        """Return the load that this job puts on the named component."""
        return self.load.get(component, 1.0) if isinstance(self.load, Mapping) else self.load

    @model_validator(mode="after")
    def _has_usable_durations(self) -> Self:
        if not isinstance(self.duration, Mapping):
            return self
        if not self.duration:
            raise ValueError("its table of durations is empty. Give one, such as { M1 = 4 }.")
        if not self.takes_machine and any(self.duration.values()):
            name = min(self.duration, key=self.duration.__getitem__)
            raise ValueError(
                f"its duration is 0 on {name!r}, and more elsewhere. Leave out a machine that "
                "cannot run it; or give duration = 0, for a job that takes no machine."
            )
        return self
