"""Which MIP formulation suits a problem. docs/benchmarks.md compares them."""

from dataclasses import dataclass
from math import gcd

import numpy as np

from hybridopt.errors import InputError, suggest
from hybridopt.model import Problem
from hybridopt.model.capabilities import FORMULATIONS, is_plain_machine

MAX_JOBS = 300
MAX_PAIRS = 100_000
MAX_TIME_INDEXED_VARIABLES = 500_000
# With more variables, its first relaxation takes longer than `ordering` needs for a useful bound.
_TIME_INDEXED_UP_TO, _TIME_INDEXED_FOR_FEW_UP_TO = 40_000, 5_000
_FEW_JOBS = 12


@dataclass(frozen=True)
class TimeGrid:
    """Durations and releases as whole numbers of ticks."""

    tick: float
    duration: list[int]
    release: list[int]

    @property
    def horizon(self) -> int:
        """The tick by which every schedule without needless idling has ended."""
        return max(self.release) + sum(self.duration)

    @property
    def variables(self) -> int:
        return sum(self.horizon - release for release in self.release)


def time_grid(problem: Problem) -> TimeGrid | None:
    """Find the coarsest grid that holds the times exactly, as decimals or as clock times."""
    times = np.concatenate([problem.arrays.duration, problem.arrays.release])
    for per_unit in (1_000, 3_600, 86_400):
        scaled = times * per_unit
        if np.allclose(scaled, scaled.round(), rtol=1e-12, atol=0):
            whole = [round(time) for time in scaled.tolist()]
            common, jobs = gcd(*whole) or 1, len(problem.jobs)
            ticks = [time // common for time in whole]
            return TimeGrid(common / per_unit, ticks[:jobs], ticks[jobs:])
    return None


def horizon(problem: Problem) -> float:
    """Return a time by which every schedule without needless idling has ended."""
    shop = problem.shop
    longest = np.where(shop.can_run, shop.durations, 0).max(0) + shop.setups.max()
    ready = max(problem.arrays.release.max(), shop.available.max())
    return float(ready + longest.sum() + problem.arrays.wait.sum())


def has_equal_weights(problem: Problem) -> bool:
    return not (np.ptp(problem.arrays.completion_weight) or np.ptp(problem.arrays.tardiness_weight))


def choose_formulation(problem: Problem, name: str = "auto") -> str:
    """Resolve "auto", and refuse a model that cannot be built."""
    if name not in (choices := ("auto", *FORMULATIONS)):
        raise InputError(f"formulation: {name!r} is not a choice. {suggest(name, choices)}")
    check_size(problem)
    grid = time_grid(problem)
    variables = np.inf if grid is None else grid.variables
    if name == "time_indexed" and variables > MAX_TIME_INDEXED_VARIABLES:
        raise InputError(
            f"formulation: time_indexed would need over {MAX_TIME_INDEXED_VARIABLES:,} variables "
            "to hold these times exactly. Round durations and releases, or use auto."
        )
    chosen = _strongest(problem, variables) if name == "auto" else name
    if obstacle := FORMULATIONS[chosen].obstacle(problem):
        remedy = "disjunctive" if FORMULATIONS["disjunctive"].handles(problem) else "hybrid"
        raise InputError(f"formulation: {chosen} does not apply here: {obstacle}. Use {remedy}.")
    pairs = int((problem.shop.can_run.sum(1) ** 2).sum())
    if chosen == "disjunctive" and pairs > MAX_PAIRS:
        raise InputError(
            f"the MIP takes at most {MAX_PAIRS:,} pairs of jobs that can share a machine, and "
            f"there are {pairs:,}. Use the algorithm hybrid."
        )
    return chosen


def check_size(problem: Problem) -> None:
    if len(problem.jobs) > MAX_JOBS:
        raise InputError(
            f"the MIP takes at most {MAX_JOBS} jobs, and there are {len(problem.jobs):,}. "
            "Use the algorithm hybrid."
        )


def _strongest(problem: Problem, variables: float) -> str:
    """Pick the best formulation, given how many variables the time-indexed one would have."""
    weights = problem.weights
    if not is_plain_machine(problem):
        return "disjunctive"
    if weights.makespan:
        return "positional"
    if not weights.tardiness and not problem.arrays.release.any():
        return "ordering"
    has_few_jobs = len(problem.jobs) <= _FEW_JOBS
    if variables <= (_TIME_INDEXED_FOR_FEW_UP_TO if has_few_jobs else _TIME_INDEXED_UP_TO):
        return "time_indexed"
    is_total_completion = not weights.tardiness and has_equal_weights(problem)
    return "positional" if is_total_completion else "ordering"
