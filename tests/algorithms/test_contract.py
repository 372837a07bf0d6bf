"""What every algorithm promises."""

import random
from concurrent.futures import ThreadPoolExecutor

import pyomo.environ as pyo
import pytest

from hybridopt import InputError, Job, Plan, evaluate, solve
from hybridopt.formulation import joint_model, set_plan
from tests.cases import paper, random_problem, shared_plan, stored_problem

pytestmark = pytest.mark.slow

BRIEF = {
    "hybrid": {"generations": 1, "population": 2},
    "ga": {"generations": 3, "population": 6},
    "anneal": {"sweeps": 3, "cycles": 1},
    "exact": {},
    "mip": {},
    "rule": {},
}
each_algorithm = pytest.mark.parametrize("name", BRIEF)


def assert_satisfies_the_pyomo_statement(result):
    model = joint_model(result.problem)
    set_plan(model, result.plan)
    for row in model.component_data_objects(pyo.Constraint):
        assert row.lslack() >= -1e-12, row.name
        assert row.uslack() >= -1e-12, row.name
    assert pyo.value(model.objective) == pytest.approx(result.objective, rel=1e-9)


@each_algorithm
@pytest.mark.parametrize(
    "maintenance",
    [{"thresholds": "shared"}, {}, {"strategy": "preventive"}, {"strategy": "corrective"}],
    ids=str,
)
@pytest.mark.no_cover
def test_result_satisfies_the_joint_model(name, maintenance):
    problem = random_problem(2, jobs=5, after=True).replace(maintenance=maintenance)
    assert len(problem.arrays.arcs)
    result = solve(problem, name, **BRIEF[name])
    assert_satisfies_the_pyomo_statement(result)
    assert 0 < result.bound <= result.objective


@pytest.mark.parametrize("name", ["hybrid", "ga", "anneal", "mip", "rule"])
def test_simulated_search_keeps_precedence_and_reports_fresh_scenarios(name):
    problem = random_problem(4, 7, 4, "weighted_tardiness", release=True, after=True)
    result = solve(problem, name, **BRIEF[name])
    assert_satisfies_the_pyomo_statement(result)
    assert result.standard_error > 0
    assert result.objective != pytest.approx(result.history[-1].objective, rel=1e-6)


@each_algorithm
def test_one_job_zero_weights_and_free_maintenance(name):
    one = paper().replace(jobs=[Job(name="only", duration=2)])
    assert solve(one, name, **BRIEF[name]).sequence == ("only",)
    idle = paper(preventive_time=0, corrective_time=0).replace(jobs=[Job(duration=2, weight=0)] * 3)
    result = solve(idle, name, **BRIEF[name])
    assert (result.objective, result.gap, result.status) == (0, 0, "optimal")


@pytest.mark.parametrize("name", ["hybrid", "ga", "anneal"])
def test_iteration_limited_runs_repeat_even_among_threads(name):
    problem, state = random_problem(3, jobs=9), random.getstate()

    def run(seed):
        result = solve(problem, name, seed=seed, **BRIEF[name])
        return result.plan, result.objective, result.evaluations

    alone = run(5)
    assert random.getstate() == state
    with ThreadPoolExecutor(2) as threads:
        again, _ = threads.map(run, [5, 6])
    assert again == alone


@pytest.mark.parametrize("name", ["hybrid", "ga", "anneal"])
def test_the_seed_changes_the_search(name):
    problem = random_problem(3, jobs=9, objective="weighted_tardiness")
    one, other = (solve(problem, name, seed=seed, **BRIEF[name]).plan for seed in (5, 6))
    assert one != other


def test_worker_processes_do_not_change_the_result():
    one, two = (solve(paper(), generations=1, workers=workers) for workers in (1, 2))
    assert one.plan == two.plan


@each_algorithm
def test_never_worse_than_the_start(name):
    start = shared_plan(paper(), "9-1-4-6-7-10-5-3-8-2", 5.378, 6.288)
    result = solve(paper(), name, start=start, time_limit=0.3)
    assert result.objective <= evaluate(paper(), start).objective


@pytest.mark.parametrize("name", ["hybrid", "ga", "anneal", "rule", "mip"])
def test_a_poor_start_is_improved(name):
    start = shared_plan(paper(), "2-8-3-5-10-7-6-4-1-9", 9, 9.5)
    brief = {"generations": 3} if name in ("hybrid", "ga") else {}
    result = solve(paper(), name, start=start, **brief)
    assert result.objective < 0.9 * evaluate(paper(), start).objective


@pytest.mark.parametrize("name", ["hybrid", "ga", "anneal", "rule"])
def test_interrupt_returns_the_best_so_far(name):
    seen = []

    def interrupt(progress):
        if progress.evaluations > 3:
            seen.append(progress.objective)
            raise KeyboardInterrupt

    result = solve(stored_problem("best-known/n50"), name, on_progress=interrupt)
    assert result.status == "interrupted"
    assert result.objective == pytest.approx(seen[0], rel=1e-3)


def longest_first(problem, run):
    jobs = sorted(problem.jobs, key=lambda job: -job.duration)
    levels = {part.name: {"preventive": run.options["level"]} for part in problem.components}
    return Plan(sequence=[job.name for job in jobs], thresholds=levels)


@pytest.mark.parametrize("algorithm", [longest_first, f"{__name__}:longest_first"])
def test_a_users_algorithm(algorithm):
    result = solve(paper(), algorithm, level=6)
    assert result.sequence[:2] == ("2", "5")
    assert result.objective == evaluate(paper(), result.plan).objective


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("hybird", {}, "Did you mean 'hybrid'"),
        ("no_such_module:f", {}, "cannot import"),
        ("json:nothing", {}, "has no function"),
        ("ga", {"populaton": 3}, "Did you mean 'population'"),
        ("ga", {"crossover": 2}, "algorithm.crossover.*at most 1"),
        ("ga", {"time_limit": -1}, "time_limit.*above 0"),
        (lambda problem, run: None, {}, "Return a Plan"),
        (lambda problem, run: Plan(sequence=["1"]), {}, "bad plan.*leaves out"),
    ],
)
def test_bad_settings(algorithm, options, message):
    with pytest.raises(InputError, match=message):
        solve(paper(), algorithm, **options)


def test_keys_of_another_algorithm_are_ignored_with_a_warning(caplog):
    problem = paper().replace(algorithm={"name": "ga", "mutation": 0.3})
    assert solve(problem, "rule", ignore_wear=True).objective == pytest.approx(755.33)
    assert "algorithm.mutation is ignored" in caplog.text
