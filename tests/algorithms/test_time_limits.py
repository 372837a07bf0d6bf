"""Searches under a time limit, on a clock that only the search's own looks at it advance."""

from itertools import count
from types import SimpleNamespace

import pytest

from hybridopt import evaluate, load, load_plan, solve
from hybridopt.search import clock
from hybridopt.search.cooling import Cooling, Ramp
from hybridopt.simulation.kernel import loading
from tests.cases import DATA, job_shop

pytestmark = pytest.mark.slow

SECONDS_PER_LOOK = 0.004
FRESH = {"runs": 20_000, "seed": 99}


@pytest.fixture(autouse=True)
def counted_time(monkeypatch):
    looks = count()
    ticking = SimpleNamespace(monotonic=lambda: SECONDS_PER_LOOK * next(looks))
    monkeypatch.setattr(clock, "time", ticking)
    monkeypatch.setattr(loading, "time", SimpleNamespace(monotonic=lambda: 0.0))


def stored(name):
    return load(DATA / "shop" / f"{name}.toml")


def best_known(name):
    return load_plan(DATA / "shop" / f"{name}.flat.json")


def value(problem, plan):
    return evaluate(problem, plan, **FRESH).objective


@pytest.mark.parametrize(("name", "within"), [("due-25", 1.01), ("shifts-40", 1.04)])
def test_a_simulated_search_uses_its_time_and_nears_the_best_known(name, within):
    problem = stored(name)
    result = solve(problem, time_limit=8)
    assert result.status == "time_limit"
    assert 0.8 * 8 < result.runtime < 8
    assert value(problem, result.plan) < within * value(problem, best_known(name))


def test_routings_with_wear_gain_much_on_the_rule_in_little_time():
    problem = stored("orders-40")
    searched, ruled = solve(problem, time_limit=4), solve(problem, "rule", time_limit=1)
    assert searched.objective < 0.88 * ruled.objective


def test_routings_without_wear_are_searched_until_the_limit():
    problem = job_shop(1, orders=10, machines=5)
    result = solve(problem, time_limit=10)
    assert 9.5 < result.runtime < 10.5
    assert result.objective < 0.9 * solve(problem, "rule").objective


@pytest.mark.parametrize("algorithm", ["hybrid", "anneal", "rule"])
def test_with_no_time_the_plan_is_the_rules(algorithm):
    problem = stored("orders-40")
    result = solve(problem, algorithm, time_limit=0.001)
    assert result.sequence == solve(problem, "rule", time_limit=1).sequence


@pytest.mark.parametrize("name", ["due-25", "shifts-40"])
def test_a_repaired_plan_is_near_a_new_one_and_better_than_the_old_order(name):
    before = stored(name)
    model = before.jobs[3]
    rush = model.replace(name="rush", weight=3 * before.arrays.weight.max(), due=12, release=0)
    problem = before.replace(jobs=[*before.jobs, rush])
    repaired = solve(problem, start=best_known(name), time_limit=2)
    assert repaired.changes.gain > 0.02 * repaired.objective
    assert value(problem, repaired.plan) < 1.03 * value(problem, solve(problem, time_limit=10).plan)


def test_an_annealing_that_is_short_of_time_starts_cooler():
    cooling = Cooling(400, Ramp(16, 1))
    assert [cooling.heat(0, sweeps) for sweeps in (0, 25, 100, 400)] == [1, 4, 16, 16]
