import json
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

from hybridopt import InputError, Plan, evaluate, save_plan
from hybridopt.advice.quick import quick_advice
from hybridopt.files.model import read_model
from hybridopt.files.progress.recording import enter
from hybridopt.files.progress.request import RecordRequest
from hybridopt.model.progress.records import Record

B = Record("B", 9.0, None, {"tool": 0.26})
LIMITS = {"tool": {"preventive": 0.22}, "spindle": {"preventive": 9}}
PLAN = Plan(sequence=["B", "A", "007", "=Ö, x"], thresholds=LIMITS)


def test_a_table_is_begun(ledger, tmp_path):
    enter(ledger(), B, None)
    text = "job,finished,tool,spindle,maintained\nB,2026-03-23 15:00,0.26,,\n"
    assert (tmp_path / "progress.csv").read_text() == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_tables_own_habits_are_kept(ledger, tmp_path, encoding):
    old = "Tool;Job;Finished;Note\r\n0,19;A;2026-03-23 10:20;Müller"
    enter(ledger(old.encode(encoding)), B, None)
    new = old + "\r\n0,26;B;2026-03-23 15:00;\r\n"
    assert (tmp_path / "progress.csv").read_bytes() == new.encode(encoding)


def test_a_missing_column_is_added(ledger):
    book = ledger("Week 13\njob\nA\n")
    enter(book, B, None)
    assert book.records() == [Record("A"), B]


@pytest.mark.parametrize("name", ["progress.csv", "progress.xlsx"])
def test_a_name_stays_text(ledger, name):
    book = ledger(name=name)
    enter(book, Record("=Ö, x", 4.0), None)
    enter(book, Record("007", 8.0), None)
    assert [each.job for each in book.records()] == ["=Ö, x", "007"]


def test_the_first_row_beyond_ascii_marks_the_table_as_utf_8(ledger, tmp_path):
    enter(ledger("job,finished\nA,4\n"), Record("=Ö, x", 8.0), None)
    assert (tmp_path / "progress.csv").read_bytes().startswith(b"\xef\xbb\xbfjob,finished\nA,4\n")


def test_no_row_is_lost_when_several_are_recorded_at_once(ledger):
    book = ledger()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda job: enter(book, Record(job, 9.0), None), book.jobs))
    assert sorted(each.job for each in book.records()) == sorted(book.jobs)


def test_the_same_record_twice_is_one_row(ledger):
    book = ledger()
    enter(book, B, None)
    assert enter(book, B, None).row is None
    assert book.records() == [B]


def test_maintenance_can_be_added_to_the_last_job(ledger):
    book = ledger()
    enter(book, B, None)
    enter(book, Record("B", 10.0, maintained=["tool"]), None)
    assert book.records() == [B, Record(None, 10, maintained=("tool",))]


def test_the_time_is_the_clocks_in_a_model_of_this_week(ledger, tmp_path):
    ledger()
    book = read_model(tmp_path / "model.toml", {"start": datetime.now() - timedelta(days=2)}).ledger
    assert enter(book, Record("A"), None)[0].finished == pytest.approx(48, abs=0.5)


def test_the_clock_is_not_used_in_a_model_of_long_ago(ledger, tmp_path):
    ledger()
    book = read_model(tmp_path / "model.toml", {"start": datetime(2001, 1, 1)}).ledger
    assert enter(book, Record("A"), None)[0].finished is None


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (Record("AA"), "Did you mean 'A'"),
        (Record("A", wear={"tool": 19}), "right unit"),
        (Record("A", maintained=["belt"]), "no component 'belt'"),
        (Record(), "nothing to record"),
    ],
)
def test_a_slip_does_not_enter_the_table(ledger, tmp_path, record, message):
    with pytest.raises(InputError, match=message):
        enter(ledger(), record, None)
    assert not (tmp_path / "progress.csv").exists()


def test_a_job_out_of_turn_is_a_warning(ledger, caplog):
    assert enter(ledger(), Record("A", 4.0), PLAN)[0].job == "A"
    assert "The plan had 'B' next" in caplog.text


@pytest.mark.parametrize("plan", [PLAN, None])
@pytest.mark.parametrize(("wear", "is_maintained"), [(0.02, False), (0.28, True)])
def test_quick_advice_follows_the_wear(ledger, plan, wear, is_maintained):
    problem = ledger().remaining([Record("B", 4, wear={"tool": wear})], None)
    advice = quick_advice(problem, plan)
    assert ("tool" in advice.maintain, advice.next_job) == (is_maintained, "A")


def test_quick_advice_overrules_a_limit_that_is_clearly_wrong(ledger):
    reckless = PLAN.replace(thresholds=LIMITS | {"tool": {"preventive": 0.3}})
    problem = ledger().remaining([Record("B", 4, wear={"tool": 0.28})], None)
    assert "tool" in quick_advice(problem, reckless).maintain


def test_the_command_records_a_failure_and_says_to_replace(ledger, cli):
    ledger()
    flags = "--wear", "tool=failed", "--finished", "2026-03-23 10:20", "--json"
    advice = json.loads(cli("record", "model.toml", "A", *flags).stdout)
    assert (advice["replace"], advice["next_job"]) == (["tool"], "B")


def test_the_command_says_what_it_recorded_between_jobs(ledger, cli):
    ledger()
    assert "the maintenance of tool" in cli("record", "model.toml", "--maintained", "tool").stderr


def test_the_last_job_is_recorded_too(ledger, cli):
    book = ledger("job\nA\nB\n007\n")
    assert "Every job is done" in cli("record", "model.toml", "=Ö, x").stdout
    assert len(book.records()) == 4


def test_a_plans_work_list_is_filled_in_and_read_back(ledger, tmp_path):
    book = ledger(name="plan.xlsx")
    first = PLAN.replace(maintain_first=["spindle"])
    save_plan(evaluate(book.whole, first, runs=9), tmp_path / "plan.xlsx")
    assert book.records() == []
    enter(book, B, None)
    enter(book, Record("=Ö, x"), None)
    assert [each.job for each in book.records()] == ["B", "=Ö, x"]
    assert book.records()[0] == B


def test_a_breakdown_after_the_machine_was_due_back_is_said_to_be_another(shop, caplog):
    ledger = shop("job,finished,machine,down until", ",1,Mill,5")
    enter(ledger, Record(None, 7.0, "Mill", down_until=9.0), None)
    assert "broken down again" in caplog.text


def test_until_now_is_the_time_given_as_now(shop):
    record, _ = RecordRequest(down="Mill", until="now", now=7).read(shop())
    assert record.down_until == 7


def test_a_job_that_was_pinned_within_its_group_is_recorded_there(shop):
    ledger = shop(jobs=[{"name": "A", "duration": {"Lathe 1": 4}, "due": 9}])
    pinned = Plan(sequence=["A"], machines={"A": "Lathe 2"})
    assert enter(ledger, Record("A", 4.0), pinned).machine == "Lathe 2"
