import numpy as np
import pytest
from scipy import stats

from hybridopt import InputError, Plan, advise, evaluate, solve
from hybridopt.algorithms.bounds.with_wear import lower_bound
from hybridopt.model.gamma_process import chance_to_reach, life_moments
from hybridopt.simulation.scenarios import seeded_scenarios
from hybridopt.simulation.simulate import Simulation
from tests.cases import cutter, from_monday, random_problem, tool, with_real_wear


def wear_by_job(preventive):
    """Return the wear by [job, scenario], for two jobs of 1 on a tool with only a random effect."""
    problem = from_monday(1, 1, components=[tool(variation=0.4, failure=100)])
    plan = Plan(sequence=["1", "2"], thresholds={"tool": {"preventive": preventive}})
    simulation = Simulation(problem, plan.arrays(problem), seeded_scenarios(problem, 20_000, 0))
    return np.array([simulated.wear[0] for simulated in simulation.jobs()])


def test_the_random_effect_has_mean_one_and_the_stated_variation():
    first = wear_by_job(100)[0]
    assert (first.mean(), first.std()) == pytest.approx((1, 0.4), abs=0.01)


def test_a_part_keeps_its_random_effect():
    first, second = wear_by_job(100)
    assert second == pytest.approx(2 * first, rel=1e-3)


def test_maintenance_brings_a_new_random_effect():
    assert abs(np.corrcoef(wear_by_job(0.01))[0, 1]) < 0.03


def test_the_life_of_a_steady_part_is_lognormal():
    assert life_moments(10, 1e9, 1e-9, 0.4) == pytest.approx((11.6, 0.4 * 11.6), rel=1e-4)


def test_the_life_of_like_parts():
    mean, deviation = life_moments(10, 2, 0.25, 0)
    assert (mean, deviation) == pytest.approx((40.5 / 2, (40 - 1 / 12) ** 0.5 / 2), rel=1e-6)


def test_the_chance_of_failure_counts_fast_parts():
    rng = np.random.default_rng(0)
    paces = stats.lognorm(np.log1p(0.25) ** 0.5, scale=1.25**-0.5).rvs(200_000, rng)
    simulated = np.mean(paces * rng.gamma(20, 0.25, len(paces)) >= 10)
    assert chance_to_reach(10, 20, 0.25, 0.5) == pytest.approx(simulated, abs=0.002)


def test_quadrature_refuses_it():
    problem = from_monday(1, components=[cutter(variation=0.2)])
    plan = Plan(sequence=["1"], thresholds={"tool": {"preventive": 0.2}})
    with pytest.raises(InputError, match=r"parts that differ.*Use simulation"):
        evaluate(problem, plan, evaluator="quadrature")


def test_a_percentage_is_refused():
    with pytest.raises(InputError, match="variation: 25 is not allowed"):
        cutter(variation=25)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_bound_holds(seed):
    problem = with_real_wear(random_problem(seed, 5, 1 + seed))
    found = solve(problem, "rule")
    assert lower_bound(problem) < found.objective + 4 * found.standard_error


@pytest.mark.slow
def test_advice_says_that_the_random_effect_is_unknown():
    problem = from_monday(4, 5, 6, components=[cutter(variation=0.3)])
    advice = advise(problem, ["1"], {"tool": 0.29}, plan=Plan(sequence=list("123")))
    assert advice.maintain == ("tool",)
    assert any("own pace" in note for note in advice.notes)
