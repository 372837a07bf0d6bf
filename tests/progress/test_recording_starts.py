"""Recording starts, estimates and breakdowns, and the answer to each."""

import json
from datetime import datetime

import pytest
from openpyxl import load_workbook

from hybridopt import InputError, Plan, evaluate, save_plan
from hybridopt.advice.quick import quick_advice
from hybridopt.cli.advice_display import show_advice, show_recorded
from hybridopt.files.progress.recording import enter
from hybridopt.files.progress.request import RecordRequest
from hybridopt.model import Problem, Running
from hybridopt.model.progress.records import Record

PLAN = Plan(
    sequence=["B/10", "A/10", "C/10", "A/20", "A/30"],
    machines={"A/10": "Lathe 1", "C/10": "Lathe 2", "B/10": "Mill", "A/30": "Mill"},
    thresholds={"cutter": {"preventive": 0.25}},
    limits={"B/10": {"cutter": {"preventive": 0.2}}},
)


def record(ledger, job=None, plan=PLAN, **keywords):
    return enter(ledger, RecordRequest(job=job, **keywords).read(ledger)[0], plan)


def now_in(ledger, now=None):
    return ledger.remaining(ledger.records(), now)


@pytest.fixture(params=["progress.csv", "progress.xlsx"])
def book(shop, request):
    return shop(name=request.param)


def test_a_started_job_is_running_where_it_was_planned(book):
    record(book, "A/10", started="2026-03-23 07:00")
    running = Running(machine="Lathe 1", started=1, remaining=3)
    assert now_in(book, 2).past.running == {"A/10": running}


def test_a_job_finishes_where_it_started(book):
    record(book, "A/10", started=1, machine="Lathe 2")
    assert record(book, "A/10", finished=5).row.machine == "Lathe 2"
    assert (now_in(book).past.done, now_in(book).past.running) == (("A/10",), {})


def test_a_started_job_may_finish_without_a_time(book):
    record(book, "A/10", started=1)
    record(book, "A/10")
    assert (now_in(book).past.done, now_in(book).past.now) == (("A/10",), 5)


def test_a_new_estimate_replaces_the_last(book):
    record(book, "B/10", started=1, remaining=5)
    record(book, "B/10", remaining="90 min")
    assert now_in(book).past.running["B/10"].remaining == pytest.approx(1.5)


def test_parts_leave_and_come_back_on_no_machine(book):
    record(book, "A/10", started=0, finished=4)
    record(book, "A/20", started=5, machine="Platers Ltd")
    assert now_in(book).past.running == {"A/20": Running(machine=None, started=5, remaining=48)}
    record(book, "A/20", finished=30)
    assert "A/20" in now_in(book).past.done


def test_a_machine_may_be_back_sooner(book):
    record(book, down="mill", until="2026-03-24 06:00", now=2)
    assert now_in(book).past.down == {"Mill": 24}
    record(book, down="Mill", until=7)
    assert now_in(book).past.down == {"Mill": 7}


def test_an_interrupted_job_may_go_on_elsewhere(book):
    record(book, "A/10", started=0)
    record(book, down="Lathe 1", until=50, now=1)
    record(book, "A/10", started=2, machine="Lathe 2")
    assert now_in(book).past.busy == {"Lathe 2": "A/10"}


def test_the_only_machine_can_be_down(ledger):
    book = ledger()
    record(book, plan=None, down="M1", until=9, now=1)
    assert now_in(book).past.down == {"M1": 9}


@pytest.mark.parametrize(
    "keywords",
    [
        {"job": "B/10", "started": 1 / 7},
        {"job": "B/10", "started": 1, "remaining": 1 / 3},
        {"job": "B/10", "started": 1, "finished": 7},
        {"job": "B/10", "started": 1, "maintained": ["cutter"]},
        {"down": "Mill", "until": 9, "now": 1},
        {"down": "Mill", "until": 9, "wear": {"cutter": 0.4}},
        {"maintained": ["cutter"], "now": 1},
        {"wear": {"cutter": 0.1}},
    ],
)
def test_the_same_report_twice_adds_nothing(book, keywords):
    assert record(book, **keywords).row is not None
    assert record(book, **keywords).row is None


def test_what_is_remaining_is_written_in_its_columns_unit(shop, tmp_path):
    record(shop("job,started,remaining (min),machine"), "B/10", started=1, remaining=1.5)
    assert (tmp_path / "progress.csv").read_text().endswith("B/10,2026-03-23 07:00,90,Mill\n")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"job": "A/30", "started": 3}, "'B/10' is still running on 'Mill'"),
        ({"job": "B/10", "finished": 1}, "finish before it started"),
        ({"job": "A/10", "started": 3, "finished": 1}, "finish before it started"),
        ({"job": "B/10", "remaining": "-1"}, "below 0"),
        ({"job": "B/10", "remaining": 1, "finished": 5}, "has not finished"),
        ({"job": "A/10", "remaining": 1}, "Give `started` too"),
        ({"job": "A/10", "started": 1, "machine": "Turning"}, "group.*'Lathe 1', 'Lathe 2'"),
        ({"job": "A/10", "started": 3, "now": 2.5}, "`now`: this is before"),
        ({"job": "A", "finished": 1}, "is an order.*'A/10', 'A/20', 'A/30'"),
        ({"job": "C/20", "finished": 1}, "That order has 'C/10'"),
        ({"started": 1}, "about a job"),
        ({"down": "Turning", "until": 9}, "group.*'Lathe 1', 'Lathe 2'"),
        ({"down": "Mill"}, "needs `until`"),
        ({"until": 9}, "Name it with `down`"),
        ({"down": "Mill", "until": 3, "now": 4}, "this has passed"),
    ],
)
def test_a_slip_leaves_the_table_as_it_was(shop, keywords, message):
    book = shop("job,started", "B/10,2")
    with pytest.raises(InputError, match=message):
        record(book, **keywords)
    assert len(book.records()) == 1


def test_a_time_in_the_repeated_hour_follows_the_last_row(shop, caplog):
    book = shop(start=datetime(2026, 10, 25))
    record(book, "B/10", wear={"cutter": 0.27}, finished="2026-10-25 02:40")
    record(book, replaced=["cutter"], finished="2026-10-25 02:05")
    assert "taken as the later one, 2026-10-25 02:05:00+01:00" in caplog.text
    assert now_in(book).past.fresh == ("cutter",)


def answer(book, capsys, **keywords):
    receipt = record(book, **keywords)
    problem = book.remaining(receipt.records, None)
    show_advice(quick_advice(problem, PLAN, receipt.machine))
    return capsys.readouterr().out.splitlines()


def test_the_answer_begins_with_the_machine_just_recorded(shop, capsys):
    book = shop("job,finished,machine", "C/10,9,Lathe 2")
    lines = answer(book, capsys, wear={"cutter": 0.29}, finished=2)
    assert lines[:4] == [
        "Maintain now on Mill: cutter",
        "Run next on Mill: B/10, from Mon 23 Mar 15:45",
        "Limits after B/10:",
        "  - cutter: stop and maintain at wear 0.2 or more; replace at 0.3.",
    ]


def test_the_answer_says_what_the_next_job_waits_for(shop, capsys):
    lines = answer(shop(), capsys, job="B/10", wear={"cutter": 0.01}, finished=6)
    assert lines[1] == "Run next on Mill: A/30, from about Wed 25 Mar 16:00; it waits for A/20"


def test_nothing_is_advised_in_the_middle_of_a_job(shop, capsys):
    lines = answer(shop(), capsys, job="B/10", started=0, wear={"cutter": 0.29})
    assert lines[0] == "Running on Mill: B/10, until about Mon 23 Mar 12:00"
    assert not any(line.startswith(("Maintain now", "Run next")) for line in lines)


def test_the_answer_says_that_a_machine_is_down(shop, capsys):
    assert answer(shop(), capsys, down="Lathe 1", until=24)[:2] == [
        "Lathe 1 is down until Tue 24 Mar 06:00.",
        "Run next on Lathe 1: A/10, from Tue 24 Mar 06:00",
    ]


def test_the_answer_says_which_parts_to_send_out(shop, capsys):
    lines = answer(shop(), capsys, job="A/10", finished=4)
    assert "Send out now: A/20, back about Wed 25 Mar 10:00" in lines


def test_the_answer_fits_a_screen_with_many_machines(capsys):
    machines = [{"name": f"M{number}"} for number in range(33)]
    problem = Problem(machines=machines, jobs=[{"duration": {m["name"]: 1}} for m in machines])
    show_recorded(quick_advice(problem, None, "M20"))
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "Run next on M20: 21, now"
    assert len(lines) < 24


def test_the_command_answers_in_json_for_each_machine(shop, cli):
    shop()
    cli("record", "shop.toml", "B/10", "--started", "2026-03-23 07:00", "--remaining", "2 h")
    flags = "--down", "Mill", "--until", "5", "--now", "2", "--json"
    advice = json.loads(cli("record", "shop.toml", *flags).stdout)
    mill = advice["by_machine"][2]
    assert (advice["machine"], advice["now"], mill["down_until"]) == ("Mill", 2, 3)
    assert (mill["running"]["name"], mill["running"]["end"]) == ("B/10", pytest.approx(5))


@pytest.mark.slow
def test_a_work_list_takes_a_jobs_start_and_finish_in_its_own_row(shop, tmp_path):
    book, path = shop(name="plan.xlsx"), tmp_path / "plan.xlsx"
    save_plan(evaluate(book.whole, PLAN, runs=9), path)
    rows = [sheet.max_row for sheet in load_workbook(path)]
    record(book, "A/10", started=0.5)
    record(book, "A/10", finished=4.5)
    record(book, "A/20", started=5)
    assert book.records() == [
        Record("A/10", 4.5, "Lathe 1", started=0.5),
        Record("A/20", started=5),
    ]
    assert [sheet.max_row for sheet in load_workbook(path)] == rows
    record(book, down="Mill", until=9, now=6)
    assert now_in(book).past.down == {"Mill": 9}


def test_a_machine_may_break_down_again_until_the_same_time(shop):
    book = shop()
    record(book, down="Mill", until=24, now=1)
    record(book, "B/10", started=2)
    record(book, down="Mill", until=24, now=3)
    assert now_in(book).past.down == {"Mill": 24}


def test_the_answer_rests_on_the_records_as_the_table_orders_them(shop):
    book = shop("job,finished,machine", "B/10,9,Mill", "C/10,3,Lathe 2")
    assert record(book, "A/10").records == book.records()


def test_a_breakdown_at_the_moment_of_a_start_is_recorded_once(shop):
    book = shop("job,started,machine", "B/10,2,Mill")
    record(book, down="Mill", until=24)
    assert record(book, down="Mill", until=24).row is None
