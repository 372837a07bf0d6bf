from types import SimpleNamespace

import numpy as np
import pytest

from hybridopt import InputError
from tests.fitting.logs import SCALE, SHAPE, long_rows, paths

TIMES = np.arange(0, 110, 10)


def coarsely_read(step=2):
    """The example in SurPyval's documentation, whose shape is 2.61 before rounding."""
    gains = np.random.default_rng(1).gamma(20, 0.25, (5, 10))
    return long_rows(np.round(np.pad(gains.cumsum(1), [(0, 0), (1, 0)]) / step) * step, TIMES)


def test_a_coarse_gauge_is_found_and_allowed_for(fitted):
    found = fitted(coarsely_read())
    assert (found.gauge, found.shape) == (2, pytest.approx(2.16, abs=0.01))


def test_a_fine_gauge_is_allowed_for_if_it_is_named(fitted):
    assert fitted(coarsely_read(0.2)).gauge is None
    assert fitted(coarsely_read(0.2), gauge=0.2).gauge == 0.2


def test_times_at_set_levels_are_not_rounded_readings(fitted):
    times = np.random.default_rng(0).gamma(20, 1, (6, 15)).cumsum(1)
    rows = [[unit, t, level] for unit, own in enumerate(times) for level, t in enumerate(own)]
    assert fitted(rows).gauge is None


def test_an_unverified_maximum_is_reported(fitted, monkeypatch):
    from surpyval.degradation import GammaProcess

    def unverified(*arguments, fit=GammaProcess.fit, **keys):
        model = fit(*arguments, **keys)
        kept = {key: getattr(model, key) for key in ("alpha", "beta", "param_cb", "log_likelihood")}
        return SimpleNamespace(maximum="unverified", **kept)

    monkeypatch.setattr(GammaProcess, "fit", unverified)
    assert "verified maximum" in fitted(long_rows(paths())).warnings[0]


@pytest.mark.parametrize("noise", [0.08, 0.4])
@pytest.mark.slow
def test_noise_does_not_inflate_the_scatter(fitted, noise):
    wear = paths(units=300)
    found = fitted(long_rows(wear + np.random.default_rng(1).normal(0, noise, wear.shape)))
    assert (found.shape, found.scale, found.noise) == pytest.approx((SHAPE, SCALE, noise), rel=0.15)
    assert found.counts["repairs"] == 0


def test_heavy_noise_does_not_turn_the_trend_round(fitted):
    times = np.arange(300)
    for seed in range(6):
        wear = times / 100 + np.random.default_rng(seed).normal(0, 0.5, (1, len(times)))
        assert not fitted(long_rows(wear, times)).falls


def test_noise_alone_is_refused(fitted):
    with pytest.raises(InputError, match="no trend"):
        fitted(long_rows(np.random.default_rng(0).normal(5, 1, (3, 60)), np.arange(60)))


def test_wear_that_keeps_recovering_is_still_fitted(fitted):
    times = np.arange(60)
    found = fitted(
        long_rows((3 * times - 22 * (times // 10))[None] + np.sin(times), times), repair_drop=99
    )
    assert found.shape * found.scale == pytest.approx(1, abs=0.3)
