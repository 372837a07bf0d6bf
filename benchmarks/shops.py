"""Shops with wear: against the best known plans and planning separately, and at scale."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.best_known import HEADER, Comparison, against_best_known
from benchmarks.instances import shop
from benchmarks.measuring import FRESH, command, excesses, figures, model_file, table
from hybridopt import Plan, Problem, Run, evaluate, save_plan, solve
from hybridopt.search.dispatching.first_plan import first_sequencing
from hybridopt.search.thresholds import ThresholdSpace

SECONDS = {"shifts-40": (10, 20), "cell-120": (30, 60)}
"""For thresholds, and for limits that look ahead."""
LARGE, SECONDS_FOR_LARGE = (1_000, 20), 60
SIZES = (LARGE, (3_000, 60), (10_000, 20), (10_000, 200))
RUNS = 1_000


def measure() -> str:
    comparisons = list(against_best_known(SECONDS))
    tables = [table(HEADER, (each.row for each in comparisons))]
    header = ("Model", "Plan", "Planned separately", "Above ours, %")
    tables.append(table(header, _beside_separate_plans(comparisons)))
    tables.append(table(("1,000 jobs, 20 machines", "Cost", "Seconds", "MB"), _large()))
    header = ("Jobs", "Machines", "Seconds", "MB", "ms per job", "kB per job")
    return "\n\n".join([*tables, table(header, _one_evaluation())])


def _planned_separately(problem: Problem, seconds: float) -> Plan:
    """Half the time for a plan without wear, and the rest for tuning its maintenance."""
    plain = solve(problem, ignore_wear=True, time_limit=seconds / 2).plan

    def tune(problem: Problem, run: Run) -> Plan:
        machines = plain.assignment(problem)
        return run.oracle.tune(plain.order(problem), run.clock, machines=machines).plan(problem)

    return solve(problem, tune, time_limit=seconds / 2).plan


def _beside_separate_plans(comparisons: list[Comparison]) -> Iterator[tuple[object, ...]]:
    for problem, seconds, found, row in comparisons:
        separate = evaluate(problem, _planned_separately(problem, seconds), **FRESH)
        middle = sorted(found, key=lambda each: each.objective)[len(found) // 2]
        yield *row[:2], figures([separate]), excesses([separate], middle)


def _large() -> Iterator[tuple[object, ...]]:
    plain = shop(*LARGE, seed=7)
    cases = {
        "`rule`": (plain, "--algorithm", "rule"),
        "`hybrid`": (plain,),
        "`hybrid`, look-ahead": (plain, "--set", "maintenance.lookahead=true"),
    }
    for name, (problem, *flags) in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            model = model_file(problem, folder)
            run = command(
                "solve", model, "--time-limit", SECONDS_FOR_LARGE, "--workers", 1, "--json", *flags
            )
        cost = f"{run.document['objective']:,.0f} ± {run.document['standard_error']:,.0f}"
        yield name, cost, f"{run.seconds:.0f}", f"{run.megabytes:.0f}"


def _one_evaluation() -> Iterator[tuple[object, ...]]:
    """Per job, beyond what the command takes for ten jobs."""
    least = None
    for jobs, machines in ((10, 2), *SIZES):
        problem = shop(jobs, machines, seed=7)
        order, placed = first_sequencing(problem)
        plan = Plan.from_arrays(problem, order, ThresholdSpace(problem).alike(), placed)
        with tempfile.TemporaryDirectory() as folder:
            save_plan(evaluate(problem, plan, runs=2), saved := Path(folder) / "plan.json")
            run = command("evaluate", model_file(problem, folder), "--plan", saved, "--runs", RUNS)
        if least is None:
            least = run
            continue
        seconds, megabytes = run.seconds - least.seconds, run.megabytes - least.megabytes
        per_job = f"{1000 * seconds / jobs:.1f}", f"{1000 * megabytes / jobs:.0f}"
        yield f"{jobs:,}", machines, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", *per_job
