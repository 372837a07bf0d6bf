import pytest

from hybridopt import InputError, load
from hybridopt.model.progress.records import FAILED, Record

CLEAN = [
    Record("A", 4.5, None, {"tool": 0.19}),
    Record("B", 9, None, {"tool": 0.26, "spindle": 4.4}, ("tool",)),
]


@pytest.mark.parametrize(
    "text",
    [
        "job,finished,machine,tool,spindle,maintained\n"
        "A,2026-03-23 10:30,M1,0.19,,\nB,2026-03-23 15:00,M1,0.26,4.4,tool\n",
        "Week 13\n\nJOB;Finished at;Tool wear (mm);SPINDLE;Maintenance\n"
        "b;23.03.2026 15:00;0,26 mm;4,4;Tool\na;23.03.2026 10:30;0,19;n/a;no\n",
        "order,date,time,tool,spindle,serviced\nA,23 Mar 2026,10:30,0.19,,-\n"
        "B,23 Mar 2026,3:00 pm,0.26,4.4,tool\n",
        "job,status,finished,tool,spindle,maintained\nA,done,4.5,0.19\nB,x,9,0.26,4.4,tool\n7,open\n",
        "#,job,planned start,limit: tool,finished,tool,spindle,maintained\n"
        "1,A,0,0.2,4.5,0.19\n2,B,4,0.2,9,0.26,4.4,tool\n3,007,8,0.2\n",
    ],
)
def test_as_people_keep_it(ledger, text):
    assert ledger(text).records() == CLEAN


@pytest.mark.parametrize("text", [None, "", "\ufeff\r\n", "job,finished\n"])
def test_a_table_may_be_empty_or_missing(ledger, text):
    assert ledger(text).records() == []


def test_only_the_job_is_required(ledger, tmp_path):
    ledger("job\nA\n7\n")
    assert list(load(tmp_path / "model.toml").job_index) == ["B", "=Ö, x"]


def test_a_failure_may_be_a_word(ledger):
    assert ledger("job,tool\nA,Failed\n").records()[0].wear == {"tool": FAILED}


def test_a_day_without_a_time_is_not_taken_for_midnight(ledger, caplog):
    assert ledger("job,finished\nA,2026-03-23\n").records() == [Record("A")]
    assert "no time of day in row 2" in caplog.text


def test_readings_under_another_name_are_not_passed_over_in_silence(ledger, caplog):
    ledger("job,insert\nA,0.2\n").records()
    assert "'insert' is ignored" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,finished\nA,10:20\n", "row 2.*time of day"),
        ("job,tool\nA,-1\n", "row 2.*below 0"),
        ("job,tool\nA,worn\n", "row 2.*not a number"),
        ("job,maintained\nA,tol\n", "Did you mean 'tool'"),
        ("job,maintained\nA,yes\n", "no component 'yes'"),
        ("job,finished\n,5\n", "needs a job"),
        ("job,tool,tool\nA,0.1,0.2\n", "could each be 'tool'"),
        ("what,tool\nA,0.1\n", "no column names the job"),
        ("job,expected start\nA,0\n", "this is a plan"),
    ],
)
def test_what_is_unclear_is_refused(ledger, text, message):
    with pytest.raises(InputError, match=f"progress.csv: .*{message}"):
        ledger(text).records()


def test_a_job_that_the_export_has_closed_still_wears_the_tool(ledger, tmp_path):
    ledger("job\nA\n")
    (tmp_path / "jobs.csv").write_text("job,duration,status\nA,7,closed\nB,1,open\n")
    problem = load(tmp_path / "model.toml", {"jobs": "jobs.csv"})
    assert (problem.past.done, problem.components[0].unmeasured) == (("A",), (7,))


def test_a_row_of_totals_is_no_job_wherever_it_stands(ledger):
    assert ledger("job,tool\nA,0.19\nTotal,0.7\nB,\n").records()[1:] == [Record("B")]
