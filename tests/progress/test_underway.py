"""Running jobs, parts that are away and machines that are down. The tool wears 1 in each hour."""

import pytest

from hybridopt import InputError, Plan, advise, evaluate, solve
from hybridopt.algorithms.replanning.pins import with_pins
from hybridopt.formulation import scheduling_model, solve_model
from hybridopt.model.progress.history import history_of
from hybridopt.model.progress.records import FAILED, Record
from hybridopt.model.progress.remaining import remaining
from tests.cases import DAY_SHIFT, cutter, from_monday, tool

TWO = [{"name": "A"}, {"name": "B"}]
URGENT = {"duration": 1, "weight": 100}


def after(*records, jobs=(10, 1), now=None, **keys):
    problem = from_monday(*jobs, **keys)
    return remaining(problem, history_of(problem, records), now)


def started(job="1", at=0, **keys):
    return Record(job, started=at, **keys)


def down(at, until, machine=None):
    return Record(finished=at, machine=machine, down_until=until)


def completions(problem, sequence=None, **keys):
    thresholds = {part.name: {"preventive": part.failure} for part in problem.components}
    plan = Plan(sequence=sequence or list(problem.job_index), thresholds=thresholds, **keys)
    return pytest.approx({job.name: job.completion for job in evaluate(problem, plan, runs=4).jobs})


def test_a_machine_that_is_back_late_has_not_worked_meanwhile():
    problem = after(started(), down(1, 5), down(9, 9))
    assert problem.past.running["1"].remaining == pytest.approx(9)


def test_a_running_job_that_the_model_lacks_is_said_to_hold_no_machine(caplog):
    after(started("Z"))
    assert "that machine is taken as free" in caplog.text


def test_a_running_job_is_first_whatever_the_plan_says():
    assert completions(after(started(), now=4), ["2", "1"]) == {"1": 10, "2": 11}


def test_it_is_where_it_runs_whatever_the_plan_says():
    problem = after(started(machine="B"), machines=TWO, now=4)
    assert completions(problem, machines={"1": "A", "2": "A"}) == {"1": 10, "2": 5}


def test_only_open_time_counts_as_run():
    assert after(started(at=5), now=25, calendar=DAY_SHIFT).past.running["1"].remaining == 6


def test_a_job_may_have_started_before_the_models_start():
    problem = after(started(at=-66), now=1, calendar=DAY_SHIFT, components=[tool(initial=3)])
    assert problem.past.running["1"].remaining == pytest.approx(7)
    assert problem.components[0].degradation.mean_wear_now() == pytest.approx(4)


def test_what_is_said_to_remain_is_not_divided_by_the_speed():
    problem = after(started(remaining=3), now=4, machines=[{"speed": 2}])
    assert completions(problem) == {"1": 7, "2": 7.5}


def test_a_later_row_can_say_what_remains():
    assert completions(after(started(), started(remaining=0), now=4)) == {"1": 4, "2": 5}


def test_a_job_whose_time_is_up_has_a_tenth_left(caplog):
    assert completions(after(started(), now=15)) == {"1": 16, "2": 17}
    assert "'1' should have finished" in caplog.text


def test_it_has_no_setup_even_if_its_family_needs_one_after_itself():
    jobs = [{"duration": 10, "family": "a"}, {"duration": 1, "family": "a"}]
    problem = after(started(), now=4, jobs=jobs, setups={"times": {"a": {"a": 2}}})
    assert completions(problem) == {"1": 10, "2": 13}


def test_it_has_no_maintenance_before_it():
    problem = after(started(), now=4, components=[tool(failure=100)])
    assert completions(problem, maintain_first=["tool"]) == {"1": 10, "2": 11}


def test_the_part_already_run_is_unmeasured_wear():
    (part,) = after(started(), now=4, components=[tool(initial=1)]).components
    assert (part.initial, part.unmeasured) == (1, (4,))


@pytest.mark.parametrize(("last", "since"), [([], 1), ([Record("1", 10)], 7)])
def test_a_reading_in_the_middle_of_a_job_has_seen_the_wear_so_far(last, since):
    records = started(), Record(finished=3, wear={"tool": 2}), *last
    (part,) = after(*records, now=10 if last else 4, components=[tool()]).components
    assert (part.initial, part.unmeasured) == (2, pytest.approx((since,)))


def test_a_part_that_fails_in_the_middle_of_a_job_is_replaced_before_it_goes_on():
    failure = Record(finished=3, wear={"tool": FAILED})
    problem = after(started(), failure, components=[tool(failure=100)])
    assert completions(problem) == {"1": 15, "2": 16}


def test_a_finish_needs_no_machine_if_the_start_had_one():
    problem = after(started(machine="B"), Record("1", 10), machines=TWO)
    assert (list(problem.past.last_jobs), problem.past.running) == (["B"], {})


def test_a_job_that_another_has_displaced_keeps_what_is_left_of_it(caplog):
    problem = after(started(), started("2", at=4))
    assert completions(problem) == {"2": 5, "1": 11}
    assert "'1' has not finished" in caplog.text


def test_a_finish_that_is_recorded_late_displaces_nothing():
    assert list(after(started("2", at=10), Record("1", 10.1)).past.running) == ["2"]


def test_a_finished_jobs_wait_runs_from_its_finish():
    jobs = {"duration": 2, "wait": 5}, {"duration": 1, "after": "1"}
    assert completions(after(Record("1", 3), jobs=jobs)) == {"2": 9}


@pytest.mark.parametrize(
    ("records", "completion"),
    [
        ([], 27),
        ([started(at=1)], 22),
        ([started(at=1, remaining=2)], 9),
        ([Record("1", 5, started=1)], 7),
    ],
)
def test_parts_at_a_supplier_are_back_their_wait_after_they_left(records, completion):
    jobs = {"duration": 0, "wait": 20}, {"duration": 1, "after": "1"}
    assert completions(after(*records, now=6, jobs=jobs)).expected["2"] == pytest.approx(completion)


@pytest.mark.parametrize("departure", [[], [started()]])
def test_parts_are_back_once_the_next_step_has_begun(departure, caplog):
    jobs = {"duration": 0, "wait": 20}, {"duration": 3, "after": "1"}, {"duration": 1, "after": "2"}
    assert completions(after(*departure, started("2", at=5), jobs=jobs)) == {"2": 8, "3": 9}
    assert not caplog.records


@pytest.mark.parametrize("middle", [Record("2", 2), started("2", at=0)])
def test_a_job_that_ran_out_of_turn_does_not_cut_the_chain(middle):
    jobs = 5, {"duration": 2, "after": "1"}, {"duration": 3, "after": "2"}
    assert "1" in after(middle, jobs=jobs).jobs[-1].after


@pytest.mark.parametrize(("now", "completion"), [(3, 6), (9, 13)])
def test_a_setup_is_under_way_unless_its_job_should_have_started_by_now(now, completion):
    jobs = {"duration": 2, "family": "a"}, {"duration": 1, "family": "b"}
    problem = after(Record("1", 2), now=now, jobs=jobs, setups={"default": 3})
    assert completions(problem) == {"2": completion}


@pytest.mark.parametrize(("now", "completion"), [(None, 26), (10, 26), (22, 26)])
def test_a_running_job_goes_on_when_its_machine_is_back(now, completion):
    assert completions(after(started(), down(4, 20), now=now, jobs=[10])) == {"1": completion}


def test_a_later_row_brings_a_machine_back_sooner():
    assert completions(after(started(), down(4, 20), down(6, 6), jobs=[10])) == {"1": 12}


def test_a_job_that_starts_shows_that_its_machine_is_back():
    assert after(down(4, 20), started(at=6)).past.down == {}


@pytest.mark.slow
def test_an_interrupted_job_moves_if_that_pays_and_goes_behind_a_running_one():
    records = started(machine="A"), started("2", machine="B"), down(4, 99, "A")
    result = solve(after(*records, jobs=(10, 5), machines=TWO))
    assert [(job.name, job.machine, job.completion) for job in result.jobs] == [
        ("2", "B", 5),
        ("1", "B", 11),
    ]


def test_a_job_that_has_moved_keeps_what_was_done():
    records = started(machine="A"), down(4, 99, "A"), started(at=5, machine="B")
    assert after(*records, machines=TWO, now=6).past.running["1"].remaining == pytest.approx(5)


@pytest.mark.parametrize("algorithm", ["hybrid", "anneal", "ga", "mip", "rule"])
@pytest.mark.parametrize("machines", [[], TWO])
@pytest.mark.slow
def test_no_algorithm_passes_a_running_job(algorithm, machines):
    jobs = [10, URGENT | {"machines": [each["name"] for each in machines[:1]]}]
    problem = after(started(machine="A" if machines else None), now=4, jobs=jobs, machines=machines)
    assert solve(problem, algorithm, time_limit=1).objective == 10 + 1100


def test_nor_does_the_pyomo_model():
    jobs = [10, URGENT | {"machines": "A"}]
    problem = after(started(machine="A"), now=4, jobs=jobs, machines=TWO)
    assert solve_model(scheduling_model(problem)).sequence == ["1", "2"]


@pytest.mark.slow
def test_no_search_or_advice_maintains_a_machine_in_the_middle_of_a_job():
    keys = {"components": [cutter(initial=0.28)], "maintenance": {"lookahead": True}}
    problem = after(started(), **keys)
    assert solve(problem, time_limit=1).maintain_first == ()
    assert [each.maintain for each in advise(problem, time_limit=1).alternatives] == [()]


@pytest.mark.slow
def test_advice_can_be_told_that_a_running_job_is_done():
    problem = after(started(machine="B"), now=4, machines=TWO)
    assert advise(problem, done=["1"]).sequence == ("2",)


def test_a_running_job_cannot_be_pinned_elsewhere():
    with pytest.raises(InputError, match="is running on 'A'"):
        with_pins(after(started(machine="A"), machines=TWO), [], {"1": "B"})
