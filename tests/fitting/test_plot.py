import numpy as np
import pytest
from matplotlib.figure import Figure

from hybridopt.report.plots import plot_fit
from tests.fitting.logs import long_rows, paths


def drawn(found):
    return plot_fit(found, Figure().add_subplot())


def line_of(ax, name):
    return next(line for line in ax.lines if line.get_label().startswith(name))


def test_the_band_holds_most_readings(fitted):
    wear = np.interp(paths(units=100), [0, 2, 10], [0, 1, 17])
    (band,) = drawn(fitted(long_rows(wear))).collections
    points = [(t, w) for _, t, w in long_rows(wear) if 0 < t < 120]
    assert band.get_paths()[0].contains_points(points).mean() == pytest.approx(0.9, abs=0.05)


def test_a_falling_measure_is_shown_as_read(fitted):
    median = line_of(drawn(fitted(long_rows(12 - paths()))), "fitted median").get_ydata()
    assert (median[0], median[-1]) == pytest.approx((12, 7.2), abs=0.5)


def test_the_lives_are_shown_above(fitted):
    found = fitted(long_rows(paths()), failure=3)
    lives = drawn(found).figure.axes[1]
    assert line_of(lives, "observed").get_xdata()[1:] == pytest.approx(sorted(found.observed_lives))
    assert line_of(lives, "fitted").get_ydata()[[0, -1]] == pytest.approx([0, 100], abs=1)
