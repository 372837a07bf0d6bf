"""What a search returns when it is stopped before it has begun."""

import numba
import pytest

from hybridopt import solve, write_report
from hybridopt.report.page import unless_cut_short
from hybridopt.search.dispatching.first_plan import first_sequencing
from hybridopt.simulation.kernel import loading
from tests.cases import paper, random_shop

pytestmark = pytest.mark.slow


def wrapped_ctrl_c():
    error = SystemError("a function returned a result with an exception set")
    error.__cause__ = KeyboardInterrupt()
    return error


def stop_loading(monkeypatch, error):
    def load_kernel(calls):
        raise error

    monkeypatch.setattr(loading, "load_kernel", load_kernel)


@pytest.mark.parametrize("error", [KeyboardInterrupt(), wrapped_ctrl_c()])
@pytest.mark.parametrize("algorithm", ["hybrid", "anneal", "rule"])
def test_ctrl_c_while_compiling_returns_the_rules_plan(monkeypatch, algorithm, error):
    problem = random_shop(1, setups=True, after=True)
    stop_loading(monkeypatch, error)
    result = solve(problem, algorithm)
    order, machines = first_sequencing(problem)
    assert result.status == "interrupted"
    assert result.plan.order(problem).tolist() == order.tolist()
    assert result.plan.assignment(problem).tolist() == machines.tolist()


def test_another_error_while_compiling_is_not_taken_for_ctrl_c(monkeypatch):
    stop_loading(monkeypatch, SystemError("broken"))
    with pytest.raises(SystemError):
        solve(random_shop(1))


def test_the_report_does_not_take_up_the_compiling_again(monkeypatch, tmp_path):
    stop_loading(monkeypatch, KeyboardInterrupt())
    result = solve(random_shop(1, components=1))
    stop_loading(monkeypatch, AssertionError("it compiles"))
    write_report(result, tmp_path / "report.html")
    assert "running to failure" not in (tmp_path / "report.html").read_text()


@pytest.fixture
def interrupted_later():
    def interrupt(progress):
        raise KeyboardInterrupt

    return solve(paper(), on_progress=interrupt)


def test_after_a_later_ctrl_c_the_report_leaves_out_only_what_would_compile(interrupted_later):
    calls = {numba.njit(lambda number: number): (1,)}
    assert unless_cut_short(lambda: loading.load_kernel(calls), interrupted_later) is None
    assert unless_cut_short(lambda: "a part", interrupted_later) == "a part"
