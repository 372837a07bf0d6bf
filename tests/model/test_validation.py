import pickle

import pytest

from hybridopt import Component, InputError, Job, Plan, Problem
from hybridopt.model import MAX_JOBS
from tests.cases import paper, random_problem, shared_plan

TOOL = {"shape": 1, "scale": 1, "failure": 10, "preventive_time": 1, "corrective_time": 2}
ONE = [{"name": "A", "duration": 1}]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"jobs": [{"name": "A", "durtion": 1}]}, r"jobs\['A'\].durtion.*Did you mean 'duration'"),
        ({"jobs": [{"duration": float("nan")}]}, r"jobs\[1\].duration.*finite"),
        ({"jobs": [{"duration": -1}]}, "duration.*at least 0"),
        ({"jobs": [{"duration": True}]}, "duration.*Give a number"),
        ({"jobs": [{"duration": 1, "weight": -1}]}, "weight.*at least 0"),
        ({"jobs": ONE * 2}, "duplicate name 'A'"),
        ({"jobs": []}, "no jobs"),
        ({"jobs": ONE * (MAX_JOBS + 1)}, "limit of 20,000"),
        ({"jobs": ONE, "components": [TOOL] * 21}, "limit of 20"),
        ({"jobs": ONE, "components": TOOL}, "components.*list"),
        ({"jobs": ONE, "objective": "makespn"}, "Did you mean 'makespan'"),
        ({"jobs": ONE, "objective": "weighted_tardiness"}, "needs due dates"),
        ({"jobs": ONE, "maintenance": {"stratgy": 1}}, "Did you mean 'strategy'"),
        ({"jobs": ONE, "start": "2026-01-01"}, "time_unit"),
        ({"jobs": [{"duration": 1, "after": "B"}]}, "no job 'B'"),
        ({"jobs": [{"duration": 1, "after": 2}, {"duration": 1, "after": 1}]}, "'1' after '2'"),
        ({"jobs": [{"duration": 1, "load": {"c2": 1}}], "components": [TOOL]}, "no component 'c2'"),
        ({"jobs": ONE, "components": [TOOL | {"rate": 1}]}, "both scale and rate"),
        ({"jobs": ONE, "components": [TOOL | {"initial": 10}]}, "below failure"),
        ({"jobs": ONE, "components": [TOOL | {"repair": [0.5, 0.1]}]}, r"Write \[0.1, 0.5\]"),
    ],
)
def test_bad_problems_name_key_and_remedy(data, message):
    with pytest.raises(InputError, match=message):
        Problem(**data)


@pytest.mark.parametrize(
    ("sequence", "levels", "message"),
    [
        ("1-2-3-4-5-6-7-8-9", (3, 5), "leaves out '10'"),
        ("1-2-3-4-5-6-7-8-9-9", (3, 5), "repeats '9' and leaves out '10'"),
        ("1-2-3-4-5-6-7-8-9-x", (3, 5), "no job 'x'"),
        ("1-2-3-4-5-6-7-8-9-10", (6, 5), "above preventive"),
        ("1-2-3-4-5-6-7-8-9-10", (3, 11), "above failure"),
    ],
)
def test_bad_plans(sequence, levels, message):
    def check():
        plan = shared_plan(paper(), sequence, *levels)
        return plan.order(paper()), plan.threshold_array(paper())

    with pytest.raises(InputError, match=message):
        check()


def test_plan_may_not_break_precedence():
    problem = Problem(jobs=[Job(duration=1), Job(duration=1, after=["1"])])
    with pytest.raises(InputError, match="'2' must run after '1'"):
        Plan(sequence=[2, 1]).order(problem)


def test_rate_is_the_inverse_of_scale():
    assert Component(**TOOL).replace(rate=4).scale == 0.25


def test_problem_is_frozen_hashable_and_travels():
    problem = random_problem(1, after=True)
    with pytest.raises(ValueError, match="frozen"):
        problem.objective = "makespan"
    with pytest.raises(TypeError):
        problem.jobs[0].load["c0"] = 3
    assert {problem} == {pickle.loads(pickle.dumps(problem)), Problem(**problem.model_dump())}


def test_a_copy_does_not_keep_stale_arrays():
    problem = paper()
    assert len(problem.arrays.duration) == 10
    assert len(problem.model_copy(update={"jobs": problem.jobs[:3]}).arrays.duration) == 3


def test_thresholds_are_shared_by_default_only_between_twins():
    first, second = paper().components
    assert paper().replace(components=[first, second.replace(initial=2)]).shares_thresholds
    assert not paper().replace(components=[first, second.replace(shape=2)]).shares_thresholds
