"""Every algorithm in a shop."""

import pytest

from hybridopt import InputError, Job, Plan, Problem, evaluate, load, solve
from hybridopt.algorithms.bounds.with_wear import lower_bound
from hybridopt.search.compiled.block_search import BlockSearch
from hybridopt.search.compiled.improvement import dedicated_search
from hybridopt.search.compiled.tabu_search import TabuSearch
from tests.cases import (
    DATA,
    DAY_SHIFT,
    best_shop_objective,
    cutter,
    from_monday,
    job_shop,
    looking_ahead,
    random_lookahead_plan,
    random_shop,
    shop_variety,
)

pytestmark = pytest.mark.slow

BRIEF = {"generations": 0, "population": 2}
TWO = [{"name": "A"}, {"name": "B"}]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("routings", [False, True])
@pytest.mark.no_cover
def test_without_wear_the_hybrid_finds_the_optimum_and_the_bound_is_below_it(seed, routings):
    problem = random_shop(seed, 5, components=0, routings=routings, **shop_variety(seed))
    best = best_shop_objective(problem)
    assert lower_bound(problem) <= best * (1 + 1e-12)
    assert solve(problem, **BRIEF).objective == pytest.approx(best)


@pytest.mark.parametrize(
    ("keys", "search"),
    [
        ({"objective": "cost", "machines": 2}, BlockSearch),
        ({"objective": "weighted_completion", "machines": 3}, BlockSearch),
        ({"objective": "weighted_tardiness", "machines": 1}, BlockSearch),
        ({"objective": "makespan", "machines": 1}, BlockSearch),
        ({"objective": "makespan", "machines": 3, "after": True, "release": True}, TabuSearch),
    ],
)
@pytest.mark.parametrize("seed", [0, 1, 3])
def test_each_dedicated_search_finds_the_optimum(keys, search, seed):
    problem = random_shop(seed, 5, components=0, setups=True, **keys)
    assert dedicated_search(problem) is search
    assert solve(problem).objective == pytest.approx(best_shop_objective(problem))


@pytest.mark.parametrize("seed", range(3))
def test_block_moves_do_as_well_as_annealing_on_forty_jobs(seed):
    problem = random_shop(seed, 40, 1 + seed, components=0, setups=True)
    assert solve(problem, **BRIEF).objective <= 1.002 * solve(problem, "anneal").objective


def test_the_tabu_search_solves_fisher_and_thompsons_six_by_six():
    routes = [
        "2:1 0:3 1:6 3:7 5:3 4:6", "1:8 2:5 4:10 5:10 0:10 3:4", "2:5 3:4 5:8 0:9 1:1 4:7",
        "1:5 0:5 2:5 3:3 4:8 5:9", "2:9 1:3 4:5 5:4 0:3 3:1", "1:3 3:3 5:9 0:10 4:4 2:1",
    ]  # fmt: skip
    jobs = [
        Job(
            name=f"{order}.{step}",
            duration=dict([pair.split(":")]),
            after=[f"{order}.{step - 1}"][:step],
        )
        for order, route in enumerate(routes)
        for step, pair in enumerate(route.split())
    ]
    problem = Problem(jobs=jobs, machines=[{"name": n} for n in range(6)], objective="makespan")
    assert solve(problem).objective == 55


@pytest.mark.parametrize("seed", range(4))
def test_the_mip_proves_small_shops(seed):
    keys = shop_variety(seed) | {"calendars": False, "crew": False}
    problem = random_shop(seed, 5, components=0, **keys)
    result = solve(problem, "mip")
    assert (result.status, result.objective) == (
        "optimal",
        pytest.approx(best_shop_objective(problem)),
    )


@pytest.mark.parametrize("name", ["hybrid", "anneal", "ga", "rule"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.no_cover
def test_with_wear_a_search_gains_on_a_random_start_and_stays_above_the_bound(name, seed):
    problem = random_shop(seed, 7, **shop_variety(seed))
    problem = looking_ahead(problem) if seed % 2 else problem
    start = random_lookahead_plan(problem, seed).replace(limits={}, maintain_first=())
    brief = {"hybrid": BRIEF, "anneal": {"sweeps": 5}, "ga": {"generations": 3}, "rule": {}}[name]
    result = solve(problem, name, start=start, **brief)
    assert result.bound <= result.objective < 0.97 * evaluate(problem, start).objective


@pytest.mark.parametrize("name", ["hybrid", "anneal"])
@pytest.mark.parametrize("components", [0, 2])
def test_a_search_gains_on_the_rule_that_it_starts_from(name, components):
    problem = job_shop(0, orders=8, components=components)
    brief = BRIEF if name == "hybrid" else {"cycles": 1}
    assert solve(problem, name, **brief).objective < 0.95 * solve(problem, "rule").objective


@pytest.mark.parametrize("name", ["exact", "mip"])
def test_a_method_that_knows_no_calendars_names_one_that_does(name):
    with pytest.raises(InputError, match=r"cannot handle calendars\. Use hybrid"):
        solve(from_monday(1, 2, calendar=DAY_SHIFT), name)


def test_the_abrasive_job_goes_to_the_machine_whose_tool_can_take_it():
    parts = [
        cutter(name="worn", machine="A", initial=0.2),
        cutter(name="new", machine="B", initial=0),
    ]
    jobs = (
        {"name": "abrasive", "duration": 4, "load": 3},
        {"name": "soft", "duration": 4, "load": 0.2},
    )
    problem = from_monday(*jobs, machines=TWO, components=parts, objective="makespan")
    assert solve(problem, **BRIEF).machines == {"abrasive": "B", "soft": "A"}


def test_the_tool_is_changed_overnight_where_that_costs_no_time():
    problem = from_monday(
        *[4] * 6,
        calendar=DAY_SHIFT,
        components=[cutter(initial=0)],
        maintenance={"calendar": "always", "lookahead": True, "completion": "before_maintenance"},
        objective="makespan",
    )
    assert solve(problem, **BRIEF).objective < 56 + 0.05


def test_forty_jobs_on_shifts_come_near_the_best_known():
    assert solve(load(DATA / "shop" / "shifts-40.toml"), **BRIEF).objective < 1.02 * 6424.6


@pytest.mark.parametrize("components", [0, 2])
@pytest.mark.no_cover
def test_workers_do_not_change_the_plan(components):
    problem = random_shop(1, 9, components=components, setups=True)
    one, three = (solve(problem, generations=1, population=2, workers=n) for n in (1, 3))
    assert one.plan == three.plan


def test_a_users_algorithm_has_its_machines_valued_and_kept():
    problem, seen = from_monday(2, 2, machines=TWO, objective="makespan"), []

    def algorithm(problem, run):
        for machine in "AB":
            seen.append(run.objective(Plan(sequence=["1", "2"], machines={"1": "A", "2": machine})))
        return run.best_plan

    assert solve(problem, algorithm).machines == {"1": "A", "2": "B"}
    assert seen == pytest.approx([4, 2])


@pytest.mark.parametrize("components", [[], [cutter(machine="B")]])
def test_one_job_and_a_machine_with_nothing_to_do(components):
    problem = from_monday({"duration": {"A": 3}}, machines=TWO, components=components)
    assert solve(looking_ahead(problem), **BRIEF).objective == 3


def test_money_on_a_machine_that_has_no_name():
    problem = from_monday(4, 4, components=[cutter(preventive_cost=30)], objective="cost")
    assert solve(problem, **BRIEF).objective < 30


@pytest.mark.parametrize("algorithm", ["hybrid", "anneal", "rule", "ga"])
@pytest.mark.parametrize("components", [0, 1])
def test_pinned_jobs_lead_their_machines(algorithm, components):
    problem = random_shop(3, 12, components=components, setups=True)
    last = sorted(problem.jobs, key=lambda job: job.due)[-3:]
    jobs = [job.replace(first=job in last) for job in problem.jobs]
    brief = {"ga": {"generations": 2}, "anneal": {"sweeps": 3}, "hybrid": {"generations": 0}}
    result = solve(problem.replace(jobs=jobs), algorithm, **brief.get(algorithm, {}))
    for machine in problem.shop.names:
        queue = [name for name in result.sequence if result.machines[name] == machine]
        is_free = [name not in [job.name for job in last] for name in queue]
        assert is_free == sorted(is_free)
