"""A published problem put to PyJobShop's CP-SAT, with all cores, as its users would."""

from pathlib import Path

from pyjobshop import Model

from benchmarks.published_files import read_published
from hybridopt import Problem


def cp_sat(path: Path, seconds: float) -> float:
    """Return the best objective that it finds in so many seconds."""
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
    return model.solve(time_limit=seconds, display=False).objective


def _add_setups(model: Model, problem: Problem, machine: object, tasks: dict[str, object]) -> None:
    """Each job is its own family. A task of no length at time 0 stands for the first one."""
    opening = model.add_task(latest_start=0)
    model.add_mode(opening, machine, duration=0)
    by_family = tasks | {problem.machines[0].family: opening}
    for before, row in problem.setups.times.items():
        for after, time in row.items():
            model.add_setup_time(machine, by_family[before], by_family[after], int(time))
