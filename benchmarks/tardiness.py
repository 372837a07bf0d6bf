"""Weighted tardiness without wear: OR-Library, and PyJobShop (CP-SAT) beside us."""

from pathlib import Path

import numpy as np
from pyjobshop import Model

from benchmarks.instances import like_or_library, or_library
from benchmarks.measuring import mean_percent, table
from hybridopt import Problem, solve
from hybridopt.algorithms.result import Progress

SAMPLE = slice(10, 125, 12)


def measure(folder: Path) -> str:
    rows = []
    for jobs in (40, 50):
        instances = or_library(folder, jobs)
        times = [_seconds_to_reach(problem, value, 2) for problem, value in instances]
        ours, theirs = [], []
        for problem, value in (each for each in instances[SAMPLE] if each[1]):
            ours.append(solve(problem, time_limit=2).objective / value - 1)
            theirs.append(_cp_sat(problem, 2) / value - 1)
        rows.append((f"wt{jobs}", *_summary(times), mean_percent(ours), mean_percent(theirs)))
    rows.append(("100 jobs, 10 s", *_summary(_hundred_jobs()), "–", "–"))
    header = ("Set", "Reached", "Median s", "Longest s", "Sample: `hybrid`, %", "Sample: CP-SAT, %")
    return table(header, rows)


def _summary(times: list[float]) -> tuple[str, str, str]:
    reached = [each for each in times if each < np.inf]
    return f"{len(reached)} of {len(times)}", f"{np.median(reached):.2f}", f"{max(reached):.2f}"


def _seconds_to_reach(problem: Problem, value: float, limit: float) -> float:
    """The search never sees the value: it is stopped from outside once it has got there."""

    def stop_on_arrival(progress: Progress) -> None:
        if progress.objective <= value:
            raise KeyboardInterrupt

    history = solve(problem, time_limit=limit, on_progress=stop_on_arrival).history
    times = (step.seconds for step in history if step.objective <= value and step.seconds <= limit)
    return min(times, default=np.inf)


def _hundred_jobs() -> list[float]:
    """With no published values, the mark is what another seed finds in twice the time."""
    kinds = [(tightness, spread) for tightness in (0.4, 0.6, 0.8) for spread in (0.2, 0.6, 1.0)]
    problems = [like_or_library(100, *kind, seed=40 + number) for number, kind in enumerate(kinds)]
    return [
        _seconds_to_reach(each, solve(each, time_limit=20, seed=1).objective, 10)
        for each in problems
    ]


def _cp_sat(problem: Problem, seconds: float) -> float:
    model = Model()
    machine = model.add_machine()
    for job in problem.jobs:
        task = model.add_task(job=model.add_job(weight=int(job.weight), due_date=int(job.due)))
        model.add_mode(task, machine, duration=int(job.duration))
    model.set_objective(weight_total_tardiness=1)
    return model.solve(time_limit=seconds, display=False).objective
