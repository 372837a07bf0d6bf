"""Priorities, and rows that are left out. The data is invented."""

import logging

import pytest

from hybridopt import InputError
from hybridopt.files.jobs.reading import read_jobs
from hybridopt.files.jobs.source import JobSource, ModelOutline


@pytest.fixture
def weights(export):
    def weights(labels, **keys):
        table = "duration,priority\n" + "".join(f"1,{label}\n" for label in labels.split(","))
        return [job.weight for job in export(table, **keys).jobs]

    return weights


@pytest.fixture
def table(write):
    def table(text):
        path = write("jobs.csv", text)
        source = JobSource(file=path.name)
        return read_jobs(path, source, ModelOutline(), "minutes", None, path.with_name)

    return table


def names(jobs):
    return [job.name for job in jobs]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("Low,HIGH,Medium,rush,critical", [0.5, 2, 1, 4, 8]),
        ("3 - Low,1 - High,P2 normal", [0.5, 2, 1]),
        ("niedrig,hoch,紧急", [0.5, 2, 4]),
        ("high,-", [2, 1]),
        ("C,A,b", [1, 3, 2]),
        ("P3,P1,P2", [1, 3, 2]),
    ],
)
def test_priorities_in_words(weights, labels, expected):
    assert weights(labels) == expected


def test_the_weights_are_reported_and_can_be_set(weights, caplog):
    caplog.set_level(logging.INFO)
    assert weights("High,AOG,Low", priorities={"aog": 20, "high": 5}) == [5, 20, 0.5]
    assert "AOG = 20, High = 5, Low = 0.5" in caplog.text


@pytest.mark.parametrize("labels", ["High,AOG", "High,3", "High,P2", "1,soon"])
def test_a_priority_that_does_not_fit_names_the_key(weights, labels):
    with pytest.raises(InputError, match=r"row \d.*jobs\.priorities"):
        weights(labels)


def test_numbers_that_look_like_ranks_get_a_warning(weights, caplog):
    assert weights("1,2,3") == [1, 2, 3]
    assert "jobs.ranks = true" in caplog.text


@pytest.mark.parametrize(("ranks", "expected"), [(True, [3, 2, 1]), (False, [1, 2, 9])])
def test_the_ranks_key_settles_it(weights, caplog, ranks, expected):
    assert weights("1,2,9", ranks=ranks) == expected
    assert "looks like ranks" not in caplog.text


@pytest.mark.parametrize(
    "status", ["Done", "90 - Completed", "CANCELED", "REL CNF TECO", "storniert", "已完成"]
)
def test_a_status_that_leaves_a_row_out(table, status):
    assert names(table(f"job,duration,status\nA,1,{status}\nB,1,").jobs) == ["B"]


@pytest.mark.parametrize("status", ["not completed", "REL PCNF", "50% complete", "未完成"])
def test_a_status_that_keeps_it(table, status):
    assert names(table(f"job,duration,status\nA,1,{status}").jobs) == ["A"]


def test_what_is_left_out_and_what_is_not_understood_is_reported(table, caplog):
    caplog.set_level(logging.INFO)
    table("job,duration,status\nA,1,done\nB,1,QA hold\nC,1,released")
    assert (
        "left out 1 as finished (row 2); kept the rows of unknown status 'QA hold'." in caplog.text
    )


@pytest.mark.parametrize(
    ("header", "finished", "still_open"),
    [("open qty", 0, 10), ("qty completed", 12, 0), ("done", "x", ""), ("completed", 1, 0)],
)
def test_other_signs_of_a_finished_job(table, header, finished, still_open):
    read = table(f"job,qty,min/pc,{header}\nA,10,2,{finished}\nB,10,2,{still_open}")
    assert [(job.name, job.duration) for job in (*read.finished, *read.jobs)] == [
        ("A", 20),
        ("B", 20),
    ]
    assert names(read.jobs) == ["B"]


def test_only_finished_jobs_that_can_be_read_are_kept_aside(table):
    read = table("job,duration,status\nA,1,done\nB,soon,done\n,,done\nC,1,cancelled\nD,1,")
    assert (names(read.finished), names(read.jobs)) == (["A"], ["D"])


def test_waiting_for_a_job_that_is_left_out_is_no_wait(table):
    read = table("job,duration,status,after\nA,,done,\nB,,cancelled,\nC,1,,\nD,1,,A B C")
    assert read.jobs[-1].after == ("C",)


def test_a_row_that_is_left_out_still_settles_the_date_order(export):
    model = 'time_unit = "days"\nstart = 2026-04-01'
    assert export("p,due,status\n1,25/03/2026,done\n1,03/04/2026,", model).jobs[0].due == 2


def test_an_order_keeps_its_names_and_due_date_as_operations_finish(table):
    (job,) = table("job,op,duration,due,status\nA,10,1,9,done\nA,20,1,,").jobs
    assert (job.name, job.due, job.after) == ("A/20", 9, ())


def test_nothing_left_to_plan(table):
    with pytest.raises(InputError, match="every row is finished or cancelled"):
        table("job,duration,status\nA,1,done")


def test_operations_machines_quantities_priorities_and_statuses_together(export):
    problem = export(
        "WO number,op,machine,qty,min/pc,setup (min),priority,status\n"
        "A,10,Saw,10,1,5,High,Completed\n"
        "A,20,Lathe,10,2,5,High,Open\n"
        "A,20,Mill,10,3,10,High,Open\n"
        "A,30,Mill,10,1,,High,Open\n",
        'time_unit = "minutes"\nmachines = [{ name = "Lathe" }, { name = "Mill" }]',
    )
    assert [(job.name, job.named_durations, job.weight, job.after) for job in problem.jobs] == [
        ("A/20", {"Lathe": 25, "Mill": 40}, 0, ()),
        ("A/30", {"Mill": 10}, 2, ("A/20",)),
    ]
