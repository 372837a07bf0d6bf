"""Calling a MIP solver."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import isfinite
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.solvers.highs import Highs

from hybridopt.errors import InputError
from hybridopt.formulation.conditioning import unit_for
from hybridopt.formulation.scheduling import plan_of, set_sequence
from hybridopt.formulation.solution import MipSolution
from hybridopt.model import Plan, Problem
from hybridopt.search.dispatching.first_plan import first_sequencing
from hybridopt.search.ties import typical_cost
from hybridopt.simulation.simulate import objective_without_wear

PROVEN_WITHIN = 1e-6
_NEGLIGIBLE = 1e-9
# A big-M multiplies this, so HiGHS's own 1e-6 would leave values too loose to prove.
_INTEGRALITY = 1e-9


def solve_model(
    model: Any,
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    start: Sequence[str] | Plan | None = None,
    options: Mapping[str, Any] | None = None,
) -> MipSolution:
    """Solve a model from `scheduling_model`, with any constraints added, and load its values.

    Parameters
    ----------
    model
        From `scheduling_model`.
    solver
        Any Pyomo solver's name.
    time_limit
        How long the solver may take, in seconds.
    start
        A sequence or a plan to start from, by default a priority rule's. The solver drops it if it
        breaks a constraint.
    options
        The solver's own options, which are passed on as they are.

    Returns
    -------
    MipSolution
        Its `status`, `sequence`, `machines`, `objective` and `bound`, all without wear.

    Raises
    ------
    InputError
        If the solver is missing, or HiGHS does not accept an option.
    """
    problem = model.scheduled_problem.without_wear()
    _set_start(model, problem, start)
    unit = unit_for(typical_cost(problem))
    with _objective_counted_in(model, unit):
        if solver == "highs":
            ending, solved, bound = _run_highs(model, time_limit, dict(options or {}))
        else:
            ending, solved, bound = _run_other(model, solver, time_limit, dict(options or {}))
    bound = unit * bound if bound is not None and isfinite(bound) else None
    timed_out = "timelimit" in ending.lower()
    if not solved:
        status = "infeasible" if "infeasible" in ending.lower() else "unknown"
        return MipSolution(status, bound=bound, timed_out=timed_out)

    plan, objective = plan_of(model), float(pyo.value(model.objective))
    if model.objective.expr is model.stated_objective[0]:
        # Within its tolerances, a solver can find a value that the sequence does not have.
        objective = max(objective, objective_without_wear(problem, plan.arrays(problem)))
    # Solvers also say "optimal" within their own tolerance, so the gap is what counts.
    rounding = PROVEN_WITHIN * abs(objective) + _NEGLIGIBLE * unit
    proven = bound is not None and objective - bound <= rounding
    status = "optimal" if proven else "feasible"
    sequence, machines = list(plan.sequence), dict(plan.machines)
    return MipSolution(status, sequence, objective, bound, timed_out, machines)


def _set_start(model: Any, problem: Problem, start: Sequence[str] | Plan | None) -> None:
    if isinstance(start, Plan):
        order, machines = start.order(problem), start.assignment(problem)
    else:
        order, machines = first_sequencing(problem)
        order = order if start is None else Plan(sequence=start).order(problem)
    pairs = zip(problem.jobs, machines, strict=True)
    placed = {job.name: problem.shop.names[at] for job, at in pairs if job.takes_machine}
    set_sequence(model, [problem.jobs[job].name for job in problem.arrays.pinned(order)], placed)


@contextmanager
def _objective_counted_in(model: Any, unit: float) -> Iterator[None]:
    """Rescale the objective for a while, since solvers take tiny coefficients for zero."""
    given = model.objective.expr
    model.objective.expr = given / unit
    try:
        yield
    finally:
        model.objective.expr = given


def check_solver(name: str) -> Any:
    """Return the Pyomo solver of this name, or raise an error that says how to get one."""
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
    options = {"mip_feasibility_tolerance": _INTEGRALITY} | options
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
    """Refuse a misspelt option, which Pyomo would ignore in silence."""
    import highspy

    probe = highspy.Highs()
    probe.silent()
    for key, value in options.items():
        is_plain = isinstance(value, str | int | float)
        if not is_plain or probe.setOptionValue(key, value) != highspy.HighsStatus.kOk:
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
