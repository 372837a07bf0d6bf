"""The one result type of every algorithm."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from hybridopt.evaluation.result import Evaluation


@dataclass(frozen=True)
class Move:
    """Places count from 1 on a machine, among the jobs that are left. One machine has no name."""

    job: str
    place_before: int
    place: int
    machine_before: str | None
    machine: str | None


@dataclass(frozen=True)
class Promise:
    job: str
    on_time_probability: float
    before: float | None
    """Under the old plan from the same state, without the new jobs. None for one of those."""


@dataclass(frozen=True, kw_only=True)
class Changes:
    added: Sequence[str]
    done: Sequence[str]
    removed: Sequence[str]
    """The old plan's jobs that are no longer in the model, and not known to be done."""
    moved: Sequence[Move]
    """The fewest jobs whose moves turn the old order into the new."""
    at_risk: Sequence[Promise]
    """Those that are at risk now, and were not before."""
    old_order_objective: float
    """With the new jobs slotted in, and the maintenance brought up to date."""
    gain: float
    """Of the best order found over that one, whether or not it was enough to be taken."""
    gain_standard_error: float | None
    kept_order: bool


class Progress(NamedTuple):
    """The best objective so far, as the search sees it: coarsely, or on a sample."""

    seconds: float
    evaluations: int
    objective: float


class LiveProgress(Progress):
    """What `on_progress` receives: it also has the share of the time limit that is used, if any."""

    share_of_time: float | None = None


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
