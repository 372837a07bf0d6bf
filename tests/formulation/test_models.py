import highspy
import pyomo.environ as pyo
import pytest

from hybridopt import InputError, Plan, solve
from hybridopt.formulation import scheduling_model, solve_model, write_model
from hybridopt.formulation.dominance import with_dominance
from hybridopt.search.dynamic.subsets import best_order_by_subsets
from tests.cases import (
    no_wear_cost,
    no_wear_optimum,
    paper,
    random_problem,
    stored_problem,
    variety,
)


@pytest.mark.parametrize("formulation", ["ordering", "positional", "time_indexed"])
@pytest.mark.parametrize("seed", range(12))
def test_mip_equals_brute_force(seed, formulation):
    problem = random_problem(seed, jobs=5, components=0, **variety(seed))
    changes = {"weight": 2} if seed % 5 < 2 else {}
    jobs = [
        job.replace(duration=round(2 * job.duration) / 2, release=round(job.release), **changes)
        for job in problem.jobs
    ]
    problem = problem.replace(jobs=jobs)
    solution = solve_model(scheduling_model(problem, formulation))
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(no_wear_optimum(problem), abs=1e-4)
    order = Plan(sequence=solution.sequence).order(problem)
    assert no_wear_cost(problem, order) == pytest.approx(no_wear_optimum(problem))


def test_dominance_keeps_an_optimum():
    arcs = 0
    for seed in range(150):
        problem = random_problem(seed, jobs=8, components=0, objective="weighted_tardiness")
        if seed % 2:  # Ties are where such rules go wrong.
            jobs = [
                job.replace(
                    duration=1 + job.duration // 3,
                    weight=job.weight // 4,
                    due=None if job.due > 29 else job.due // 4 * 2 - 2,
                )
                for job in problem.jobs
            ]
            problem = problem.replace(jobs=jobs)
        tightened = with_dominance(problem)
        arcs += len(tightened.arrays.arcs)
        assert best_order_by_subsets(tightened)[1] == pytest.approx(
            best_order_by_subsets(problem)[1]
        )
    assert arcs > 500


def test_users_can_add_constraints():
    model = scheduling_model(paper())
    assert solve_model(model).objective == pytest.approx(755.33)
    model.two_first = pyo.Constraint(expr=model.x[1, "2"] == 1)
    assert solve_model(model).sequence == ["2", "9", "1", "6", "4", "7", "10", "5", "3", "8"]
    model.two_last = pyo.Constraint(expr=model.position["2"] == 10)
    assert solve_model(model).status == "infeasible"


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_written_model_solves_to_the_same_value(tmp_path, suffix):
    write_model(scheduling_model(paper()), tmp_path / f"paper.{suffix}")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / f"paper.{suffix}"))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(755.33)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "no_such_solver"}, "cannot find the solver 'no_such_solver'.*highs"),
        ({"solver_options": {"mip_rel_gapp": 0.1}}, "does not accept mip_rel_gapp"),
    ],
)
@pytest.mark.slow
def test_solver_mistakes_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(paper(), "mip", ignore_wear=True, **options)


@pytest.mark.parametrize(
    ("name", "optimum"), [("reference/paper", 755.33), ("best-known/n100", 67257.59)]
)
@pytest.mark.slow
def test_highs_itself_proves_the_no_wear_optimum(name, optimum):
    solution = solve_model(scheduling_model(stored_problem(name)))
    assert (solution.status, solution.bound) == ("optimal", pytest.approx(optimum))


@pytest.mark.slow
def test_mip_cut_short_returns_a_plan_and_a_true_gap():
    problem = random_problem(1, jobs=60, components=0, objective="weighted_tardiness", release=True)
    result = solve(problem, "mip", time_limit=2)
    assert result.status == "time_limit"
    assert 0 < result.bound < result.objective
    assert result.gap == pytest.approx(1 - result.bound / result.objective)
