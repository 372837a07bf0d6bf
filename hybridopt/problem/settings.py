"""The `[maintenance]` and `[algorithm]` tables."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from hybridopt.problem.base import Count, Frozen, Positive, Whole

MAX_WORKERS = 256


class Maintenance(Frozen):
    """Which thresholds a plan may choose, and when a job counts as complete."""

    strategy: Literal["opportunistic", "preventive", "corrective"] = "opportunistic"
    """The paper's strategy 2, its strategy 1 (D_O = D_P), or running to failure."""
    thresholds: Literal["shared", "per_component"] | None = None
    """Shared thresholds are the same share of each component's failure level."""
    completion: Literal["after_maintenance", "before_maintenance"] = "after_maintenance"
    """Whether a job's completion time includes the stop that follows it, as in eq. 9."""
    lookahead: bool = False


class Algorithm(Frozen):
    """Which algorithm solves the problem. Any further key is an option of that algorithm."""

    model_config = ConfigDict(extra="allow")

    name: str = "hybrid"
    seed: Whole = 0
    time_limit: Positive | None = None
    """Seconds."""
    workers: Annotated[Count, Field(le=MAX_WORKERS)] = 1
    """Processes."""

    @property
    def options(self) -> dict[str, Any]:
        """The further keys."""
        return dict(self.model_extra or {})
