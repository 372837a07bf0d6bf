"""The benchmarks' problems. All but the stored and OR-Library ones are invented, from seeds."""

import json
from pathlib import Path

import numpy as np

from hybridopt import Job, Problem, load
from hybridopt.studies.generator import paper_jobs

DATA = Path(__file__).parent.parent / "tests" / "data"


def stored(name: str) -> Problem:
    return load(DATA / f"{name}.toml")


def best_known(name: str) -> float:
    return json.loads((DATA / f"best-known/{name}.plan.json").read_text())["objective"]


def like_the_paper(jobs: int, seed: int) -> Problem:
    return stored("reference/paper").replace(jobs=paper_jobs(jobs, seed))


def with_unlike_components(machine: str, jobs: int, seed: int, due_dates: bool = False) -> Problem:
    """A reference case's machine, with fresh jobs that load its components unevenly."""
    parts, rng = stored(f"reference/{machine}").components, np.random.default_rng(seed)
    drawn = paper_jobs(jobs, seed)
    # Stops about double the running time on these machines, so a fair share of jobs is late.
    work = sum(job.duration for job in drawn)
    loaded = [
        job.replace(
            load={part.name: rng.choice([0.5, 1, 1.5, 2]) for part in parts},
            due=round(rng.uniform(0.4, 2.4) * work, 1) if due_dates else None,
        )
        for job in drawn
    ]
    objective = "weighted_tardiness" if due_dates else "weighted_completion"
    return Problem(jobs=loaded, components=parts, objective=objective)


def _tardiness_problem(durations: list[int], weights: list[int], dues: list[int]) -> Problem:
    rows = zip(durations, weights, dues, strict=True)
    jobs = [Job(duration=duration, weight=weight, due=due) for duration, weight, due in rows]
    return Problem(jobs=jobs, objective="weighted_tardiness")


def or_library(folder: Path, jobs: int) -> list[tuple[Problem, int]]:
    """The instances of wt40.txt or the like, each with its published value."""
    numbers = np.array((folder / f"wt{jobs}.txt").read_text().split(), dtype=int)
    values = map(int, (folder / f"wtopt{jobs}.txt").read_text().split())
    problems = [_tardiness_problem(*each) for each in numbers.reshape(-1, 3, jobs).tolist()]
    return list(zip(problems, values, strict=False))


def like_or_library(jobs: int, tightness: float, spread: float, seed: int) -> Problem:
    """OR-Library's recipe: p in 1..100, w in 1..10, due dates around (1 − tightness) × Σp."""
    rng = np.random.default_rng(seed)
    durations, weights = rng.integers(1, 101, jobs), rng.integers(1, 11, jobs)
    shares = rng.uniform(1 - tightness - spread / 2, 1 - tightness + spread / 2, jobs)
    dues = (shares * durations.sum()).clip(0).astype(int)
    return _tardiness_problem(durations.tolist(), weights.tolist(), dues.tolist())


def with_due_dates(jobs: int, components: int, seed: int, releases: bool = False) -> Problem:
    """The machine of `due-50`, or a part of it, with fresh jobs of the same kind."""
    model, rng = stored("shop/due-50"), np.random.default_rng(seed)
    parts, drawn = model.components[:components], paper_jobs(jobs, seed)
    due = rng.uniform(0.05, 1.1, jobs) * sum(job.duration for job in drawn)
    lead = np.where(releases & (rng.random(jobs) < 0.6), rng.uniform(20, 60, jobs), np.inf)
    promised = [
        job.replace(
            due=round(date),
            release=round(max(date - notice, 0)),
            load={part.name: rng.choice([0.5, 1, 1, 2]) for part in parts},
        )
        for job, date, notice in zip(drawn, due, lead, strict=True)
    ]
    return model.replace(jobs=promised, components=parts)
