"""The kernel against the NumPy statement of the rules, scenario by scenario."""

import numpy as np
import pytest
from scipy import stats

from hybridopt.model.gamma_process import random_effect_law
from hybridopt.search.candidate import Candidate
from hybridopt.search.compiled.simulator import Simulator, growth_of
from hybridopt.search.lookahead import failure_levels
from hybridopt.simulation.scenarios import Draws
from hybridopt.simulation.simulate import totals
from tests.cases import (
    DAY_SHIFT,
    from_monday,
    looking_ahead,
    random_lookahead_plan,
    random_problem,
    random_shop,
    shop_variety,
    tool,
    variety,
    with_real_wear,
)

pytestmark = pytest.mark.slow


def as_scenarios(problem, sample):
    """The sample's draws, as the rules take them."""
    growth, (normals, uniforms, first_rows) = growth_of(problem), sample.draws

    def scenarios(job, machine):
        if not problem.components:
            return Draws(*np.zeros((2, 0, sample.size)), None)
        own, components = problem.shop.components[machine], problem.components_on(machine)
        is_first_stop = job == len(problem.jobs)
        all_rows = first_rows[job + machine * is_first_stop, :, None] + range(sample.blocks)
        rows, shape = all_rows[: len(own)], (len(own), sample.size)
        normal = normals[rows % len(normals)].reshape(shape)
        uniform = uniforms[rows % len(uniforms)].reshape(shape)
        effects = None
        if problem.parts_differ:
            laws = np.reshape([random_effect_law(each.variation) for each in components], (-1, 2))
            drawn = normals[all_rows[len(own) : 2 * len(own)] % len(normals)].reshape(shape)
            effects = np.exp(laws[:, :1] + laws[:, 1:] * drawn)
        low, high = np.array([each.repair for each in problem.components]).reshape(-1, 2)[own].T
        repair_factors = low[:, None] + (high - low)[:, None] * uniform
        root = growth[job, own, :1] + growth[job, own, 1:] * normal
        return Draws(root.clip(0) ** 3 * failure_levels(problem)[own], repair_factors, effects)

    return scenarios


def assert_agree(problem, seed, tolerance, has_lanes=False):
    plan = random_lookahead_plan(problem, seed).arrays(problem)
    simulator, plans = Simulator(problem, has_lanes), [Candidate.of(problem, plan)]
    sample = simulator.sample(8, np.random.default_rng(seed))
    stated = totals(problem, plan, as_scenarios(problem, sample))
    ticks = simulator.counting_downtime().costs(plans, sample)[0].sum(0)
    downtime = ticks / simulator.tables.scale.per_unit
    tie_break = simulator.cost_unit * simulator.tables.tie_break * ticks
    simulation = simulator.simulate(plans, sample)[0] - tie_break, downtime
    # In single precision, wear within rounding of a limit may fall on its other side.
    for found, right in zip(simulation, stated[:2], strict=True):
        is_wrong = ~np.isclose(found, right, rtol=tolerance, atol=tolerance * right.mean())
        assert is_wrong.sum() <= sample.size // 256


@pytest.mark.parametrize("seed", range(48))
def test_every_kind_of_shop(seed):
    assert_agree(looking_ahead(random_shop(seed, 12, **shop_variety(seed))), seed, 1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_curves_and_parts_that_differ(seed):
    problem = with_real_wear(random_shop(seed, 12, **shop_variety(seed)))
    assert_agree(looking_ahead(problem), seed, 1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_wear_that_has_not_been_measured(seed):
    problem = random_shop(seed, 12, **shop_variety(seed))
    components = [each.replace(unmeasured=[2, 3][: 1 + seed % 2]) for each in problem.components]
    assert_agree(looking_ahead(problem.replace(components=components)), seed, 1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_a_part_that_waits_to_be_replaced(seed):
    problem = random_shop(seed, 12, **shop_variety(seed))
    failed = problem.replace(past={"failed": [problem.components[0].name]})
    assert_agree(looking_ahead(failed), seed, 1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_every_kind_of_shop_without_wear(seed):
    assert_agree(random_shop(seed, 12, components=0, **shop_variety(seed)), seed, 1e-9)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize(("components", "tolerance"), [(0, 1e-9), (2, 1e-5)])
def test_routings(seed, components, tolerance):
    problem = random_shop(seed, 12, components=components, routings=True, **shop_variety(seed))
    assert_agree(looking_ahead(problem), seed, tolerance)


@pytest.mark.parametrize("seed", range(8))
def test_a_shop_without_wear_simulated_in_lanes(seed):
    problem = random_shop(seed, 12, components=0, routings=True, **shop_variety(seed))
    assert_agree(problem, seed, 1e-5, has_lanes=True)


@pytest.mark.parametrize("seed", range(24))
def test_every_kind_of_single_machine(seed):
    problem = random_problem(seed, 12, 1 + seed % 5, **variety(seed))
    assert_agree(looking_ahead(problem), seed, 1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_routings_on_one_calendar_stay_in_working_time(seed):
    problem = random_shop(seed, 12, machines=3, calendars=True, after=True, setups=True)
    problem = problem.replace(machines=[each.replace(calendar="day") for each in problem.machines])
    assert not Simulator(problem).shop.jobs["is_on_clock"].any()
    assert_agree(looking_ahead(problem), seed, 1e-5)


@pytest.mark.parametrize("factor", [1e-10, 1e10])
def test_weights_of_any_size(factor):
    problem = looking_ahead(random_problem(1, 12, 2, "weighted_tardiness"))
    jobs = [job.replace(weight=factor * job.weight) for job in problem.jobs]
    assert_agree(problem.replace(jobs=jobs), 1, 1e-5)


def test_a_part_at_the_very_edge_of_failure_has_not_failed():
    problem = looking_ahead(random_problem(0, 12, 2))
    components = [each.replace(initial=each.failure * (1 - 1e-9)) for each in problem.components]
    jobs = [job.replace(load=job.load if job.name < "J5" else 0) for job in problem.jobs]
    for seed in range(6):
        assert_agree(problem.replace(components=components, jobs=jobs), seed, 1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_dates_far_from_time_zero(seed):
    keys = shop_variety(seed) | {"calendars": False, "crew": False}
    problem = looking_ahead(random_shop(seed, 12, **keys))
    far = [job.replace(release=job.release + 1.7e9, due=job.due + 1.7e9) for job in problem.jobs]
    assert_agree(problem.replace(jobs=far), seed, 1e-5)


def test_single_precision_sees_work_end_exactly_at_closing_time():
    components = [tool(failure=1000)]
    problem = from_monday(
        *[0.1] * 240, calendar=DAY_SHIFT, components=components, objective="makespan"
    )
    plan = Candidate(0, np.arange(240), np.array([[900.0, 900.0]]))
    simulator = Simulator(problem)
    sample = simulator.sample(1, np.random.default_rng(0))
    assert simulator.objective(plan, sample) == pytest.approx(56)


@pytest.mark.parametrize("shape", [0.1, 0.5, 3, 100])
def test_the_searchs_wear_is_close_to_gamma_even_in_the_tail(shape):
    problem = from_monday(1, components=[tool(shape=shape, scale=1, failure=1)])
    first, second = growth_of(problem)[0, 0]
    chances = np.array([0.03, 0.01, 0.001])
    found = stats.norm.sf((np.cbrt(stats.gamma.isf(chances, shape)) - first) / second)
    assert (abs(found / chances - 1) < [0.1, 0.1, 0.25]).all()
