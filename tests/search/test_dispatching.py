import subprocess
import sys

import numpy as np
import pytest

from hybridopt import Plan, Problem
from hybridopt.model import PlanArrays
from hybridopt.search.dispatching.atcs import Parameters
from hybridopt.search.dispatching.first_plan import best_schedule, first_sequencing
from hybridopt.search.dispatching.floor import Floor
from hybridopt.search.dispatching.list_scheduling import list_schedule
from hybridopt.simulation.simulate import objective_without_wear
from tests.cases import DAY_SHIFT, ROOT, from_monday, random_shop, shop_variety, tool

NO_LEVELS = np.empty((0, 2))
TWO_MACHINES = [{"name": "A"}, {"name": "B"}]


def queues(problem):
    """Each machine's jobs as one word, for jobs that are named by a letter."""
    order, machines = first_sequencing(problem)
    return {
        name: "".join(problem.jobs[job].name for job in order if machines[job] == number)
        for name, number in problem.shop.index.items()
    }


def shop(objective="weighted_tardiness", machines=TWO_MACHINES, **keys):
    """Keys of one letter are jobs."""
    jobs = [{"name": key, **keys.pop(key)} for key in list(keys) if len(key) == 1]
    return from_monday(*jobs, machines=machines, objective=objective, **keys)


@pytest.mark.parametrize("seed", range(24))
def test_the_schedule_is_a_plan_that_costs_what_the_rules_say(seed):
    problem = random_shop(seed, 14, components=0, routings=seed % 2, **shop_variety(seed))
    cost, order, machines = best_schedule(problem)
    Plan.from_arrays(problem, order, NO_LEVELS, machines).arrays(problem)
    plan = PlanArrays.threshold_only(order, NO_LEVELS, machines)
    assert cost == pytest.approx(objective_without_wear(problem, plan))


def test_an_operation_is_as_urgent_as_the_job_that_waits_for_it():
    problem = shop(
        a={"duration": {"A": 2}, "due": 9},
        b={"duration": {"A": 3}},
        c={"duration": {"B": 3}, "after": "b", "due": 6},
    )
    assert queues(problem)["A"] == "ba"


def test_an_operation_weighs_as_much_as_the_job_that_waits_for_it():
    problem = shop(
        a={"duration": {"A": 2}, "due": 0, "weight": 2},
        b={"duration": {"A": 2}},
        c={"duration": {"B": 1}, "after": "b", "due": 3, "weight": 9},
    )
    assert queues(problem)["A"] == "ba"


def test_a_wait_brings_an_operations_due_date_forward():
    problem = shop(
        a={"duration": {"A": 2}, "due": 9},
        b={"duration": {"A": 2}},
        c={"duration": 0, "after": "b", "wait": 48, "due": 50},
    )
    assert queues(problem)["A"] == "ba"


def test_a_machine_does_not_stand_idle_for_a_job_that_is_far_off():
    problem = shop(
        a={"duration": {"A": 2}, "due": 12, "release": 10, "weight": 9},
        b={"duration": {"A": 2}, "due": 13},
    )
    assert queues(problem)["A"] == "ba"


def test_for_makespan_the_most_work_left_goes_first():
    problem = shop(
        "makespan",
        a={"duration": {"A": 3}},
        b={"duration": {"A": 2}},
        c={"duration": {"B": 5}, "after": "b"},
    )
    assert queues(problem)["A"] == "ba"


def test_for_weighted_completion_it_is_smiths_order():
    jobs = {"a": (4, 1), "b": (3, 6), "c": (1, 1)}
    keys = {name: {"duration": {"A": p}, "weight": w} for name, (p, w) in jobs.items()}
    assert queues(shop("weighted_completion", **keys))["A"] == "bca"


def test_families_are_kept_together_where_setups_cost_and_nothing_is_urgent():
    jobs = {
        name: {"duration": {"A": 1}, "family": "xy"[place % 2], "due": 100 + 10 * place}
        for place, name in enumerate("abcd")
    }
    problem = shop("cost", setups={"default": 1}, costs={"setup": 50}, **jobs)
    assert queues(problem)["A"] == "acbd"


def test_a_job_waits_for_a_busy_machine_that_is_much_faster():
    machines = [{"name": "A"}, {"name": "B", "available": 1}]
    assert queues(shop("makespan", machines, a={"duration": {"A": 9, "B": 2}}))["B"] == "a"


def test_among_many_machines_each_job_goes_to_one_that_is_free():
    machines = [{"available": 0 if number % 10 == 9 else 5} for number in range(30)]
    problem = Problem(jobs=[{"duration": 2}] * 3, machines=machines, objective="makespan")
    assert sorted(first_sequencing(problem).machines) == [9, 19, 29]


def test_a_slower_machine_is_taken_if_the_faster_closes_before_the_end():
    machines = [{"name": "A", "calendar": "day"}, {"name": "B", "calendar": "always"}]
    job = {"duration": {"A": 9, "B": 11}}
    assert queues(shop("makespan", machines, calendars={"day": DAY_SHIFT}, a=job))["B"] == "a"


def test_a_slower_machine_is_taken_if_the_faster_will_stand_for_maintenance():
    parts = [tool(machine="A", preventive_time=6)]
    problem = shop("makespan", components=parts, a={"duration": {"A": 8, "B": 9}})
    assert queues(problem)["B"] == "a"


@pytest.mark.parametrize("seed", range(6))
def test_pinned_jobs_come_first(seed):
    problem = random_shop(seed, 12, 3, components=0, after=True, release=True, routings=True)
    pins = {11: 1, 7: 2}
    jobs = [job.replace(first=pins.get(place, 0)) for place, job in enumerate(problem.jobs)]
    problem = problem.replace(jobs=jobs)
    ranks = problem.arrays.rank[first_sequencing(problem).order].tolist()
    assert ranks == sorted(ranks)
    assert ranks[-1] > 0


def test_a_shop_in_which_no_job_takes_a_machine_is_planned():
    problem = Problem(jobs=[{"duration": 0, "wait": 2}, {"duration": 0, "wait": 1, "after": "1"}])
    assert best_schedule(problem).cost == 5


def test_the_tries_gain_on_the_usual_parameters():
    problems = [random_shop(seed, 30, components=0, setups=True, after=True) for seed in range(4)]
    usual = sum(list_schedule(Floor(problem), Parameters()).cost for problem in problems)
    assert sum(best_schedule(problem).cost for problem in problems) < usual


@pytest.mark.slow
def test_the_rule_does_not_load_numba():
    script = (
        "import sys, tests.cases, hybridopt.search.dispatching.first_plan as rule\n"
        "rule.first_sequencing(tests.cases.random_shop(0, calendars=True))\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
