"""Eqs. 1-8, with the products of x in eq. 5 replaced exactly by "j runs before k"."""

from itertools import combinations, permutations
from typing import Any

import pyomo.environ as pyo

from hybridopt.formulation.assignment import add_assignment, add_objective, named_arcs
from hybridopt.formulation.choice import horizon
from hybridopt.model import Problem

_MOST_TRANSITIVE_ROWS = 30_000


def build_ordering(model: Any, problem: Problem) -> None:
    add_assignment(model, problem)
    jobs = {job.name: job for job in problem.jobs}
    model.y = y = pyo.Var(list(combinations(jobs, 2)), domain=pyo.Binary)
    before = {(j, k): y[j, k] for j, k in y} | {(k, j): 1 - y[j, k] for j, k in y}

    # A tournament in which the jobs lose 0, 1, ..., n − 1 times has no cycle: no triangle rows.
    model.rank = pyo.Constraint(
        model.jobs,
        rule=lambda _, j: model.position[j] == 1 + sum(before[k, j] for k in jobs if k != j),
    )
    arcs = named_arcs(problem)
    model.precedence = pyo.Constraint(arcs, rule=lambda _, a, b: before[a, b] == 1)
    # Redundant for whole numbers, but they keep the relaxation tight under precedence.
    triples = [(a, b, k) for a, b in arcs for k in jobs if k not in (a, b)]
    model.transitive = pyo.Constraint(
        triples[:_MOST_TRANSITIVE_ROWS], rule=lambda _, a, b, k: before[k, a] <= before[k, b]
    )

    worked = {
        j: job.least_duration + sum(jobs[k].least_duration * before[k, j] for k in jobs if k != j)
        for j, job in jobs.items()
    }
    if not problem.arrays.release.any():
        model.completion = pyo.Expression(model.jobs, rule=lambda _, j: worked[j])
    else:
        latest, opens = horizon(problem), float(problem.arrays.release.min())
        model.completion = done = pyo.Var(
            model.jobs, bounds=lambda _, j: (jobs[j].release + jobs[j].least_duration, latest)
        )
        model.work = pyo.Constraint(model.jobs, rule=lambda _, j: done[j] >= opens + worked[j])
        model.no_overlap = pyo.Constraint(
            list(permutations(jobs, 2)),
            rule=lambda _, j, k: (
                done[k]
                >= done[j] + jobs[k].least_duration - (latest - jobs[k].release) * before[k, j]
            ),
        )
    add_objective(model, problem, model.completion)
