"""Invented logs of known wear, and what is recovered from them."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from benchmarks.invented_logs import KINDS
from hybridopt import Component, InputError, fit, load
from hybridopt.fitting.likelihood import _Likelihood, rounds_of_forms
from hybridopt.model.gamma_process import life_moments
from tests.fitting.logs import long_rows, paths

CASES = [
    "Steady", "Steady, in jumps", "Steady, noisy gauge", "Steady, coarse gauge", "Run-in",
    "Accelerating", "Unlike units", "All of these",
]  # fmt: skip


def life_of(part):
    return life_moments(part.failure, part.shape, part.scale, part.variation)


@pytest.fixture
def log_of(tmp_path):
    return lambda name, **changes: replace(KINDS[name], **changes).write(tmp_path / "log.csv", 1)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_the_component_is_recovered(log_of, name):
    truth, found = KINDS[name].part, fit(log_of(name, units=100), failure=1)
    part, readings = Component(**found.component), np.linspace(0, 1, 11)
    assert found.model == ("curve" if truth.curve else "steady")
    assert part.variation == pytest.approx(truth.variation, rel=0.25)
    assert part.degradation.to_steady(readings) == pytest.approx(
        truth.degradation.to_steady(readings), abs=0.04
    )
    assert found.mean_life == pytest.approx(life_of(truth)[0], rel=0.08)
    assert found.life_sd == pytest.approx(life_of(truth)[1], rel=0.25)


@pytest.mark.parametrize("name", CASES)
def test_the_block_has_the_life_that_is_reported(log_of, name):
    found = fit(log_of(name), failure=0.7)
    (block,) = tomllib.loads(found.to_toml("log"))["components"]
    assert block == found.component
    assert life_of(Component(**block)) == pytest.approx((found.mean_life, found.life_sd), rel=0.01)


def test_a_named_log_gives_the_curve_and_the_variation(log_of, tmp_path):
    found = fit(log_of("All of these"), failure=0.9)
    part = 'log = "log.csv"\nfailure = 0.9\npreventive_time = 1\ncorrective_time = 4\nname = "log"'
    (tmp_path / "m.toml").write_text(f"jobs = [{{ duration = 1 }}]\n[[components]]\n{part}")
    assert load(tmp_path / "m.toml").components == (Component(**found.component),)


def test_the_steady_model_can_be_forced(log_of):
    found = fit(log_of("All of these"), failure=1, model="steady")
    assert (found.model, found.component.keys() & {"curve", "variation"}) == ("steady", set())
    assert found.mean_life == pytest.approx((1 / found.scale + 0.5) / found.shape)


def test_a_curve_can_be_forced(log_of):
    assert fit(log_of("Steady"), model="curve").model == "curve"


def test_a_curve_needs_readings(fitted):
    with pytest.raises(InputError, match="too few readings for a curve"):
        fitted(long_rows(paths(units=1))[:5], model="curve")


def test_a_falling_measure_gives_the_same_component(fitted):
    rising = fitted(long_rows(paths() ** 2), failure=20)
    falling = fitted(long_rows(100 - paths() ** 2), failure=80)
    assert np.ravel(falling.component["curve"]) == pytest.approx(
        np.ravel(rising.component["curve"]), rel=1e-3
    )
    assert "wear = 100 - reading" in falling.to_toml()


def test_failure_beyond_the_readings(log_of):
    found = fit(log_of("Accelerating"), failure=3)
    assert any("beyond the readings" in warning for warning in found.warnings)
    assert Component(**found.component).failure == 3


def test_parts_that_have_not_failed_count_too(fitted):
    wear = paths(units=40) * np.geomspace(0.5, 2, 40)[:, None]
    found = fitted(long_rows(wear), failure=6)
    assert found.mean_life > 1.3 * np.mean(found.observed_lives)


def test_a_known_new_reading_adds_the_run_in_before_the_first(fitted):
    rows = [[u, t + 5, w + 3] for u, t, w in long_rows(paths())]
    late, from_new = fitted(rows, failure=6), fitted(rows, failure=6, new=0)
    assert (from_new.model, from_new.component["failure"]) == ("curve", 6)
    assert from_new.mean_life == pytest.approx(np.mean(late.observed_lives) + 5)


def test_smoothed_readings_take_their_spread_from_the_lives(fitted):
    times = np.arange(200)
    waves = [times + 9 * np.sin(times / 10 + phase) - 9 * np.sin(phase) for phase in range(4)]
    found = fitted(long_rows(np.array(waves) ** 2, times), failure=150**2)
    assert found.life_sd == pytest.approx(np.std(found.observed_lives, ddof=1), rel=0.01)


def test_the_likelihoods_gradient(log_of):
    points = fit(log_of("All of these")).findings.selection.points
    likelihood = _Likelihood(points, next(rounds_of_forms(points))[1])
    at = np.array([1.0, 0.2, 2.0, 0.3, -0.4])
    numerical = approx_fprime(at, lambda each: likelihood.loss(each)[0], 1e-7)
    assert likelihood.loss(at)[1] == pytest.approx(numerical, abs=1e-3)


def test_lives_far_more_alike_than_the_increments_bring_a_warning(fitted):
    times = np.arange(200)
    waves = [times + size * np.sin(times * np.pi / 30) for size in (-9, -4, 4, 9)]
    found = fitted(long_rows(np.array(waves) ** 2, times), failure=150**2)
    assert any("understates the risk" in warning for warning in found.warnings)
