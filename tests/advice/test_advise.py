import re

import pytest

from hybridopt import InputError, Job, Plan, Problem, advise, evaluate, solve
from hybridopt.advice.choices import ChoiceSimulator
from hybridopt.advice.decision_point import DecisionPoint
from hybridopt.advice.recursion import Policy
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.thresholds import tune
from hybridopt.simulation.scenarios import Stream
from tests.advice.playout import simulate_policy
from tests.cases import (
    MONDAY,
    cutter,
    from_monday,
    paper,
    random_problem,
    stored_plan,
    stored_problem,
)

pytestmark = pytest.mark.slow

FIXED = Plan(sequence=[9, 1, 4, 6, 7, 10, 5, 3, 8, 2])


@pytest.mark.parametrize(
    ("completion", "plan", "value"),
    [
        ("after_maintenance", None, 1081.41),
        ("after_maintenance", FIXED, 1098.34),
        ("before_maintenance", None, 996.84),
        ("before_maintenance", FIXED, 1007.35),
    ],
)
def test_reference_values_and_their_simulation(completion, plan, value):
    problem = paper(completion=completion)
    advice = advise(problem, plan=plan)
    assert advice.objective == pytest.approx(value, rel=2e-4)
    assert (advice.maintain, advice.next_job) == ((), "9")
    assert "no opportunity penalty" in advice.notes[0]
    policy = Policy(problem, plan and plan.order(problem), keep_all=True)
    mean, error = simulate_policy(policy, 30_000)
    assert abs(mean - advice.objective) < 4 * error


@pytest.mark.parametrize("seed", range(6))
def test_policy_value_matches_its_simulation_on_unlike_components(seed):
    objective = ("weighted_completion", "makespan")[seed % 2]
    policy = Policy(random_problem(seed, 5, 1 + seed % 3, objective, after=True))
    mean, error = simulate_policy(policy, 20_000)
    assert abs(mean - policy.value(policy.everything)[0][policy.bellman.initial]) < 4 * error


def test_looking_ahead_beats_the_best_thresholds_on_fifty_jobs():
    problem, plan = stored_problem("best-known/n50"), stored_plan("best-known/n50")
    problem = problem.replace(
        components=[p.replace(opportunity_penalty=0) for p in problem.components]
    )
    thresholds = tune(oracle_for(problem), plan.order(problem), Clock())
    assert advise(problem, plan=plan).objective < 0.985 * thresholds.cost


@pytest.mark.parametrize(
    ("wear", "maintain", "replace"),
    [
        ({"a": 0.5, "b": 1}, (), ()),
        ({"a": 9, "b": 8}, ("a", "b"), ()),
        ({"a": 0, "b": 10}, ("b",), ("b",)),
    ],
)
def test_advice_follows_the_wear(wear, maintain, replace):
    advice = advise(paper(), ["9", "1"], wear)
    assert (advice.maintain, advice.replace) == (maintain, replace)
    assert advice.objective == min(each.objective for each in advice.alternatives)
    assert all(set(replace) <= set(each.maintain) for each in advice.alternatives)
    assert advice.next_job not in ("9", "1")


def test_many_jobs_follow_a_searched_order():
    advice = advise(random_problem(0, jobs=16, after=True))
    assert (advice.method, len(advice.sequence)) == ("fixed_order", 16)
    assert advice.next_job == advice.sequence[0]


def test_due_dates_are_replanned_by_simulation():
    problem = stored_problem("reference/due-and-release")
    advice = advise(problem, [f"J{n}" for n in range(1, 8)], {"c1": 11, "c2": 100}, now=60)
    assert (advice.method, advice.maintain, advice.replace) == ("simulation", ("c1", "c2"), ("c1",))
    assert advice.standard_error > 0
    assert any("re-planned" in note for note in advice.notes)


def test_no_wear():
    assert advise(paper().without_wear()).objective == solve(paper(), ignore_wear=True).objective


@pytest.mark.parametrize(
    ("done", "wear", "message"),
    [
        (["99"], {}, "no job '99'"),
        (["9", "9"], {}, "twice"),
        (["9"], {"a": 1}, "reading is needed for 'b'"),
        ([], {"c": 1}, "no component 'c'"),
        ([], {"a": -1}, "wear.a.*at least 0"),
        (FIXED.sequence, {"a": 1, "b": 1}, "every job is done"),
    ],
)
def test_bad_reports(done, wear, message):
    with pytest.raises(InputError, match=message):
        advise(paper(), done, wear)


def test_where_nothing_can_be_late_a_worn_tool_is_still_maintained():
    jobs = [Job(name=name, duration=4, due=100) for name in "ABC"]
    loose = Problem(jobs=jobs, components=[cutter()], objective="weighted_tardiness")
    assert advise(loose, ["A"], {"tool": 0.299}, now=4).maintain == ("tool",)
    assert advise(loose, ["A"], {"tool": 0.02}, now=4).maintain == ()


def test_advice_improves_on_the_plans_own_limits():
    problem, plan = stored_problem("shop/limits"), stored_plan("shop/limits")
    wear = {"tool": 0.23, "spindle": 1, "filter": 0.9}
    advice = advise(problem, ["J1"], wear, now=5, plan=plan)
    own = re.search(
        r"own rule would maintain tool, filter now, and cost ([\d.]+)", str(advice.notes)
    )
    assert advice.sequence == plan.sequence[1:]
    assert advice.objective < float(own[1]) - 4 * advice.standard_error


def test_the_plans_own_rule_from_the_start_costs_what_the_plan_does():
    problem, plan = stored_problem("shop/limits"), stored_plan("shop/limits")
    parts = [part.replace(opportunity_penalty=0) for part in problem.components]
    problem = problem.replace(components=parts)
    decision = DecisionPoint.of(problem)
    own = (
        ChoiceSimulator(decision, 0, Stream.REPORT)
        .simulate(decision.continuation(plan))
        .alternative
    )
    assert own.maintain == ("spindle",)
    assert abs(own.objective - evaluate(problem, plan).objective) < 4 * own.standard_error


def test_a_job_done_out_of_order_is_a_warning(caplog):
    problem = from_monday(1, {"duration": 1, "after": "1"}, {"duration": 1, "after": "2"})
    assert set(advise(problem, ["2"]).sequence) == {"1", "3"}
    assert "'2' is done, though it was to run after '1'" in caplog.text


def test_now_is_no_earlier_than_a_released_job_can_have_ended():
    problem = from_monday(
        {"duration": 1, "release": 100}, {"duration": 1, "due": 0}, objective="cost"
    )
    assert advise(problem, ["1"]).objective == 102


def test_now_may_be_a_date():
    problem = from_monday(1, {"duration": 1, "due": 0}, objective="cost")
    assert advise(problem, ["1"], now=MONDAY.replace(hour=12)).objective == 5


def test_a_wait_is_used_for_maintenance():
    later = [{"duration": 4, "release": 30, "due": 30.2 + 4 * n, "weight": 5} for n in (1, 2, 3)]
    first = {"duration": 4, "due": 4.2, "weight": 5}
    problem = from_monday(first, *later, components=[cutter()], objective="weighted_tardiness")
    assert advise(problem, ["1"], {"tool": 0.1}, now=10).maintain == ("tool",)


def test_a_reading_far_past_failure_is_queried(caplog):
    advise(from_monday(1, 1, components=[cutter()]), ["1"], {"tool": 19})
    assert "19 is 63 times the failure level of 'tool'" in caplog.text


def test_a_plan_may_lack_a_new_job():
    advice = advise(from_monday(1, 1, {"duration": 1, "due": 1}), plan=Plan(sequence=["2", "1"]))
    assert advice.sequence == ("3", "2", "1")
