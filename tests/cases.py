"""Problems that several tests use. Random ones are invented, and seeded."""

import json
import tomllib
from pathlib import Path

import numpy as np

from hybridopt import Component, Job, Plan, Problem

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
PAPER = ROOT / "models" / "paper.toml"


def stored_problem(name):
    return Problem(**tomllib.loads((DATA / f"{name}.toml").read_text()))


def stored_plan(name):
    document = json.loads((DATA / f"{name}.plan.json").read_text())
    return Plan(sequence=document["sequence"], thresholds=document["thresholds"])


def paper(strategy="opportunistic", completion="after_maintenance", **component_changes):
    problem = stored_problem("reference/paper")
    return problem.replace(
        components=[part.replace(**component_changes) for part in problem.components],
        maintenance={"strategy": strategy, "completion": completion},
    )


def shared_plan(problem, sequence, opportunistic, preventive):
    levels = {"opportunistic": opportunistic, "preventive": preventive}
    return Plan(
        sequence=sequence.split("-"), thresholds={part.name: levels for part in problem.components}
    )


def random_component(rng, name):
    failure = float(10 ** rng.uniform(-1, 2))
    shape = float(10 ** rng.uniform(-0.5, 0.8))
    low = float(rng.choice([0, rng.uniform(0, 0.6)]))
    return Component(
        name=name,
        shape=shape,
        scale=failure / shape / rng.uniform(6, 20),
        failure=failure,
        initial=float(rng.choice([0, rng.uniform(0, 0.9) * failure])),
        repair=(low, low + float(rng.choice([0, rng.uniform(0, 0.4)], p=[0.25, 0.75]))),
        preventive_time=rng.uniform(0.5, 6),
        corrective_time=rng.uniform(3, 14),
        opportunity_penalty=rng.uniform(0, 10) / failure,
    )


def random_problem(
    seed, jobs=6, components=2, objective="weighted_completion", release=False, after=False
):
    rng = np.random.default_rng(seed)
    parts = [random_component(rng, f"c{number}") for number in range(components)]
    names = [f"J{number}" for number in rng.permutation(jobs)]
    job_list = [
        Job(
            name=name,
            duration=round(rng.uniform(1, 7), 2),
            weight=int(rng.integers(1, 11)),
            due=round(rng.uniform(0, 4 * jobs), 1) if objective == "weighted_tardiness" else None,
            release=round(rng.uniform(0, 3 * jobs), 1) if release else 0,
            after=[other for other in names[:place] if after and rng.random() < 1.2 / jobs],
            load={part.name: float(rng.choice([0, 0.5, 1, 1, 1, 2])) for part in parts},
        )
        for place, name in enumerate(names)
    ]
    return Problem(
        jobs=sorted(job_list, key=lambda job: job.name),
        components=parts,
        objective=objective,
        maintenance={"completion": str(rng.choice(["after_maintenance", "before_maintenance"]))},
    )


def random_plan(problem, seed):
    """For a problem without precedence."""
    rng = np.random.default_rng(seed)
    failure = np.array([part.failure for part in problem.components])
    levels = np.sort(rng.uniform(0.15, 1, (len(failure), 2))) * failure[:, None]
    return Plan.from_arrays(problem, rng.permutation(len(problem.jobs)), levels)
