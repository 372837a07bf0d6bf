"""The pure scheduling MIP."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hybridopt.errors import InputError
from hybridopt.formulation.assignment import assign, assigned_sequence
from hybridopt.formulation.choice import choose_formulation
from hybridopt.formulation.disjunctive import build_disjunctive, chosen_machines, set_queues
from hybridopt.formulation.ordering import build_ordering
from hybridopt.formulation.positional import build_positional
from hybridopt.formulation.time_indexed import build_time_indexed, start_in_turn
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
    """Eqs. 1-8 as a Pyomo `ConcreteModel`, ignoring wear.

    Parameters
    ----------
    problem
        Its jobs and objective are stated, with time counted from now if it has progress.
    formulation
        "ordering" and "positional" have the paper's `x[position, job name]`, with positions from 1,
        and `position[job name]`. "time_indexed" has `starts[job name, tick]`. "disjunctive" is for
        changeovers, waits and several machines, and has `on[job name, machine name]` and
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
    model, problem = pyo.ConcreteModel("scheduling"), from_now(problem)
    usual = "auto" if not is_plain_machine(problem) else "ordering"
    model.formulation = choose_formulation(problem, formulation or usual)
    model.scheduled_problem = problem
    _BUILDERS[model.formulation](model, problem)
    model.stated_objective = (model.objective.expr,)  # to tell whether a user has changed it
    return model


def set_sequence(model: Any, sequence: Sequence[str], machines: Mapping[str, str]) -> None:
    """Give every binary variable its value for this sequence, on these machines."""
    if model.formulation == "disjunctive":
        set_queues(model, sequence, machines)
        return
    if model.formulation == "time_indexed":
        start_in_turn(model, sequence)
        return
    assign(model, sequence)
    place = {name: number for number, name in enumerate(sequence)}
    for (first, second), variable in model.y.items() if model.formulation == "ordering" else ():
        if not variable.fixed:
            variable.value = int(place[first] < place[second])


def plan_of(model: Any) -> Plan:
    """The sequence and the machines that its variables stand for."""
    if model.formulation in ("ordering", "positional"):
        return Plan(sequence=assigned_sequence(model))
    problem = model.scheduled_problem
    leaves = [pyo.value(model.completion[job.name]) - job.wait for job in problem.jobs]
    # A job of no duration can end together with one that it follows.
    sequence = [problem.jobs[job].name for job in Precedence.of(problem).order_by(np.array(leaves))]
    return Plan(
        sequence=sequence, machines=chosen_machines(model) if problem.shop.has_several else {}
    )


def write_model(model: Any, path: str | PathLike[str]) -> None:
    """Save a scheduling model for another solver.

    Parameters
    ----------
    model
        From `scheduling_model`.
    path
        Ends in .lp or .mps.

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
        options = {"symbolic_solver_labels": readable}
        # Pyomo goes by the ending; given the format too, it warns that "lp" is not "cpxlp".
        model.write(str(draft), io_options=options)
