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

RUNNING_ON_M1 = {"machine": "M1", "started": 0, "remaining": 20}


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


def test_a_wait_is_drawn_under_its_lane_and_a_job_of_no_duration_in_a_lane_of_its_own():
    problem = from_monday({"duration": 2, "wait": 3}, {"duration": 0, "wait": 20, "after": "1"})
    assert hours_drawn(in_listed_order(problem)) == {
        "job": [(0, 8, 10)],
        "wait": [(0.4, 10, 13), (1, 13, 33)],
    }


def test_jobs_that_are_away_together_do_not_hide_each_other():
    problem = from_monday(1, *[{"duration": 0, "wait": 20}] * 2)
    first, second = hours_drawn(in_listed_order(problem))["wait"]
    assert first[0] < 1 < second[0]


def test_every_step_of_a_late_order_is_drawn_as_late():
    late = {"duration": {"M2": 20}, "after": "1", "due": 1}
    problem = from_monday({"duration": {"M1": 1}}, {"duration": {"M1": 1}}, late, machines=[{}, {}])
    drawn = hours_drawn(in_listed_order(problem))
    assert (len(drawn["likely late"]), len(drawn["job"])) == (2, 1)


def test_a_running_job_and_the_outages_of_a_machine_are_drawn():
    outage = {"start": "2026-03-03T00:00", "end": "2026-03-03T02:00"}
    problem = from_monday(
        {"duration": {"M1": 20}},
        machines=[{}, {"closed": [outage], "available": 5}],
        past={"now": 1, "running": {"1": RUNNING_ON_M1}, "down": {"M2": 5}},
    )
    drawn = hours_drawn(in_listed_order(problem))
    assert [lane for lane, *_ in drawn["running"]] == [0]
    assert drawn["down"] == [(1, 9, 13), (1, 24, 26)]


def test_the_machines_of_a_work_centre_have_neighbouring_lanes():
    machines = [{"group": "Turning"}, {}, {"group": "Turning"}]
    evaluation = in_listed_order(from_monday({"duration": {"M2": 1}}, machines=machines))
    ax = plot_schedule(evaluation, Figure().add_subplot())
    assert [text.get_text() for text in ax.get_yticklabels()] == ["M1", "M3", "M2"]


@pytest.mark.parametrize(("seed", "components"), [(2, 2), (4, 0), (5, 1)])
@pytest.mark.slow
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
