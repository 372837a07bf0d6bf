import re

import pytest

from hybridopt import InputError, Job, Plan, Problem, advise, evaluate, solve
from hybridopt.policy.playout import simulate_policy
from hybridopt.policy.recursion import Policy
from hybridopt.policy.replanning import alternative
from hybridopt.policy.taking_stock import situation_of
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.thresholds.tuning import tune
from tests.cases import cutter, paper, random_problem, stored_plan, stored_problem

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
    situation = situation_of(problem, [], {}, None)
    own = alternative(situation, situation.continuation(plan), seed=0)
    assert own.maintain == ("spindle",)
    assert abs(own.objective - evaluate(problem, plan).objective) < 4 * own.standard_error
