"""The one result type of every algorithm."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from hybridopt.algorithms.changes import Changes
from hybridopt.evaluation.result import Evaluation


class Progress(NamedTuple):
    """The best objective so far, as the search sees it: coarsely, or on a sample."""

    seconds: float
    evaluations: int
    objective: float


@dataclass(frozen=True, kw_only=True)
class Result(Evaluation):
    """What `solve` returns: the `Evaluation` of the plan found, and how the search went.

    Attributes
    ----------
    algorithm, seed
        What was run.
    status
        "optimal", "optimal_order", "converged", "finished", "time_limit" or "interrupted".
    bound
        No plan has a lower expected objective. Under due dates with wear it is often 0.
    runtime
        In seconds, without any compiling.
    evaluations
        How many whole plans were valued.
    history
        The `seconds`, `evaluations` and `objective` of each new best plan.
    changes
        With a `start`: the jobs `added`, `done`, `removed` and `moved`, the promises newly
        `at_risk`, the `gain` over the old order, and whether it `kept_order`.
    """

    algorithm: str
    seed: int
    status: str
    bound: float
    runtime: float
    evaluations: int
    history: Sequence[Progress] = field(repr=False)
    changes: Changes | None = field(default=None, repr=False)

    @property
    def gap(self) -> float:
        """(objective − bound) / objective: at most this share could still be saved."""
        return max(0.0, 1 - self.bound / self.objective) if self.objective > 0 else 0.0

    def to_dict(self) -> dict[str, Any]:
        document = super().to_dict()
        jobs = document.pop("jobs")
        keys = ("algorithm", "seed", "status", "bound", "gap", "runtime", "evaluations")
        document |= {key: getattr(self, key) for key in keys}
        document |= {} if self.changes is None else {"changes": asdict(self.changes)}
        return document | {"jobs": jobs}
