"""The pure scheduling MIP."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hybridopt.errors import InputError
from hybridopt.formulation.assignment import assign
from hybridopt.formulation.choice import choose_formulation
from hybridopt.formulation.disjunctive import build_disjunctive, chosen_machines, set_queues
from hybridopt.formulation.ordering import build_ordering
from hybridopt.formulation.positional import build_positional
from hybridopt.formulation.time_indexed import build_time_indexed, set_starts
from hybridopt.model import Plan, Problem
from hybridopt.model.capabilities import is_plain_machine
from hybridopt.outputs import atomic_output
from hybridopt.search.precedence import Precedence
from hybridopt.simulation.from_now import from_now

_BUILDERS = {
    "disjunctive": build_disjunctive,
    "ordering": build_ordering,
    "positional": build_positional,
    "time_indexed": build_time_indexed,
}


def scheduling_model(problem: Problem, formulation: str | None = None) -> Any:
    """Build eqs. 1-8 as a Pyomo `ConcreteModel`, ignoring wear.

    Parameters
    ----------
    problem
        The model states its jobs and objective, with time counted from now if it has progress.
    formulation
        "ordering" and "positional" have the paper's `x[position, job name]`, with positions from 1,
        and `position[job name]`. "time_indexed" has `starts[job name, tick]`. "disjunctive" is for
        setups, waits and several machines, and has `on[job name, machine name]` and
        `before[job name, job name, machine name]`. "auto" picks the strongest for the problem. By
        default, "ordering" where it applies.

    Returns
    -------
    pyomo.environ.ConcreteModel
        For `solve_model` or `write_model`, with any constraints that you add.

    Raises
    ------
    InputError
        If the formulation is unknown, or the model would be too large.
    """
    problem = from_now(problem)
    usual = "ordering" if is_plain_machine(problem) else "auto"
    model = pyo.ConcreteModel("scheduling")
    model.formulation = choose_formulation(problem, formulation or usual)
    model.scheduled_problem = problem
    _BUILDERS[model.formulation](model, problem)
    model.stated_objective = (model.objective.expr,)  # to tell whether a user has changed it
    return model


def set_sequence(model: Any, sequence: Sequence[str], machines: Mapping[str, str]) -> None:
    """Give every binary variable its value for this sequence, on these machines."""
    if model.formulation == "disjunctive":
        set_queues(model, sequence, machines)
    elif model.formulation == "time_indexed":
        set_starts(model, sequence)
    else:
        assign(model, sequence)


def plan_of(model: Any) -> Plan:
    """Read the sequence and the machines from the model's variables."""
    if model.formulation in ("ordering", "positional"):
        return Plan(sequence=sorted(model.jobs, key=lambda name: pyo.value(model.position[name])))
    problem = model.scheduled_problem
    leaves = [pyo.value(model.completion[job.name]) - job.wait for job in problem.jobs]
    # A job of no duration can end together with one that it follows.
    sequence = [problem.jobs[job].name for job in Precedence.of(problem).order_by(np.array(leaves))]
    machines = chosen_machines(model) if problem.shop.has_several else {}
    return Plan(sequence=sequence, machines=machines)


def write_model(model: Any, path: str | PathLike[str]) -> None:
    """Save a scheduling model for another solver.

    Parameters
    ----------
    model
        From `scheduling_model`.
    path
        The file to write, which ends in .lp or .mps.

    Raises
    ------
    InputError
        If the file cannot be written, or has another ending.
    """
    path = Path(path)
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"{path}: name the file .lp or .mps.")
    # Other names could collide once the writer has replaced the characters it cannot use.
    names = (*model.jobs, *model.scheduled_problem.shop.names)
    readable = all(name.isascii() and name.isalnum() and len(name) < 100 for name in names)
    with atomic_output(path) as draft:
        # Pyomo goes by the ending; given the format too, it warns that "lp" is not "cpxlp".
        model.write(str(draft), io_options={"symbolic_solver_labels": readable})
