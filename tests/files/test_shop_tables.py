"""Job tables, changeover tables and plans for a shop."""

import pytest
from openpyxl import Workbook

from hybridopt import InputError, evaluate, load, load_plan, save_plan, solve
from hybridopt.report import words
from tests.cases import DATA, from_monday, in_listed_order, random_lookahead_plan, random_shop

TWO = 'machines = [{ name = "Lathe" }, { name = "Mill 2" }]'
FAMILIES = "job,duration,family\nA,1,steel\nB,1,brass\nC,1,cast iron"


@pytest.fixture
def model(tmp_path):
    def read(jobs, keys="", setups=None):
        (tmp_path / "jobs.csv").write_text(jobs, encoding="utf-8")
        if setups is not None:
            (tmp_path / "setups.csv").write_text(setups, encoding="utf-8")
            keys += '\nsetups = "setups.csv"'
        text = f'jobs = "jobs.csv"\ntime_unit = "hours"\n{keys}'
        (tmp_path / "model.toml").write_text(text, encoding="utf-8")
        return load(tmp_path / "model.toml")

    return read


def test_a_machine_column_says_where_jobs_can_run(model):
    problem = model('job,machine,duration\nA,lathe,1\nB,"Lathe; Mill 2",1\nC,,1\nD,any,1', TWO)
    assert [job.machines for job in problem.jobs] == [("Lathe",), ("Lathe", "Mill 2"), (), ()]


def test_a_machine_column_that_the_model_knows_nothing_of_gets_a_warning(model, caplog):
    model("order,machine,duration\nA,Lathe,4\nB,Mill,2")
    assert "the model has one machine, so all jobs share it" in caplog.text


@pytest.mark.parametrize(
    "header", ["Lathe,Mill 2", "Duration Lathe,Mill 2 time", "Lathe (h),Duration (mill 2)"]
)
def test_a_duration_per_machine(model, header):
    problem = model(f"job,{header}\nA,1,2\nB,-,1:30", TWO)
    assert [job.duration for job in problem.jobs] == [{"Lathe": 1, "Mill 2": 2}, {"Mill 2": 1.5}]


def test_a_row_of_figures_is_not_taken_for_a_header_of_numbered_machines(model):
    machines = "machines = [{ name = 1 }, { name = 2 }, { name = 3 }]"
    problem = model("job,duration,remark\n1,2,3\n2,4,5", machines)
    assert [job.duration for job in problem.jobs] == [2, 4]


def test_a_machine_without_a_column_takes_the_plain_duration(model):
    problem = model("job,duration,duration Lathe\nA,1,2\nB,3,", TWO)
    assert [job.duration for job in problem.jobs] == [{"Lathe": 2, "Mill 2": 1}, 3]


def test_operations_run_in_the_order_of_their_numbers_and_the_last_is_due(model):
    jobs = model("job,op,duration,due,weight\nA,20.0,1,9,5\nB,10,1,7,2\nA,5,1,9,5").jobs
    assert [(job.name, job.after, job.due, job.weight) for job in jobs] == [
        ("A/5", (), None, 0),
        ("A/20", ("A/5",), 9, 5),
        ("B/10", (), 7, 2),
    ]


def test_waiting_for_an_order_is_waiting_for_its_last_operation(model):
    jobs = model("job,operation,duration,after\nA,saw,1,\nA,drill,1,\nB,saw,1,A").jobs
    assert jobs[-1].after == ("A/drill",)


def test_rows_of_one_operation_on_different_machines_are_alternatives(model):
    (job,) = model("job,operation,machine,duration\nA,1,Lathe,2\nA,1,Mill 2,3", TWO).jobs
    assert job.duration == {"Lathe": 2, "Mill 2": 3}


def test_an_operation_column_changes_nothing_where_names_are_unique(model):
    assert list(model("job,operation,duration\nA,saw,1\nB,saw,1").job_index) == ["A", "B"]


def test_a_pause_column(model):
    keys = "start = 2026-03-02\ncalendar = {}"
    assert [job.pause for job in model("duration,may pause\n1,No\n1,\n1,y", keys).jobs] == [
        False,
        True,
        True,
    ]


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ("job,machine,duration\nA,Lath,1", "row 2, column 'machine'.*Did you mean 'Lathe'"),
        ("job,Lathe,Mill 2\nA,,", "row 2.*needs a duration"),
        ("job,duration,Lathe,Mill 2\nA,4,1,", "could hold durations, or only marks"),
        ("job,op,duration\nA,1,1\nA,1,2", "row 3.*in its order twice"),
        ("job,op,duration\nA,1,1\nA,,2", "row 3.*needs an operation"),
        ("job,machine,duration\nA,Lathe,1\nA,Mill 2,2", "add a column 'operation'"),
    ],
)
def test_a_bad_job_table_names_the_row_and_the_remedy(model, jobs, message):
    with pytest.raises(InputError, match=message):
        model(jobs, TWO)


@pytest.mark.parametrize(
    "setups",
    [
        ",steel,brass\nsteel,-,0.5\nbrass,1.5,X",
        "From \\ To,STEEL,BRASS\nSteel,,0:30\nBrass,90 min,",
        "to / from,steel,brass\nsteel,,1.5\nbrass,0.5,",
        "Changeovers in minutes\n\nfamily;steel;brass\nsteel;;30\nbrass;90;",
        "from (min),steel,brass,Remarks\nsteel,,30,checked\nbrass,90,,",
        "from,to,time\nsteel,brass,0.5\nbrass,steel,1.5",
        "Changeovers (1/100 h)\n,steel,brass\nsteel,,50\nbrass,150,",
        "Changeovers (1/100 h)\nfrom,to,time\nsteel,brass,50\nbrass,steel,150",
        "Changeovers in tenths of an hour\n,steel,brass\nsteel,,5\nbrass,15,",
        "Unit: 0,1 h\n;steel;brass\nsteel;;5\nbrass;15;",
        "Changeovers (15 min)\n,steel,brass\nsteel,,2\nbrass,6,",
        "from,to,time (15 min)\nsteel,brass,2\nbrass,steel,6",
        ",steel,brass\n,(1/100 h),(1/100 h)\nsteel,,50\nbrass,150,",
        "brass,steel,from \\ to (min)\n30,,steel\n,90,brass",
        "No,family,steel,brass\n1,steel,,0.5\n2,brass,1.5,",
        "Line,Note,to \\ from (min),steel,brass\nL1,hard,steel,,90\nL1,soft,brass,30,",
        "To family,From family,Setup cost,Setup time (min)\nbrass,steel,7,30\nsteel,brass,7,90",
    ],
)
def test_changeovers_as_people_lay_them_out(model, setups):
    times = model(FAMILIES, setups=setups).setups.times
    assert times == {"steel": {"brass": 0.5}, "brass": {"steel": 1.5}}


@pytest.mark.parametrize(
    ("setups", "message"),
    [
        ("a,b\n1,2", "no setups were found"),
        ("In 15 min blocks\n,steel,brass\nsteel,,2\nbrass,6,", "steps of 15 min.*time_unit"),
        ("from,to,time\nsteel,brass,1\nsteel,brass,2", "row 3.*a second time"),
        ("from,to,time\nsteel,,1", "row 2.*lacks a family"),
        (",steel,brass\nsteel,,long\nbrass,1,", "row 2, column 'brass'.*not a number"),
        (",steel,brass\nsteel,,-1\nbrass,1,", "below 0"),
    ],
)
def test_a_bad_changeover_table_names_the_file_and_the_row(model, setups, message):
    with pytest.raises(InputError, match=f"setups.csv: .*{message}"):
        model(FAMILIES, setups=setups)


def test_a_family_that_the_changeovers_leave_out_gets_a_warning(model, caplog):
    model(FAMILIES, setups=",steel,brass\nsteel,,1\nbrass,1,")
    assert "do not list 'steel to cast iron', 'brass to cast iron'" in caplog.text


def test_changeovers_in_an_unclear_encoding_are_refused(tmp_path):
    (tmp_path / "setups.csv").write_bytes("from,to,time\nŁożysko,b,1".encode("cp1250"))
    (tmp_path / "model.toml").write_text('jobs = [{ duration = 1 }]\nsetups = "setups.csv"')
    with pytest.raises(InputError, match=r"setups\.encoding"):
        load(tmp_path / "model.toml")


def test_jobs_and_changeovers_in_one_workbook(tmp_path):
    book = Workbook()
    for row in (["job", "duration", "family"], ["A", 1, 100], ["B", 1, 200]):
        book.active.append(row)
    sheet = book.create_sheet("Changeovers")
    for row in ([None, 100, 200], [100, None, 2], [200, 3, None]):
        sheet.append(row)
    book.save(tmp_path / "week.xlsx")
    (tmp_path / "model.toml").write_text('jobs = "week.xlsx"\nsetups = "week.xlsx"')
    problem = load(tmp_path / "model.toml", {"setups.default": 4})
    assert (problem.setups.default, problem.setups.times["100"]) == (4, {"200": 2})


def test_times_in_the_model_may_be_typed_as_times(tmp_path):
    (tmp_path / "model.toml").write_text(
        'time_unit = "hours"\nstart = 2026-03-02T06:00:00\njobs = [{ duration = { A = "1:30" } }]\n'
        'machines = [{ name = "A", available = 2026-03-02T08:00:00 }]'
    )
    assert in_listed_order(load(tmp_path / "model.toml")).objective == 3.5


def test_due_dates_across_the_start_of_summer_time():
    result = solve(load(DATA / "shop" / "dst.toml", {"timezone": "Europe/Berlin"}))
    assert (result.objective, words.moment(result.problem, 10)) == (1.5, "2026-03-29 09:00")


def test_the_output_says_which_clock_it_shows(cli):
    assert "on the clock of UTC+01:00" in cli("solve", DATA / "shop" / "tz.toml").stdout


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_shops_plan_is_read_back_as_it_was_saved(tmp_path, suffix):
    problem = random_shop(0, calendars=True, setups=True, after=True)
    saved = evaluate(problem, random_lookahead_plan(problem, 0), runs=10)
    save_plan(saved, tmp_path / f"plan.{suffix}")
    read = load_plan(tmp_path / f"plan.{suffix}", problem)
    assert (read.sequence, read.machines) == (saved.sequence, saved.machines)
    assert read.arrays(problem).limits == pytest.approx(saved.plan.arrays(problem).limits)


def test_a_plan_sorted_by_machine_keeps_each_machines_order(tmp_path):
    problem = from_monday(1, {"duration": 1, "after": "1"}, 1, machines=[{}, {}])
    (tmp_path / "plan.csv").write_text("job,machine\n2,m1\n3,m1\n1,M2")
    assert load_plan(tmp_path / "plan.csv", problem).sequence == ("1", "2", "3")


def test_a_machine_column_of_the_planners_own_is_harmless_with_one_machine(tmp_path):
    (tmp_path / "plan.csv").write_text("job,machine\n2,Lathe\n1,Lathe")
    assert evaluate(from_monday(1, 2), load_plan(tmp_path / "plan.csv")).objective == 5
