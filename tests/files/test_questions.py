"""What `init` asks about an export, and the figures that it ends with. The data is invented."""

import os
import shlex
import subprocess
import sys
from contextlib import suppress
from datetime import datetime
from functools import partial

import pytest
from openpyxl import Workbook

from hybridopt import load
from hybridopt.files.drafting.draft import draft_model, write_draft
from hybridopt.files.drafting.interview import interview, survey
from hybridopt.files.overrides import parse_overrides
from hybridopt.files.toml_writing import as_override

UNCLEAR = """\
Order,Gép,Mill's "$x" [h],Due
A,Saw,2,03/04/2026
B,Saw,3,04/05/2026
C,Mill,1,04/05/2026
"""
BY_DEPARTMENT = "\n".join(
    f"{order}/{step},1,{department},{machine}"
    for order in "AB"
    for step, (department, machine) in enumerate([("Cut", "K1"), ("Cut", "K2"), ("Sew", "S1")])
)


@pytest.fixture
def drafter(write):
    return lambda table: partial(draft_model, write("orders.csv", table), None, None)


@pytest.mark.parametrize(
    ("table", "topic"),
    [
        ("Order,Width,Length\nA,600,250", "columns.duration"),
        ("Order,Part,Qty,Duration (min)\nA,P,10,3\nB,P,50,3", "columns.duration"),
        ("Order,Cut (min),Sew (min),Total time (min)\nA,1,2,3", "columns.duration"),
        ("Order,Duration,Due\nA,480,2026-05-20", "units.duration"),
        ("Order,Hours,Planned end,Latest end\nA,1,2026-05-20,2026-05-22", "columns.due"),
        ("Order,Hours,Process\nA,1,Saw\nB,1,Saw\nC,1,Mill", "columns.machines"),
        ("Order,Hours,Machine,Work centre\nA,1,,Turning\nB,1,L1,Turning", "columns.machines"),
        ("Order,Hours,Machine\nA,1,Saw\nB,90,Subcontractor", "suppliers"),
        ("Order,Hours,Qty,Weight\nA,1,5,12.5", "columns.weight"),
        ("Order,Hours,Priority\nA,1,0\nB,1,1", "ranks"),
        ("Order,Hours,Status\nA,1,kész\nB,1,nyitott", "statuses"),
        ("Order,Hours\nA,1\nA,1", "repeats"),
        ("Part,Hours,Note\nHub,1,x\nHub,1,y", "repeats"),
        ("ID,Order,Hours\n1,A,1\n2,A,2", "columns.name"),
        (
            "Order,Operation,Hours,Start\nA,Mill,1,2026-05-21\nA,Saw,1,2026-05-20",
            "columns.sequence",
        ),
        (f"Order,Hours,Department,Gép\n{BY_DEPARTMENT}", "columns.machines"),
        ("Job,Work order,Op id,Hours\nP,71,1,1\nP,71,2,1\nP,72,3,1\nP,72,4,1", "columns.name"),
        ("Order,Qty,min/pc,Xyz qty left\nA,10,1,4", "columns.open_quantity"),
        ("Order,Qty,min/pc,Xyz qty made\nA,10,1,4", "columns.done_quantity"),
        ("Order,Qty,min/pc,Xyz qty\nA,10,1,4\nB,5,1,5", "columns.open_quantity"),
        ("Job,Hours,Xyz\nCut,1,\nSew,2,Cut\nPack,1,Sew", "columns.after"),
        ("Job,Hours,Next job\n1,1,2\n2,2,-1", "columns.before"),
        ('Job,Hours,Gép\nA,1,"[1, 2]"\nB,1,"[1, 2]"\nC,1,[2]', "columns.machines"),
        (
            {
                "Ops": [["Order", "Op", "Lot size", "min/pc"], ["A", 10, 1, 2]],
                "Heads": [["Order", "Open qty"], ["A", 9]],
            },
            "orders",
        ),
        ("Job,Run hours,Days out\nA,2,0\nB,0,3", "columns.wait"),
        ("Job,Hours,Drying time (h),Outside days\nA,1,8,\nB,0,,2", "columns.wait"),
        ("Order,Hours remaining\nA,-2\nB,1", "untimed"),
        ("Order,Start,End\nA,,9:00\nB,6:00,8:00\nC,6:00,7:00\nD,7:00,8:00", "columns.duration"),
        ({"Ops": [["Order", "Hours"], ["A", 1]], "Heads": [["Order", "Due"], ["A", 9]]}, "orders"),
    ],
)
def test_what_is_unsure_is_asked_and_each_choice_settles_it(drafter, table, topic):
    draft = drafter(table)
    found = survey(draft, {})
    assert (found.questions[0].topic, found.obstacle) == (f"jobs.{topic}", None)
    for choice in found.questions[0].choices:
        texts = [question.text for question in survey(draft, choice.settings).questions]
        assert found.questions[0].text not in texts


def test_a_column_that_was_turned_down_is_not_offered_again(drafter):
    found = survey(drafter("Order,Width,Length\nA,600,250"), {"jobs.columns.duration": False})
    assert not found.questions
    assert "Add a column 'duration'" in str(found.obstacle)


def test_the_dates_suggest_the_unit_of_the_durations(drafter):
    table = "Order,Duration,Start,End\nA,0.25,2026-05-04 06:00,2026-05-04 12:00"
    assert survey(drafter(table), {}).answers == {"jobs.units.duration": "days"}


def test_a_hidden_sheet_is_offered_if_no_other_has_durations(tmp_path):
    book = Workbook()
    book.active.append(["Order", "Customer"])
    book.active.append(["A", "Acme"])
    hidden = book.create_sheet("Data")
    hidden.sheet_state = "hidden"
    hidden.append(["Order", "Hours"])
    hidden.append(["A", 2])
    book.save(tmp_path / "orders.xlsx")
    found = survey(partial(draft_model, tmp_path / "orders.xlsx", None, None), {})
    assert (found.answers, found.obstacle) == ({"jobs.sheet": "Data"}, None)


def test_the_answers_are_written_into_the_model(drafter, tmp_path):
    draft, asked = drafter(UNCLEAR), []

    def ask(question):
        asked.append(question.topic)
        return question.choices[-1 if "machines" in question.topic else 0].settings

    write_draft(draft(interview(draft, {}, ask)), tmp_path / "model.toml")
    problem = load(tmp_path / "model.toml")
    assert asked == ["jobs.columns.duration", "jobs.columns.machines", "jobs.date_order"]
    assert (problem.machines, problem.caveats, problem.jobs[0].duration) == ((), (), 2)


def test_a_mistyped_answer_is_asked_for_again(drafter):
    answers = iter(["Nope", "Xyz (h)"])
    draft = drafter("Order,Xyz (h)\nA,2")
    settings = interview(draft, {}, lambda question: {question.topic: next(answers)})
    assert settings == {"jobs.columns.duration": "Xyz (h)"}


@pytest.mark.parametrize("value", ["true", "1.50", "[h]", "a = b", 'say "x"', "a\nb", 3, False])
def test_an_answer_survives_the_command_line(value):
    assert parse_overrides([as_override("jobs.key", value)]) == {"jobs.key": value}


@pytest.mark.skipif(os.name == "nt", reason="The command is quoted for the system's own shell.")
def test_without_a_terminal_all_doubts_come_with_a_command_that_works(cli, write, tmp_path):
    write("my orders.csv", UNCLEAR)
    lines = cli("init", "a shop", "--jobs", "my orders.csv", code=2).stderr.splitlines()
    assert "3 questions" in lines[0]
    (command,) = (line for line in lines if line.startswith("hybridopt init"))
    cli(*shlex.split(command)[1:])
    assert len(load(tmp_path / "a shop" / "model.toml").machines) == 2


@pytest.mark.skipif(os.name == "nt", reason="It needs a pseudo-terminal.")
def test_in_a_terminal_it_asks(write, tmp_path):
    write("orders.csv", UNCLEAR)
    ours, theirs = os.openpty()
    os.write(ours, b"9\n1\n1\n2\n")
    command = [sys.executable, "-m", "hybridopt", "init", ".", "--jobs", "orders.csv"]
    with subprocess.Popen(command, cwd=tmp_path, stdin=theirs, stdout=theirs) as process:
        os.close(theirs)
        with suppress(OSError):  # Reading fails once the command has ended.
            while os.read(ours, 4096):
                pass
    os.close(ours)
    assert process.returncode == 0
    assert 'date_order = "mdy"' in (tmp_path / "model.toml").read_text(encoding="utf-8")


def test_the_figures_to_check(drafter):
    table = """\
Order,Step,Work centre,Duration (min),Supplier days,Due,Status,Component
A,10,Turning,90,,2026-05-20,open,Bar
A,10,Turning,90,,2026-05-20,open,Clip
A,20,Plater,0,7,2026-05-20,open,
B,10,Milling,30,,2026-05-22,open,
C,10,Milling,30,,,open,
D,10,Saw,30,,2026-01-01,closed,
"""
    draft = drafter(table)({})
    figures = draft.figures
    assert (figures.orders, figures.operations, figures.hours) == (3, 4, 2.5)
    assert (figures.machines, figures.busiest, figures.busiest_hours) == (2, "Turning", 1.5)
    assert (figures.first_due, figures.last_due) == (datetime(2026, 5, 20), datetime(2026, 5, 22))
    assert figures.orders_without_due == 1
    assert figures.rows_left_out == {"finished": 1, "repeated": 1}
    assert 'group = "Turning"' in draft.remarks["machines"]


def test_the_figures_count_the_operations_without_a_machine(drafter):
    assert drafter("Job,Hours,Machine\nA,1,Saw\nB,1,Mill\nC,1,")({}).figures.unplaced == 1


def test_jobs_keep_their_names_when_each_order_has_one_step_left(drafter, write, tmp_path):
    write_draft(drafter("Order,Operation,Hours\nA,10,1\nA,20,2")({}), tmp_path / "model.toml")
    write("orders.csv", "Order,Operation,Hours\nA,20,2")
    assert list(load(tmp_path / "model.toml").job_index) == ["A/20"]


def test_no_wait_is_lost_to_the_first_choices(drafter):
    draft = drafter("Job,Hours,Drying time (h),Outside days\nA,1,8,\nB,0,,2")
    columns = draft(survey(draft, {}).answers).export.jobs.columns
    assert {"wait", "second_wait"} <= columns.keys()


def test_the_sheet_is_remembered(drafter):
    draft = drafter({"Notes": [["read me"]], "Ops": [["Job", "Hours"], ["A", 1]]})({})
    assert draft.data["jobs"]["sheet"] == "Ops"


def test_a_column_that_was_told_by_its_values_is_remembered(drafter):
    draft = drafter("Job,Hours,Start,End\nA,2,2026-05-04,2026-05-06")({})
    assert draft.data["jobs"]["columns"] == {"due": "End"}
