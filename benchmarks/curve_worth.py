"""What a fitted curve is worth: plans for an accelerating tool, valued under its true wear."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.invented_logs import KINDS
from benchmarks.measuring import FRESH, mean_percent, table
from hybridopt import Component, Evaluation, Problem, evaluate, fit, solve

LOGS, JOBS = 10, 40
_SERVICE = {
    "repair": (0, 0), "preventive_time": 0.75, "corrective_time": 4, "preventive_cost": 60,
    "corrective_cost": 600,
}  # fmt: skip
_KIND = KINDS["Accelerating"]


def measure() -> str:
    outcomes: dict[str, list[Evaluation]] = {
        "The true wear": [],
        "`fit`": [],
        "`fit --model steady`": [],
    }
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(LOGS):
            log = _KIND.write(Path(folder) / "log.csv", seed)
            fits = (fit(log, failure=1, model=model) for model in ("auto", "steady"))
            believed = [_KIND.part, *(Component(**each.component) for each in fits)]
            for part, found in zip(believed, outcomes.values(), strict=True):
                plan = solve(_problem(part, seed), seed=seed, time_limit=5).plan
                found.append(evaluate(_problem(_KIND.part, seed), plan, **FRESH))
    best = np.array([each.objective for each in outcomes["The true wear"]])
    header = (
        "Planned with", "True cost", "Above the first row, %", "Failures", "Threshold, of failure",
    )  # fmt: skip
    return table(header, [(name, *_row(found, best)) for name, found in outcomes.items()])


def _problem(part: Component, seed: int) -> Problem:
    rng = np.random.default_rng(seed)
    durations = rng.uniform(4, 16, JOBS).round(1)
    dues = rng.uniform(0.2, 1.1, JOBS) * durations.sum()
    jobs = [
        {"duration": duration, "due": round(due, 1), "weight": int(rng.integers(5, 50))}
        for duration, due in zip(durations.tolist(), dues.tolist(), strict=True)
    ]
    return Problem(
        jobs=jobs,
        components=[part.replace(name="tool", **_SERVICE)],
        objective="cost",
        costs={"stop": 80, "downtime": 90},
    )


def _row(found: list[Evaluation], best: np.ndarray) -> list[str]:
    costs = np.array([each.objective for each in found])
    failures = [sum(job.actions["tool"]["corrective"] for job in each.jobs) for each in found]
    thresholds = [each.thresholds["tool"].preventive for each in found]
    return [
        _with_error(costs, 0), mean_percent(costs / best - 1), _with_error(failures, 2),
        f"{np.mean(thresholds):.0%}",
    ]  # fmt: skip


def _with_error(values: list[float] | np.ndarray, decimals: int) -> str:
    error = np.std(values, ddof=1) / np.sqrt(len(values))
    return f"{np.mean(values):,.{decimals}f} ± {error:.{decimals}f}"
