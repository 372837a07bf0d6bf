"""The `[maintenance]`, `[costs]` and `[algorithm]` tables."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from hybridopt.model.base import Count, Frozen, Name, NonNegative, Positive, Whole

MAX_WORKERS = 256


class Maintenance(Frozen):
    """Which maintenance a plan may choose, and when a job counts as complete.

    Parameters
    ----------
    strategy
        "opportunistic" (the paper's strategy 2), "preventive" (its strategy 1, D_O = D_P), or
        "corrective", which runs to failure.
    thresholds
        "shared", for the same share of each component's failure level, or "per_component". By
        default shared if the components differ only in name and initial wear.
    completion
        "after_maintenance" counts the stop after a job into its completion time, as in eq. 9.
        With "before_maintenance" it delays only later jobs.
    lookahead
        Whether a search may give each job its own limits, and maintain before the first job.
    calendar
        When maintenance can be done: one of the problem's `calendars`, or "always". By default,
        whenever the machine is open.

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    strategy: Literal["opportunistic", "preventive", "corrective"] = "opportunistic"
    thresholds: Literal["shared", "per_component"] | None = None
    completion: Literal["after_maintenance", "before_maintenance"] = "after_maintenance"
    lookahead: bool = False
    calendar: Name | None = None


class Costs(Frozen):
    """Prices, in the money in which a job's weight is the cost of a unit of time late.

    Parameters
    ----------
    stop
        Per stop for maintenance.
    downtime
        Per unit of a stop's length, penalty included.
    setup
        Per unit of setup time.

    Raises
    ------
    InputError
        If a key is unknown or a value is not allowed.
    """

    stop: NonNegative = 0.0
    downtime: NonNegative = 0.0
    setup: NonNegative = 0.0


class Algorithm(Frozen):
    """Which algorithm solves the problem, and how.

    Parameters
    ----------
    name
        "hybrid", "anneal", "exact", "ga", "mip", "rule", or your own as "module:function".
    seed
        The seed of the search and of every simulation.
    time_limit
        How long the search may take, in seconds.
    workers
        How many processes to use.
    **options
        The algorithm's own keys. `solve` checks them.

    Raises
    ------
    InputError
        If a value is not allowed.
    """

    model_config = ConfigDict(extra="allow")

    name: str = "hybrid"
    seed: Whole = 0
    time_limit: Positive | None = None
    workers: Annotated[Count, Field(le=MAX_WORKERS)] = 1

    @property
    def options(self) -> dict[str, Any]:
        """The algorithm's own keys."""
        return dict(self.model_extra or {})
