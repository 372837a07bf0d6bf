"""The MIP's answers do not depend on the size of the numbers."""

import pytest

from hybridopt import InputError, Plan, solve
from hybridopt.formulation import scheduling_model, solve_model
from hybridopt.formulation.conditioning import Conditioned
from tests.cases import feasible_orders, no_wear_cost, no_wear_optimum, random_problem, variety


def changed(problem, change):
    return problem.replace(jobs=[job.replace(**change(job)) for job in problem.jobs])


AWKWARD = {
    "tiny weights": lambda job: {"weight": job.weight * 1e-10},
    "one far release": lambda job: {"release": 1e7 if job.name == "J0" else job.release},
    "far dates": lambda job: {"release": job.release + 1.7e9, "due": job.due and job.due + 1.7e9},
    "tiny times": lambda job: {
        "duration": job.duration * 1e-7,
        "release": job.release * 1e-7,
        "due": job.due and job.due * 1e-7,
    },
}
each_kind = pytest.mark.parametrize("kind", AWKWARD)


@each_kind
@pytest.mark.parametrize("seed", range(12))
def test_the_restated_problem_has_the_same_optimum(seed, kind):
    problem = changed(random_problem(seed, 5, 0, **variety(seed)), AWKWARD[kind])
    conditioned = Conditioned.of(problem)
    best = min(feasible_orders(problem), key=lambda order: no_wear_cost(conditioned.problem, order))
    optimum = pytest.approx(no_wear_optimum(problem), rel=1e-6, abs=0)
    assert no_wear_cost(problem, conditioned.by_block(best)) == optimum
    least = no_wear_cost(conditioned.problem, best)
    assert conditioned.original_bound(least, feasible_orders(problem)[0]) == optimum


@each_kind
@pytest.mark.slow
def test_mip_proves_the_true_optimum(kind, monkeypatch):
    monkeypatch.setattr("hybridopt.algorithms.run.lower_bound", lambda problem, quick: 0.0)
    problem = changed(random_problem(4, 6, 0, "weighted_tardiness", release=True), AWKWARD[kind])
    result = solve(problem, "mip")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(no_wear_optimum(problem), rel=1e-6, abs=0)


@pytest.mark.parametrize("kind", ["tiny weights", "one far release"])
def test_solve_model_reports_a_value_that_its_sequence_has(kind):
    problem = changed(random_problem(4, 6, 0, "weighted_tardiness", release=True), AWKWARD[kind])
    solution = solve_model(scheduling_model(problem))
    value = no_wear_cost(problem, Plan(sequence=solution.sequence).order(problem))
    assert solution.objective == pytest.approx(value, rel=1e-6, abs=0)
    is_best = value == pytest.approx(no_wear_optimum(problem), rel=1e-6, abs=0)
    assert is_best or solution.status == "feasible"


def test_an_objective_of_the_users_own_is_left_alone():
    model = scheduling_model(random_problem(0, 4, 0))
    model.objective.expr = model.position["J2"]
    solution = solve_model(model)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(1))


@pytest.mark.slow
def test_a_node_limit_is_not_a_time_limit():
    problem = random_problem(1, 20, 0, "weighted_tardiness", release=True)
    result = solve(problem, "mip", solver_options={"mip_max_nodes": 0})
    assert (result.status, result.gap > 0) == ("finished", True)


def test_a_list_among_the_solver_options_is_named():
    with pytest.raises(InputError, match=r"solver_options\.threads: \[1, 2\] is not allowed"):
        solve(random_problem(0, 4, 0), "mip", solver_options={"threads": [1, 2]})
