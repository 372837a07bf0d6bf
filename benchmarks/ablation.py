"""What each part of the hybrid earns."""

from benchmarks.instances import like_the_paper, with_due_dates, with_unlike_components
from benchmarks.measuring import mean_percent, table
from hybridopt import Problem, solve

SEEDS = (61, 62, 63)
PARTS = ("rebuild", "local_search", "polish", "evolution", "inflation", "mip")


def _with_precedence(seed: int) -> Problem:
    problem = with_unlike_components("two-unlike", 24, seed, due_dates=True)
    jobs = [
        job.replace(after=[str(number - 2)] if number % 3 == 0 else [], due=0.75 * job.due)
        for number, job in enumerate(problem.jobs, 1)
    ]
    return problem.replace(jobs=jobs)


# The MIP runs only in the third family: the others are too large, or Smith's rule does.
FAMILIES = {
    "60 jobs, 5 s": (lambda seed: like_the_paper(60, seed), 5, PARTS[:5]),
    "25 jobs, two unlike components, 5 s": (
        lambda seed: with_unlike_components("two-unlike", 25, seed),
        5,
        PARTS[:5],
    ),
    "24 jobs, due dates and precedence, 10 s": (_with_precedence, 10, PARTS),
    "100 jobs, due dates, 15 s": (lambda seed: with_due_dates(100, 3, seed), 15, PARTS[:5]),
}


def measure() -> str:
    rows = []
    for family, (make, seconds, parts) in FAMILIES.items():
        whole = {seed: solve(make(seed), time_limit=seconds).objective for seed in SEEDS}
        losses = {
            part: [
                solve(make(s), time_limit=seconds, without=[part]).objective / whole[s] - 1
                for s in SEEDS
            ]
            for part in parts
        }
        rows.append((family, *(mean_percent(losses[p]) if p in losses else "–" for p in PARTS)))
    return table(("Without", *(f"`{part}`" for part in PARTS)), rows)
