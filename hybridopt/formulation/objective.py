"""The objective, for the formulations that have a completion time per job."""

from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo

from hybridopt.model import Problem


def add_objective(
    model: Any, problem: Problem, completion: Mapping[str, Any], setup_time: Any = 0
) -> None:
    jobs, weights = {job.name: job for job in problem.jobs}, problem.weights
    total: Any = 0
    if weights.money:
        total += weights.money * problem.costs.setup * setup_time
    if weights.completion:
        total += weights.completion * sum(job.weight * completion[j] for j, job in jobs.items())
    if weights.makespan:
        model.makespan = pyo.Var(domain=pyo.NonNegativeReals)
        model.ends = pyo.Constraint(list(jobs), rule=lambda _, j: model.makespan >= completion[j])
        total += weights.makespan * model.makespan
    if weights.tardiness:
        due = {name: job.due for name, job in jobs.items() if job.due is not None}
        model.tardiness = late = pyo.Var(list(due), domain=pyo.NonNegativeReals)
        model.lateness = pyo.Constraint(
            list(due), rule=lambda _, j: late[j] >= completion[j] - due[j]
        )
        total += weights.tardiness * sum(jobs[name].weight * late[name] for name in due)
    model.objective = pyo.Objective(expr=total)
