"""Calling a MIP solver."""

import logging
from collections.abc import Mapping, Sequence
from math import isfinite
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.solvers.highs import Highs

from hybridopt.errors import InputError
from hybridopt.formulation.scheduling import sequence_of, set_sequence
from hybridopt.formulation.solution import MipSolution
from hybridopt.problem import Plan
from hybridopt.search.orders.dispatch import dispatch

PROVEN_WITHIN = 1e-6


def solve_model(
    model: Any,
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    start: Sequence[str] | None = None,
    options: Mapping[str, Any] | None = None,
) -> MipSolution:
    """Solve a model from `scheduling_model`, with any constraints added, and load its values.

    `solver` is any Pyomo solver's name, and `options` go to it as they are. `start` is a sequence
    to start from, by default a priority rule's; the solver drops it if it breaks a constraint.
    """
    problem = model.scheduled_problem
    order = dispatch(problem) if start is None else Plan(sequence=start).order(problem)
    set_sequence(model, [problem.jobs[job].name for job in order])
    if solver == "highs":
        ending, solved, bound = _run_highs(model, time_limit, dict(options or {}))
    else:
        ending, solved, bound = _run_other(model, solver, time_limit, dict(options or {}))
    if bound is not None and not isfinite(bound):
        bound = None
    if not solved:
        return MipSolution(
            "infeasible" if "infeasible" in ending.lower() else "unknown", bound=bound
        )
    # Solvers say "optimal" within their own tolerance, so the gap is what counts.
    objective = float(pyo.value(model.objective))
    proven = bound is not None and objective - bound <= PROVEN_WITHIN * abs(objective) + 1e-12
    return MipSolution("optimal" if proven else "feasible", sequence_of(model), objective, bound)


def check_solver(name: str) -> Any:
    """The Pyomo solver of this name, or an error that says how to get one."""
    pyomo_log = logging.getLogger("pyomo")
    level = pyomo_log.level
    pyomo_log.setLevel(logging.CRITICAL)
    try:
        solver = pyo.SolverFactory(name)
        if solver.available(exception_flag=False):
            return solver
    finally:
        pyomo_log.setLevel(level)
    raise InputError(
        f"algorithm.solver: Pyomo cannot find the solver {name!r}. Install it (for scip_direct, "
        "pip install pyscipopt), or use highs, which comes with hybridopt."
    )


def _run_highs(
    model: Any, time_limit: float | None, options: dict[str, Any]
) -> tuple[str, bool, float | None]:
    _check_highs_options(options)
    if model.formulation == "time_indexed":
        # On this wide, degenerate model, presolve and simplex take longer than they save.
        options = {"presolve": "off", "mip_lp_solver": "ipm"} | options
    results = Highs().solve(
        model,
        time_limit=time_limit,
        rel_gap=PROVEN_WITHIN / 10,
        abs_gap=0,
        solver_options=options,
        warmstart_discrete_vars=True,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    if solved := results.incumbent_objective is not None:
        results.solution_loader.load_vars()
    return results.termination_condition.name, solved, results.objective_bound


def _check_highs_options(options: dict[str, Any]) -> None:
    """Through Pyomo, a misspelt option would be ignored in silence."""
    import highspy

    probe = highspy.Highs()
    probe.silent()
    for key, value in options.items():
        if probe.setOptionValue(key, value) != highspy.HighsStatus.kOk:
            raise InputError(
                f"algorithm.solver_options: HiGHS does not accept {key} = {value!r}. "
                "Check its list of options."
            )


def _run_other(
    model: Any, name: str, time_limit: float | None, options: dict[str, Any]
) -> tuple[str, bool, float | None]:
    solver = check_solver(name)
    settings: dict[str, Any] = {"load_solutions": False, "options": options}
    if time_limit is not None:
        settings["timelimit"] = max(1, int(time_limit))
    if getattr(solver, "warm_start_capable", bool)():
        settings["warmstart"] = True
    results = solver.solve(model, **settings)
    if solved := len(results.solution) > 0:
        model.solutions.load_from(results)
    return str(results.solver.termination_condition), solved, results.problem.lower_bound
