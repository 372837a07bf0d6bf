"""Durations from quantities, and setups. The data is invented."""

import logging

import pytest

from hybridopt import InputError

TWO = 'time_unit = "minutes"\nmachines = [{ name = "Lathe" }, { name = "Mill" }]'
TOOL = """time_unit = "minutes"
[[components]]
name = "tool"
shape = 1
scale = 1
failure = 1000
preventive_time = 1
corrective_time = 2
"""


def durations(problem):
    return [job.duration for job in problem.jobs]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("cycle time (s)", 30), ("CycleTimeSec", 30), ("cycle_time_min", 0.5), ("sec/pc", 30),
        ("cycle time / s", 30), ("min per 100", 50), ("Run time (min/pc)", 0.5),
        ("processing_time_per_unit_min", 0.5), ("run minutes per piece", 0.5),
        ("time per 1000 pcs (min)", 500), ("cycle time (1/100 min)", 50),
        ("Stückzeit (min/100 St.)", 50), ("Zykluszeit [Sek.]", 30), ("单件工时(秒)", 30),
        ("节拍(秒/件)", 30), ("cycle time", "30 s"), ("cycle time (mm:ss)", "0:30"),
        ("pcs/h", 120), ("units per hour", 120), ("UPH", 120), ("Rate (pcs/min)", 2),
        ("rate (1/h)", 120), ("production_rate_per_hour", 120), ("Stück pro Stunde", 120),
        ("Leistung (Stk/h)", 120), ("产能(件/小时)", 120), ("每小时产量", 120),
        ("pcs per 8 h", 960), ("rate (1000 pcs/h)", 0.12),
    ],
)  # fmt: skip
def test_200_pieces_at_two_a_minute(export, header, cell):
    assert durations(export(f"order,qty,{header}\nA,200,{cell}\n")) == [pytest.approx(100)]


@pytest.mark.parametrize(
    "table",
    [
        "order,qty,cycle time\n,pcs,s\nA,200,30",
        "order,qty,run time\n,(pcs),(min/100)\nA,200,50",
        "order,qty (1000 pcs),sec/pc\nA,0.2,30",
        "order,qty,sec/pc\nA,200 pcs,30",
        "order,qty,run time (min each)\nA,200,0.5",
        "order,qty,sec/pc,% complete,Balance ($)\nA,200,30,50,70",
        "order,qty (kg),kg/h\nA,200,120",
        "part,WO number,qty,sec/pc\nP1,A,200,30",
        "order,qty,cycle time (s),cavities\nA,200,120,4",
        "order,qty,sec/pc,cavities\nA,200,30,4",
        "order,qty,cycle time (s),pcs/h\nA,200,,120",
        "order,qty,length,sec/pc\nA,200,35,30",
        "order,qty,open qty,sec/pc\nA,900,200,30",
        "order,qty,open qty,sec/pc\nA,200,,30",
        "order,qty,produced,sec/pc\nA,900,700,30",
        "Order,Order,Cycle\nno,quantity,time (s)\nA,200,30",
        "Order,Qty,Times,\n,,Setup (min),Cycle (s)\nA,200,0,30",
        "order,A\nqty,200\nsec/pc,30",
    ],
)
def test_other_ways_to_say_100_minutes(export, table):
    (job,) = export(table).jobs
    assert (job.name, job.duration) == ("A", pytest.approx(100))


def test_the_open_quantity_is_reported(export, caplog):
    caplog.set_level(logging.INFO)
    export("qty,Remaining,sec/pc\n900,200,30")
    assert "planned 'Remaining' rather than 'qty'" in caplog.text


@pytest.mark.parametrize("header", ["cycle time", "cycle time (min)", "run time (min/pc)"])
def test_a_cycle_time_is_a_duration_only_if_the_model_says_so(export, header):
    with pytest.raises(InputError, match=r"jobs\.columns\.quantity.*jobs\.columns\.duration"):
        export(f"job,{header}\nA,3")
    assert durations(export(f"job,{header}\nA,3", columns={"duration": header})) == [3]


@pytest.mark.parametrize(
    ("header", "cell", "field", "unit"),
    [
        ("cycle time", 30, "cycle_time", "s"),
        ("run time (min/pallet)", 50, "cycle_time", "min per 100"),
        ("time per 100", 50, "cycle_time", "min"),
        ("rate", 120, "rate", "pcs/h"),
        ("rate (k/h)", 0.12, "rate", "1000 pcs/h"),
        ("run time (min/dozen)", 6, "cycle_time", "min per 12"),
        ("pcs/shift", 960, "rate", "pcs per 8 h"),
        ("units per day", 1920, "rate", "pcs per 16 h"),
    ],
)
def test_an_unclear_unit_names_the_key_that_settles_it(export, header, cell, field, unit):
    table = f"qty,{header}\n200,{cell}"
    with pytest.raises(InputError, match=f"jobs.units.{field}"):
        export(table)
    assert durations(export(table, units={field: unit})) == [pytest.approx(100)]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("job,qty\nA,1", "quantities, but no durations.*jobs.products"),
        ("job,qty,cost per hour\nA,1,2", "quantities, but no durations"),
        ("job,qty,sec/pc\nA,,2", "row 2, column 'qty'.*needs a quantity"),
        ("job,qty,sec/pc\nA,-5,2", "row 2, column 'qty'.*below 0"),
        ("job,qty,pcs/h\nA,5,0", "row 2, column 'pcs/h'.*above 0"),
        ("job,qty,speed (m/min)\nA,5,2", "counts pcs.*counts m"),
        ("job,qty (kg),pcs/h\nA,5,2", "counts kg"),
        ("job,qty,cycle time\nA,5,0:30", "jobs.clock"),
        ("job,qty,sec/pc,setup\nA,5,2,20", "jobs.units.setup"),
        ("job,qty,sec/pc,setup (min)\nA,5,60,-1", "row 2.*below 0"),
    ],
)
def test_bad_tables_name_the_place_and_the_remedy(export, table, message):
    with pytest.raises(InputError, match=message):
        export(table)


def test_a_run_time_beside_a_quantity_is_the_whole_jobs_unless_the_model_says(export, caplog):
    table = "job,qty,run time (min)\nA,200,3"
    assert durations(export(table)) == [3]
    assert 'jobs.columns.cycle_time = "run time (min)"' in caplog.text
    assert durations(export(table, columns={"cycle_time": "run time (min)"})) == [600]


@pytest.mark.parametrize(
    "table",
    [
        "job,duration,qty,cycle time\nA,3,some,7",
        "job,minutes,qty,rate\nA,3,5,$40",
        "job,duration,qty,speed (m/min)\nA,3,5,2",
        "job,duration / min\nA,3",
        "job,duration,setup\nA,3,fixture B",
        "job,duration,qty,cycle time (min),setup (min)\nA,3,2,1,1",
        {"Jobs": [["part", "duration"], ["A", 3]], "Stock": [["part", "qty"], ["A", 5]]},
    ],
)
def test_a_duration_stands_whatever_is_beside_it(export, table):
    assert durations(export(table)) == [3]


@pytest.mark.parametrize("table", ["job,duration\nrate,1\nqty,2", "WO,duration\nW1,1\nW1,2"])
def test_names_do_not_upset_a_table_of_durations(export, table):
    assert durations(export(table)) == [1, 2]


def test_only_an_empty_duration_is_worked_out(export):
    assert durations(export("duration,qty,min/pc\n3,10,2\n,10,2")) == [3, 20]


def test_a_rate_for_each_machine(export):
    problem = export("job,qty,Lathe (pcs/h),cycle time Mill (s)\nA,60,60,\nB,60,,30", TWO)
    assert durations(problem) == [{"Lathe": 60}, {"Mill": 30}]


def test_without_a_time_unit_the_smallest_stated_is_taken(export):
    table = "order,quantity,cycle time (s),setup (min)\nA,200,45,20\nB,10,90,15\nC,500,12,30"
    problem = export(table, model="")
    assert (problem.time_unit, durations(problem)) == ("seconds", [10_200, 1_800, 7_800])


def test_a_due_time_in_the_cycle_times_unit_gets_a_warning(export, caplog):
    export("qty,sec/pc,due\n200,30,8", model="")
    assert "without a unit are counted in seconds" in caplog.text


def test_a_setup_takes_time_and_causes_no_wear(export):
    (job,) = export("duration,setup (h),load tool\n30,1,1.5", TOOL).jobs
    assert (job.duration, job.duration * job.load_on("tool")) == (90, pytest.approx(45))


def test_setups_beside_setups_get_a_warning(export, caplog):
    export("duration,setup,family\n30,10,steel", "setups = { default = 5 }")
    assert "[setups] come on top" in caplog.text


def test_an_ignored_column_is_not_read(export):
    assert durations(export("duration,setup\n30,10", ignore=["Setup"])) == [30]


def test_a_misspelt_column_to_ignore_is_an_error(export):
    with pytest.raises(InputError, match=r"jobs\.ignore: .*Did you mean 'setup'"):
        export("duration,setup\n30,10", ignore="setp")
