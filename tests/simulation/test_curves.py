"""A curve only changes units: its twin without one, on the steady scale, must agree with it."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from hybridopt import InputError, Plan, Problem, advise, evaluate, solve
from hybridopt.algorithms.bounds.with_wear import lower_bound
from hybridopt.report.plots import plot_wear
from hybridopt.report.spread import spread_of
from tests.cases import cutter, from_monday, in_listed_order, tool

CURVE = [[0, 0], [0.09, 0.1], [0.18, 0.75], [0.3, 1]]
JOBS = [{"duration": duration, "weight": 1 + duration % 3} for duration in (4, 7, 5, 6, 3)]


def curved(**changes):
    keys = {"curve": CURVE, "initial": 0.135, "repair": (0.1, 0.4)}
    return Problem(jobs=JOBS, components=[cutter(**keys | changes)])


def twin():
    return curved(curve=None, initial=0.425 * 0.3)


def plan_at(preventive):
    return Plan(sequence=list("12345"), thresholds={"tool": {"preventive": preventive}})


def test_quadrature_stays_exact():
    found = evaluate(curved(), plan_at(0.18))
    assert found.evaluator == "quadrature"
    assert found.objective == pytest.approx(evaluate(twin(), plan_at(0.225)).objective, rel=1e-9)


def test_thresholds_come_back_as_typed():
    assert evaluate(curved(), plan_at(0.1815)).thresholds["tool"].preventive == 0.1815


@pytest.mark.parametrize("algorithm", ["rule", "exact"])
def test_a_search_gives_readings(algorithm):
    found, steady = (solve(each, algorithm).thresholds["tool"] for each in (curved(), twin()))
    share = np.interp(found.preventive, *np.transpose(CURVE))
    assert share == pytest.approx(steady.preventive / 0.3, rel=1e-3)


def test_the_bound_is_the_twins():
    assert lower_bound(curved()) == pytest.approx(lower_bound(twin()))


def test_advice_takes_readings():
    found = advise(curved(), done=["1"], wear={"tool": 0.18})
    assert found.objective == pytest.approx(advise(twin(), ["1"], {"tool": 0.225}).objective)


def test_repair_acts_on_the_steady_scale():
    component = tool(curve=[[0, 0], [8, 0.4], [10, 1]], repair=(0.5, 0.5))
    spread = spread_of(in_listed_order(from_monday(7, components=[component]), preventive=8.5))
    before, after = spread.wear[0][0, :, 0, 1]
    assert (before, after) == pytest.approx((9, 7), abs=1e-3)


def test_the_plot_shows_readings():
    ax = plot_wear(evaluate(curved(), plan_at(0.18)), Figure().add_subplot())
    (threshold,) = (each for each in ax.patches if each.get_label() == "preventive")
    assert threshold.get_data().values == pytest.approx(0.18)
    assert ax.lines[0].get_ydata()[0] == pytest.approx(0.135)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ([[0.1, 0], [0.3, 1]], r"Start it at \[0, 0\]"),
        ([[0, 0], [0.4, 1]], r"must end at \[0.3, 1\]"),
        ([[0, 0], [0.1, 40], [0.3, 100]], r"must end at \[0.3, 1\]"),
        ([[0, 0], [0.2, 0.5], [0.1, 0.7], [0.3, 1]], "must rise"),
        ([[0, 0], [0.1, 0.5], [0.2, 0.5], [0.3, 1]], "must rise"),
        ([0, 0.3], "point 1 is not a pair"),
        ([], "at least two points"),
        ([[0, 0]] * 1001, "past the limit"),
    ],
)
def test_bad_curves(curve, message):
    with pytest.raises(InputError, match=message):
        cutter(curve=curve)
