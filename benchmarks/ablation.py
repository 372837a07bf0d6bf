"""What each part of the hybrid earns."""

from benchmarks.instances import like_the_paper, with_due_dates, with_unlike_components
from benchmarks.measuring import mean_percent, table
from hybridopt import Problem, solve

FEW, MANY = range(61, 64), range(61, 71)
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
    "60 jobs, 5 s": (lambda seed: like_the_paper(60, seed), FEW, 5, PARTS[:5]),
    "25 jobs, two unlike components, 5 s": (
        lambda seed: with_unlike_components("two-unlike", 25, seed),
        FEW,
        5,
        PARTS[:5],
    ),
    "24 jobs, due dates and precedence, 10 s": (_with_precedence, FEW, 10, PARTS),
    "100 jobs, due dates, 12 s": (lambda seed: with_due_dates(100, 3, seed), MANY, 12, PARTS[:5]),
}


def measure() -> str:
    return table(("Without", *(f"`{part}`" for part in PARTS)), map(_row, FAMILIES))


def _row(family: str) -> tuple[str, ...]:
    make, seeds, seconds, parts = FAMILIES[family]
    whole = {seed: solve(make(seed), time_limit=seconds).objective for seed in seeds}
    losses = {
        part: [
            solve(make(seed), time_limit=seconds, without=[part]).objective / whole[seed] - 1
            for seed in seeds
        ]
        for part in parts
    }
    return family, *(mean_percent(losses[part]) if part in losses else "–" for part in PARTS)
