"""Published problems without wear, against their published values and PyJobShop's CP-SAT."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from pyjobshop import Model

from benchmarks.measuring import table
from benchmarks.published_files import SETS, published_values, read_published
from hybridopt import Problem, solve

SECONDS = 10


def measure(folder: Path) -> str:
    """The two solvers run at the same time, each on one core."""
    rows = []
    with ProcessPoolExecutor(1) as other_core:
        for name in SETS:
            values = published_values(folder, name)
            theirs = other_core.map(_cp_sat, values)
            ours = [
                solve(read_published(path), time_limit=SECONDS, seed=1).objective for path in values
            ]
            published = np.array(list(values.values()))
            for solver, found in (("`hybrid`", ours), ("CP-SAT", list(theirs))):
                rows.append((f"`{name}`", solver, *_summary(np.array(found), published)))
    header = (
        "Set",
        "Solver",
        "Mean excess, %",
        "Largest, %",
        "At or below the value",
        "Zeros found",
    )
    return table(header, rows)


def _summary(found: np.ndarray, published: np.ndarray) -> tuple[str, ...]:
    """A value of 0 has no relative excess, so those instances are counted apart."""
    is_zero = published == 0
    excess = 100 * (found[~is_zero] / published[~is_zero] - 1)
    zeros = f"{(found[is_zero] == 0).sum()} of {is_zero.sum()}" if is_zero.any() else ""
    reached = f"{(found <= published).sum()} of {len(found)}"
    return f"{excess.mean():z.2f}", f"{excess.max():z.2f}", reached, zeros


def _cp_sat(path: Path) -> float:
    problem, model = read_published(path), Model()
    machines = {name: model.add_machine() for name in problem.shop.names}
    tasks = {}
    for job in problem.jobs:
        order = None if job.due is None else model.add_job(int(job.weight), due_date=int(job.due))
        tasks[job.name] = task = model.add_task(job=order)
        for name, duration in problem.shop.work_centres.durations(job).items():
            model.add_mode(task, machines[name], duration=int(duration))
        for earlier in job.after:
            model.add_end_before_start(tasks[earlier], task)
    if problem.setups.times:
        _add_setups(model, problem, *machines.values(), tasks)
    if problem.objective == "makespan":
        model.set_objective(weight_makespan=1)
    else:
        model.set_objective(weight_total_tardiness=1)
    return model.solve(time_limit=SECONDS, display=False).objective


def _add_setups(model: Model, problem: Problem, machine: object, tasks: dict[str, object]) -> None:
    """Each job is its own family. A task of no length at time 0 stands for the first one."""
    opening = model.add_task(latest_start=0)
    model.add_mode(opening, machine, duration=0)
    by_family = tasks | {problem.machines[0].family: opening}
    for before, row in problem.setups.times.items():
        for after, time in row.items():
            model.add_setup_time(machine, by_family[before], by_family[after], int(time))
