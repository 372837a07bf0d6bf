"""A shop of many jobs and machines is summed up, and its details are folded away."""

import pytest

from hybridopt import write_report
from hybridopt.cli.plan_display import show_plan
from tests.cases import DAY_SHIFT, from_monday, in_listed_order

pytestmark = pytest.mark.slow

MACHINES, JOBS = 12, 360
"""Each machine does two jobs a day, and so nine of its 30 by Friday noon, when all are due."""


@pytest.fixture(scope="module")
def large_shop():
    jobs = [
        {"name": f"<i>{number}", "duration": {f"M{number % MACHINES + 1}": 4}, "due": 100}
        for number in range(JOBS)
    ]
    return in_listed_order(from_monday(*jobs, machines=[{}] * MACHINES, calendar=DAY_SHIFT))


@pytest.fixture
def page(browser, large_shop, tmp_path):
    write_report(large_shop, tmp_path / "plan.html")
    page = browser.new_page(viewport={"width": 375, "height": 700})
    page.goto((tmp_path / "plan.html").as_uri())
    return page


def test_the_terminal_has_a_row_for_each_machine_and_not_for_each_job(large_shop, capsys):
    show_plan(large_shop)
    lines = capsys.readouterr().out.splitlines()
    assert "M12 <i>11 02 Mar 08:00 30 120.0 100% 20 Mar 16:00 21" in [
        " ".join(line.split()) for line in lines
    ]
    assert len(lines) < 100
    assert max(map(len, lines)) <= 80


def test_the_report_opens_with_what_is_at_risk_and_keeps_its_lists_folded(page):
    assert page.locator(".card strong").first.inner_text() == "252 of 360"
    assert page.locator("tbody tr:visible").count() < 3 * MACHINES
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.get_by_text("On M12").click()
    assert page.locator("#jobs tbody tr:visible").count() == JOBS / MACHINES


def test_every_job_is_printed_on_a_work_list(page):
    page.emulate_media(media="print")
    assert page.locator(".form tbody tr:visible").count() == JOBS


def test_a_bar_tells_its_job_as_text(page):
    titles = page.locator("svg title").all_text_contents()
    assert "<i>0: Mon 02 Mar 08:00 to Mon 02 Mar 12:00, due Fri 06 Mar 12:00" in titles
    assert page.locator("i, svg a").count() == 0
