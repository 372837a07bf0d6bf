"""Sharing a generation's plans among processes, under a time limit."""

from concurrent.futures import Future, ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from hybridopt import solve
from hybridopt.algorithms.evolution import workers
from tests.cases import job_shop

RUN = SimpleNamespace(
    workers=3,
    is_over=lambda: False,
    report_progress=lambda: None,
    oracle=SimpleNamespace(record=lambda plan, evaluations: plan),
)


@pytest.mark.parametrize("have_started", [False, True])
def test_every_plan_is_improved_once_whether_or_not_the_others_have_started(
    monkeypatch, have_started
):
    monkeypatch.setattr(workers, "_improve_in_worker", lambda improve: (-improve(None), 1))
    started, improvements = Future(), [lambda oracle, n=n: n for n in range(1, 9)]
    if have_started:
        started.set_result(0)
    with ThreadPoolExecutor(2) as pool:
        improved = workers._improve_together(RUN, pool, started, improvements)
    assert sorted(map(abs, improved)) == list(range(1, 9))
    assert (min(improved) < 0) == have_started


@pytest.mark.slow
def test_a_timed_search_with_real_workers_gains_on_the_rule():
    problem = job_shop(0, orders=8)
    assert solve(problem, time_limit=4, workers=2).objective < solve(problem, "rule").objective
