import importlib

import loky
import pytest
from typer.testing import CliRunner

from hybridopt.cli.app import app
from tests.cases import PAPER


@pytest.fixture
def workers_for(monkeypatch):
    """Finds how many workers the command asks `solve` for, on a machine with so many cores."""

    def run(*flags, cores=4):
        asked = []

        def solve(problem, algorithm, *, workers, **others):
            asked.append(workers)
            raise SystemExit

        monkeypatch.setattr(importlib.import_module("hybridopt.algorithms.solve"), "solve", solve)
        monkeypatch.setattr(loky, "cpu_count", lambda: cores)
        CliRunner().invoke(app, ["solve", str(PAPER), *flags], catch_exceptions=False)
        return asked[0]

    return run


@pytest.mark.parametrize("limit", [("--time-limit", "3"), ("--set", "algorithm.time_limit=60")])
def test_under_a_time_limit_every_core_is_used(workers_for, limit):
    assert workers_for(*limit) == 4


def test_no_more_than_eight_cores_are_used_unasked(workers_for):
    assert workers_for("--time-limit", "60", cores=64) == 8


@pytest.mark.parametrize("number", [1, 12])
def test_a_number_in_the_flag_or_the_model_is_kept(workers_for, number):
    assert workers_for("--time-limit", "60", "--workers", str(number)) == number
    assert workers_for("--time-limit", "60", "--set", f"algorithm.workers={number}") == number


def test_the_default_holds_when_the_problem_is_changed_on_the_way(workers_for):
    assert workers_for("--time-limit", "60", "--first", "3", "--now", "2") == 4


@pytest.mark.parametrize(
    "flags", [(), ("--time-limit", "2.9"), ("--time-limit", "60", "--algorithm", "mine:search")]
)
def test_without_enough_time_or_for_a_users_algorithm_there_is_one_worker(workers_for, flags):
    assert workers_for(*flags) == 1
