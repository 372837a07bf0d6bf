"""The benchmarks' problems. All but the stored and OR-Library ones are invented, from seeds."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np

from hybridopt import Component, Job, Problem, load
from hybridopt.studies.grid import paper_jobs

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


def shop(jobs: int, machines: int, seed: int, operations: int = 1, wears: bool = True) -> Problem:
    """A busy shop on shifts, with six families and money. `jobs` counts the operations."""
    rng = np.random.default_rng([jobs, machines, seed])
    names, families = [f"M{number + 1}" for number in range(machines)], list("ABCDEF")
    calendars = {
        "two": {"shifts": [{"days": "mon-fri", "start": "06:00", "end": "22:00"}]},
        "night": {"shifts": [{"days": "tue-sat", "start": "20:00", "end": "08:00"}]},
    }
    parts = [
        Component(name=f"{kind} {name}", machine=name, **keys).replace(
            shape=keys["shape"] * rng.uniform(0.8, 1.2),
            initial=keys["failure"] * rng.uniform(0, 0.5),
        )
        for name in names
        for kind, keys in _PARTS.items()
    ]
    hours = 11.5 * jobs / machines  # elapsed, for about nine tenths of the open time to be used
    drawn = []
    for number in range(jobs):
        if number % operations == 0:
            due, family = hours * rng.uniform(0.15, 1), str(rng.choice(families))
            release = max(0, due - rng.uniform(40, 300) * operations**0.5) * (rng.random() < 0.6)
        is_last, length = (number + 1) % operations == 0, rng.uniform(1, 7)
        able = rng.permutation(names)[: rng.integers(1, min(machines, 8) + 1)].tolist()
        job = Job(
            name=f"J{number + 1}",
            duration={name: round(length * rng.uniform(0.8, 1.25), 2) for name in able},
            weight=5 * int(rng.integers(1, 11)),
            due=round(due) if is_last else None,
            release=round(release),
            after=[f"J{number}"] if number % operations else [],
            family=family,
            load=float(rng.choice([0.5, 1, 1, 2])),
        )
        drawn.append(job)
    times = {a: {b: round(rng.uniform(0.2, 1.8), 2) for b in families if b != a} for a in families}
    problem = Problem(
        jobs=drawn,
        components=parts,
        machines=[
            {"name": name, "calendar": "night" if number % 4 == 3 else "two"}
            for number, name in enumerate(names)
        ],
        calendars=calendars,
        setups={"times": times},
        costs={"stop": 80, "downtime": 90, "setup": 70},
        maintenance={"completion": "before_maintenance"},
        objective="cost",
        time_unit="hours",
        start=datetime(2026, 3, 2, 6),
        timezone="Europe/Berlin",
    )
    return problem if wears else problem.without_wear()


_PARTS = {
    "tool": {
        **{"shape": 1.5, "scale": 0.008, "failure": 0.3, "repair": (0, 0)},
        **{"preventive_time": 0.75, "corrective_time": 4},
        **{"preventive_cost": 60, "corrective_cost": 600},
    },
    "spindle": {
        **{"shape": 0.6, "scale": 0.12, "failure": 4.5, "repair": (0.1, 0.4)},
        **{"preventive_time": 2.5, "corrective_time": 12},
        **{"preventive_cost": 400, "corrective_cost": 5000},
    },
}
