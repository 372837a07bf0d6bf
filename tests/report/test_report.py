import dataclasses

import pytest
from matplotlib.figure import Figure

from hybridopt import evaluate, solve, write_report
from hybridopt.files.plans.work_lists import work_lists
from hybridopt.report import instructions, plots, words
from tests.cases import (
    paper,
    random_lookahead_plan,
    random_plan,
    random_problem,
    random_shop,
    stored_plan,
    stored_problem,
)

pytestmark = pytest.mark.slow

NAMES = ["<script>alert(1)</script>", "$x^$ & </svg>", "齿轮箱精加工" * 6, "W" * 90, "_hidden"]
OVERFLOWING = "all => all.filter(x => x.scrollWidth > x.clientWidth + 1).map(x => x.innerText)"


def awkward(jobs, components, **options):
    problem = random_problem(0, jobs, components, **options)
    parts = [p.replace(name=f"{NAMES[i % 5]}{i}") for i, p in enumerate(problem.components)]
    renamed = [j.replace(name=f"{NAMES[i % 5]}{i}", load=1) for i, j in enumerate(problem.jobs)]
    problem = problem.replace(jobs=renamed, components=parts)
    return evaluate(problem, random_plan(problem, 0), runs=1000)


def with_random_plan(problem):
    return evaluate(problem, random_lookahead_plan(problem, 0), runs=99)


CASES = {
    "one job": lambda: awkward(1, 1),
    "no components": lambda: awkward(10, 0, objective="weighted_tardiness"),
    "six components": lambda: awkward(10, 6, objective="weighted_tardiness"),
    "200 jobs": lambda: awkward(200, 2),
    "limits": lambda: evaluate(stored_problem("shop/limits"), stored_plan("shop/limits"), runs=99),
    "shop": lambda: evaluate(stored_problem("shop/setups"), stored_plan("shop/setups"), runs=99),
    "routings": lambda: with_random_plan(random_shop(3, 10, 1, calendars=True, routings=True)),
    "solved": lambda: solve(paper(), "rule"),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.no_cover
def test_page_in_a_browser(browser, tmp_path, case):
    evaluation, path = CASES[case](), tmp_path / "plan.html"
    write_report(evaluation, path)
    page, requests, faults = browser.new_page(viewport={"width": 375, "height": 700}), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: faults.append(message.text))
    page.goto(path.as_uri())
    assert (requests, faults) == ([path.as_uri()], [])
    assert page.locator("script").count() == 0
    [work] = work_lists(evaluation)
    assert page.locator(".order span").all_text_contents() == [job.name for job in work.jobs[:30]]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    parts = len(evaluation.problem.components)
    assert page.locator("figure svg").count() >= (5 + parts if parts else 1)
    assert page.pdf().startswith(b"%PDF")
    page.emulate_media(media="print")
    for tables, width in ((":not(.sideways) > .scroll", 688), (".sideways > .scroll", 1016)):
        page.set_viewport_size({"width": width, "height": 700})  # A4, less its margins
        assert page.locator(tables).evaluate_all(OVERFLOWING) == []


def test_page_opens_with_the_decision_and_escapes_names(tmp_path):
    write_report(awkward(5, 2), tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    parts = (
        "Do now",
        "at risk",
        "planning separately",
        "measure the wear",
        "<svg",
        "<h2>Work list",
    )
    assert sorted(parts, key=page.index) == list(parts)


@pytest.mark.parametrize("name", [name for name in plots.__all__ if name != "plot_fit"])
def test_each_plot_draws_on_the_axes_given(name):
    problem = random_problem(1, objective="weighted_tardiness")
    ax = Figure().add_subplot()
    assert getattr(plots, name)(solve(problem, "ga", generations=0), ax) is ax
    assert ax.has_data()


def test_each_job_shows_its_limits_in_the_gauges_units():
    evaluation = CASES["limits"]()
    header, rows = instructions.limits_table(evaluation, *work_lists(evaluation))
    assert header[2:] == ["tool", "spindle", "filter"]
    assert rows[0] == ["1", "J1", "0.226 (0.152)", "3.82 (3.26)", "1.34 (0.78)"]


def test_a_bound_that_says_nothing_is_not_shown_as_a_gap():
    result = solve(paper(), "rule")
    assert "(gap 10.2%)" in words.search_summary(result)
    assert "the gap is unknown" in words.search_summary(dataclasses.replace(result, bound=0.0))
