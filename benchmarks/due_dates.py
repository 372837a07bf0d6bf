"""Due dates with wear: whole commands against the best known plans, and seed against seed."""

from collections.abc import Iterator
from statistics import median

from benchmarks.best_known import HEADER, against_best_known
from benchmarks.instances import DATA, with_due_dates
from benchmarks.measuring import figures, solved, table
from hybridopt import load

SECONDS = {"due-25": (5, 10), "due-50": (10, 20), "due-100": (20, 30), "due-300": (30, 60)}
"""For thresholds, and for limits that look ahead."""


def measure() -> str:
    timed = table(HEADER, (each.row for each in against_best_known(SECONDS)))
    header = ("No time limit", "Seconds", "Three seeds", "Apart, %")
    return f"{timed}\n\n{table(header, _seed_against_seed())}"


def _seed_against_seed() -> Iterator[tuple[object, ...]]:
    problems = {
        "60 jobs, 3 components": with_due_dates(60, 3, seed=71),
        "60 jobs, 6 components": with_due_dates(60, 6, seed=72),
        "60 jobs, 3 components, releases": with_due_dates(60, 3, seed=73, releases=True),
        "60 jobs, seldom late": load(DATA / "shop/week.toml", {"jobs": f"{DATA}/shop/j60.csv"}),
        "200 jobs, 2 components": with_due_dates(200, 2, seed=74),
        "200 jobs, 3 components": with_due_dates(200, 3, seed=75),
        "200 jobs, 3 components, releases": with_due_dates(200, 3, seed=76, releases=True),
    }
    for name, problem in problems.items():
        runs, found = solved(problem)
        objectives = [each.objective for each in found]
        seconds = f"{median(run.seconds for run in runs):.1f}"
        yield name, seconds, figures(found), f"{100 * (max(objectives) / min(objectives) - 1):.1f}"
