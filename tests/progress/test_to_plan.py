"""A shop without wear that has run exactly to plan, cut at any moment. The shops are invented."""

import numpy as np
import pytest

from hybridopt import evaluate, solve
from hybridopt.model.progress.history import history_of
from hybridopt.model.progress.records import Record, in_time_order
from hybridopt.model.progress.remaining import remaining
from hybridopt.simulation.scenarios import no_wear
from hybridopt.simulation.simulate import Simulation
from tests.cases import random_lookahead_plan, random_shop, shop_variety

pytestmark = pytest.mark.slow


def shop_and_plan(seed):
    problem = random_shop(seed, 10, components=0, routings=seed % 5 > 0, **shop_variety(seed))
    return problem, random_lookahead_plan(problem, seed)


def times_of(problem, plan):
    """Each job's machine, start and finish, as the shop would write them down."""
    names = [*problem.shop.names, None]
    for turn in Simulation(problem, plan.arrays(problem), no_wear).jobs():
        job = problem.jobs[turn.job]
        finish = turn.stop.begins if job.takes_machine else turn.completion
        yield job.name, names[turn.machine], float(turn.start[0]), float(finish[0])


def cut_at(now, problem, plan):
    records = [
        Record(job, finish if finish <= now else None, machine, started=start)
        for job, machine, start, finish in times_of(problem, plan)
        if start <= now
    ]
    records.sort(key=lambda record: record.job)  # As a list of jobs would have them.
    return remaining(problem, history_of(problem, in_time_order(records)), now)


def moments(problem, plan, seed):
    """Every start and finish, and as many moments at random, while any job is left."""
    times = np.array([each[2:] for each in times_of(problem, plan)]).ravel()
    between = np.random.default_rng(seed).uniform(0, times.max(), len(times))
    return [now for now in [*between.tolist(), *times.tolist()] if now < times.max()]


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.no_cover
def test_it_shows_the_plans_own_completions(seed, caplog):
    problem, plan = shop_and_plan(seed)
    planned = {job.name: job.completion for job in evaluate(problem, plan).jobs}
    for now in moments(problem, plan, seed):
        found = {
            job.name: job.completion for job in evaluate(cut_at(now, problem, plan), plan).jobs
        }
        assert found == pytest.approx({name: planned[name] for name in found}), now
    assert not caplog.records


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("keep", [0, 1])
def test_a_replan_from_there_is_no_worse_and_leaves_running_jobs_alone(seed, keep):
    problem, plan = shop_and_plan(seed)
    left = cut_at(moments(problem, plan, seed)[keep], problem, plan)
    result = solve(left, start=plan, keep=keep, generations=0, population=2)
    before = evaluate(left, plan)
    assert result.bound - 1e-9 <= result.objective <= before.objective + 1e-9
    assert running_jobs(result) == pytest.approx(running_jobs(before))


def test_replans_from_there_gain_on_a_random_plan():
    gains = []
    for seed in range(6):
        problem, plan = shop_and_plan(seed)
        left = cut_at(moments(problem, plan, seed)[0], problem, plan)
        result = solve(left, start=plan, generations=0, population=2)
        gains.append(1 - result.objective / evaluate(left, plan).objective)
    assert max(gains) > 0.05


def running_jobs(evaluation):
    return {job.name: job.completion for job in evaluation.jobs if job.running}
