from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from hybridopt import Project
from tests.cases import DATA, PAPER

AN_HOUR = 3600


@pytest.mark.parametrize(
    ("model", "algorithm", "workers"),
    [
        (PAPER, "hybrid", 1),
        (PAPER, "hybrid", 2),
        (PAPER, "anneal", 1),
        (DATA / "shop" / "due-50.toml", "mip", 1),
        (DATA / "shop" / "orders-40.toml", "hybrid", 1),
    ],
)
@pytest.mark.slow
def test_a_search_in_another_thread_is_watched_and_cancelled(model, algorithm, workers):
    searching, cancel = Event(), Event()
    keywords = {"algorithm": algorithm, "workers": workers, "time_limit": AN_HOUR, "cancel": cancel}
    with ThreadPoolExecutor(1) as thread:
        search = thread.submit(
            Project(model).solve, **keywords, on_progress=lambda _: searching.set()
        )
        search.add_done_callback(lambda _: searching.set())
        searching.wait()
        cancel.set()
        result = search.result()
    assert (result.status, len(result.sequence)) == ("interrupted", len(result.problem.jobs))


def test_a_search_that_is_cancelled_before_it_begins_still_gives_a_plan():
    (cancel := Event()).set()
    assert Project(PAPER).solve(cancel=cancel).status == "interrupted"


def test_a_cancelled_search_leaves_the_next_one_alone(project):
    (cancel := Event()).set()
    project.solve(cancel=cancel)
    assert project.solve().status == "optimal"
