"""Eqs. 1-8, with a completion time per position (eqs. 2 and 4)."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from hybridopt.formulation.assignment import add_assignment, add_objective, add_precedence
from hybridopt.formulation.choice import has_equal_weights, horizon
from hybridopt.model import Job, Problem


def build_positional(model: Any, problem: Problem) -> None:
    add_assignment(model, problem)
    add_precedence(model, problem)
    positions, latest = model.positions, horizon(problem)

    def at(position: int, figure: Callable[[Job], float]) -> Any:
        return sum(figure(job) * model.x[position, job.name] for job in problem.jobs)

    def capped_due(job: Job) -> float:
        return latest if job.due is None else min(job.due, latest)

    model.finish = finish = pyo.Var(positions, bounds=(0, latest))
    model.released = pyo.Constraint(
        positions,
        rule=lambda _, i: finish[i] >= at(i, lambda job: job.release + job.least_duration),
    )
    model.in_turn = pyo.Constraint(
        list(positions)[1:],
        rule=lambda _, i: finish[i] >= finish[i - 1] + at(i, lambda job: job.least_duration),
    )

    if not has_equal_weights(problem):
        # Unequal weights need each job's own time, and so a big-M: this is the weak case.
        model.completion = done = pyo.Var(model.jobs, bounds=(0, latest))
        model.own_time = pyo.Constraint(
            positions,
            model.jobs,
            rule=lambda _, i, j: (
                done[j] >= finish[i] - latest * sum(model.x[h, j] for h in range(1, i))
            ),
        )
        add_objective(model, problem, done)
        return
    arrays = problem.arrays
    total = float(arrays.completion_weight[0]) * sum(finish.values())
    total += problem.weights.makespan * finish[positions.last()]
    if problem.weights.tardiness:
        model.tardiness = late = pyo.Var(positions, domain=pyo.NonNegativeReals)
        due = {i: at(i, capped_due) for i in positions}
        model.lateness = pyo.Constraint(positions, rule=lambda _, i: late[i] >= finish[i] - due[i])
        total += float(arrays.tardiness_weight[0]) * sum(late.values())
    model.objective = pyo.Objective(expr=total)
