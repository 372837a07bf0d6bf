import json
from math import hypot

import pytest
from scipy import stats

from hybridopt import Component, InputError, Job, Plan, Problem, evaluate
from tests.cases import DATA, PAPER_CASES, paper, shared_plan, stored_plan, stored_problem

EXPECTED = json.loads((DATA / "reference" / "expected.json").read_text())


@pytest.mark.parametrize("case", PAPER_CASES)
def test_true_values_of_the_printed_plans(case):
    changes, sequence, low, high, value, _ = PAPER_CASES[case]
    problem = paper(**changes)
    found = evaluate(problem, shared_plan(problem, sequence, low, high))
    assert found.objective == pytest.approx(value, rel=1e-7)
    assert (found.evaluator, found.standard_error) == ("quadrature", None)
    assert found.error_estimate < 1e-6


@pytest.mark.parametrize("evaluator", [None, "simulation"])
@pytest.mark.parametrize("case", EXPECTED)
def test_independent_simulation(case, evaluator):
    problem, plan = stored_problem(f"reference/{case}"), stored_plan(f"reference/{case}")
    found = evaluate(problem, plan, evaluator=evaluator, runs=30_000)
    error = hypot(EXPECTED[case]["standard_error"], found.standard_error or 0)
    assert abs(found.objective - EXPECTED[case]["objective"]) < 4 * error
    must_simulate = evaluator or case in ("due-and-release", "six-components")
    assert found.evaluator == ("simulation" if must_simulate else "quadrature")


def test_first_job_has_the_product_probabilities_of_eqs_15_to_21():
    problem = paper()
    first = evaluate(problem, shared_plan(problem, "2-10-5-6-3-1-4-8-7-9", 4, 6)).jobs[0]
    below = stats.gamma(3.5 * 6.32, scale=0.25).cdf
    fine, near, due, failed = below(4), below(6) - below(4), below(10) - below(6), 1 - below(10)
    expected = {
        "C0P0O0": (fine + near) ** 2,
        "C0P1O0": 2 * due * fine,
        "C0P1O1": 2 * due * near,
        "C0P2O0": due**2,
        "C1P0O0": 2 * failed * fine,
        "C1P0O1": 2 * failed * near,
        "C1P1O0": 2 * failed * due,
        "C2P0O0": failed**2,
    }
    assert first.combinations == pytest.approx(expected, abs=1e-8)


def test_product_form_is_high_on_the_papers_example():
    plan = shared_plan(paper(), "10-2-5-6-3-1-4-8-7-9", 3.19, 5.8)
    error = evaluate(paper(), plan, evaluator="marginal").objective / 2246.4419 - 1
    assert error == pytest.approx(0.0144, abs=0.0005)


@pytest.mark.parametrize("objective", ["weighted_tardiness", "weighted_completion"])
def test_due_date_figures_follow_the_whole_law(objective):
    component = Component(
        name="a", shape=1, scale=1, failure=4, preventive_time=1, corrective_time=10
    )
    problem = Problem(
        jobs=[Job(duration=3, due=8)],
        components=[component],
        objective=objective,
        maintenance={"strategy": "corrective"},
    )
    (job,) = evaluate(problem, Plan(sequence=["1"])).jobs
    fails = stats.gamma(3).sf(4)
    assert job.completion < 8  # The mean is on time, yet the mean tardiness is not zero.
    assert abs(job.tardiness - 5 * fails) < 4 * job.standard_errors["tardiness"]
    assert abs(job.on_time_probability - 1 + fails) < 4 * job.standard_errors["on_time_probability"]
    assert job.completion_p90 == 13


@pytest.mark.parametrize("case", ["due-and-release", "six-components"])
def test_quadrature_names_the_evaluator_that_applies(case):
    problem, plan = stored_problem(f"reference/{case}"), stored_plan(f"reference/{case}")
    with pytest.raises(InputError, match="Use simulation"):
        evaluate(problem, plan, evaluator="quadrature")
