"""A shop's Gantt chart, and the rest of its report."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from hybridopt import evaluate, write_report
from hybridopt.report.plots import plot_schedule
from tests.cases import (
    DAY_SHIFT,
    from_monday,
    in_listed_order,
    random_lookahead_plan,
    random_shop,
    shop_variety,
    tool,
)


def hours_drawn(evaluation):
    """By kind: each bar's lane, and its ends in hours from the first midnight."""
    ax, drawn = plot_schedule(evaluation, Figure().add_subplot()), {}
    for bars in ax.collections:
        for path in bars.get_paths():
            (left, top), (right, bottom) = path.vertices.min(0), path.vertices.max(0)
            bar = np.round([(top + bottom) / 2, 24 * left, 24 * right], 6).tolist()
            drawn.setdefault(bars.get_label(), []).append(tuple(bar))
    return drawn


def test_jobs_setups_and_stops_are_drawn_in_open_time_in_their_lanes():
    problem = from_monday(
        {"duration": {"A": 9}, "family": "brass"},
        {"duration": {"B": 2}, "due": 1},
        machines=[{"name": "A", "family": "steel"}, {"name": "B", "calendar": "always"}],
        calendar=DAY_SHIFT,
        setups={"default": 2},
        components=[tool(machine="A")],
    )
    assert hours_drawn(in_listed_order(problem)) == {
        "closed": [(0, 0, 8), (0, 16, 32), (0, 40, 48)],
        "setup": [(0, 8, 10)],
        "job": [(0, 10, 16), (0, 32, 35)],
        "stop": [(0, 35, 36)],
        "likely late": [(1, 8, 10)],
    }


def test_a_later_plan_is_drawn_from_its_own_day_with_its_first_stop():
    past = {"now": 7 * 24 + 2, "failed": ["tool"]}
    problem = from_monday(3, calendar=DAY_SHIFT, components=[tool()], past=past)
    assert hours_drawn(in_listed_order(problem)) == {
        "closed": [(0, 0, 8), (0, 16, 32), (0, 40, 48)],
        "stop": [(0, 10, 15)],
        "job": [(0, 15, 16), (0, 32, 34)],
    }


def test_a_lone_machines_chart_begins_now_with_its_first_stop():
    past = {"now": 30, "failed": ["tool"]}
    problem = from_monday(3, start=None, components=[tool()], past=past)
    ax = plot_schedule(in_listed_order(problem), Figure().add_subplot())
    spans = [path.get_extents().intervalx for bars in ax.collections for path in bars.get_paths()]
    assert ax.get_xlim()[0] == 30
    assert [30, 35] in np.array(spans).tolist()


def test_the_second_week_is_a_second_line():
    drawn = hours_drawn(in_listed_order(from_monday(41, calendar=DAY_SHIFT)))
    assert drawn["job"][-1] == (1.5, 8, 9)


@pytest.mark.parametrize(("seed", "components"), [(2, 2), (4, 0), (5, 1)])
def test_a_shops_report_has_its_machines_and_its_money(tmp_path, seed, components):
    problem = random_shop(seed, 6, components=components, **shop_variety(seed))
    found = evaluate(problem, random_lookahead_plan(problem, seed), runs=100)
    write_report(found, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "Where the money goes" in page
    assert all(f"Work list: {machine}" in page for machine in found.machines.values())
    assert all(f"<h3>On {machine}</h3>" in page for machine in found.machines.values())


def test_a_machines_name_stays_text(tmp_path):
    problem = from_monday({"duration": {"<b>$x^$": 1}}, machines=[{"name": "<b>$x^$"}, {}])
    write_report(in_listed_order(problem), tmp_path / "plan.html")
    assert "<b>$x" not in (tmp_path / "plan.html").read_text(encoding="utf-8")
