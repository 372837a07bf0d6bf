"""What has been done so far, and where."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridopt.errors import InputError, listed, suggest
from hybridopt.problem import Job, Plan, Problem


class History(NamedTuple):
    last_jobs: dict[int, Job]
    """By machine, for those that have run any."""
    last_machine: int | None
    """That of the job done last."""
    running_time: float
    """How long the busiest machine needs for its setups and jobs, on its calendar."""


def history_of(problem: Problem, done: Sequence[str], plan: Plan | None) -> History:
    shop, last_jobs, machine = problem.shop, {}, None
    worked, family = np.zeros(len(shop.index)), shop.first_family.copy()
    planned = None if plan is None else plan.assignment(problem)
    for job in _finished_jobs(problem, done):
        number = problem.job_index[job.name]
        machine = _only_machine(problem, job) if planned is None else int(planned[number])
        worked[machine] += shop.setups[family[machine], shop.family[number]]
        worked[machine] += shop.durations[machine, number]
        last_jobs[machine], family[machine] = job, shop.family[number]
    ends = (shop.open_time[used].end_at(worked[[used]])[0] for used in last_jobs)
    return History(last_jobs, machine, float(max(ends, default=0)))


def _only_machine(problem: Problem, job: Job) -> int:
    able = np.flatnonzero(problem.shop.can_run[:, problem.job_index[job.name]])
    if len(able) > 1:
        raise InputError(
            f"done: {job.name!r} can run on several machines. Give the plan that says where it "
            "did, with --plan."
        )
    return int(able[0])


def _finished_jobs(problem: Problem, done: Sequence[str]) -> list[Job]:
    seen: dict[str, Job] = {}
    for name in done:
        if name not in problem.job_index:
            raise InputError(f"done: there is no job {name!r}. {suggest(name, problem.job_index)}")
        if name in seen:
            raise InputError(f"done: {name!r} is listed twice. List each job once.")
        seen[name] = problem.jobs[problem.job_index[name]]
    for job in seen.values():
        if skipped := [name for name in job.after if name not in seen]:
            raise InputError(f"done: {job.name!r} runs after {listed(skipped)}. List that too.")
    return list(seen.values())
