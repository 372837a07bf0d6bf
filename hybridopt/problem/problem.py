"""The whole problem."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from hybridopt.errors import listed, suggest
from hybridopt.problem.arrays import JobArrays
from hybridopt.problem.base import Frozen, as_list
from hybridopt.problem.component import Component
from hybridopt.problem.job import Job
from hybridopt.problem.objective import OBJECTIVES, ObjectiveName, ObjectiveWeights
from hybridopt.problem.precedence import check_precedence
from hybridopt.problem.settings import Algorithm, Maintenance

MAX_JOBS = 20_000
MAX_COMPONENTS = 20
SECONDS_PER_UNIT = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}

TimeUnit = Literal["seconds", "minutes", "hours", "days", "weeks"]


def _at_most(limit: int, what: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if len(items := as_list(value)) > limit:
            raise ValueError(f"{len(items):,} {what} is past the limit of {limit:,}. Use fewer.")
        return items

    return BeforeValidator(check)


def _named(items: Sequence[Any], prefix: str) -> tuple[Any, ...]:
    named = tuple(
        item if item.name else item.replace(name=f"{prefix}{number}")
        for number, item in enumerate(items, 1)
    )
    repeated = [name for name, count in Counter(item.name for item in named).items() if count > 1]
    if repeated:
        raise ValueError(f"duplicate name {listed(repeated)}. Give each its own name.")
    return named


class Problem(Frozen):
    """Jobs for one machine, the components that wear as it runs, and what to minimise.

    Parameters
    ----------
    jobs
        Each a `Job`, or a mapping with its keys.
    components
        Each a `Component`, or a mapping with its keys. With none, this is pure scheduling.
    objective
        "weighted_completion", "weighted_tardiness" or "makespan".
    maintenance
        A `Maintenance`, or a mapping with its keys.
    algorithm
        An `Algorithm`, or a mapping with its keys.
    time_unit
        The unit of every time: "seconds", "minutes", "hours", "days" or "weeks".
    start
        The calendar time of time 0. It needs `time_unit`.

    Raises
    ------
    InputError
        If a value is not allowed, a name is repeated or unknown, or precedence forms a cycle.
    """

    jobs: Annotated[Sequence[Job], _at_most(MAX_JOBS, "jobs")]
    components: Annotated[Sequence[Component], _at_most(MAX_COMPONENTS, "components")] = ()
    objective: ObjectiveName = "weighted_completion"
    maintenance: Maintenance = Maintenance()
    algorithm: Algorithm = Algorithm()
    time_unit: TimeUnit | None = None
    start: datetime | None = None

    @cached_property
    def arrays(self) -> JobArrays:
        return JobArrays.of(self.jobs, self.components, self.weights)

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
        return all(part.wears_like(self.components[0]) for part in self.components)

    @property
    def looks_ahead(self) -> bool:
        """Whether a search may give the plan `limits` and `maintain_first`."""
        may_maintain = bool(self.components) and self.maintenance.strategy != "corrective"
        return may_maintain and self.maintenance.lookahead

    @property
    def stop_delays_own_job(self) -> bool:
        return self.maintenance.completion == "after_maintenance"

    def without_wear(self) -> Self:
        """The pure scheduling problem (eqs. 1-8)."""
        jobs = [job if job.load == 1 else job.replace(load=1) for job in self.jobs]
        return self.replace(jobs=jobs, components=())

    def without_lookahead(self) -> Self:
        """The problem whose plans keep to their thresholds."""
        return self.replace(maintenance=self.maintenance.replace(lookahead=False))

    def calendar_time(self, time: float) -> datetime | None:
        """A model time on the calendar, to the second; None with no `start` or past year 9999."""
        if self.start is None or self.time_unit is None:
            return None
        try:
            return self.start + timedelta(seconds=round(time * SECONDS_PER_UNIT[self.time_unit]))
        except OverflowError:
            return None

    @field_validator("jobs")
    @classmethod
    def _name_jobs(cls, jobs: Sequence[Job]) -> Sequence[Job]:
        if not jobs:
            raise ValueError("there are no jobs. Add at least one.")
        return _named(jobs, "")

    @field_validator("components")
    @classmethod
    def _name_components(cls, components: Sequence[Component]) -> Sequence[Component]:
        return _named(components, "c")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        check_precedence(self.jobs)
        self._check_loads()
        if self.weights.tardiness and all(job.due is None for job in self.jobs):
            raise ValueError(
                "objective: weighted_tardiness needs due dates, and no job has one. "
                "Give jobs a due, or choose weighted_completion."
            )
        if self.start is not None and self.time_unit is None:
            raise ValueError('start needs a time_unit. Add one, such as time_unit = "hours".')
        return self

    def _check_loads(self) -> None:
        parts = [part.name for part in self.components]
        for job in self.jobs:
            for name in job.load if isinstance(job.load, Mapping) else ():
                if name not in parts:
                    raise ValueError(
                        f"jobs[{job.name!r}].load: there is no component {name!r}. "
                        + suggest(name, parts)
                    )
