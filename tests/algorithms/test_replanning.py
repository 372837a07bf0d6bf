import numpy as np
import pytest

from hybridopt import InputError, Job, Plan, evaluate, solve
from hybridopt.algorithms.replanning.carrying_over import carried_over
from hybridopt.algorithms.replanning.comparison import moved_jobs
from hybridopt.algorithms.replanning.pins import with_pins
from hybridopt.report.briefing import changes_in_words
from tests.cases import cutter, from_monday, paper, random_shop, shared_plan

TWO = [{"name": "A"}, {"name": "B"}]


def due(*pairs, **keys):
    jobs = [{"duration": length, "due": date} for length, date in pairs]
    return from_monday(*jobs, objective="weighted_tardiness", **keys)


def test_jobs_that_came_and_went_are_named():
    problem = due((1, 9), (1, 9), past={"done": ["x"]})
    changes = solve(problem, start=Plan(sequence=["x", "y", "1"])).changes
    assert (changes.added, changes.done, changes.removed) == (("2",), ("x",), ("y",))


def test_a_plan_for_other_jobs_is_refused():
    with pytest.raises(InputError, match="none of the model's jobs"):
        solve(due((1, 9)), start=Plan(sequence=["x"]))


def test_a_result_will_do_as_a_start():
    first = solve(due((2, 2), (1, 9)))
    assert solve(first.problem, start=first).changes.kept_order


def test_a_rush_order_moves_nothing_that_it_need_not():
    problem = due((1, 50), (2, 40), (3, 30), (1, 1))
    result = solve(problem, start=Plan(sequence=["2", "1", "3"]))
    assert (result.sequence, result.changes.moved) == (("4", "2", "1", "3"), ())


def test_only_the_move_that_gains_is_made():
    problem = due((3, 50), (2, 60), (1, 70), (2, 2))
    result = solve(problem, start=Plan(sequence=["3", "2", "1", "4"]))
    assert result.sequence == ("4", "3", "2", "1")
    assert ([move.job for move in result.changes.moved], result.changes.gain) == (["4"], 6)


@pytest.mark.slow
def test_a_gain_within_the_noise_keeps_the_old_order():
    jobs = [{"duration": 4, "due": 0, "weight": weight} for weight in (1, 1.001)]
    problem = from_monday(*jobs, components=[cutter(initial=0)], objective="weighted_tardiness")
    result = solve(
        problem, "rule", start=Plan(sequence=[1, 2], thresholds={"tool": {"preventive": 0.25}})
    )
    assert result.sequence == ("1", "2")
    assert "within the noise" in changes_in_words(result.changes)[0]


def test_a_promise_that_a_rush_order_breaks_is_named():
    problem = from_monday(
        {"duration": 2, "due": 2},
        {"duration": 1, "due": 1, "weight": 9},
        objective="weighted_tardiness",
    )
    (promise,) = solve(problem, start=Plan(sequence=["1"])).changes.at_risk
    assert (promise.job, promise.before, promise.on_time_probability) == ("1", 1, 0)


def test_kept_jobs_stay_ahead_of_a_rush_order():
    problem = due((1, 50), (2, 40), (3, 30), (1, 1))
    assert solve(problem, start=Plan(sequence=[2, 1, 3]), keep=2).sequence == ("2", "1", "4", "3")


def test_a_pin_comes_behind_the_kept_jobs():
    problem = with_pins(due((1, 50), (2, 2), (3, 30)), ["3"], {})
    assert solve(problem, start=Plan(sequence=[1, 2, 3]), keep=1).sequence == ("1", "3", "2")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_each_machine_keeps_its_next_jobs(seed):
    problem = random_shop(seed, 12, components=1, setups=True, after=seed == 1)
    old = solve(problem.without_wear(), "ga", generations=0).plan
    old = old.replace(
        thresholds={part.name: {"preventive": part.failure} for part in problem.components}
    )
    rush = Job(name="rush", duration=1, due=1, weight=99)
    new = solve(problem.replace(jobs=[*problem.jobs, rush]), start=old, keep=2)
    for machine in problem.shop.names:
        before, after = (
            [job for job in p.sequence if p.machines[job] == machine] for p in (old, new)
        )
        assert after[: len(before[:2])] == before[:2]


@pytest.mark.slow
def test_a_job_can_be_pinned_to_a_machine():
    problem = with_pins(from_monday({"duration": {"A": 1, "B": 9}}, machines=TWO), [], {"1": "B"})
    assert solve(problem).machines == {"1": "B"}


def test_a_pin_to_a_machine_that_cannot_run_the_job_is_refused():
    with pytest.raises(InputError, match="cannot run on 'B'"):
        with_pins(from_monday({"duration": {"A": 1}}, machines=TWO), [], {"1": "B"})


def test_a_new_job_is_slotted_in_after_those_it_waits_for():
    problem = from_monday(1, 1, {"duration": 1, "due": 0, "after": "1"})
    assert carried_over(problem, Plan(sequence=[2, 1])).plan.sequence == ("2", "1", "3")


def test_the_fewest_jobs_count_as_moved():
    machines = np.zeros(5, int)
    problem, order = from_monday(*[1] * 5), np.array([1, 2, 3, 4, 0])
    assert moved_jobs(problem, order, machines, np.arange(5), machines) == [0]


def test_a_replan_under_quadrature_fits_the_thresholds_to_what_is_left():
    old = shared_plan(paper(), "9-1-4-6-7-10-5-3-8-2", 9, 9.5)
    problem = paper().replace(jobs=paper().jobs[1:], past={"now": 5, "done": ["1"]})
    assert solve(problem, "rule", start=old).objective < 0.99 * evaluate(problem, old).objective
