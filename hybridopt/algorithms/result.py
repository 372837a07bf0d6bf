"""The one result type of every algorithm."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hybridopt.evaluation.result import Evaluation


class Progress(NamedTuple):
    """The best objective so far, as the search sees it: coarsely, or on its own scenarios."""

    seconds: float
    evaluations: int
    objective: float


@dataclass(frozen=True, kw_only=True)
class Result(Evaluation):
    """The evaluation of the plan that a search returned, and how the search went."""

    algorithm: str
    seed: int
    status: str
    """`optimal`, `optimal_order`, `converged`, `finished`, `time_limit` or `interrupted`."""
    bound: float
    """No plan has a lower expected objective."""
    runtime: float
    evaluations: int
    history: Sequence[Progress] = field(repr=False)
    """One entry for each new best plan."""

    @property
    def gap(self) -> float:
        """(objective − bound) / objective: at most this share could still be saved."""
        return max(0.0, 1 - self.bound / self.objective) if self.objective > 0 else 0.0

    def to_dict(self) -> dict[str, Any]:
        document = super().to_dict()
        jobs = document.pop("jobs")
        keys = ("algorithm", "seed", "status", "bound", "gap", "runtime", "evaluations")
        return document | {key: getattr(self, key) for key in keys} | {"jobs": jobs}
