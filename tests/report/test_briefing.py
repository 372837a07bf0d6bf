"""What the terminal and the report open with."""

import pytest

from hybridopt.report.briefing import briefing_of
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


def test_a_distant_date_has_its_year():
    assert near_moment(from_monday(1), 365 * 24) == "2027-03-02 08:00"
