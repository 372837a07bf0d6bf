"""Reading starts, what is remaining, and machines that are down."""

from datetime import datetime

import pytest

from hybridopt import InputError
from hybridopt.model.progress.records import Record

HEADER = "job,started,finished,machine,remaining,down until"
CLEAN = [
    Record("B/10", None, "Mill", started=1, remaining=1.5),
    Record("A/10", 4.5, "Lathe 1", started=0),
    Record(None, 5, "Lathe 2", down_until=32),
]


@pytest.mark.parametrize(
    "lines",
    [
        [
            HEADER,
            "A/10,2026-03-23 06:00,2026-03-23 10:30,Lathe 1,,",
            "B/10,2026-03-23 07:00,,Mill,1.5,",
            ",,2026-03-23 11:00,Lathe 2,,2026-03-24 14:00",
        ],
        [
            "Job;Date;Started;Finished;Machine;Remaining (min);Down until",
            "a/10;23.03.2026;06:00;10:30;lathe 1;0;-",
            "B/10;23.03.2026;07:00;-;mill;90;",
            ";23.03.2026;11:00;;LATHE 2;;24.03.2026 14:00",
        ],
        [
            "job,status,started,finished,machine,remaining,down until",
            "A/10,done,0,4.5,Lathe 1",
            "B/10,running,1,7,Mill,1:30",
            "C/10,planned,5,,Lathe 1,3",
            ",,,5,Lathe 2,,32",
        ],
    ],
)
def test_as_people_keep_it(shop, lines):
    assert shop(*lines).records() == CLEAN


def test_a_tick_after_a_start_is_a_finish(shop):
    start, finish = shop(HEADER, "B/10,1,x").records()
    assert (start.is_running, finish) == (True, Record("B/10"))


def test_a_later_row_may_give_only_what_is_remaining(shop):
    records = shop(HEADER, "B/10,1,,Mill", "B/10,,,,2").records()
    assert records[-1] == Record("B/10", None, "Mill", started=1, remaining=2)


def test_a_planned_start_is_no_start(shop):
    assert shop("job,status,start", "B/10,open,1", "A/30,open,7").records() == []


def test_an_unclear_start_of_a_finished_job_does_not_matter(shop):
    records = shop("job,started,finished", "B/10,06:00,2026-03-23 12:00").records()
    assert records == [Record("B/10", 6)]


def test_a_job_that_runs_since_no_known_time_is_a_warning(shop, caplog):
    assert shop("job,status", "B/10,running").records() == []
    assert "'B/10' is running, but not since when" in caplog.text


def test_the_supplier_of_a_job_of_no_duration_is_no_machine(shop):
    assert shop(HEADER, "A/20,5,,Platers Ltd").records() == [Record("A/20", started=5)]


def test_a_running_jobs_row_may_say_that_its_machine_is_down(shop):
    start, outage = shop(HEADER, "B/10,1,,Mill,,9").records()
    assert (start.is_running, outage) == (True, Record(machine="Mill", down_until=9))


def test_a_group_that_is_down_stands_for_its_machines(shop, caplog):
    records = shop(HEADER, ",,1,Turning,,9").records()
    assert [each.machine for each in records] == ["Lathe 1", "Lathe 2"]
    assert "names a group in row 2" in caplog.text


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["B/10,5,4"], "row 2, column 'started'.*after the job's finish"),
        (["B/10,5", "B/10,,4"], r"row 2: 'B/10' starts after it has finished \(.*row 3\)"),
        (["B/10,1,,,-2"], "row 2, column 'remaining'.*below 0"),
        (["B/10,,,,2"], 'row 2.*Say when, under "started"'),
        (["B/10,x"], "row 2.*does not say when"),
        (["B/10,07:00"], "row 2.*time of day"),
        ([",1"], "row 2.*needs a job"),
        ([",,1,,,9"], "row 2, column 'down until'.*needs a machine"),
        ([",,9,Mill,,1"], "row 2: the machine is back before"),
        (["A/10,1,,Turning"], "row 2.*is a group.*'Lathe 1', 'Lathe 2'"),
        (["B/10,1", "A/30,2"], r"row 3: 'A/30' is running on 'Mill', and so is 'B/10' \(.*row 2"),
    ],
)
def test_what_cannot_be_is_refused_with_its_row(shop, rows, message):
    with pytest.raises(InputError, match=f"progress.csv: {message}"):
        shop(HEADER, *rows).records()


@pytest.mark.parametrize("no_date", ["00.00.0000", "0000-00-00 00:00", "00000000", "NaT"])
@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("B/10,,{}", "finished"),
        ("B/10,1,{}", "finished"),
        ("B/10,{}", "started"),
        (",,1,Mill,,{}", "down until"),
    ],
)
def test_what_a_database_writes_for_no_date_is_not_taken_for_a_time(shop, row, column, no_date):
    with pytest.raises(InputError, match=f"row 2, column '{column}'.*is not a date"):
        shop(HEADER, row.format(no_date)).records()


@pytest.mark.parametrize(
    ("second", "time", "said"), [("02:05", 3 + 5 / 60, "later"), ("02:50", 2 + 50 / 60, "earlier")]
)
def test_the_order_of_rows_settles_the_hour_that_comes_twice(shop, caplog, second, time, said):
    rows = "job,finished", "B/10,2026-10-25 02:40+02:00", f"A/30,2026-10-25 {second}"
    last = shop(*rows, start=datetime(2026, 10, 25)).records()[-1]
    assert (last.job, last.finished) == ("A/30", pytest.approx(time))
    assert f"taken as the {said} one" in caplog.text
    assert "row 2" not in caplog.text


def test_a_finish_without_a_time_follows_its_start(shop):
    records = shop(HEADER, "B/10,5", "C/10,,3,Lathe 1", "B/10,,x").records()
    assert [each.job for each in records] == ["C/10", "B/10", "B/10"]


def test_headers_and_statuses_are_those_that_job_tables_know(shop):
    rows = "A/10;abgeschlossen;Lathe 1;", "B/10;in Arbeit;Mill;1", "C/10;freigegeben;;"
    assert shop("Auftrag;Status;Arbeitsplatz;Iststart", *rows).records() == [
        Record("A/10", machine="Lathe 1"),
        Record("B/10", machine="Mill", started=1),
    ]
