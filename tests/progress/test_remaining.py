"""From records to the problem that is left. The tool wears one unit in each unit of time."""

import pytest

from hybridopt import InputError, Plan, evaluate
from hybridopt.model.progress.history import history_of
from hybridopt.model.progress.records import FAILED, Record, in_time_order
from hybridopt.model.progress.remaining import remaining
from tests.cases import DAY_SHIFT, from_monday, tool

TWO = [{"name": "A"}, {"name": "B"}]


def after(*records, jobs=(2, 3, 4), part=None, now=None, **keys):
    problem = from_monday(*jobs, **{"components": [part or tool(initial=1)]} | keys)
    return remaining(problem, history_of(problem, records), now)


def wear_after(*records, **keys):
    return pytest.approx(after(*records, **keys).components[0].degradation.mean_wear_now())


def test_a_reading_is_the_wear_now():
    (part,) = after(Record("1", wear={"tool": 2.5})).components
    assert (part.initial, part.unmeasured) == (2.5, ())


def test_an_unmeasured_part_is_carried_on_from_its_last_reading():
    (part,) = after(Record("1", wear={"tool": 2.5}), Record("2")).components
    assert (part.initial, part.unmeasured) == (2.5, (3,))


def test_load_counts_in_the_wear_carried_on():
    assert wear_after(Record("1"), jobs=({"duration": 2, "load": 3}, 1)) == 7


@pytest.mark.parametrize(("repair", "left"), [((0, 0), 0), ((0.5, 0.5), 3), ((0, 0.5), 1.5)])
def test_a_reading_is_from_before_the_maintenance(repair, left):
    record = Record("1", wear={"tool": 6}, maintained=["tool"])
    assert wear_after(record, part=tool(repair=repair)) == left


def test_maintenance_of_a_failed_part_is_a_replacement():
    problem = after(
        Record("1", wear={"tool": 11}, maintained=["tool"]), part=tool(repair=(0.4, 0.5))
    )
    assert (problem.components[0].degradation.mean_wear_now(), problem.past.failed) == (0, ())


def test_a_failure_in_the_last_row_is_still_to_be_mended():
    assert after(Record("1", wear={"tool": FAILED})).past.failed == ("tool",)


def test_a_failed_part_was_replaced_if_a_job_has_run_since():
    assert wear_after(Record("1", wear={"tool": 11}), Record("2")) == 3


def test_now_is_the_last_rows_time():
    assert after(Record("1", 7.5), Record("2", 12)).past.now == 12


def test_a_missing_time_follows_the_calendar_and_the_stop_before():
    first = Record("1", 6, maintained=["tool"])
    assert after(first, Record("2"), calendar=DAY_SHIFT).past.now == 26


def test_now_may_not_be_before_the_last_row():
    with pytest.raises(InputError, match="before the last row"):
        after(Record("1", 7), now=6)


def test_rows_from_before_the_start_leave_the_wear_alone():
    problem = after(Record("1", -50, wear={"tool": 8}))
    assert (list(problem.job_index), problem.components[0].initial) == (["2", "3"], 1)


def test_the_machine_is_set_up_for_its_last_job():
    jobs = [{"duration": 1, "family": family} for family in "ab"]
    assert after(Record("1"), jobs=jobs, setups={"default": 2}).machines[0].family == "a"


def test_readings_say_where_a_job_ran():
    problem = after(Record("1", wear={"tool": 2}), part=tool(machine="B"), machines=TWO)
    assert list(problem.past.last_jobs) == ["B"]


def test_another_machines_job_causes_no_wear():
    assert wear_after(Record("1", machine="A"), part=tool(machine="B"), machines=TWO) == 0


def test_a_job_that_the_model_lacks_is_a_warning(caplog):
    jobs = [{"name": name, "duration": 2} for name in ("Shaft", "Cover")]
    assert wear_after(Record("Shatf"), jobs=jobs) == 3
    assert "Did you mean 'Shaft'?" in caplog.text


def test_records_go_by_their_times():
    records = [Record("c", 9), Record("a", 1), Record("b")]
    assert [each.job for each in in_time_order(records)] == ["a", "b", "c"]


def test_the_weeks_plan_is_valued_from_now_without_its_first_stop():
    plan = Plan(sequence=[1, 2, 3], thresholds={"tool": {"preventive": 9}}, maintain_first="tool")
    evaluation = evaluate(after(Record("1", 5, wear={"tool": 1})), plan, runs=4)
    assert [(job.name, job.start) for job in evaluation.jobs] == [("2", 5), ("3", 8)]
