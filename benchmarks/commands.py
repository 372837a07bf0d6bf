"""Whole commands on the paper's cases, and on instances drawn like them."""

import tempfile
from collections.abc import Iterator
from math import hypot
from statistics import median

from benchmarks.instances import DATA, best_known, like_the_paper, with_unlike_components
from benchmarks.measuring import Timed, command, model_file, table
from hybridopt import Problem

PAPER = DATA / "reference" / "paper.toml"
PAPER_CASES = {
    "maintenance.strategy=preventive": 1199.651,
    "maintenance.strategy=opportunistic": 1183.145,
    "components.preventive_time=1": 915.076,
    "components.preventive_time=5": 1268.793,
    "components.preventive_time=9": 1268.841,
    "components.shape=2.5": 1008.963,
    "components.shape=4.5": 1289.966,
}
Row = tuple[str, str]


def measure() -> str:
    rows = [*_paper(), *_best_known(), *_against_others(), _time_limits()]
    return table(("Work", "Measured"), rows)


def _solve(problem: Problem, algorithm: str, seconds: float) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        flags = ("--algorithm", algorithm, "--time-limit", seconds, "--workers", 1, "--json")
        return command("solve", model_file(problem, folder), *flags)


def _paper() -> Iterator[Row]:
    runs = [
        (command("solve", PAPER, "--set", setting, "--seed", seed, "--json"), best)
        for setting, best in PAPER_CASES.items()
        for seed in (1, 2, 3)
    ]
    worst = max(run.document["objective"] / best - 1 for run, best in runs)
    times = [run.seconds for run, _ in runs]
    yield (
        "The paper's seven cases, three seeds each",
        f"at worst {worst:+.4%} on the best known; "
        f"median {median(times):.1f} s, longest {max(times):.1f} s",
    )
    yield "Gap on the paper's case", f"{runs[3][0].document['gap']:.1%}"
    yield "`--help`", f"{median(command('--help').seconds for _ in range(5)):.2f} s"
    yield "`advise` on the paper's case", f"{command('advise', PAPER).seconds:.1f} s"
    with tempfile.TemporaryDirectory() as folder:
        plain = ("evaluate", PAPER, "--sequence", "9,1,4,6,7,10,5,3,8,2", "--preventive", 6)
        extra = command(*plain, "--report", f"{folder}/plan.html").seconds - command(*plain).seconds
    yield "`--report` on the paper's case", f"adds {extra:.1f} s"


def _best_known() -> Iterator[Row]:
    for jobs, seconds in ((30, 10), (50, 10), (100, 30)):
        model = DATA / "best-known" / f"n{jobs}.toml"
        found = command("solve", model, "--time-limit", seconds, "--workers", 1, "--json").document
        excess = found["objective"] / best_known(f"n{jobs}") - 1
        measured = f"{found['objective']:,.2f} ({excess:+.3%} on the best known)"
        yield f"{jobs} jobs, {seconds} s", measured
    yield "Gap at 100 jobs", f"{found['gap']:.1%}"
    proof = command("solve", model, "--algorithm", "mip", "--ignore-wear", "--json")
    measured = f"{proof.document['status']} in {proof.seconds:.1f} s"
    yield "`mip --ignore-wear`, 100 jobs", measured


def _against_others() -> Iterator[Row]:
    def saving(ours: Timed, other: Timed) -> float:
        return 1 - ours.document["objective"] / other.document["objective"]

    ours, rule = (_solve(like_the_paper(1000, 11), name, 60) for name in ("hybrid", "rule"))
    measured = f"{saving(ours, rule):.2%} below `rule`; {ours.megabytes:.0f} MB"
    yield "1,000 jobs, 60 s", measured

    problem = with_unlike_components("three-unlike", 50, 11)
    ours, rule, ga = (_solve(problem, name, 30) for name in ("hybrid", "rule", "ga"))
    measured = f"{saving(ours, rule):.1%} below `rule`, {saving(ours, ga):.1%} below `ga`"
    yield "Three unlike components, 50 jobs, 30 s", measured

    problem = with_unlike_components("six-components", 50, 11, due_dates=True)
    joint, separate = (_solve(problem, name, 30).document for name in ("hybrid", "mip"))
    margin = separate["objective"] - joint["objective"]
    error = hypot(joint["standard_error"], separate["standard_error"])
    yield (
        "Six components, 50 jobs, due dates, 30 s, beside `mip`",
        f"{joint['objective']:,.0f} ± {joint['standard_error']:.1f} against "
        f"{separate['objective']:,.0f} ± {separate['standard_error']:.1f}: "
        f"lower by {margin:,.0f} ± {error:.1f}",
    )


def _time_limits() -> Row:
    sizes = {"hybrid": 1000, "anneal": 1000, "ga": 1000, "rule": 1000, "mip": 200, "exact": 16}
    seconds = {name: _solve(like_the_paper(n, 11), name, 3).seconds for name, n in sizes.items()}
    slowest = max(seconds, key=seconds.__getitem__)
    measured = f"longest {seconds[slowest]:.1f} s (`{slowest}`, {sizes[slowest]:,} jobs)"
    return "`--time-limit 3`, every algorithm", measured
