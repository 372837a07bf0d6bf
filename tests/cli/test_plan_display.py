"""Plans and tables on a terminal of 80 columns."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from rich.cells import cell_len

from hybridopt import solve
from hybridopt.algorithms.result import Changes
from hybridopt.cli.plan_display import show_plan
from hybridopt.cli.terminal import say_table, say_wrapped, tell
from tests.cases import from_monday, in_listed_order, tool


def test_what_is_urgent_comes_first(capsys):
    changes = Changes(
        added=["1"], done=[], removed=[], moved=[], at_risk=[],
        old_order_objective=2, gain=0, gain_standard_error=None, kept_order=True,
    )  # fmt: skip
    result = solve(from_monday({"duration": 2, "due": 1}), "rule")
    show_plan(replace(result, changes=changes))
    parts = ["Run next", "At risk", "New: '1'", "Weighted completion", "in this order"]
    assert sorted(parts, key=capsys.readouterr().out.index) == parts


def test_long_names_and_many_components_keep_to_the_width(capsys):
    jobs = [{"name": name, "duration": 1, "due": 1} for name in ("齿" * 50, "Z" * 90)]
    parts = [tool(name=f"a part with a very long name {number}") for number in range(8)]
    limits = {"Z" * 90: {parts[0].name: {"preventive": 5}}}
    show_plan(in_listed_order(from_monday(*jobs, components=parts), limits=limits))
    shown = capsys.readouterr().out
    assert max(map(cell_len, shown.splitlines())) <= 80
    assert (shown.count("齿") % 50, shown.count("Z") % 90) == (0, 0)


def test_a_sentence_is_never_broken_inside_a_date(capsys):
    for length in range(55, 80):
        say_wrapped(f"{'x' * length} Mon 02 Mar 06:00, 2026-03-02 06:00.", "- ")
    shown = capsys.readouterr().out
    assert shown.count("Mon 02 Mar 06:00") == shown.count("2026-03-02 06:00") == 25
    assert max(map(len, shown.splitlines())) == 80


def test_only_as_many_optional_columns_go_as_must(capsys):
    say_table(list("ABCD"), [["x" * 20] * 4], left=[0], optional=["C", "B"])
    assert capsys.readouterr().out.split()[:3] == ["A", "B", "D"]


def test_columns_without_room_go_in_a_further_table(capsys):
    figures = [str(number) * 20 for number in range(5)]
    say_table(["Name", *"ABCDE"], [["row", *figures]], left=[0])
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if "row" in line]
    assert rows == [["row", *figures[:3]], ["row", *figures[3:]]]


def test_notices_wrap_only_on_a_terminal(capsys, monkeypatch):
    tell("word " * 30)
    assert capsys.readouterr().err.count("\n") == 1
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    tell("word " * 30)
    assert capsys.readouterr().err.count("\n") == 2


@pytest.mark.slow
def test_the_report_is_written_though_nobody_reads_the_output(tmp_path):
    (tmp_path / "m.toml").write_text("jobs = [{ duration = 1 }]")
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-u", "-m", "hybridopt", "solve", "m.toml", "--report", "r.html"]
    done = subprocess.run(command, cwd=tmp_path, stdout=writing, stderr=writing)
    os.close(writing)
    assert (done.returncode, (tmp_path / "r.html").exists()) == (0, True)
