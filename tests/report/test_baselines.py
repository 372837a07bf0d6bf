"""The report's comparisons are with simpler plans at their best. The data is invented."""

import pytest

from hybridopt import Plan, evaluate
from hybridopt.report import baselines
from hybridopt.report.baselines import gains
from hybridopt.report.words import saving
from hybridopt.search.clock import Clock
from tests.cases import from_monday, in_listed_order, paper, shared_plan, stored_problem, tool

pytestmark = pytest.mark.slow

BEST_ON_THE_PAPERS_CASE = ("9-1-4-6-7-10-5-3-8-2", 5.378, 6.288)


@pytest.fixture(autouse=True)
def _unhurried(monkeypatch):
    """So that a slow machine finds the same baselines."""
    monkeypatch.setattr(baselines, "Clock", lambda seconds: Clock())


def test_gains_on_the_papers_case():
    plan = shared_plan(paper(), *BEST_ON_THE_PAPERS_CASE)
    separate, failure = gains(evaluate(paper(), plan))
    assert separate.baseline == pytest.approx(1187.223, rel=2e-3)
    never = evaluate(paper("corrective"), Plan(sequence=plan.sequence))
    assert 0.98 * never.objective < failure.baseline <= never.objective * (1 + 1e-5)
    assert failure.share == pytest.approx(1 - 1183.145 / failure.baseline, abs=1e-5)


def test_a_later_start_adds_the_same_to_a_baseline_as_to_the_plan():
    later = paper().replace(past={"now": 30})
    evaluation = evaluate(later, shared_plan(later, *BEST_ON_THE_PAPERS_CASE))
    separate, _ = gains(evaluation)
    assert separate.baseline - evaluation.objective == pytest.approx(1187.223 - 1183.145, abs=2)


@pytest.mark.parametrize(("lookahead", "by_mip"), [(False, 165.3), (True, 45.4)])
def test_planning_separately_is_as_good_as_mip_with_worn_parts(lookahead, by_mip):
    week = stored_problem("shop/week")
    worn = [part.replace(initial=at) for part, at in zip(week.components, (0.29, 9.8), strict=True)]
    week = week.replace(components=worn, maintenance={"lookahead": lookahead})
    separate, _ = gains(in_listed_order(week, preventive=0.25))
    assert separate.baseline < 1.04 * by_mip


def test_running_to_failure_is_not_held_to_a_bad_order():
    _, failure = gains(in_listed_order(from_monday(5, 1, components=[tool()])))
    assert failure.baseline == pytest.approx(1 + 6)


def test_a_baseline_waits_for_a_replacement_and_keeps_to_pins():
    past = {"now": 10, "failed": ["tool"]}
    problem = from_monday({"duration": 3, "first": True}, 1, components=[tool()], past=past)
    found = [gain.baseline for gain in gains(in_listed_order(problem))]
    assert found == pytest.approx([18 + 19] * 2)


@pytest.mark.parametrize(
    ("share", "error", "said"),
    [(0.0005, 0.0009, "The same, within noise,"), (0.05, 0.002, "5.0%\xa0±\xa00.2 lower")],
)
def test_a_saving_is_claimed_only_beyond_its_noise(share, error, said):
    assert saving(share, error) == said
