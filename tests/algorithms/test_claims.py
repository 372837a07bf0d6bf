"""A result claims only what is proved."""

import pytest

from hybridopt import InputError, Outcome, Plan, solve
from tests.cases import no_wear_optimum, paper, random_plan, random_problem, shared_plan

BEST = "9-1-4-6-7-10-5-3-8-2"
POOR = shared_plan(paper(), "10-2-5-6-3-1-4-8-7-9", 3.19, 5.8)


@pytest.mark.parametrize("bound", [1e9, 2247, float("nan")])
def test_a_bound_above_the_plan_is_an_error(bound):
    with pytest.raises(InputError, match="claims that no plan is below"):
        solve(paper(), lambda problem, run: Outcome(POOR, bound=bound))


def test_a_bound_above_a_simulated_plan_is_an_error():
    problem = random_problem(0, objective="weighted_tardiness")
    with pytest.raises(InputError, match="claims that no plan is below"):
        solve(problem, lambda problem, run: Outcome(random_plan(problem, 0), bound=1e9))


def test_a_start_that_beats_a_plan_called_optimal_is_an_error():
    start = shared_plan(paper(), BEST, 5.378, 6.288)
    with pytest.raises(InputError, match="there is one at 1183"):
        solve(paper(), lambda problem, run: Outcome(POOR, "optimal"), start=start)


def test_our_own_bound_is_never_clamped(monkeypatch):
    monkeypatch.setattr("hybridopt.algorithms.run.lower_bound", lambda problem, quick: 1e9)
    result = solve(paper(), lambda problem, run: POOR)
    assert (result.bound, result.status) == (1e9, "finished")


def test_an_unshared_start_is_shared_with_a_warning(caplog):
    thresholds = {"a": {"preventive": 6}, "b": {"preventive": 7}}
    start = Plan(sequence=BEST.split("-"), thresholds=thresholds)
    result = solve(paper(), lambda problem, run: POOR, start=start)
    assert [each.preventive for each in result.thresholds.values()] == pytest.approx([6.5, 6.5])
    assert "the model shares them" in caplog.text


def test_a_start_loses_limits_that_the_model_does_not_allow(caplog):
    start = shared_plan(paper(), BEST, 5, 6).replace(limits={"9": {"a": {"preventive": 9}}})
    assert not solve(paper(), lambda problem, run: POOR, start=start).limits
    assert "lookahead is off" in caplog.text


def test_an_algorithm_may_not_return_limits_that_the_model_does_not_allow():
    with pytest.raises(InputError, match=r"Set maintenance\.lookahead"):
        solve(paper(), lambda problem, run: POOR.replace(maintain_first=["a"]))


def test_exact_gives_up_its_proof_at_the_time_limit():
    problem = random_problem(4, 18, 0, "weighted_tardiness", release=True)
    assert solve(problem, "exact", time_limit=1e-3).status == "time_limit"


def test_exact_proves_a_problem_with_releases():
    problem = random_problem(4, 7, 0, "weighted_tardiness", release=True)
    result = solve(problem, "exact")
    assert (result.status, result.objective) == ("optimal", pytest.approx(no_wear_optimum(problem)))
