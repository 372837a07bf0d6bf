"""Limits that a search gives a plan."""

import pytest

from hybridopt import Job, Plan, Problem, evaluate, solve
from tests.cases import cutter, looking_ahead, paper, random_lookahead_plan, random_problem

pytestmark = pytest.mark.slow

BRIEF = {"generations": 0, "population": 2}


def in_turn(durations, **keys):
    """Jobs that must run in this order, on one tool."""
    jobs = [
        Job(name=str(number), duration=duration, after=[str(number - 1)] if number else [])
        for number, duration in enumerate(durations)
    ]
    return looking_ahead(Problem(jobs=jobs, components=[cutter()], **keys))


def worn():
    jobs = [
        Job(name=name, duration=4, due=due) for name, due in zip("ABC", (5, 9, 13), strict=True)
    ]
    parts = [cutter(initial=0.295)]
    return looking_ahead(Problem(jobs=jobs, components=parts, objective="weighted_tardiness"))


def test_a_worn_tool_is_maintained_first(caplog):
    result = solve(worn(), **BRIEF)
    assert result.maintain_first == ("tool",)
    assert result.objective < 0.03
    assert not caplog.text


def test_the_last_job_has_no_limits_and_leaves_the_tool_fit_for_more():
    result = solve(worn(), **BRIEF)
    assert result.sequence[-1] not in result.limits
    assert result.thresholds["tool"].preventive < 0.25


def test_the_limit_is_lower_before_a_long_job_than_before_a_short_one():
    plan = solve(in_turn([3, 3, 1, 3, 10, 3, 3, 1, 3, 10, 3]), "rule").plan
    before_short, before_long = (plan.limits_after(job)["tool"].preventive for job in "68")
    assert before_long < before_short - 0.05


def test_an_idle_spell_is_used_for_maintenance():
    problem = in_turn([4, 4, 4, 4], objective="makespan")
    jobs = [job.replace(release=30 * (job.name != "0")) for job in problem.jobs]
    assert solve(problem.replace(jobs=jobs), **BRIEF).objective < 30 + 12 + 0.05


@pytest.mark.parametrize("name", ["hybrid", "anneal", "rule"])
def test_looking_ahead_beats_the_best_thresholds_on_the_papers_case(name):
    result = solve(looking_ahead(paper()), name, **(BRIEF if name == "hybrid" else {}))
    assert result.bound < result.objective < 1183.145 - 10 * result.standard_error


def test_limits_keep_to_the_preventive_strategy():
    result = solve(looking_ahead(paper("preventive")), "rule")
    limits = [each for own in result.limits.values() for each in own.values()]
    assert limits
    assert all(each.opportunistic == each.preventive for each in limits)


def test_running_to_failure_has_nothing_to_look_ahead_to():
    result = solve(looking_ahead(paper("corrective")), "rule")
    assert (result.limits, result.evaluator) == ({}, "quadrature")


@pytest.mark.parametrize("name", ["ga", "exact"])
def test_an_algorithm_without_limits_says_so(name, caplog):
    result = solve(looking_ahead(random_problem(0, jobs=4)), name)
    assert not result.limits
    assert f"lookahead is ignored: {name} gives thresholds only" in caplog.text


def test_a_users_algorithm_has_its_limits_valued_and_kept():
    problem = looking_ahead(paper())
    plan, seen = random_lookahead_plan(problem, 3), []

    def algorithm(problem, run):
        seen.append(run.objective(plan))
        return run.best_plan

    result = solve(problem, algorithm)
    assert result.objective == pytest.approx(evaluate(problem, plan).objective)
    assert seen[0] == pytest.approx(result.objective, rel=0.01)


def test_one_job():
    result = solve(in_turn([4]), **BRIEF)
    assert result.plan == Plan(sequence=["0"], thresholds=result.thresholds)
