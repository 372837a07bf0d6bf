"""What each technique of the hybrid earns."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.instances import like_the_paper, shop, with_due_dates, with_unlike_components
from benchmarks.measuring import mean_percent, table
from benchmarks.published_files import published_values, read_published
from hybridopt import Problem, solve

FEW, MORE = range(61, 64), range(61, 67)
TECHNIQUES = ("rebuild", "local_search", "polish", "evolution", "inflation", "mip")


class Family(NamedTuple):
    make: Callable[[int], Problem]
    instances: Sequence[int]
    seconds: float
    techniques: Sequence[str]
    """The techniques that can matter to this family."""


def _with_precedence(seed: int) -> Problem:
    problem = with_unlike_components("two-unlike", 24, seed, due_dates=True)
    jobs = [
        job.replace(after=[str(number - 2)] if number % 3 == 0 else [], due=0.75 * job.due)
        for number, job in enumerate(problem.jobs, 1)
    ]
    return problem.replace(jobs=jobs)


# The MIP runs only in the third family: the others are too large, or Smith's rule does.
INVENTED = {
    "60 jobs, 5 s": Family(lambda seed: like_the_paper(60, seed), FEW, 5, TECHNIQUES[:5]),
    "25 jobs, two unlike components, 5 s": Family(
        lambda seed: with_unlike_components("two-unlike", 25, seed), FEW, 5, TECHNIQUES[:5]
    ),
    "24 jobs, due dates and precedence, 10 s": Family(_with_precedence, FEW, 10, TECHNIQUES[3:]),
    "100 jobs, due dates, 8 s": Family(
        lambda seed: with_due_dates(100, 3, seed), MORE, 8, TECHNIQUES[1:5]
    ),
    "40 operations in orders, with wear, 8 s": Family(
        lambda seed: shop(40, 4, seed, operations=4), MORE, 8, ["evolution"]
    ),
}


def families(folder: Path) -> dict[str, Family]:
    """Return the invented families, and the published job shops in this folder."""

    def published(name: str) -> Family:
        paths = list(published_values(folder, name))
        numbers = range(len(paths))
        return Family(lambda number: read_published(paths[number]), numbers, 10, ["evolution"])

    return INVENTED | {
        f"`{name}`, 10 s": published(name) for name in ("job_shop/la", "job_shop/ta")
    }


def measure(folder: Path) -> str:
    rows = (row(name, family) for name, family in families(folder).items())
    return table(("Without", *(f"`{technique}`" for technique in TECHNIQUES)), rows)


def row(name: str, family: Family) -> tuple[str, ...]:
    def objectives(*without: str) -> list[float]:
        problems = map(family.make, family.instances)
        return [solve(p, time_limit=family.seconds, without=without).objective for p in problems]

    whole, losses = objectives(), {}
    for technique in family.techniques:
        pairs = zip(objectives(technique), whole, strict=True)
        losses[technique] = mean_percent([less / full - 1 for less, full in pairs])
    return name, *(losses.get(technique, "–") for technique in TECHNIQUES)
