"""What the terminal and the report open with."""

import pytest

from hybridopt.algorithms.result import Changes, Move
from hybridopt.report.briefing import briefing_of, changes_in_words
from hybridopt.report.words import near_moment
from tests.cases import from_monday, in_listed_order, tool


def test_a_failed_part_is_replaced_rather_than_maintained():
    parts, past = [tool(), tool(name="belt", initial=3)], {"now": 2, "failed": ["tool"]}
    problem = from_monday(1, components=parts, past=past)
    assert briefing_of(in_listed_order(problem, maintain_first=["tool", "belt"])).steps == [
        "Before the first job, replace (failed): tool; maintain: belt (a stop of 5 hours).",
        "Run next: 1, from Mon 02 Mar 15:00.",
    ]


def test_each_machine_has_its_next_job():
    problem = from_monday({"duration": {"M1": 1}}, machines=[{}, {}])
    assert briefing_of(in_listed_order(problem)).steps == [
        "Run next on M1: 1, from Mon 02 Mar 08:00.",
        "Run next on M2: nothing.",
    ]


def test_unmeasured_wear_is_not_given_as_the_old_reading():
    problem = from_monday(1, components=[tool(initial=1, unmeasured=3)])
    assert briefing_of(in_listed_order(problem)).unmeasured[0].endswith("about 4.")


def test_orders_at_risk_are_listed_by_due_date():
    jobs = [{"duration": 2, "due": due} for due in (9, 3, 1)]
    briefing = briefing_of(in_listed_order(from_monday(*jobs, components=[tool()])))
    assert "2 of 3" in briefing.risk
    assert briefing.at_risk[1] == [
        ["3", "Mon 02 Mar 09:00", "Mon 02 Mar 14:00", "0%"],
        ["2", "Mon 02 Mar 11:00", "Mon 02 Mar 12:00", "0%"],
    ]


@pytest.mark.parametrize(("due", "told"), [(1, "At risk"), (2, "No order"), (None, "No order")])
def test_without_wear_only_a_late_order_is_at_risk(due, told):
    problem = from_monday({"duration": 2, "due": due})
    assert briefing_of(in_listed_order(problem)).risk.startswith(told)


def test_orders_that_are_overdue_already_are_counted_and_come_last():
    jobs = [{"duration": 2, "due": due} for due in (1, 6)]
    briefing = briefing_of(in_listed_order(from_monday(*jobs, past={"now": 5})))
    assert briefing.risk.endswith("2 of 2 with a due date. Of these, 1 is overdue already.")
    assert [row[0] for row in briefing.at_risk[1]] == ["2", "1"]


def test_a_running_job_is_told_with_its_end_on_the_machine_and_the_job_after_it():
    past = {"now": 1, "running": {"1": {"machine": "M1", "started": 0, "remaining": 2}}}
    problem = from_monday({"duration": 2, "wait": 9}, 1, past=past)
    assert briefing_of(in_listed_order(problem)).steps == [
        "Running: 1, until about Mon 02 Mar 11:00. Then 2, from Mon 02 Mar 11:00."
    ]


def test_a_job_that_a_breakdown_interrupted_is_resumed_where_the_plan_puts_it():
    past = {"running": {"1": {"machine": "M1", "started": -1, "remaining": 2}}, "down": {"M1": 5}}
    problem = from_monday(2, machines=[{"available": 5}, {}], past=past)
    assert briefing_of(in_listed_order(problem, machines={"1": "M2"})).steps == [
        "M1 is down until Mon 02 Mar 13:00.",
        "Run next on M1: nothing.",
        "Resume on M2: 1, from Mon 02 Mar 08:00. It moves from M1.",
    ]


def test_parts_that_are_away_or_ready_to_leave_are_named():
    past = {"running": {"1": {"machine": None, "started": -1, "remaining": 4}}}
    away = {"duration": 0, "wait": 4}
    problem = from_monday(away, away, away | {"after": "2"}, past=past)
    assert briefing_of(in_listed_order(problem)).steps == [
        "Run next: nothing.",
        "Away: 1, until Mon 02 Mar 12:00.",
        "Send out: 2, until Mon 02 Mar 12:00.",
    ]


def test_many_routine_stops_and_estimates_share_a_sentence_each():
    parts = [tool(name=f"t{each}", machine=f"M{each}", unmeasured=1) for each in range(1, 6)]
    problem = from_monday(
        {"duration": {"M1": 1}}, machines=[{}] * 5, components=parts, past={"failed": ["t5"]}
    )
    briefing = briefing_of(in_listed_order(problem, maintain_first=["t1", "t2", "t3", "t4"]))
    assert briefing.steps[:2] == [
        "Before the first job on M5, replace (failed): t5 (a stop of 5 hours).",
        "Before the first jobs, maintain: t1 on M1; t2 on M2; t3 on M3; t4 on M4.",
    ]
    assert len(briefing.unmeasured) == 1


def test_a_distant_date_has_its_year():
    assert near_moment(from_monday(1), 365 * 24) == "2027-03-02 08:00"


def test_a_job_that_passes_others_and_keeps_its_number_is_not_said_to_go_from_3_to_3():
    unchanged = {"added": (), "done": (), "removed": (), "at_risk": (), "kept_order": False}
    gain = {"old_order_objective": 10.0, "gain": 1.0, "gain_standard_error": None}
    changes = Changes(moved=[Move("A", 3, 3, None, None)], **unchanged, **gain)
    assert "Moved: 'A' among the other jobs, though it keeps place 3." in changes_in_words(changes)
