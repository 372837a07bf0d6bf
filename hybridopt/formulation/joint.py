"""Eqs. 10-14: the joint model of order and thresholds, with `evaluate` as its objective."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from hybridopt.errors import InputError
from hybridopt.evaluation.evaluate import evaluate
from hybridopt.formulation.assignment import add_assignment, add_precedence, assign
from hybridopt.formulation.choice import check_size
from hybridopt.model import Plan, Problem
from hybridopt.model.capabilities import JOINT_MODEL
from hybridopt.model.component import gamma_wear

_STRICTLY = 1e-9
"""The margin, as a share of D_F, that stands for the strict inequalities of eq. 14."""


def joint_model(problem: Problem) -> Any:
    """Build a Pyomo model on `x[position, job name]`, `opportunistic[name]` and `preventive[name]`.

    `pyomo.environ.value(model.objective)` calls `evaluate` on the variables' values. No MIP
    solver accepts such an objective: this is the statement that the algorithms solve.

    Parameters
    ----------
    problem
        What to state. The model has thresholds only, whatever `maintenance.lookahead` says.

    Returns
    -------
    pyomo.environ.ConcreteModel
        Its variables have no values until `set_plan` gives them.

    Raises
    ------
    InputError
        If the problem has too many jobs or several machines, or shares thresholds between
        components with different curves.
    """
    check_size(problem)
    if obstacle := JOINT_MODEL.obstacle(problem):
        raise InputError(f"the joint model does not apply here: {obstacle}. Use scheduling_model.")
    curves = {gamma_wear(component).curve for component in problem.components}
    if problem.shares_thresholds and len(curves) > 1:
        raise InputError(
            "the joint model cannot share thresholds between different curves. "
            'Set maintenance.thresholds = "per_component".'
        )
    model = pyo.ConcreteModel("joint")
    model.scheduled_problem = problem
    add_assignment(model, problem)
    add_precedence(model, problem)
    _add_thresholds(model, problem)

    def expected_objective(*values: float) -> float:
        jobs = len(problem.jobs)
        order, thresholds = np.argsort(values[:jobs]), np.reshape(values[jobs:], (2, -1)).T
        return evaluate(problem, Plan.from_arrays(problem, order, thresholds)).objective

    model.oracle = pyo.ExternalFunction(expected_objective)
    indexed = (model.position, model.opportunistic, model.preventive)
    arguments = [variable for each in indexed for variable in each.values()]
    model.objective = pyo.Objective(expr=model.oracle(*arguments))
    return model


def _add_thresholds(model: Any, problem: Problem) -> None:
    failure = {component.name: component.end_of_life for component in problem.components}
    model.parts = pyo.Set(initialize=list(failure))
    model.opportunistic = pyo.Var(model.parts)
    model.preventive = pyo.Var(model.parts)
    model.threshold_order = rows = pyo.ConstraintList()
    model.shared_thresholds = pyo.ConstraintList()
    strategy, first = problem.maintenance.strategy, None
    for name, level in failure.items():
        low, high = model.opportunistic[name] / level, model.preventive[name] / level
        rows.add(low >= _STRICTLY)
        has_opportunities = strategy == "opportunistic" and len(failure) > 1
        rows.add(high - low >= _STRICTLY if has_opportunities else high == low)
        rows.add(high == 1 if strategy == "corrective" else high <= 1 - _STRICTLY)
        if first is None:
            first = low, high
        elif problem.shares_thresholds:
            model.shared_thresholds.add(low == first[0])
            model.shared_thresholds.add(high == first[1])


def set_plan(model: Any, plan: Plan) -> None:
    """Give the variables of a `joint_model` the plan's values.

    Parameters
    ----------
    model
        From `joint_model`.
    plan
        Its sequence and thresholds are set.

    Raises
    ------
    InputError
        If the sequence does not fit, or the plan has limits or `maintain_first`.
    """
    if plan.limits or plan.maintain_first:
        raise InputError("the joint model cannot hold limits or maintain_first. Use evaluate.")
    Plan(sequence=plan.sequence).order(model.scheduled_problem)
    assign(model, plan.sequence)
    for name in model.parts:
        model.opportunistic[name] = plan.thresholds[name].opportunistic
        model.preventive[name] = plan.thresholds[name].preventive
