"""The paper's variables x_ij, and the rows and objective that the formulations share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pyomo.environ as pyo

from hybridopt.model import Problem


def add_assignment(model: Any, problem: Problem) -> None:
    """Add eqs. 1 and 6-8: `x[position, job name]`, counted from 1, and `position[job name]`."""
    model.positions = pyo.RangeSet(len(problem.jobs))
    model.jobs = pyo.Set(initialize=[job.name for job in problem.jobs])
    model.x = x = pyo.Var(model.positions, model.jobs, domain=pyo.Binary)
    model.one_position_per_job = pyo.Constraint(
        model.jobs, rule=lambda _, j: sum(x[i, j] for i in model.positions) == 1
    )
    model.one_job_per_position = pyo.Constraint(
        model.positions, rule=lambda _, i: sum(x[i, j] for j in model.jobs) == 1
    )
    model.position = pyo.Expression(
        model.jobs, rule=lambda _, j: sum(i * x[i, j] for i in model.positions)
    )


def named_arcs(problem: Problem) -> list[tuple[str, str]]:
    return [(problem.jobs[a].name, problem.jobs[b].name) for a, b in problem.arrays.arcs.tolist()]


def add_precedence(model: Any, problem: Problem) -> None:
    model.precedence = pyo.Constraint(
        named_arcs(problem), rule=lambda _, a, b: model.position[a] + 1 <= model.position[b]
    )


def assign(model: Any, sequence: Sequence[str]) -> None:
    """Give `x`, and the ordering formulation's `y`, their values for this sequence."""
    place = {name: number for number, name in enumerate(sequence, 1)}
    set_binaries(model.x, lambda position, name: place[name] == position)
    if getattr(model, "formulation", None) == "ordering":
        set_binaries(model.y, lambda first, second: place[first] < place[second])


def set_binaries(variables: Any, holds: Callable[..., bool]) -> None:
    """Set each variable that is not fixed to whether `holds` is true of its index."""
    for index, variable in variables.items():
        if not variable.fixed:
            variable.value = int(holds(*index))


def add_objective(
    model: Any, problem: Problem, completion: Mapping[str, Any], setup_time: Any = 0
) -> None:
    """Add the problem's objective, given each job's completion time by name."""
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
