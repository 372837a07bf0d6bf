"""What a plan is expected to do: the result of every evaluator."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from hybridopt.model import Plan, Problem, Thresholds
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.notices import Notice

FORMATS = (1, 2)
"""The versions of the plan file. Format 2 is written only if there are machines or look-ahead."""
AT_RISK_BELOW = 0.9
"""The chance of being on time below which a promise is at risk."""
ACTIONS = ("opportunistic", "preventive", "corrective")
_NOT_ON_A_PLAIN_MACHINE = ("machine", "setup", "median_start", "median_completion", "closed")
_MOMENTS = ("start", "completion", "due", "completion_p90", "median_start", "median_completion")


def combination_label(corrective: int, preventive: int, opportunistic: int) -> str:
    """Return the paper's name for a stop with so many actions of each kind."""
    return f"C{corrective}P{preventive}O{opportunistic}"


@dataclass(frozen=True, kw_only=True)
class ScheduledJob:
    """What is expected of one job in the sequence, and of the stop after it."""

    name: str
    start: float
    completion: float
    downtime: float
    """The length of the stop after this job, penalty included."""
    combinations: Mapping[str, float]
    """The chance of each kind of stop (eqs. 15-21). C1P0O1: one corrective, one opportunistic."""
    actions: Mapping[str, Mapping[str, float]]
    """The chance of each of `ACTIONS`, for each component of its machine."""
    due: float | None = None
    tardiness: float | None = None
    """The mean of the tardiness. This and the next two are set for a job with a due date."""
    on_time_probability: float | None = None
    completion_p90: float | None = None
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    """The errors of `completion` and of the three due-date figures, if they were simulated."""
    machine: str | None = None
    """The name of its machine, if the problem has several and the job takes one."""
    setup: float = 0.0
    """The setup time before this job."""
    wait: float = 0.0
    """Its time off the machine, which `completion` includes."""
    running: bool = False
    """Whether it has started already. Its `start` is then when it goes on."""
    median_start: float | None = None
    median_completion: float | None = None
    """The medians are set under a calendar, where a mean can fall on a weekend that no run does."""

    @property
    def is_at_risk(self) -> bool:
        return self.on_time_probability is not None and self.on_time_probability < AT_RISK_BELOW

    @property
    def stop_probability(self) -> float:
        """The chance that the machine stops for maintenance after this job."""
        return 1 - self.combinations.get(combination_label(0, 0, 0), 0.0)


@dataclass(frozen=True, kw_only=True)
class TimeSplit:
    """Where the machines' expected time goes, each up to the end of the stop after its last job.

    A stop counts as corrective if anything is replaced in it, and as preventive otherwise.
    """

    processing: float
    idle: float
    preventive: float
    corrective: float
    penalty: float
    setup: float = 0.0
    closed: float = 0.0


@dataclass(frozen=True, kw_only=True)
class CostSplit:
    """Where the expected money goes. Under the objective "cost", these add up to it.

    A stop's own price counts under `failures` if anything is replaced in it.
    """

    lateness: float
    planned_maintenance: float
    failures: float
    downtime: float
    setups: float
    life_used: float
    """Each component's `preventive_cost`, times the share of its life that is used at the end."""
    total: float
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    """The error of each amount, if it was simulated."""

    @property
    def amounts(self) -> dict[str, float]:
        return {item: value for item, value in vars(self).items() if item != "standard_errors"}


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """A plan and its expected objective, as `evaluate` returns them.

    Attributes
    ----------
    problem, plan
        What was evaluated. The plan's `sequence`, `machines`, `thresholds`, `limits` and
        `maintain_first` are attributes here too.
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
        Where the machines' expected time goes.
    costs
        Where the expected money goes. None if the problem has no prices.
    notices
        The notes and warnings that were given on the way.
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
    costs: CostSplit | None = field(default=None, repr=False)
    notices: Sequence[Notice] = field(default=(), repr=False, compare=False)

    @property
    def sequence(self) -> Sequence[str]:
        return self.plan.sequence

    @property
    def machines(self) -> Mapping[str, str]:
        return self.plan.machines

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
        """Return the JSON document of `--json`, which is also a plan file."""
        format_2: dict[str, Any] = {"machines": dict(self.machines)} if self.machines else {}
        if self.limits or self.maintain_first:
            format_2["limits"] = {job: _dumped(own) for job, own in self.limits.items()}
            format_2["maintain_first"] = list(self.maintain_first)
        left_out = list(_NOT_ON_A_PLAIN_MACHINE) if is_plain_machine(self.problem) else []
        left_out += [] if self.problem.arrays.has_time_off_machine else ["wait"]
        left_out += [] if self.problem.past.running else ["running"]
        return {
            "format": 2 if format_2 else 1,
            "objective": self.objective,
            "objective_name": self.problem.objective,
            "standard_error": self.standard_error,
            "error_estimate": self.error_estimate,
            "evaluator": self.evaluator,
            **({"caveats": list(self.problem.caveats)} if self.problem.caveats else {}),
            "runs": self.runs,
            "sequence": list(self.sequence),
            "thresholds": _dumped(self.thresholds),
            **format_2,
            "time": _without(left_out, vars(self.time)),
            **({} if self.costs is None else {"costs": asdict(self.costs)}),
            "time_unit": self.problem.time_unit,
            **({"timezone": self.problem.timezone} if self.problem.timezone else {}),
            **self._shop_state_dict(),
            "jobs": [_without(left_out, self._job_dict(job)) for job in self.jobs],
        }

    def _shop_state_dict(self) -> dict[str, Any]:
        past = self.problem.past
        if not (past.now or past.done or past.running or past.down):
            return {}
        return {
            "now": past.now,
            "done": list(past.done),
            "replace": list(past.failed),
            "running": {job: each.model_dump() for job, each in past.running.items()},
            "down": dict(past.down),
        }

    def _job_dict(self, job: ScheduledJob) -> dict[str, Any]:
        row = dict(vars(job))
        if self.problem.start is not None:
            times = {key: row[key] for key in _MOMENTS}
            row["calendar"] = {
                key: moment.isoformat()
                for key, time in times.items()
                if time is not None and (moment := self.problem.calendar_time(time))
            }
        return row


def _without(keys: Sequence[str], values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in keys}


def _dumped(by_component: Mapping[str, Thresholds]) -> dict[str, dict[str, float]]:
    return {name: each.model_dump() for name, each in by_component.items()}
