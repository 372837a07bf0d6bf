"""Plans that begin later than the start, from a state that is not wholly known."""

import numpy as np
import pytest

from hybridopt import Plan, evaluate, solve
from tests.cases import (
    DAY_SHIFT,
    completions,
    cutter,
    from_monday,
    in_listed_order,
    paper,
    shared_plan,
    tool,
)


def test_times_still_count_from_the_start():
    assert completions(from_monday(1, 2, past={"now": 5})) == [6, 8]


def test_maintenance_comes_first_now_and_not_at_the_start():
    problem = from_monday(1, components=[tool(initial=3)], calendar=DAY_SHIFT, past={"now": 7.5})
    assert completions(problem, maintain_first=["tool"]) == pytest.approx([25.5])


def test_the_past_is_not_idle_time():
    time = in_listed_order(from_monday(1, calendar=DAY_SHIFT, past={"now": 26})).time
    assert (time.idle, time.closed) == (0, 0)


def test_a_failed_part_is_replaced_and_paid_for_first():
    tools, past = [tool(corrective_cost=70)], {"now": 2, "failed": ["tool"]}
    evaluation = in_listed_order(from_monday(1, components=tools, objective="cost", past=past))
    assert (evaluation.jobs[0].start, evaluation.objective) == (7, 70)


@pytest.mark.slow
def test_a_search_counts_the_replacement_in_its_history():
    tools, past = [tool(corrective_cost=70)], {"now": 2, "failed": ["tool"]}
    costs = {"stop": 8, "downtime": 2}
    problem = from_monday(1, components=tools, objective="cost", costs=costs, past=past)
    assert solve(problem, "rule").history[-1].objective == pytest.approx(88, rel=1e-4)


def test_quadrature_and_simulation_agree_on_a_later_start():
    problem = paper().replace(past={"now": 30})
    plan = shared_plan(problem, "9-1-4-6-7-10-5-3-8-2", 5, 6)
    exact, simulated = (
        evaluate(problem, plan, evaluator=name, runs=5000) for name in ("quadrature", "simulation")
    )
    assert abs(exact.objective - simulated.objective) < 4 * simulated.standard_error
    assert exact.jobs[0].start == 30


def test_a_proof_holds_from_a_later_start():
    result = solve(from_monday(2, 1, past={"now": 10}))
    assert (result.objective, result.status) == (11 + 13, "optimal")


def test_unmeasured_wear_has_the_gamma_laws_mean_and_variance():
    wear, _ = cutter(unmeasured=5).degradation.draw_wear_now(100_000, np.random.default_rng(0))
    assert (wear.mean(), wear.var()) == pytest.approx((0.1 + 8 * 0.008, 8 * 0.008**2), rel=0.02)


def test_unmeasured_wear_goes_through_maintenance():
    component = tool(initial=4, repair=(0.5, 0.5), unmeasured=[2, 1])
    assert component.degradation.draw_wear_now(1, np.random.default_rng(0))[0] == pytest.approx(
        [4], rel=1e-3
    )


def test_unmeasured_wear_risks_what_the_jobs_that_caused_it_would():
    def chance_of_failure(problem):
        plan = Plan(sequence=list(problem.job_index), thresholds={"tool": {"preventive": 0.3}})
        return evaluate(problem, plan, runs=40_000).jobs[0].actions["tool"]["corrective"]

    carried = chance_of_failure(from_monday(4, components=[cutter(unmeasured=10)]))
    assert carried == pytest.approx(
        chance_of_failure(from_monday(14, components=[cutter()])), abs=0.01
    )


@pytest.mark.parametrize("algorithm", ["hybrid", "exact", "rule", "ga"])
def test_a_job_pinned_first_runs_first(algorithm):
    problem = from_monday(1, 2, {"duration": 9, "first": True})
    assert solve(problem, algorithm).sequence == ("3", "1", "2")


def test_what_a_pinned_job_waits_for_comes_with_it():
    problem = from_monday(1, 5, {"duration": 9, "first": True, "after": "2"})
    assert solve(problem).sequence == ("2", "3", "1")


def test_problems_can_be_compared_after_use():
    one, other = (from_monday(1, components=[tool(), tool(name="b")]) for _ in range(2))
    assert in_listed_order(one).problem == in_listed_order(other).problem
