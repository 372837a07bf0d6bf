"""Setups, money and several machines, in cases to check by hand."""

import pytest

from hybridopt import InputError, Plan, evaluate
from tests.cases import (
    DAY_SHIFT,
    completions,
    from_monday,
    in_listed_order,
    paper,
    shared_plan,
    tool,
)

SETUPS = {"default": 2, "times": {"steel": {"brass": 3}}}
TWO = [{"name": "A"}, {"name": "B"}]


def of(*families):
    return [{"duration": 1, "family": family} for family in families]


def test_setups_come_from_the_table_or_else_the_default():
    problem = from_monday(*of("steel", "steel", "brass", "steel"), setups=SETUPS)
    assert completions(problem) == [1, 2, 6, 9]


def test_the_first_setup_is_from_the_machines_present_family():
    assert completions(
        from_monday(*of("brass"), setups=SETUPS, machines=[{"family": "steel"}])
    ) == [4]


def test_a_job_without_a_family_needs_no_setup_and_leaves_none():
    assert completions(from_monday(*of("steel", None, "brass"), setups=SETUPS)) == [1, 2, 3]


def test_a_setup_is_done_while_the_job_is_awaited():
    steel, brass = of("steel", "brass")
    assert completions(from_monday(steel, brass | {"release": 10}, setups=SETUPS)) == [1, 11]


def test_a_setup_pauses_overnight():
    steel, brass = of("steel", "brass")
    problem = from_monday(steel | {"duration": 7}, brass, setups=SETUPS, calendar=DAY_SHIFT)
    assert completions(problem) == [7, 27]


def test_a_setup_causes_no_wear():
    problem = from_monday(*of("steel", "brass"), setups=SETUPS, components=[tool()])
    assert in_listed_order(problem, preventive=3).time.preventive == 0


def test_a_machine_does_nothing_before_it_is_available():
    machines = [{"family": "steel", "available": 5}]
    assert completions(from_monday(*of("brass"), setups=SETUPS, machines=machines)) == [9]


def test_machines_run_side_by_side_each_at_its_own_speed():
    problem = from_monday({"duration": {"A": 4, "B": 6}}, 1, machines=TWO, objective="makespan")
    assert in_listed_order(problem, machines={"1": "B", "2": "A"}).objective == 6


@pytest.mark.parametrize(
    ("completion", "end"), [("after_maintenance", 11), ("before_maintenance", 10)]
)
def test_after_waits_for_a_completion_on_another_machine(completion, end):
    problem = from_monday(
        {"duration": {"A": 9}},
        {"duration": {"B": 1}, "after": "1"},
        machines=TWO,
        components=[tool(machine="A")],
        maintenance={"completion": completion},
    )
    assert completions(problem)[1] == end


def test_a_job_wears_only_its_own_machine():
    problem = from_monday({"duration": {"B": 9}}, machines=TWO, components=[tool(machine="A")])
    assert completions(problem) == [9]


def test_each_machine_has_its_own_first_stop():
    tools = [tool(name="a", machine="A"), tool(name="b", machine="B", preventive_time=3)]
    problem = from_monday(
        {"duration": {"A": 1}}, {"duration": {"B": 1}}, machines=TWO, components=tools
    )
    assert completions(problem, maintain_first=["a", "b"]) == [2, 4]


@pytest.mark.parametrize(
    ("machines", "message"),
    [
        ({}, "'1' has no machine. Choose from 'A', 'B'"),
        ({"1": "C"}, "machines.1: there is no machine 'C'"),
        ({"1": "A", "2": "A"}, "'2' cannot run on 'A'. Choose from 'B'"),
    ],
)
def test_a_plan_must_put_each_job_where_it_can_run(machines, message):
    problem = from_monday(1, {"duration": 1, "machines": "B"}, machines=TWO)
    with pytest.raises(InputError, match=message):
        evaluate(problem, Plan(sequence=["1", "2"], machines=machines))


def test_a_plan_with_machines_is_of_format_2():
    document = in_listed_order(from_monday({"duration": {"B": 1}}, machines=TWO)).to_dict()
    assert (document["format"], document["machines"]) == (2, {"1": "B"})


@pytest.fixture
def priced():
    """A setup of 3, a service of 1 after job 1, a failure of 5 after job 2, and wear of 4 left."""
    return from_monday(
        {"duration": 9, "family": "brass", "due": 10, "weight": 2},
        {"duration": 11},
        {"duration": 4},
        machines=[{"family": "steel"}],
        setups=SETUPS,
        components=[tool(preventive_cost=50, corrective_cost=700)],
        costs={"stop": 10, "downtime": 100, "setup": 7},
        objective="cost",
    )


def test_where_the_money_goes(priced):
    costs = in_listed_order(priced).costs
    assert (costs.lateness, costs.planned_maintenance, costs.failures) == (6, 60, 710)
    assert (costs.downtime, costs.setups) == (600, 21)
    assert costs.life_used == pytest.approx(20, rel=1e-3)


def test_the_cost_is_the_sum_of_its_parts(priced):
    found = in_listed_order(priced)
    assert found.objective == pytest.approx(1417, rel=1e-4) == found.costs.total


def test_under_another_objective_costs_are_only_reported(priced):
    found = in_listed_order(priced.replace(objective="makespan"))
    assert (found.objective, round(found.costs.total)) == (33, 1417)


def test_maintenance_at_time_0_has_the_usual_costs():
    problem = from_monday(
        {"duration": 1, "load": 0},
        components=[tool(initial=5, preventive_cost=50)],
        costs={"stop": 10, "downtime": 100},
        objective="cost",
    )
    assert in_listed_order(problem, maintain_first="tool").objective == 160


def test_an_exact_objective_comes_with_simulated_costs():
    problem = paper(preventive_cost=10)
    found = evaluate(problem, shared_plan(problem, "1-2-3-4-5-6-7-8-9-10", 3, 6), runs=100)
    assert found.evaluator == "quadrature"
    assert found.costs.standard_errors["planned_maintenance"] > 0
