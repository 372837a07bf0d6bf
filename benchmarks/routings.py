"""Orders of several operations, with wear: one worker and two, and 10,000 operations."""

import tempfile
from collections.abc import Iterator

from benchmarks.best_known import mean_excess
from benchmarks.instances import DATA, shop, stored
from benchmarks.measuring import command, excesses, figures, model_file, solved, table
from hybridopt import evaluate, load_plan

SECONDS = {"orders-40": 30, "orders-250": 60}
FRESH = {"runs": 10_000, "seed": 1000}
HUGE = {"jobs": 10_000, "machines": 200, "seed": 7, "operations": 4}


def measure() -> str:
    header = ("Model", "Seconds", "Workers", "Best known", "Three seeds", "Above it, %", "Mean, %")
    rows = [beside_best_known(name, workers) for name in SECONDS for workers in (1, 2)]
    huge = table(("10,000 operations, 200 machines", "Cost", "Seconds", "MB"), on_huge_shop())
    return f"{table(header, rows)}\n\n{huge}"


def beside_best_known(name: str, workers: int) -> tuple[object, ...]:
    problem, seconds = stored(f"shop/{name}"), SECONDS[name]
    best = evaluate(problem, load_plan(DATA / "shop" / f"{name}.flat.json"), **FRESH)
    _, found = solved(problem, "--time-limit", seconds, workers=workers, fresh=FRESH)
    ours = figures(found), excesses(found, best), mean_excess(found, best)
    return f"`{name}`", seconds, workers, figures([best]), *ours


def on_huge_shop() -> Iterator[tuple[object, ...]]:
    cases = {"`rule`": ("--algorithm", "rule"), "`hybrid`, 120 s": ("--time-limit", 120)}
    with tempfile.TemporaryDirectory() as folder:
        model = model_file(shop(**HUGE), folder)
        for name, flags in cases.items():
            run = command("solve", model, "--workers", 1, "--json", *flags)
            cost = f"{run.document['objective']:,.0f} ± {run.document['standard_error']:,.0f}"
            yield name, cost, f"{run.seconds:.0f}", f"{run.megabytes:.0f}"
