"""When a plan is too large to spell out, so that the terminal and the report sum it up."""

from hybridopt.model import Problem

_MOST_JOBS, _MOST_MACHINES, _MOST_COMPONENTS = 60, 6, 6


def has_many_jobs(problem: Problem) -> bool:
    return len(problem.jobs) > _MOST_JOBS


def has_many_machines(problem: Problem) -> bool:
    return len(problem.shop.index) > _MOST_MACHINES


def has_many_components(problem: Problem) -> bool:
    return len(problem.components) > _MOST_COMPONENTS


def is_large_shop(problem: Problem) -> bool:
    return problem.shop.has_several and has_many_jobs(problem)
