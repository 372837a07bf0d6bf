"""What a plan is expected to do: the result of every evaluator."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from hybridopt.problem import Plan, Problem, Thresholds

FORMATS = (1, 2)
"""A plan is written in the first format that holds it: 2 adds `limits` and `maintain_first`."""
ACTIONS = ("opportunistic", "preventive", "corrective")


def combination_label(corrective: int, preventive: int, opportunistic: int) -> str:
    """The paper's name for a stop with so many actions of each kind."""
    return f"C{corrective}P{preventive}O{opportunistic}"


@dataclass(frozen=True, kw_only=True)
class ScheduledJob:
    """Expectations for one position in the sequence."""

    name: str
    start: float
    completion: float
    downtime: float
    """The stop after this job, penalty included."""
    combinations: Mapping[str, float]
    """Probabilities keyed as in eqs. 15-21: C1P0O1 is one corrective and one opportunistic."""
    actions: Mapping[str, Mapping[str, float]]
    """Per component, the probability of `opportunistic`, `preventive` and `corrective`."""
    due: float | None = None
    tardiness: float | None = None
    """The mean of the tardiness. This and the next two are set for a job with a due date."""
    on_time_probability: float | None = None
    completion_p90: float | None = None
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    """For `completion`, `tardiness`, `on_time_probability` and `completion_p90`, if simulated."""

    @property
    def stop_probability(self) -> float:
        """The chance that the machine stops for maintenance after this job."""
        return 1 - self.combinations.get(combination_label(0, 0, 0), 0.0)


@dataclass(frozen=True, kw_only=True)
class TimeSplit:
    """Where the machine's expected time goes, up to the end of the stop after the last job.

    A stop counts as corrective if anything is replaced in it, and as preventive otherwise.
    """

    processing: float
    idle: float
    preventive: float
    corrective: float
    penalty: float


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """A plan and its expected objective, as `evaluate` returns them.

    Attributes
    ----------
    problem, plan
        What was valued. The plan's `sequence`, `thresholds`, `limits` and `maintain_first` are
        attributes here too.
    objective
        The expected objective.
    evaluator
        "quadrature", "marginal", "simulation" or "deterministic".
    standard_error
        None unless the objective was simulated.
    error_estimate
        Quadrature's estimate of its own relative error.
    runs
        The number of scenarios behind the simulated figures, if there are any.
    jobs
        For each position: expected times, and the chance of each kind of stop.
    time
        Where the machine's expected time goes.
    """

    problem: Problem = field(repr=False)
    plan: Plan
    objective: float
    evaluator: str
    standard_error: float | None = None
    error_estimate: float | None = None
    runs: int | None = None
    jobs: Sequence[ScheduledJob] = field(repr=False)
    time: TimeSplit = field(repr=False)

    @property
    def sequence(self) -> Sequence[str]:
        return self.plan.sequence

    @property
    def thresholds(self) -> Mapping[str, Thresholds]:
        return self.plan.thresholds

    @property
    def limits(self) -> Mapping[str, Mapping[str, Thresholds]]:
        return self.plan.limits

    @property
    def maintain_first(self) -> Sequence[str]:
        return self.plan.maintain_first

    def to_dict(self) -> dict[str, Any]:
        """The JSON document of `--json`, which is also a plan file."""
        lookahead = self._lookahead_dict()
        return {
            "format": 2 if lookahead else 1,
            "objective": self.objective,
            "objective_name": self.problem.objective,
            "standard_error": self.standard_error,
            "error_estimate": self.error_estimate,
            "evaluator": self.evaluator,
            "runs": self.runs,
            "sequence": list(self.sequence),
            "thresholds": _dumped(self.thresholds),
            **lookahead,
            "time": asdict(self.time),
            "time_unit": self.problem.time_unit,
            "jobs": [self._job_dict(job) for job in self.jobs],
        }

    def _lookahead_dict(self) -> dict[str, Any]:
        if not self.limits and not self.maintain_first:
            return {}
        limits = {job: _dumped(own) for job, own in self.limits.items()}
        return {"limits": limits, "maintain_first": list(self.maintain_first)}

    def _job_dict(self, job: ScheduledJob) -> dict[str, Any]:
        row = dict(vars(job))
        if self.problem.start is not None:
            times = {key: row[key] for key in ("start", "completion", "due", "completion_p90")}
            row["calendar"] = {
                key: moment.isoformat()
                for key, time in times.items()
                if time is not None and (moment := self.problem.calendar_time(time))
            }
        return row


def _dumped(by_component: Mapping[str, Thresholds]) -> dict[str, dict[str, float]]:
    return {name: levels.model_dump() for name, levels in by_component.items()}
