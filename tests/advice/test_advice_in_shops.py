import pytest

from hybridopt import InputError, Plan, advise
from tests.cases import DAY_SHIFT, cutter, from_monday, tool

pytestmark = pytest.mark.slow

TWO = [{"name": "A"}, {"name": "B"}]


def test_the_calendar_counts_from_now():
    problem = from_monday(1, 4, calendar=DAY_SHIFT, objective="makespan")
    assert advise(problem, ["1"], now=6).objective == 20


def test_the_machine_is_set_up_for_the_job_just_done():
    jobs = [{"duration": 1, "family": family} for family in "baab"]
    problem = from_monday(*jobs, setups={"default": 5}, machines=[{"family": "a"}])
    assert advise(problem, ["1"]).next_job == "4"


def test_each_machine_gets_its_next_job():
    jobs = [
        {"duration": {machine: length}}
        for machine, length in zip("ABAB", (1, 2, 3, 1), strict=True)
    ]
    advice = advise(from_monday(*jobs, machines=TWO), ["1"])
    assert (advice.next_job, advice.next_jobs) == ("3", {"A": "3", "B": "4"})


def test_where_a_job_has_run_must_be_known():
    with pytest.raises(InputError, match="'1' can run on several machines"):
        advise(from_monday(1, 2, machines=TWO), ["1"])


def test_only_the_machines_that_have_run_need_readings():
    parts = [cutter(name="a", machine="A"), cutter(name="b", machine="B")]
    problem = from_monday(4, 4, 4, machines=TWO, components=parts)
    plan = Plan(sequence=["1", "2", "3"], machines={"1": "B", "2": "A", "3": "B"})
    with pytest.raises(InputError, match="a reading is needed for 'b'"):
        advise(problem, ["1"], plan=plan)
    assert advise(problem, ["1"], {"b": 0.29}, plan=plan).maintain == ("b",)


def test_a_replacement_holds_up_only_its_own_machine():
    jobs = [{"duration": {machine: 1}} for machine in "AAB"]
    problem = from_monday(
        *jobs,
        machines=TWO,
        components=[tool(machine="A")],
        maintenance={"completion": "before_maintenance"},
    )
    advice = advise(problem, ["1"], {"tool": 11})
    assert (advice.replace, advice.objective) == (("tool",), 6 + 1)


def test_a_replacement_is_paid_for():
    part = tool(corrective_cost=500)
    problem = from_monday(
        1, 1, components=[part], costs={"stop": 10, "downtime": 2}, objective="cost"
    )
    assert advise(problem, ["1"], {"tool": 11}).objective == 520
