"""What the commands print for a person, run in this process."""

import shutil

import pytest
from typer.testing import CliRunner

from hybridopt import __version__
from hybridopt.cli.app import app
from hybridopt.cli.plan_display import show_plan
from tests.cases import DATA, from_monday, in_listed_order, tool


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout

    return run


def test_version(run):
    assert run("--version") == f"hybridopt {__version__}\n"


@pytest.mark.slow
def test_fit_prints_the_life_and_a_block_and_saves_its_plot(run, tmp_path):
    pytest.importorskip("surpyval")
    run("init", ".")
    printed = run("fit", "inspections.csv", "--failure", 0.3, "--plot", "fit.svg")
    assert "Mean life: 26.3" in printed
    assert "[[components]]" in printed
    assert "<svg" in (tmp_path / "fit.svg").read_text()


@pytest.mark.slow
def test_without_a_failure_level_fit_names_the_flag_for_it(run):
    pytest.importorskip("surpyval")
    run("init", ".")
    assert "give --failure" in run("fit", "inspections.csv")


def test_record_says_to_replace_a_failed_part(run):
    run("init", ".")
    flags = ("--wear", "tool=failed", "--finished", "2026-03-02 07:35")
    assert "Replace now (failed): tool" in run("record", "model.toml", "Flange set", *flags)


@pytest.mark.slow
def test_study_prints_a_row_for_each_algorithm(run, tmp_path):
    shutil.copy(DATA / "reference" / "paper.toml", tmp_path)
    algorithms = '["rule", { name = "ga", generations = 1 }]'
    (tmp_path / "study.toml").write_text(
        f'model = "paper.toml"\nalgorithms = {algorithms}\nseeds = 2'
    )
    lines = run("study", "study.toml", "--out", "results", "--workers", 1).splitlines()
    assert [line.split()[1] for line in lines[2:4]] == ["rule", "ga"]
    assert "of 2 pairs" in lines[-1]


def test_a_large_shop_has_one_row_for_each_component(capsys):
    jobs = [{"duration": {f"M{number % 12 + 1}": 4}} for number in range(360)]
    components = [tool(name="drill", machine="M1"), tool(name="saw", machine="M2")]
    problem = from_monday(*jobs, machines=[{}] * 12, components=components)
    show_plan(in_listed_order(problem, preventive=7))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    # Each of its 30 jobs adds 4, so it is maintained after every second one.
    assert ["drill", "M1", "7.0", "10", "15.0", "0.00"] in rows
