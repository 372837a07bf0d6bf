import pytest

from hybridopt import InputError, solve
from hybridopt.evaluation.galerkin.resolution import FINE
from hybridopt.evaluation.stops import linear_objective
from hybridopt.search.exact.branch_and_bound import best_order
from hybridopt.search.exact.chain import Chain
from tests.cases import (
    PAPER_CASES,
    feasible_orders,
    no_wear_optimum,
    paper,
    random_plan,
    random_problem,
    stored_problem,
    variety,
)

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("case", PAPER_CASES)
@pytest.mark.no_cover
def test_default_search_reaches_the_best_known_on_the_papers_cases(case):
    changes, *_, best_known = PAPER_CASES[case]
    result = solve(paper(**changes), seed=len(case))
    assert result.objective == pytest.approx(best_known, rel=1e-4)
    assert result.status == "converged"


def test_thirty_jobs():
    assert solve(stored_problem("best-known/n30"), generations=2).objective < 12060.073 * 1.0005


@pytest.mark.parametrize("seed", range(12))
def test_pure_scheduling_equals_brute_force(seed):
    problem = random_problem(seed, jobs=7, components=0, **variety(seed))
    assert solve(problem).objective == pytest.approx(no_wear_optimum(problem))


@pytest.mark.parametrize("seed", range(8))
def test_branch_and_bound_equals_brute_force(seed):
    objective = "makespan" if seed % 4 == 3 else "weighted_completion"
    problem = random_problem(seed, 6 - seed % 3 // 2, 1 + seed % 3, objective, after=seed % 2)
    levels, orders = random_plan(problem, seed).threshold_array(problem), feasible_orders(problem)
    chain = Chain.at(problem, levels, FINE)

    def cost(order):
        return linear_objective(problem, order, chain.downtimes(chain.initial, order))

    found = best_order(problem, max(orders, key=cost), levels, lambda: False)
    assert cost(found) == pytest.approx(min(map(cost, orders)), rel=1e-6)


def test_exact_claims_only_the_order():
    result = solve(paper(), "exact")
    assert result.status == "optimal_order"
    assert "-".join(result.sequence) == "9-1-4-6-7-10-5-3-8-2"
    assert result.gap > 0.01


@pytest.mark.parametrize(
    "name", ["best-known/n30", "reference/due-and-release", "reference/six-components"]
)
def test_exact_names_hybrid_where_it_does_not_apply(name):
    with pytest.raises(InputError, match="Use hybrid"):
        solve(stored_problem(name), "exact")


def test_joint_planning_beats_separate_planning_under_due_dates():
    problem = random_problem(7, jobs=18, components=4, objective="weighted_tardiness")
    joint, separate = solve(problem, generations=0), solve(problem, "rule")
    assert joint.objective < separate.objective - 4 * separate.standard_error
