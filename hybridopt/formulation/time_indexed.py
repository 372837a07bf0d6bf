"""A binary per job and start time: large, but with by far the tightest relaxation."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hybridopt.formulation.assignment import add_objective, named_arcs, set_binaries
from hybridopt.formulation.choice import time_grid
from hybridopt.model import Problem
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.timing import job_costs


def build_time_indexed(model: Any, problem: Problem) -> None:
    """Model the machine as one unit of flow through time, so a variable is in only three rows."""
    grid = time_grid(problem)
    assert grid is not None
    model.grid = grid
    jobs = {job.name: job for job in problem.jobs}
    length = dict(zip(jobs, grid.duration, strict=True))
    end = grid.horizon
    before = Precedence.of(problem).closure()
    firsts = np.maximum(grid.release, grid.duration @ before).tolist()
    lasts = (end - before @ grid.duration - grid.duration).tolist()
    ticks = {j: range(first, last + 1) for j, first, last in zip(jobs, firsts, lasts, strict=True)}
    model.jobs = pyo.Set(initialize=list(jobs))
    model.starts = starts = pyo.Var([(j, t) for j in jobs for t in ticks[j]], domain=pyo.Binary)
    model.idle = pyo.Var(range(end if any(grid.release) else 0), bounds=(0, 1))
    model.runs_once = pyo.Constraint(
        model.jobs, rule=lambda _, j: sum(starts[j, t] for t in ticks[j]) == 1
    )

    leaving, arriving = defaultdict(list), defaultdict(list)
    for (name, tick), variable in starts.items():
        leaving[tick].append(variable)
        arriving[tick + length[name]].append(variable)
    for tick, variable in model.idle.items():
        leaving[tick].append(variable)
        arriving[tick + 1].append(variable)
    model.flow = pyo.Constraint(
        [tick for tick in range(end) if leaving[tick] or arriving[tick]],
        rule=lambda _, t: sum(leaving[t]) - sum(arriving[t]) == int(t == 0),
    )

    def finish(name: str, tick: int) -> float:
        return grid.tick * tick + jobs[name].least_duration

    model.completion = done = pyo.Expression(
        model.jobs, rule=lambda _, j: sum(finish(j, t) * starts[j, t] for t in ticks[j])
    )
    model.precedence = pyo.Constraint(
        named_arcs(problem), rule=lambda _, a, b: done[b] >= done[a] + jobs[b].least_duration
    )
    if problem.weights.makespan:
        add_objective(model, problem, done)
        return
    # Each start has a cost of its own, which is what keeps the relaxation tight under tardiness.
    terms = []
    for index, name in enumerate(jobs):
        completions = np.array([finish(name, tick) for tick in ticks[name]])
        costs = job_costs(problem, index, completions).tolist()
        terms += [cost * starts[name, tick] for cost, tick in zip(costs, ticks[name], strict=True)]
    model.objective = pyo.Objective(expr=sum(terms))


def set_starts(model: Any, sequence: Sequence[str]) -> None:
    """Start each job as early as it can in this sequence."""
    grid, index = model.grid, {name: number for number, name in enumerate(model.jobs)}
    ticks, free = {}, 0
    for name in sequence:
        ticks[name] = max(free, grid.release[index[name]])
        free = ticks[name] + grid.duration[index[name]]
    set_binaries(model.starts, lambda name, tick: ticks[name] == tick)
