"""What `solve` returns, whichever algorithm it ran."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from hybridopt.evaluation.result import Evaluation


@dataclass(frozen=True)
class Move:
    """A job that has moved. Places count from 1 on each machine, among the jobs that are left."""

    job: str
    place_before: int
    place: int
    machine_before: str | None
    machine: str | None
    """None if there is only one machine."""


@dataclass(frozen=True)
class Promise:
    """A job whose due date is newly at risk."""

    job: str
    on_time_probability: float
    before: float | None
    """That chance under the old plan, from the same state and without new jobs. None if new."""


@dataclass(frozen=True, kw_only=True)
class Changes:
    """How a new plan differs from the plan that the search started from."""

    added: Sequence[str]
    done: Sequence[str]
    removed: Sequence[str]
    """The old plan's jobs that are no longer in the model, and not known to be done."""
    moved: Sequence[Move]
    """The fewest jobs whose moves turn the old order into the new."""
    at_risk: Sequence[Promise]
    """The jobs that are at risk of being late now, and were not before."""
    old_order_objective: float
    """The old plan's objective, with new jobs slotted in and its maintenance brought up to date."""
    gain: float
    """What the best order found gains over the old one, even if that was too little to take."""
    gain_standard_error: float | None
    kept_order: bool


class Progress(NamedTuple):
    """The best objective so far, as the search sees it: coarsely, or on a sample."""

    seconds: float
    evaluations: int
    objective: float


class LiveProgress(Progress):
    """What `on_progress` receives. It adds the share of any time limit that has been used."""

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
        How many whole plans were evaluated.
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
        """The most that could still be saved, as a share: (objective − bound) / objective."""
        return max(0.0, 1 - self.bound / self.objective) if self.objective > 0 else 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON document of `solve --json`."""
        document = super().to_dict()
        jobs = document.pop("jobs")
        keys = ("algorithm", "seed", "status", "bound", "gap", "runtime", "evaluations")
        document |= {key: getattr(self, key) for key in keys}
        if self.changes is not None:
            document["changes"] = asdict(self.changes)
        return document | {"jobs": jobs}
