"""The three MIP formulations, from the same warm start."""

import numpy as np

from benchmarks.instances import like_the_paper
from benchmarks.measuring import table
from hybridopt import Job, Problem
from hybridopt.formulation.choice import choose_formulation
from hybridopt.formulation.isolated import MipTask, solve_isolated
from hybridopt.model.capabilities import FORMULATIONS
from hybridopt.search.clock import Clock
from hybridopt.search.exact.no_wear import IteratedLocalSearch
from hybridopt.simulation.timing import no_wear_objective

SECONDS = 10


def _problem(jobs: int, objective: str, decimals: int, releases: bool = False) -> Problem:
    rng = np.random.default_rng(jobs)
    drawn = [
        Job(
            duration=round(job.duration, decimals),
            weight=job.weight,
            due=round(rng.uniform(0, 3 * jobs)),
            release=round(rng.uniform(0, 3 * jobs)) * releases,
        )
        for job in like_the_paper(jobs, 51).jobs
    ]
    return Problem(jobs=drawn, objective=objective)


CASES = {
    "Completion, 40 jobs": _problem(40, "weighted_completion", 1),
    "Completion with releases, 20 jobs, whole times": _problem(20, "weighted_completion", 0, True),
    "Tardiness, 20 jobs, one decimal": _problem(20, "weighted_tardiness", 1),
    "Tardiness, 12 jobs, two decimals": _problem(12, "weighted_tardiness", 2),
    "Makespan with releases, 20 jobs": _problem(20, "makespan", 1, True),
}


def measure() -> str:
    rows = [
        (
            name,
            *(_attempt(problem, each) for each in FORMULATIONS),
            f"`{choose_formulation(problem)}`",
        )
        for name, problem in CASES.items()
    ]
    return table(("Problem", *(f"`{name}`" for name in FORMULATIONS), "`auto` picks"), rows)


def _attempt(problem: Problem, formulation: str) -> str:
    order = IteratedLocalSearch(problem).solve(100, np.random.default_rng(0), Clock())
    task = MipTask(problem, [problem.jobs[job].name for job in order], Clock(SECONDS), formulation)
    solution, _ = solve_isolated(task, lambda: None)
    if solution.status == "optimal":
        return f"proved, {task.clock.elapsed:.1f} s"
    return f"gap {1 - max(solution.bound or 0, 0) / no_wear_objective(problem, order):.1%}"
