"""Job tables as other systems export them. The data is invented."""

import logging
from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook

from hybridopt import InputError, load

START = 'time_unit = "hours"\nstart = 2026-05-04T00:00:00\n'
TWO = f'{START}machines = [{{ name = "Lathe" }}, {{ name = "Mill" }}]'
CENTRE = f"""{START}machines = [
  {{ name = "L1", group = "Turning" }}, {{ name = "L2", group = "Turning" }}, {{ name = "Mill" }},
]"""
ROUTINGS = "Routing,Part,Op,Machine,min/pc\nA,Hub,10,Lathe,6\nA,Hub,20,Mill,3\nB,Hub,10,Mill,12"


def field(problem, name):
    return {job.name: getattr(job, name) for job in problem.jobs}


def test_a_row_per_material_is_one_job(export):
    table = "Order,Op,Hours,Component,Qty\nA,10,3,Bar,1\nA,10,3,Clip,4\nB,10,2,Plate,1"
    assert field(export(table, START), "duration") == {"A": 3, "B": 2}


@pytest.mark.parametrize(
    ("repeats", "expected"),
    [
        ("steps", {"A/1": (), "A/2": ("A/1",)}),
        ("jobs", {"A": (), "A (2)": ()}),
        ("machines", {"A": ()}),
    ],
)
def test_what_the_rows_of_one_name_are(export, repeats, expected):
    table = "Order,Machine,Hours\nA,Lathe,1\nA,Mill,2"
    with pytest.raises(InputError, match=f'jobs.repeats = "{repeats}"'):
        export(table, TWO)
    assert field(export(table, TWO, repeats=repeats), "after") == expected


def test_an_orders_cells_may_stand_on_its_first_row_only(export):
    table = "Order,Deadline,Operation,Hours,Component\nA,9,Saw,1,x\n,,Mill,2,y\n,,,,z\nB,,Saw,1,x"
    assert field(export(table, START), "due") == {"A/Saw": None, "A/Mill": 9, "B/Saw": None}


def test_a_sequence_orders_operations_that_have_names(export):
    table = "Order,Operation,Seq,Hours\nA,Mill,2,1\nA,Saw,1,1"
    assert field(export(table, START), "after") == {"A/Saw": (), "A/Mill": ("A/Saw",)}


@pytest.mark.parametrize("zero", ["0", "0.00E+00", "0:00"])
def test_a_step_of_no_duration_waits_and_names_no_machine_of_the_model(export, zero):
    rows = f"A,10,Lathe,2,\nA,20,Plater,{zero},7\nA,30,Oven,,1"
    table = f"Order,Step,Machine,Hours,Supplier days\n{rows}"
    problem = export(table, TWO)
    assert [(job.duration, job.wait) for job in problem.jobs] == [(2, 0), (0, 168), (0, 24)]


def test_a_wait_can_be_named_and_given_a_unit(export):
    keys = {"columns": {"wait": "Away"}, "units": {"wait": "min"}}
    assert export("Job,Hours,Away\nA,1,90", START, **keys).jobs[0].wait == 1.5


def test_two_waits_add_up(export):
    table = "Job,Hours,Drying time (h),Outside days\nA,1,8,1\nB,,,2"
    problem = export(table, START, columns={"wait": 3, "second_wait": 4})
    assert field(problem, "wait") == {"A": 32, "B": 48}


def test_a_partly_made_row_with_a_duration_is_noted(export, caplog):
    caplog.set_level(logging.INFO)
    export("Job,Total hours,Qty,Qty completed\nA,10,100,90", START)
    assert "the whole duration of 1 that are partly made" in caplog.text


def test_a_products_steps_may_wait_and_take_no_machine(export):
    products = "Part,Op,Machine,min/pc,Wait (h)\nHub,10,Lathe,6,2\nHub,20,Plater,0,48"
    problem = export("Order,Part,Qty\nA,Hub,10", TWO, products=products)
    assert [(job.duration, job.wait) for job in problem.jobs] == [(1, 2), (0, 48)]


def test_a_suppliers_time_may_stand_in_a_machines_column(export):
    (job,) = export("Order,Machine,Duration Lathe (h)\nA,Plater,2", TWO, suppliers=["Plater"]).jobs
    assert (job.takes_machine, job.wait) == (False, 2)


def test_a_suppliers_duration_is_time_away(export):
    (job,) = export("Job,Machine,Hours\nA,Plater,72", TWO, suppliers=["plater"]).jobs
    assert (job.duration, job.wait) == (0, 72)


@pytest.mark.parametrize(
    "table", ["Job,Work centre,Hours\nA,turning,4", "Job,Turning (h),Mill (h)\nA,4,0"]
)
def test_a_group_stands_for_its_machines(export, table):
    assert export(table, CENTRE).shop.can_run[:, 0].tolist() == [True, True, False]


def test_a_plain_duration_leaves_a_group_its_own(export):
    (job,) = export("Job,duration,duration Turning\nA,1,4", CENTRE).jobs
    assert job.duration == {"Turning": 4, "Mill": 1}


@pytest.mark.parametrize("no_date", ["", "00.00.0000", "1900-01-01", "NULL"])
def test_a_row_with_an_actual_end_is_finished(export, no_date):
    table = f"Job,Hours,Actual End,Status\nA,1,2026-05-04 09:10,Delayed\nB,1,{no_date},Released"
    assert list(export(table, START).job_index) == ["B"]


@pytest.mark.parametrize(
    ("header", "finished", "still_open"),
    [("% complete", "100%", "1%"), ("Status,Order status", "open,closed", "open,open")],
)
def test_further_signs_of_a_finished_row(export, header, finished, still_open):
    table = f"Job,Hours,{header}\nA,1,{finished}\nB,1,{still_open}"
    assert list(export(table, START).job_index) == ["B"]


def test_statuses_can_be_given_their_meaning(export):
    table = "Job,Hours,Status\nA,1,90\nB,1,10"
    assert list(export(table, START, statuses={"90": "finished"}).job_index) == ["B"]


def test_a_row_that_has_begun_is_noted(export, caplog):
    caplog.set_level(logging.INFO)
    export("Job,Hours,Actual start,Actual end\nA,1,2026-05-04 06:00,\nB,1,,", START)
    assert "planned 1 in full that have an actual start and no end (row 2)" in caplog.text


def test_history_is_refused_unless_it_is_to_be_planned_again(export):
    table = "Job,Hours,Actual end\nA,1,2026-05-04 09:10"
    with pytest.raises(InputError, match=r"every row is finished.*jobs\.plan_finished = true"):
        export(table, START)
    assert list(export(table, START, plan_finished=True).job_index) == ["A"]


@pytest.mark.parametrize("times", ["2026-05-04 06:00,2026-05-04 09:30", "22:00,01:30"])
def test_an_end_less_a_start_is_the_duration(export, caplog, times):
    assert export(f"Job,Start,End\nA,{times}", START).jobs[0].duration == 3.5
    assert "time for which the machine was closed" in caplog.text


def test_a_unit_may_have_a_column_of_its_own(export):
    problem = export("Job,Duration,Unit\nA,90,MIN\nB,2,H", START)
    assert field(problem, "duration") == {"A": 1.5, "B": 2}


@pytest.mark.parametrize(("untimed", "expected"), [("skip", {"B": 1}), ("zero", {"A": 0, "B": 1})])
@pytest.mark.parametrize(
    "table", ["Job,Hours\nA,\nB,1", "Job,Hours\nA,-2\nB,1", "Job,From,To\nA,,7:00\nB,6:00,7:00"]
)
def test_rows_with_no_duration(export, table, untimed, expected):
    columns = {"start": "From", "end": "To"} if "From" in table else {}
    assert field(export(table, START, untimed=untimed, columns=columns), "duration") == expected


@pytest.mark.parametrize("cell", ["PT26H00M00S", datetime(1904, 1, 2, 2), timedelta(hours=26)])
def test_a_duration_of_more_than_a_day(export, cell):
    assert export({"Jobs": [["duration"], [cell]]}, START).jobs[0].duration == 26


@pytest.mark.parametrize("due", ["20260506", "6 mai 2026", "2026년 5월 6일"])
def test_more_ways_to_write_a_date(export, due):
    assert export(f"Hours,Due\n1,{due}", START).jobs[0].due == 48


@pytest.mark.parametrize("no_date", ["1900-01-01", "31.12.9999", datetime(1900, 1, 1), time()])
def test_a_stand_in_is_no_due_date(export, no_date):
    problem = export({"Jobs": [["Hours", "Due"], [1, no_date], [1, "2026-05-06"]]}, START)
    assert [job.due for job in problem.jobs] == [None, 48]


@pytest.mark.parametrize("hours", [0.5, 5])
def test_hours_in_the_format_of_a_day_are_not_read_as_days(write, tmp_path, hours):
    book = Workbook()
    book.active.append(["Hours"])
    book.active.cell(2, 1, hours).number_format = "dd.mm.yy"
    book.save(tmp_path / "jobs.xlsx")
    with pytest.raises(InputError, match=r"row 2.*Format the cell as a number"):
        load(write("model.toml", f'{START}jobs = {{ file = "jobs.xlsx", columns.duration = 1 }}'))


def test_another_column_of_dates_settles_day_and_month(export):
    assert export("Hours,Due,Created\n1,5/6/2026,4/30/2026", START).jobs[0].due == 48


def test_two_routings_are_never_merged(export, write):
    path = write("routings.csv", ROUTINGS)
    orders = "Order,Part,Qty\nA,Hub,10"
    with pytest.raises(InputError, match=r"routings 'A', 'B'.*jobs\.products\.routing"):
        export(orders, TWO, products=path.name)
    problem = export(orders, TWO, products={"file": path.name, "routing": "B"})
    assert field(problem, "named_durations") == {"A": {"Mill": 2}}


def test_an_order_may_name_its_routing(export):
    problem = export("Order,Part,Qty,Routing\nX,Hub,10,B\nY,Hub,10,A", TWO, products=ROUTINGS)
    assert list(problem.job_index) == ["X", "Y/10", "Y/20"]


def test_a_column_per_step(export):
    table = "Job,Lathe time (min),Mill time (min),Due\nA,60,30,9\nB,,120,8"
    problem = export(table, TWO, steps=["Lathe time (min)", "Mill time (min)"])
    assert [(job.name, job.named_durations, job.due) for job in problem.jobs] == [
        ("A/Lathe", {"Lathe": 1}, None),
        ("A/Mill", {"Mill": 0.5}, 9),
        ("B/Mill", {"Mill": 2}, 8),
    ]


def test_another_sheet_is_named_and_can_be_looked_up(export, caplog):
    caplog.set_level(logging.INFO)
    book = {
        "Tasks": [["Name", "Hours"], ["Weld", 9], ["Cut", 1], ["Paint", 2]],
        "Links": [["Task", "Blocked by"], ["Paint", "Weld"], ["Paint", "Cut"]],
        "Notes": [["read me"]],
    }
    export(book, START)
    assert "other sheets, 'Links', 'Notes'" in caplog.text
    assert export(book, START, orders="Links").jobs[-1].after == ("Weld", "Cut")


def test_orders_may_be_spread_over_sheets_beside_the_one_that_is_named(export, caplog):
    caplog.set_level(logging.INFO)
    book = {
        "Ops": [["Order", "Hours"], ["A", 1], ["B", 1], ["C", 1]],
        "Home": [["Order", "Due"], ["A", 5]],
        "Abroad": [["Order", "Due"], ["B", 7]],
    }
    problem = export(book, START, sheet="Ops", orders=["Home", "Abroad"])
    assert field(problem, "due") == {"A": 5, "B": 7, "C": None}
    assert "found nothing there for 'C'" in caplog.text


@pytest.mark.parametrize("status", ["cancelled", "done"])
@pytest.mark.parametrize(
    ("table", "last", "first"),
    [
        (
            "Job,Hours,After,Status\nCut,5,,\nFile,,Cut,{0}\nWash,1,File,{0}\nCoat,3,Wash,",
            "Coat",
            "Cut",
        ),
        ("Job,Op,Hours,After,Status\nA,1,1,,\nA,2,1,,{0}\nB,1,1,A/2,", "B/1", "A/1"),
        ("Job,Op,Hours,After,Status\nA,1,1,,\nB,1,1,A,{0}\nB,2,1,,", "B/2", "A/1"),
        ("Job,Hours,Successors,Status\nCut,5,File,\nFile,1,Coat,{0}\nCoat,3,,", "Coat", "Cut"),
    ],
)
def test_a_row_that_is_left_out_cuts_no_chain(export, table, last, first, status):
    assert field(export(table.format(status), START), "after")[last] == (first,)


@pytest.mark.parametrize(
    ("end", "progress", "release"),
    [("2026-05-04 06:00", "job\n", 26), ("", "job,finished\nA/10,6", 26), ("", "job\n", 0)],
)
def test_the_wait_of_a_finished_row_runs_from_its_finish(export, write, end, progress, release):
    write("done.csv", progress)
    table = f"Order,Op,Hours,Wait (h),Status,Actual end\nA,10,4,20,closed,{end}\nA,20,8,,open,"
    assert export(table, f'{START}progress = "done.csv"').jobs[0].release == release


def test_a_cancelled_last_operation_leaves_its_due_date_and_weight(export):
    table = "Order,Op,Hours,Due,Weight,Status\nA,10,5,,,\nA,20,2,,,\nA,30,,12,3,cancelled"
    assert [(job.due, job.weight) for job in export(table, START).jobs] == [(None, 0), (12, 3)]


@pytest.mark.parametrize(
    ("header", "cells", "key"),
    [("Gép", "a,a,b", "machines"), ("Határidő", "2026-05-20,2026-05-21,2026-05-22", "due")],
)
def test_a_likely_column_that_is_unused_is_a_caveat_until_it_is_settled(
    export, caplog, header, cells, key
):
    table = f"Hours,{header}\n" + "".join(f"1,{cell}\n" for cell in cells.split(","))
    (caveat,) = export(table, START).caveats
    assert header in caveat
    assert f"jobs.columns.{key} = false" in caplog.text
    assert export(table, START, columns={key: False}).caveats == ()


def test_machines_that_share_one_queue_are_a_caveat(export):
    assert "all jobs share it" in export("Hours,Workstation\n1,Lathe\n1,Mill", START).caveats[0]


def test_a_cell_that_cannot_be_read_offers_to_do_without_its_column(export):
    with pytest.raises(InputError, match=r"row 2.*jobs\.columns\.due = false"):
        export("Hours,Deadline\n1,soon", START)


def test_products_that_were_found_unasked_can_be_done_without(export):
    book = {
        "Orders": [["Order", "Part", "Hours"], ["A", "Hub", 1]],
        "Parts": [["Part", "Setup (min)"], ["Hub", 5], ["Hub", 9]],
    }
    with pytest.raises(InputError, match=r"jobs\.columns\.product = false"):
        export(book, START)
    assert export(book, START, columns={"product": False}).jobs[0].duration == 1


def test_a_line_break_without_quotation_marks_is_named_as_a_cause(export):
    rows = "".join(f"{order},Hub\n,10,Saw,6:00,7:00\n" for order in "ABC")
    table = f"Order,Part,Op,Machine,Start,End\n{rows}"
    with pytest.raises(InputError, match=r"as row 2 does\. If a cell has a line break"):
        export(table, START)


def test_a_models_own_waits_and_setups(write):
    write("own.csv", "from,to,time (min)\nsteel,brass,30")
    model = f"""{START}jobs = [{{ duration = 1, wait = "2 days", family = "steel" }}]
machines = [{{ name = "Lathe", setups = "own.csv" }}, {{ name = "Mill" }}]"""
    problem = load(write("model.toml", model))
    assert problem.jobs[0].wait == 48
    assert problem.machines[0].setups.times == {"steel": {"brass": 0.5}}
