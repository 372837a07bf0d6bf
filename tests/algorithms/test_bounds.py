import pytest

from hybridopt import Job, solve
from hybridopt.advice.recursion import Policy
from hybridopt.algorithms.bounds import no_wear
from hybridopt.algorithms.bounds.with_wear import _charged_bound, lower_bound
from hybridopt.search.choice import oracle_for
from hybridopt.search.thresholds import ThresholdSpace
from tests.cases import (
    feasible_orders,
    looking_ahead,
    no_wear_optimum,
    paper,
    random_problem,
    stored_problem,
    variety,
)

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(36))
def test_no_wear_bounds_against_brute_force(seed, monkeypatch):
    problem = random_problem(seed, components=0, **variety(seed))
    if seed > 20:  # Some jobs are overdue before the start.
        problem = problem.replace(jobs=[j.replace(due=j.due and j.due - 10) for j in problem.jobs])
    optimum = no_wear_optimum(problem)
    assert no_wear.no_wear_bound(problem) == pytest.approx(optimum)
    monkeypatch.setattr(no_wear, "MOST_QUICK_JOBS", 0)
    assert no_wear.no_wear_bound(problem) <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(18))
def test_joint_bound_against_every_order_on_a_grid_of_thresholds(seed):
    problem = random_problem(seed, jobs=4, components=1 + seed // 2 % 3, **variety(seed))
    # Fast wear and no penalty leave the bound the least room.
    parts = [
        part.replace(shape=2 * part.shape, opportunity_penalty=0) for part in problem.components
    ]
    problem = problem.replace(components=parts)
    oracle, space = oracle_for(problem), ThresholdSpace(problem)
    for order in feasible_orders(problem):
        for preventive in (0.3, 0.5, 0.7, 1):
            oracle.evaluate_order(order, space.alike(preventive, 0.6))
    assert no_wear_optimum(problem) - 1e-9 <= lower_bound(problem) <= oracle.best.cost


@pytest.mark.parametrize("seed", range(8))
def test_charges_stay_below_even_the_best_adaptive_policy(seed):
    objective = ("weighted_completion", "makespan")[seed % 2]
    problem = random_problem(seed, jobs=9, components=1 + seed // 2 % 2, objective=objective)
    policy = Policy(problem)
    best = policy.value(policy.everything)[0][policy.bellman.initial]
    assert _charged_bound(problem, list(range(len(problem.components)))) <= best


def test_gaps():
    assert lower_bound(paper()) > 0.9 * 1183.145
    assert lower_bound(stored_problem("best-known/n100")) > 0.8 * 111698.339


def worn_out(jobs, duration, preventive_time):
    problem = paper(initial=9.9, preventive_time=preventive_time)
    return problem.replace(jobs=[Job(duration=duration)] * jobs)


def test_maintaining_first_can_beat_the_bound_on_thresholds_but_not_its_own():
    problem = worn_out(jobs=4, duration=2, preventive_time=0.5)
    result = solve(looking_ahead(problem), "rule")
    assert result.bound < result.objective < lower_bound(problem)


def test_the_charged_bound_stays_just_below_a_plan_that_maintains_first():
    problem = looking_ahead(worn_out(jobs=12, duration=0.5, preventive_time=0.1))
    objective = solve(problem, "rule").objective
    assert 0.95 * objective < lower_bound(problem) < objective
