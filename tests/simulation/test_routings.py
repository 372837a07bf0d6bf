"""Waits, jobs of no duration, work centres, speeds and a machine's own keys, checked by hand."""

from datetime import date, datetime

import pytest

from hybridopt import InputError, Problem, solve
from tests.cases import DAY_SHIFT, completions, from_monday, in_listed_order, tool

TURNING = [{"name": "A", "group": "Turning"}, {"name": "B", "group": "Turning"}, {"name": "C"}]


def durations_of(job, machines=TURNING):
    problem = Problem(jobs=[job], machines=machines)
    pairs = zip(problem.shop.names, problem.shop.durations[:, 0], strict=True)
    return {name: duration for name, duration in pairs if duration < float("inf")}


def test_a_wait_delays_the_jobs_after_it_and_not_the_machine():
    problem = from_monday({"duration": 2, "wait": 5}, 1, {"duration": 1, "after": "1"})
    assert completions(problem) == [7, 3, 8]


def test_a_wait_goes_on_while_the_shop_is_closed():
    assert completions(from_monday({"duration": 7, "wait": 5}, calendar=DAY_SHIFT)) == [12]


def test_a_due_date_counts_the_wait():
    problem = from_monday({"duration": 2, "wait": 5, "due": 4}, objective="weighted_tardiness")
    assert in_listed_order(problem).objective == 3


def test_jobs_of_no_duration_do_not_queue():
    away = {"duration": 0, "wait": 10, "release": 1}
    assert completions(from_monday(5, away, away)) == [5, 11, 11]


def test_a_job_of_no_duration_leaves_the_setup_as_it_is():
    jobs = [{"duration": time, "family": family} for time, family in ((1, "a"), (0, "b"), (1, "a"))]
    assert completions(from_monday(*jobs, setups={"default": 9})) == [1, 0, 2]


def test_a_job_of_no_duration_has_no_inspection():
    evaluation = in_listed_order(from_monday(0, components=[tool(initial=9)]))
    assert (evaluation.jobs[0].downtime, evaluation.jobs[0].actions) == (0, {})


def test_a_job_of_no_duration_needs_no_machine_and_may_name_a_supplier():
    problem = from_monday({"duration": 0, "machines": "Plater"}, machines=TURNING)
    evaluation = in_listed_order(problem)
    assert (evaluation.machines, evaluation.jobs[0].machine) == ({}, None)


@pytest.mark.parametrize(
    ("job", "durations"),
    [
        ({"duration": {"Turning": 4}}, {"A": 4, "B": 4}),
        ({"duration": 4, "machines": ["Turning"]}, {"A": 4, "B": 4}),
        ({"duration": {"B": 5, "Turning": 4}}, {"A": 4, "B": 5}),
        ({"duration": {"Turning": 4, "C": 1}, "machines": ["B"]}, {"B": 4}),
        ({"duration": {"A": 4, "C": 1}, "machines": ["Turning"]}, {"A": 4}),
    ],
)
def test_a_groups_name_stands_for_its_machines(job, durations):
    assert durations_of(job) == durations


def test_a_name_that_is_both_stands_for_the_machine():
    machines = [{"name": "Saw", "group": "Saw"}, {"name": "Saw 2", "group": "Saw"}]
    assert durations_of({"duration": {"Saw": 4}}, machines) == {"Saw": 4}


def test_speed_divides_the_duration():
    assert durations_of({"duration": 4}, [{"speed": 0.8}, {"speed": 2}]) == {"M1": 5, "M2": 2}


def test_wear_follows_the_running_time_at_that_speed():
    problem = from_monday(4.5, machines=[{"speed": 0.5}], components=[tool()])
    assert completions(problem) == [10]


@pytest.mark.parametrize("algorithm", ["hybrid", "exact", "mip"])
@pytest.mark.slow
def test_a_single_machines_methods_know_its_speed(algorithm):
    jobs = {"duration": 4, "due": 2}, {"duration": 2, "due": 3, "weight": 2}
    problem = from_monday(*jobs, machines=[{"speed": 2}], objective="weighted_tardiness")
    result = solve(problem, algorithm)
    assert (result.objective, result.status) == (0, "optimal")


def test_a_machines_own_setups_replace_the_models():
    machines = [{"name": "A", "family": "x", "setups": {}}, {"name": "B", "family": "x"}]
    jobs = [{"duration": {name: 1}, "family": "y"} for name in "AB"]
    assert completions(from_monday(*jobs, machines=machines, setups={"default": 3})) == [1, 4]


@pytest.mark.parametrize("calendar", [None, DAY_SHIFT])
def test_a_machines_own_outage_closes_it_alone(calendar):
    outage = {"start": datetime(2026, 3, 2, 9), "end": datetime(2026, 3, 2, 12)}
    machines = [{"name": "A", "closed": [outage]}, {"name": "B"}]
    jobs = [{"duration": {name: 2}} for name in "AB"]
    assert completions(from_monday(*jobs, machines=machines, calendar=calendar)) == [5, 2]


def test_overtime_does_not_open_a_machine_that_is_out():
    overtime = DAY_SHIFT | {"open": [date(2026, 3, 2)]}
    problem = from_monday(1, calendar=overtime, machines=[{"closed": [date(2026, 3, 2)]}])
    assert completions(problem) == [25]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"jobs": [{"duration": {"A": 0, "B": 2}}]}, "0 on 'A', and more elsewhere"),
        ({"jobs": [{"duration": 1, "wait": -1}]}, "wait"),
        ({"jobs": [{"duration": {"Turnin": 1}}]}, "Did you mean 'Turning'"),
        ({"components": [tool(machine="Turning")]}, "is a group.*each of 'A', 'B'"),
        ({"machines": [{"speed": 0}]}, "speed"),
        ({"machines": [{"closed": [date(2026, 3, 2)]}]}, r"machines\['M1'\].*needs a start"),
    ],
)
def test_bad_routings_name_the_key_and_the_remedy(keys, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"jobs": [{"duration": 1}], "machines": TURNING} | keys)


def test_a_method_that_cannot_wait_names_one_that_can():
    with pytest.raises(InputError, match=r"waits off the machine.*Use hybrid"):
        solve(from_monday({"duration": 1, "wait": 1}), "exact")


@pytest.mark.parametrize("algorithm", ["hybrid", "anneal", "ga", "mip", "rule"])
@pytest.mark.parametrize("components", [[], [tool()]])
@pytest.mark.slow
def test_a_problem_in_which_no_job_takes_a_machine_is_solved(algorithm, components):
    jobs = {"duration": 0, "wait": 2}, {"duration": 0, "wait": 3, "after": "1"}
    problem = from_monday(*jobs, components=components, objective="makespan")
    assert solve(problem, algorithm, time_limit=1).objective == 5
