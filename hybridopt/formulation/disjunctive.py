"""A MIP for several machines: where each job runs, which of two is first, and which is next.

The pairs are Manne's (1960). Only setups need to know which job comes straight after another.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hybridopt.formulation.assignment import add_objective, named_arcs, set_binaries
from hybridopt.formulation.choice import horizon
from hybridopt.formulation.conditioning import unit_for
from hybridopt.model import Problem


def build_disjunctive(model: Any, problem: Problem) -> None:
    shop, names = problem.shop, list(problem.job_index)
    model.jobs = pyo.Set(initialize=names)
    model.machines = pyo.Set(initialize=shop.names)
    duration = {
        (names[job], shop.names[machine]): float(shop.durations[machine, job])
        for machine, job in np.argwhere(shop.can_run).tolist()
    }
    jobs_of = {m: [j for j in names if (j, m) in duration] for m in shop.names}
    machines_of = {j: [m for m in shop.names if (j, m) in duration] for j in names}
    _add_pairs(model, jobs_of, machines_of)
    _keep_ranks(model, problem)
    setup = _add_setups(model, problem, jobs_of) if shop.has_setups else dict.fromkeys(duration, 0)

    # Times count in a unit that suits the solver's tolerances.
    unit, latest = unit_for(problem.arrays.mean_duration), horizon(problem)
    model.ends_at = pyo.Var(model.jobs, bounds=(0, latest / unit))
    model.completion = done = pyo.Expression(model.jobs, rule=lambda _, j: unit * model.ends_at[j])
    leaves = {job.name: done[job.name] - job.wait for job in problem.jobs}
    model.timing = rows = pyo.ConstraintList()
    runs_for = {j: sum(duration[j, m] * model.on[j, m] for m in machines_of[j]) for j in names}
    setup_of = {j: sum(setup[j, m] for m in machines_of[j]) for j in names}
    available = dict(zip(shop.names, shop.available.tolist(), strict=True))

    def add_wait(job: str, until: Any) -> None:
        rows.add((leaves[job] - runs_for[job] - until) / unit >= 0)

    for job in problem.jobs:
        j = job.name
        add_wait(j, job.release)
        work_before = sum(
            available[m] * model.on[j, m]
            + sum(duration[k, m] * model.before[k, j, m] for k in jobs_of[m] if k != j)
            for m in machines_of[j]
        )
        add_wait(j, work_before + setup_of[j])
    for earlier, later in named_arcs(problem):
        add_wait(later, done[earlier])
    for j, k in permutations(names, 2):
        if shared := [m for m in machines_of[j] if (k, m) in duration]:
            is_before = sum(model.before[j, k, m] for m in shared)
            add_wait(k, leaves[j] + setup_of[k] - (latest + shop.setups.max()) * (1 - is_before))

    add_objective(model, problem, done, setup_time=sum(setup_of.values()))
    for m in shop.names if problem.weights.makespan else ():
        work = sum(duration[j, m] * model.on[j, m] + setup[j, m] for j in jobs_of[m])
        rows.add((model.makespan - work) / unit >= 0)


def _add_pairs(
    model: Any, jobs_of: Mapping[str, list[str]], machines_of: Mapping[str, list[str]]
) -> None:
    """Add `on[job, machine]`, and `before[job, other, machine]`: both run there, in that order."""
    model.on = on = pyo.Var([(j, m) for m in jobs_of for j in jobs_of[m]], domain=pyo.Binary)
    model.one_machine_per_job = pyo.Constraint(
        [j for j in machines_of if machines_of[j]],
        rule=lambda _, j: sum(on[j, m] for m in machines_of[j]) == 1,
    )
    pairs = [(j, k, m) for m in jobs_of for j, k in permutations(jobs_of[m], 2)]
    model.before = before = pyo.Var(pairs, domain=pyo.Binary)
    model.only_if_there = pyo.Constraint(
        pairs, rule=lambda _, j, k, m: before[j, k, m] + before[k, j, m] <= on[j, m]
    )
    model.one_is_first = pyo.Constraint(
        [(j, k, m) for j, k, m in pairs if j < k],
        rule=lambda _, j, k, m: before[j, k, m] + before[k, j, m] >= on[j, m] + on[k, m] - 1,
    )


def _keep_ranks(model: Any, problem: Problem) -> None:
    """Let no job pass one that is running or pinned first."""
    rank = dict(zip(problem.job_index, problem.arrays.rank.tolist(), strict=True))
    for (j, k, _), is_before in model.before.items():
        if rank[j] > rank[k]:
            is_before.fix(0)


def _add_setups(
    model: Any, problem: Problem, jobs_of: Mapping[str, list[str]]
) -> dict[tuple[str, str], Any]:
    """Add `first[job, machine]` and `next[job, other, machine]`, and return the setup times."""
    shop, on = problem.shop, model.on
    model.first = first = pyo.Var(list(on), domain=pyo.Binary)
    model.next = follows = pyo.Var(list(model.before), domain=pyo.Binary)
    model.neighbours = rows = pyo.ConstraintList()
    index, setup = problem.job_index, {}
    for pair in follows:
        rows.add(follows[pair] <= model.before[pair])
    for m, jobs in jobs_of.items():
        if jobs:
            rows.add(sum(first[j, m] for j in jobs) <= 1)
        for j in jobs:
            others = [k for k in jobs if k != j]
            setup_after = partial(shop.setup_before, index[j], shop.index[m])
            rows.add(first[j, m] + sum(follows[k, j, m] for k in others) == on[j, m])
            rows.add(sum(follows[j, k, m] for k in others) <= on[j, m])
            setup[j, m] = setup_after(None) * first[j, m]
            setup[j, m] += sum(setup_after(index[k]) * follows[k, j, m] for k in others)
    return setup


def set_queues(model: Any, sequence: Sequence[str], machines: Mapping[str, str]) -> None:
    """Give every binary variable its value for this plan."""
    queues = {m: [j for j in sequence if machines.get(j) == m] for m in model.machines}
    place = {(j, m): at for m, queue in queues.items() for at, j in enumerate(queue)}

    def gap(j: str, k: str, m: str) -> int:
        return place[k, m] - place[j, m] if (j, m) in place and (k, m) in place else 0

    set_binaries(model.on, lambda j, m: (j, m) in place)
    set_binaries(model.before, lambda j, k, m: gap(j, k, m) > 0)
    set_binaries(getattr(model, "first", {}), lambda j, m: place.get((j, m)) == 0)
    set_binaries(getattr(model, "next", {}), lambda j, k, m: gap(j, k, m) == 1)


def chosen_machines(model: Any) -> dict[str, str]:
    return {job: machine for (job, machine), on in model.on.items() if pyo.value(on) > 0.5}
