"""What `keep` holds, and where a pin may put a job."""

import pytest

from hybridopt import InputError, Plan, evaluate, load_plan, save_plan, solve
from hybridopt.algorithms.replanning.carrying_over import carried_over
from hybridopt.algorithms.replanning.pins import with_next_jobs_held, with_pins
from tests.cases import from_monday

SHOP = [{"name": "Saw"}, {"name": "Oven"}]
LATHES = [{"name": "A", "group": "G"}, {"name": "B", "group": "G", "speed": 0.5}, {"name": "C"}]


def saw(duration=1, **keys):
    return {"duration": {"Saw": duration}, **keys}


def oven(**keys):
    return {"duration": {"Oven": 2}, **keys}


def held(*jobs, keep=1, **keys):
    problem = from_monday(*jobs, machines=SHOP, **keys)
    carried = carried_over(problem, Plan(sequence=list(problem.job_index)))
    return [job.name for job in with_next_jobs_held(problem, carried, keep).jobs if job.first]


@pytest.mark.slow
def test_an_idle_machines_far_off_job_pulls_nothing_ahead_of_a_rush_order():
    jobs = saw(due=2), saw(20), oven(after="2", due=200), saw(due=4, weight=100)
    problem = from_monday(*jobs, machines=SHOP, objective="weighted_tardiness")
    assert solve(problem, start=Plan(sequence=[1, 4, 2, 3]), keep=1).objective == 0


@pytest.mark.parametrize(
    ("jobs", "names"),
    [
        ([saw(), oven(after="1")], ["1", "2"]),
        ([saw(), saw(), oven(after="2")], ["1"]),
        ([saw(wait=5), oven(after="1")], ["1"]),
        ([saw(), {"duration": 0, "after": "1"}, oven(after="2")], ["1", "3"]),
        ([saw(), {"duration": 0, "wait": 9, "after": "1"}, oven(after="2")], ["1"]),
        ([saw(release=5), saw()], []),
    ],
)
def test_a_job_is_held_only_if_it_can_start_once_those_held_are_done(jobs, names):
    assert held(*jobs) == names


def test_a_job_that_is_released_while_another_is_held_can_be_held_too():
    assert held(saw(6), saw(release=5), saw(), keep=2) == ["1", "2"]


def test_a_running_job_is_one_of_those_held():
    past = {"running": {"2": {"machine": "Saw", "started": 0, "remaining": 1}}}
    assert held(saw(), saw(), past=past) == ["2"]


def test_nothing_is_held_on_a_machine_that_is_down():
    assert held(saw(), oven(), past={"down": {"Saw": 9}}) == ["2"]


@pytest.mark.slow
def test_a_pin_may_move_a_job_within_its_group_and_that_plan_can_be_evaluated():
    problem = from_monday({"duration": {"A": 4}}, machines=LATHES)
    result = solve(with_pins(problem, [], {"1": "B"}))
    assert (result.machines, result.objective) == ({"1": "B"}, 8)
    assert evaluate(problem, result.plan).objective == 8


@pytest.mark.slow
def test_a_plan_with_such_a_pin_opens_again(tmp_path):
    problem = from_monday({"duration": {"A": 4}}, machines=LATHES)
    save_plan(solve(with_pins(problem, [], {"1": "B"})), tmp_path / "plan.csv")
    assert load_plan(tmp_path / "plan.csv", problem).machines == {"1": "B"}


@pytest.mark.slow
def test_a_pin_may_name_a_group():
    problem = from_monday({"duration": {"G": 4, "C": 1}}, machines=LATHES)
    assert solve(with_pins(problem, [], {"1": "G"})).machines == {"1": "A"}


@pytest.mark.parametrize(
    ("duration", "message"), [({"A": 4}, "Choose from 'A', 'B'"), (0, "takes no machine")]
)
def test_a_pin_that_cannot_hold_is_refused(duration, message):
    with pytest.raises(InputError, match=message):
        with_pins(from_monday({"duration": duration}, machines=LATHES), [], {"1": "C"})
