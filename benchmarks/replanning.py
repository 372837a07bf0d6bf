"""A rush order: the last plan repaired, beside a solve from nothing. And `record`'s speed."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.instances import DATA, shop
from benchmarks.measuring import FRESH, SEEDS, command, model_file, table
from hybridopt import Problem, evaluate, load, load_plan, save_plan, solve

SECONDS = {
    ("shifts-40", "lookahead"): 20,
    ("due-50", "lookahead"): 20,
    ("due-100", "flat"): 20,
    ("cell-120", "flat"): 30,
    ("orders-40", "flat"): 30,
}
"""For a solve from nothing."""
FASTER = 5


def measure() -> str:
    header = (
        "Model", "Plan", "From nothing, s", "Its mean cost", "Re-plan, s", "Above that, %",
        "Jobs moved",
    )  # fmt: skip
    rows = [rush(name, kind) for name, kind in SECONDS]
    timed = table(("`record`, 100 jobs", "Median s", "Longest s"), _records())
    return f"{table(header, rows)}\n\n{timed}"


def with_rush_order(problem: Problem) -> Problem:
    """A copy of a job of middling length, three times as weighty as any, and due very soon."""
    model = sorted(problem.jobs, key=lambda job: job.least_duration)[len(problem.jobs) // 2]
    weight, due = 3 * problem.arrays.weight.max(), 3 * model.least_duration
    rush = model.replace(name="rush", weight=weight, due=due, release=0, after=())
    return problem.replace(jobs=[*problem.jobs, rush])


def rush(name: str, kind: str) -> tuple[object, ...]:
    before = load(DATA / "shop" / f"{name}.toml", {"maintenance.lookahead": kind == "lookahead"})
    after, seconds = with_rush_order(before), SECONDS[name, kind]
    old, fresh, repaired = load_plan(DATA / "shop" / f"{name}.{kind}.json"), [], []
    for seed in SEEDS:
        fresh.append(solve(after, seed=seed, time_limit=seconds))
        repaired.append(solve(after, seed=seed, time_limit=seconds / FASTER, start=old))
    values = [[evaluate(after, each.plan, **FRESH) for each in kind] for kind in (fresh, repaired)]
    base = np.mean([each.objective for each in values[0]])
    error = max(each.standard_error for each in values[0])
    return (
        f"`{name}`",
        kind,
        f"{median(each.runtime for each in fresh):.1f}",
        f"{base:,.1f} ± {error:.1f}",
        f"{median(each.runtime for each in repaired):.1f}",
        "; ".join(f"{100 * (each.objective / base - 1):+z.1f}" for each in values[1]),
        "; ".join(str(len(each.changes.moved)) for each in repaired),
    )


def _records() -> Iterator[tuple[object, ...]]:
    lone, cell = load(DATA / "shop/due-100.toml"), shop(100, 4, seed=7)
    for name, problem in (("One machine", lone), ("Four machines on shifts", cell)):
        for follows in (True, False):
            with tempfile.TemporaryDirectory() as folder:
                seconds = _recording(problem, Path(folder), follows)
            label = f"{name}, {'with' if follows else 'without'} a plan"
            yield label, f"{median(seconds):.2f}", f"{max(seconds):.2f}"


def _recording(problem: Problem, folder: Path, follows: bool) -> list[float]:
    save_plan(solve(problem, "rule", time_limit=2), saved := folder / "plan.xlsx")
    plan, seconds = load_plan(saved), []
    model = [model_file(problem, str(folder)), "--set", "progress=progress.csv"]
    for job in plan.sequence[:7]:
        machine = plan.machines.get(job, problem.shop.names[0])
        part = problem.components_on(problem.shop.index[machine])[0]
        flags = ["--machine", machine, "--wear", f"{part.name}={part.failure / 2:g}"]
        seconds.append(command("record", *model, job, *flags, *["--plan", saved] * follows).seconds)
    return seconds
