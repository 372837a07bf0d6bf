import numpy as np
import pytest

from hybridopt import Plan, evaluate
from hybridopt.evaluation.galerkin.resolution import LADDER
from hybridopt.evaluation.quadrature import objective_at
from tests.cases import no_wear_optimum, paper, random_plan, random_problem, shared_plan

SEEDS = range(12)


def case(seed, **changes):
    objective = "makespan" if seed % 4 == 3 else "weighted_completion"
    problem = random_problem(seed, **{"components": 1 + seed % 3, "objective": objective} | changes)
    return problem, random_plan(problem, seed)


@pytest.mark.parametrize("evaluator", ["quadrature", "marginal", "simulation"])
@pytest.mark.parametrize("seed", SEEDS)
def test_probabilities_sum_to_one_and_times_add_up(seed, evaluator):
    problem, plan = case(seed)
    found = evaluate(problem, plan, evaluator=evaluator, runs=500)
    for job in found.jobs:
        assert sum(job.combinations.values()) == pytest.approx(1, abs=1e-6)
    stops = found.time.preventive + found.time.corrective + found.time.penalty
    assert stops == pytest.approx(sum(job.downtime for job in found.jobs))


@pytest.mark.parametrize("seed", SEEDS)
def test_quadrature_agrees_with_simulation(seed):
    problem, plan = case(seed)
    exact, sampled = (evaluate(problem, plan, evaluator=e) for e in ("quadrature", "simulation"))
    assert abs(exact.objective - sampled.objective) < 4 * sampled.standard_error
    assert vars(exact.time) == pytest.approx(vars(sampled.time), abs=0.1)
    for one, other in zip(exact.jobs, sampled.jobs, strict=True):
        assert {key: other.combinations.get(key, 0) for key in one.combinations} == pytest.approx(
            one.combinations, abs=0.008
        )
        assert one.actions["c0"] == pytest.approx(other.actions["c0"], abs=0.008)


@pytest.mark.parametrize("steadiness", [0.03, 0.3, 1, 10])
@pytest.mark.parametrize("seed", range(4))
def test_chosen_resolution_is_good_to_a_millionth(seed, steadiness):
    problem, plan = case(seed, components=1 + seed % 2)
    tools = [
        p.replace(shape=p.shape * steadiness, scale=p.scale / steadiness)
        for p in problem.components
    ]
    problem = problem.replace(components=tools)
    finest = objective_at(problem, plan.order(problem), plan.threshold_array(problem), LADDER[3])
    assert evaluate(problem, plan).objective == pytest.approx(finest, rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_equal_thresholds_are_strategy_one(seed):
    problem, plan = case(seed)
    equal = Plan.from_arrays(problem, plan.order(problem), plan.threshold_array(problem)[:, [1, 1]])
    strategy_one = problem.replace(maintenance=problem.maintenance.replace(strategy="preventive"))
    found = evaluate(problem, equal)
    assert found.objective == evaluate(strategy_one, plan).objective
    assert found.time.penalty == 0
    assert all(
        chance["opportunistic"] == 0 for job in found.jobs for chance in job.actions.values()
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_wear_units_do_not_matter(seed):
    problem, plan = case(seed)
    factor = 10.0 ** (seed - 6) * 3
    tools = [
        each.replace(
            scale=each.scale * factor,
            failure=each.failure * factor,
            initial=each.initial * factor,
            opportunity_penalty=each.opportunity_penalty / factor,
        )
        for each in problem.components
    ]
    scaled = problem.replace(components=tools)
    scaled_plan = Plan.from_arrays(
        scaled, plan.order(problem), plan.threshold_array(problem) * factor
    )
    assert evaluate(scaled, scaled_plan).objective == pytest.approx(
        evaluate(problem, plan).objective, rel=1e-8
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_no_plan_beats_the_no_wear_optimum(seed):
    problem, plan = case(seed)
    assert evaluate(problem, plan).objective >= no_wear_optimum(problem)


@pytest.mark.parametrize("seed", range(6))
def test_product_form_is_exact_while_components_are_independent(seed):
    problem, plan = case(seed)
    problem = problem.replace(maintenance={"strategy": "preventive"})
    exact, product = (evaluate(problem, plan, evaluator=e) for e in ("quadrature", "marginal"))
    assert vars(product.time) == pytest.approx(vars(exact.time), abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "low", "high"),
    [
        ({}, 1e-9, 1e-9),
        ({}, 10 - 1e-9, 10),
        ({}, 5, 5 + 1e-12),
        ({"repair": (1, 1)}, 3, 6),
        ({"repair": (0.5, 0.5), "initial": 9.99}, 3, 6),
        ({"initial": 6}, 3, 6),
        ({"shape": 0.01, "scale": 500}, 3, 6),
        ({"shape": 30}, 3, 6),
    ],
)
@pytest.mark.slow
def test_edges_of_the_model(changes, low, high):
    problem = paper(**changes)
    plan = shared_plan(problem, "9-1-6-4-7-10-5-3-8-2", low, high)
    exact, sampled = (evaluate(problem, plan, evaluator=e) for e in ("quadrature", "simulation"))
    assert abs(exact.objective - sampled.objective) < 4 * sampled.standard_error + 1e-3


def test_free_maintenance_leaves_pure_scheduling():
    problem = paper(preventive_time=0, corrective_time=0, opportunity_penalty=0)
    plan = shared_plan(problem, "9-1-6-4-7-10-5-3-8-2", 3, 6)
    assert evaluate(problem, plan).objective == pytest.approx(755.33)


def test_simulation_repeats_from_its_seed_and_takes_twenty_components():
    problem, plan = case(0, components=20)
    first, again, other = (evaluate(problem, plan, runs=300, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.objective != other.objective
    assert np.isfinite(evaluate(problem, plan, evaluator="marginal").objective)
