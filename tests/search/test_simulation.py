"""The search under simulation."""

import multiprocessing
from datetime import timedelta
from itertools import product

import numpy as np
import pytest

from hybridopt import Job, Problem, evaluate, load, solve
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.dispatching.first_plan import first_sequencing
from hybridopt.search.inflation import in_working_time
from hybridopt.search.thresholds import ThresholdSpace
from tests.cases import (
    DATA,
    DAY_SHIFT,
    cutter,
    from_monday,
    looking_ahead,
    random_problem,
    random_shop,
    stored_problem,
)

pytestmark = pytest.mark.slow

BRIEF = {"generations": 0, "population": 2, "without": ["mip"]}


@pytest.mark.parametrize(("lookahead", "best_known"), [(False, 458.24), (True, 434.32)])
@pytest.mark.no_cover
def test_twenty_five_jobs_reach_the_best_known(lookahead, best_known):
    problem = load(DATA / "shop" / "due-25.toml", {"maintenance.lookahead": lookahead})
    assert solve(problem, **BRIEF).objective < 1.01 * best_known


def test_progress_is_not_flattered_by_the_searchs_own_scenarios():
    result = solve(load(DATA / "shop" / "week.toml", {"jobs": "j60.csv"}), **BRIEF)
    assert result.history[-1].objective == pytest.approx(result.objective, rel=0.08)


def test_dates_far_from_time_zero_give_the_same_answer():
    near = random_problem(4, 12, 2, "weighted_tardiness", release=True)
    wait = min(job.release for job in near.jobs)

    def moved(by):
        jobs = [job.replace(release=job.release + by, due=job.due + by) for job in near.jobs]
        return solve(near.replace(jobs=jobs), **BRIEF).objective

    assert moved(1.7e9) == pytest.approx(moved(-wait), rel=0.01)


def test_where_nothing_can_be_late_downtime_is_least():
    jobs = [Job(duration=4, due=1000)] * 12
    loose = Problem(jobs=jobs, components=[cutter()], objective="weighted_tardiness")
    least = solve(loose.replace(objective="makespan"), "rule")
    plan = solve(loose, **BRIEF).plan
    assert evaluate(least.problem, plan).objective - 48 < 1.02 * (least.objective - 48)


@pytest.mark.parametrize("lookahead", [False, True])
@pytest.mark.no_cover
def test_workers_do_not_change_the_plan(lookahead):
    problem = random_problem(4, 9, 2, "weighted_tardiness")
    problem = looking_ahead(problem) if lookahead else problem
    one, five = (solve(problem, generations=1, population=2, workers=n) for n in (1, 5))
    assert one.plan == five.plan


def test_a_daemon_process_searches_without_children(monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    problem = stored_problem("reference/paper")
    assert solve(problem, generations=0, workers=2).plan == solve(problem, generations=0).plan


def test_a_machine_that_gains_a_calendar_is_searched_as_well():
    plain = load(DATA / "shop" / "due-25.toml")
    closed_long_after = {"closed": [plain.start.date() + timedelta(days=100)]}
    assert solve(plain.replace(calendar=closed_long_after), **BRIEF).objective < 1.01 * 458.24


def test_a_first_order_counts_due_dates_in_working_time():
    problem = from_monday({"duration": 2, "due": 26, "release": 24}, calendar=DAY_SHIFT)
    (job,) = in_working_time(problem).jobs
    assert (job.release, job.due) == (8, 10)


@pytest.mark.parametrize("seed", range(3))
def test_thresholds_tuned_by_machine_suit_a_shop_with_routings(seed):
    problem = random_shop(seed, 20, machines=3, after=True, objective="weighted_tardiness")
    oracle, (order, machines) = oracle_for(problem), first_sequencing(problem)
    tuned, space = oracle.tune(order, Clock(), machines=machines), ThresholdSpace(problem)
    grid = product(np.linspace(0.2, 0.95, 6), [0.3, 0.6, 0.9])
    assert tuned.cost < min(
        oracle.evaluate_order(order, space.alike(*each), machines).cost for each in grid
    )
