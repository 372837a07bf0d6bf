"""An old plan, made to fit the jobs that there are now."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hybridopt.errors import InputError
from hybridopt.model import Floats, Plan, Problem
from hybridopt.model.remainder import remainder, with_only
from hybridopt.search.precedence import Precedence


class CarriedOver(NamedTuple):
    """An old plan fitted to the present jobs, with the jobs that have come and gone."""

    plan: Plan
    old: Plan
    """The old plan's jobs that are left, in their order and on their machines."""
    added: list[str]
    done: list[str]
    removed: list[str]


def carried_over(problem: Problem, plan: Plan) -> CarriedOver:
    """Fit an old plan to the jobs now. A new job goes in by due date, on the least busy machine."""
    index, planned, done = problem.job_index, set(plan.sequence), set(problem.past.done)
    if not planned & {*index, *done}:
        raise InputError("it has none of the model's jobs. Check that it is the right plan.")
    old = with_only(remainder(plan, problem), index)
    if len(set(old.sequence)) < len(old.sequence):
        old.order(problem)  # Refuses it, naming the jobs that it repeats.
    places = _places(problem, old)
    places[[index[name] for name in problem.past.busy.values() if name not in planned]] = -1
    order = Precedence.of(problem).order_by(places)
    running_on = {job: machine for machine, job in problem.past.busy.items()}
    machines = {}
    if problem.shop.has_several:
        machines = _machines(problem, running_on | dict(old.machines))
    stays = {job for job in index if old.machines.get(job) in (None, machines.get(job))}
    limits = {job: own for job, own in old.limits.items() if job in stays or not machines}
    sequence = [problem.jobs[job].name for job in order]
    return CarriedOver(
        plan=old.replace(sequence=sequence, machines=machines, limits=limits),
        old=old,
        added=[name for name in index if name not in planned],
        done=[name for name in plan.sequence if name in done],
        removed=[name for name in plan.sequence if name not in index and name not in done],
    )


def _places(problem: Problem, old: Plan) -> Floats:
    """Return each job's sort key. A new job goes behind as many old ones as are due no later."""
    due = problem.arrays.due
    kept = [problem.job_index[name] for name in old.sequence]
    places = np.sort(due[kept]).searchsorted(due, side="right") - 1.0
    places += (1 + due.argsort(kind="stable").argsort()) / (1 + len(due))
    places[kept] = np.arange(len(kept))
    return places


def _machines(problem: Problem, old: Mapping[str, str]) -> dict[str, str]:
    """Keep each job's old machine if it can, and put the others where they would end first."""
    shop, chosen = problem.shop, {}
    work = shop.available.clip(problem.past.now)
    for name, job in problem.job_index.items():
        machine = shop.index.get(old.get(name, ""))
        if machine is not None and shop.can_run[machine, job]:
            chosen[name] = machine
            work[machine] += shop.durations[machine, job]
    for name, job in problem.job_index.items():
        if name not in chosen and shop.takes_machine[job]:
            chosen[name] = machine = int((work + shop.durations[:, job]).argmin())
            work[machine] += shop.durations[machine, job]
    names = shop.names
    return {name: names[machine] for name, machine in chosen.items()}
