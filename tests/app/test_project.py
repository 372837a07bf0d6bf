from datetime import datetime, timedelta
from pathlib import Path

import pytest

from hybridopt import InputError, Plan, Project, load
from tests.cases import PAPER

TWO_MACHINES = {"machines": [{"name": "Lathe"}, {"name": "Mill", "speed": 0.1}]}


def test_a_later_now_delays_every_job(project):
    assert project.solve(now=10).objective == 15 + 10 * (3 + 2 + 1)


@pytest.mark.parametrize(("first", "order"), [("C", "CAB"), (["C", "B"], "CBA")])
def test_jobs_run_first_in_the_order_given(project, first, order):
    assert "".join(project.solve(first=first).sequence) == order


@pytest.mark.parametrize("pin", [{"C": "Mill"}, "C = Mill"])
@pytest.mark.slow
def test_a_job_runs_where_it_is_pinned_however_slow_that_is(project, pin):
    result = project.solve(algorithm="rule", pin=pin, set=TWO_MACHINES)
    assert result.machines == {"A": "Lathe", "B": "Lathe", "C": "Mill"}


def test_keep_holds_the_next_jobs_of_the_models_plan(project):
    project.evaluate(sequence=["C", "B", "A"], out="plan.json")
    assert project.solve(keep=1).sequence == ("C", "A", "B")


def test_a_result_will_do_for_a_plan(project):
    assert project.evaluate(plan=project.solve(first="C")).objective == 1 * 3 + 3 * 4 + 2 * 6


def test_advice_follows_the_models_plan(project):
    project.evaluate(sequence="C,B,A", out="plan.json")
    assert project.advise(done="C").next_job == "B"


def test_a_record_is_seen_by_the_next_call(project):
    advice = project.record("B", finished=2)
    assert (advice.next_job, project.solve().sequence) == ("A", ("A", "C"))
    assert any(notice.startswith("Recorded 'B'") for notice in advice.notices)


def test_times_may_be_datetimes_and_lengths_timedeltas(project):
    dated = {"time_unit": "hours", "start": datetime(2026, 3, 2, 6)}
    times = {"started": dated["start"], "now": datetime(2026, 3, 2, 7)}
    advice = project.record("C", remaining=timedelta(minutes=90), **times, set=dated)
    assert advice.problem.past.running["C"].remaining == 1.5


def test_a_machine_that_is_named_by_a_number_may_be_given_as_one(project):
    advice = project.record(down=7, until=9, now=1, set={"machines": [{"name": "7"}]})
    assert advice.problem.past.down == {"7": 9}


def test_a_time_limit_that_is_no_number_is_bad_input(project):
    with pytest.raises(InputError, match="time_limit"):
        project.solve(time_limit="soon")


def test_after_the_last_job_there_is_no_next_one(project):
    *_, last = [
        project.record(job, finished=time) for job, time in zip("ABC", (1, 3, 6), strict=True)
    ]
    assert (last.next_job, last.to_dict()["sequence"]) == (None, [])


def test_a_plan_that_no_longer_fits_is_left_aside_and_the_row_is_kept(tmp_path):
    project = Project.init(tmp_path)
    jobs = [job.name for job in load(project.model).jobs]
    too_high = Plan(sequence=jobs, thresholds={"tool": {"preventive": 99}})
    advice = project.record(jobs[0], finished="2026-03-02 07:35", plan=too_high)
    assert any("the plan does not fit" in notice for notice in advice.notices)
    assert (bool(advice.next_job), load(project.model).past.done) == (True, (jobs[0],))


def test_a_saved_plan_that_lacks_a_new_job_is_refused_with_the_remedy(project):
    project.solve(out="plan.json")
    project.model.write_text(
        project.model.read_text().replace("[\n", '[{name = "D", duration = 1},')
    )
    with pytest.raises(InputError, match=r"'D'.*re-plan from it"):
        project.evaluate()
    assert project.solve(start="plan.json").changes.added == ("D",)


@pytest.mark.parametrize("reading", [-1, float("nan"), float("inf"), True, None, "worn"])
def test_a_reading_from_python_is_checked_like_a_typed_one(reading):
    with pytest.raises(InputError, match="a level of at least 0"):
        Project(PAPER).advise(wear={"a": reading, "b": 1})


def test_a_bad_output_path_is_refused_before_the_search(project):
    with pytest.raises(InputError, match=r"plan\.txt"):
        project.solve(out="plan.txt", on_progress=pytest.fail)


def test_a_plan_that_cannot_be_saved_is_not_lost(project):
    with pytest.raises(InputError) as raised:
        project.solve(out="plan.json", on_progress=lambda _: Path("plan.json").mkdir(exist_ok=True))
    assert raised.value.result.objective == 15


def test_a_new_project_can_be_used_at_once(tmp_path):
    project = Project.init(tmp_path / "shop")
    assert project.model in project.files
    assert project.record("Flange set", finished="2026-03-02 07:35").next_job


def test_open_questions_are_data_and_can_be_answered_by_a_function(tmp_path):
    jobs = tmp_path / "jobs.csv"
    jobs.write_text("job,duration (h),due\nA,1,03/04/2026\nB,2,05/04/2026\n")
    with pytest.raises(InputError) as raised:
        Project.init(tmp_path, jobs=jobs)
    assert [question.topic for question in raised.value.questions] == ["jobs.date_order"]
    project = Project.init(tmp_path, jobs=jobs, ask=lambda question: question.choices[0].settings)
    assert project.to_dict()["figures"]["orders"] == 2


@pytest.mark.parametrize(
    ("method", "keywords"),
    [
        ("solve", {"keep": 1, "set": {"plan": ""}}),
        ("solve", {"pin": "A"}),
        ("solve", {"now": "soon"}),
        ("evaluate", {"opportunistic": 1}),
        ("record", {}),
        ("record", {"down": "M1"}),
        ("record", {"job": "A", "remaining": 1}),
    ],
)
def test_a_message_names_keywords_and_not_flags(project, method, keywords):
    with pytest.raises(InputError, match=r"`[a-z]+`") as raised:
        getattr(project, method)(**keywords)
    assert "--" not in str(raised.value)


def test_a_name_with_a_comma_is_quoted_as_in_csv(project):
    jobs = [{"name": "A, B", "duration": 1}, {"name": "C", "duration": 1}]
    assert project.evaluate(sequence='C, "A, B"', set={"jobs": jobs}).sequence == ("C", "A, B")


def test_a_component_that_is_read_twice_is_refused():
    with pytest.raises(InputError, match="'a' is given twice"):
        Project(PAPER).advise(wear=["a=1", "a=2"])


def test_record_needs_a_progress_table():
    with pytest.raises(InputError, match="add progress ="):
        Project(PAPER).record("1")


def test_thresholds_that_are_given_drop_the_plans_limits():
    limited = Plan(sequence=range(1, 11), limits={"1": {"a": {"preventive": 2}}})
    evaluation = Project(PAPER).evaluate(plan=limited, preventive=6)
    assert (evaluation.limits, evaluation.thresholds["a"].preventive) == ({}, 6)
    assert "limits are dropped" in evaluation.notices[0]
