"""The search under simulation."""

import multiprocessing

import numpy as np
import pytest

from hybridopt import Job, Problem, evaluate, load, solve
from hybridopt.search.choice import oracle_for
from hybridopt.search.clock import Clock
from hybridopt.search.simulation.beam import rebuild_by_beam
from hybridopt.search.simulation.scenarios import Sample, ScenarioSource
from tests.cases import (
    DATA,
    cutter,
    looking_ahead,
    random_plan,
    random_problem,
    stored_problem,
    variety,
)

BRIEF = {"generations": 0, "population": 2, "without": ["mip"]}


def test_every_sample_is_new_and_has_the_models_wear():
    problem = random_problem(0, jobs=12)
    source = ScenarioSource(problem, 4096, np.random.default_rng(0))
    first, second = (source.sample(32).draws.copy() for _ in range(2))
    assert len({block.tobytes() for block in (*first, *second)}) == 64
    wear = sum(Sample(problem, first)(job, 0).increments.mean(1) for job in range(12))
    scales = [part.scale for part in problem.components]
    assert wear == pytest.approx(problem.arrays.wear_shape.sum(1) * scales, rel=0.03)


@pytest.mark.parametrize("seed", range(12))
def test_the_beam_improves_a_poor_order_within_precedence(seed):
    problem = random_problem(seed, 30, 4, **variety(seed))
    oracle, rng = oracle_for(problem), np.random.default_rng(seed)
    levels = random_plan(problem, seed).levels(problem)
    poor = oracle.judge(oracle.precedence.repaired(np.arange(30)), levels)
    sample = Sample.drawn(problem, 8, rng)
    order = rebuild_by_beam(oracle.simulator, poor, sample, oracle.precedence, rng, Clock())
    rebuilt = oracle.judge(order, levels)
    rebuilt.plan(problem).order(problem)
    assert rebuilt.cost < poor.cost


@pytest.mark.parametrize(("lookahead", "best_known"), [(False, 458.24), (True, 434.32)])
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

    assert moved(1.7e9) == pytest.approx(moved(-wait), rel=0.005)


def test_where_nothing_can_be_late_downtime_is_least():
    jobs = [Job(duration=4, due=1000)] * 12
    loose = Problem(jobs=jobs, components=[cutter()], objective="weighted_tardiness")
    least = solve(loose.replace(objective="makespan"), "rule")
    plan = solve(loose, **BRIEF).plan
    assert evaluate(least.problem, plan).objective - 48 < 1.02 * (least.objective - 48)


@pytest.mark.parametrize("lookahead", [False, True])
def test_workers_do_not_change_the_plan(lookahead):
    problem = random_problem(4, 9, 2, "weighted_tardiness")
    problem = looking_ahead(problem) if lookahead else problem
    one, five = (solve(problem, generations=1, population=2, workers=n) for n in (1, 5))
    assert one.plan == five.plan


def test_a_daemon_process_searches_without_children(monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    problem = stored_problem("reference/paper")
    assert solve(problem, generations=0, workers=2).plan == solve(problem, generations=0).plan
