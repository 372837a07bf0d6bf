import pytest

from hybridopt import InputError, Job, Plan, Problem, evaluate
from tests.cases import paper, shared_plan, tool

THRESHOLDS = {"tool": {"opportunistic": 5, "preventive": 8}}
SPINDLE = tool(name="spindle", preventive_time=2, opportunity_penalty=0.5)


def two_jobs(*tools, **maintenance):
    jobs = [Job(name="A", duration=3), Job(name="B", duration=3)]
    return Problem(jobs=jobs, components=tools or [tool()], maintenance=maintenance)


def plan(**keys):
    return Plan(**{"sequence": ["A", "B"], "thresholds": THRESHOLDS} | keys)


def downtimes(problem, **keys):
    return [job.downtime for job in evaluate(problem, plan(**keys), runs=2).jobs]


def test_a_limit_holds_after_its_own_job_only():
    assert downtimes(two_jobs()) == [0, 0]
    assert downtimes(two_jobs(), limits={"A": {"tool": {"preventive": 2}}}) == [1, 0]


def test_the_penalty_follows_the_jobs_own_limits():
    thresholds = THRESHOLDS | {"spindle": {"preventive": 9}}
    limits = {"A": {"tool": {"preventive": 2}, "spindle": {"opportunistic": 1, "preventive": 7}}}
    assert downtimes(two_jobs(tool(), SPINDLE), thresholds=thresholds, limits=limits) == [2 + 3, 0]


def test_maintaining_first_is_one_stop_with_no_penalty():
    thresholds = THRESHOLDS | {"spindle": {"opportunistic": 1, "preventive": 8}}
    problem = two_jobs(tool(initial=9), SPINDLE.replace(initial=9))
    found = evaluate(problem, plan(thresholds=thresholds, maintain_first=["tool", "spindle"]))
    assert [job.start for job in found.jobs] == [2, 5]
    assert (found.time.preventive, found.time.penalty, found.time.idle) == (2, 0, 0)


@pytest.mark.parametrize(
    ("limit", "filled"),
    [({"preventive": 9}, (5, 9)), ({"preventive": 4}, (4, 4)), ({"opportunistic": 2}, (2, 8))],
)
def test_a_limit_left_out_is_the_thresholds(limit, filled):
    found = plan(limits={"A": {"tool": limit}}).limits["A"]["tool"]
    assert (found.opportunistic, found.preventive) == filled


def test_running_to_failure_overrules_limits_and_maintaining_first(caplog):
    given = plan(limits={"A": {"tool": {"preventive": 2}}}, maintain_first=["tool"])
    found = evaluate(two_jobs(strategy="corrective"), given, runs=2)
    assert (found.objective, found.limits, found.maintain_first) == (3 + 6, {}, ())
    assert "overrules some limits" in caplog.text
    assert "maintain_first is ignored" in caplog.text


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"limits": {"a": {}}}, "limits: there is no job 'a'. Did you mean 'A'"),
        ({"limits": {"A": {"tol": {"preventive": 2}}}}, "limits.A: there is no component 'tol'"),
        ({"limits": {"A": {"tool": {"preventive": 11}}}}, "limits.A.tool: .* above failure"),
        ({"limits": {"A": {"tool": {"preventiv": 3}}}}, "Did you mean 'preventive'"),
        ({"limits": {"A": 3}}, "limits.A: 3 is not allowed"),
        ({"maintain_first": ["tol"]}, "maintain_first: there is no component 'tol'"),
    ],
)
def test_bad_limits_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        evaluate(two_jobs(), plan(**keys))


def test_quadrature_leaves_limits_to_simulation():
    plain = shared_plan(paper(), "9-1-4-6-7-10-5-3-8-2", 5, 6)
    given = plain.replace(limits={"9": {"a": {"preventive": 3}}})
    assert evaluate(paper(), given, runs=10).evaluator == "simulation"
    with pytest.raises(InputError, match=r"a plan with limits.*Use simulation"):
        evaluate(paper(), given, evaluator="quadrature")


def test_only_a_plan_that_looks_ahead_is_written_as_format_2():
    plain, ahead = (
        evaluate(two_jobs(), plan(maintain_first=first), runs=2).to_dict() for first in ([], "tool")
    )
    assert (plain["format"], "limits" in plain) == (1, False)
    assert (ahead["format"], ahead["maintain_first"]) == (2, ["tool"])
