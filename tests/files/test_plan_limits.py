import csv

import openpyxl
import pytest

from hybridopt import InputError, Job, evaluate, load_plan, save_plan
from tests.cases import paper, random_lookahead_plan

PROBLEM = paper().replace(jobs=[Job(name=name, duration=2) for name in ("007", "B", "C")])
PLAN = random_lookahead_plan(PROBLEM, 0).replace(maintain_first=["b"])
HEADER = "job,preventive threshold: a,preventive threshold: b,preventive limit: a,maintain first: b"


def saved(path):
    save_plan(evaluate(PROBLEM, PLAN, runs=2), path)
    return path


def typed(tmp_path, *rows):
    (tmp_path / "plan.csv").write_text("\n".join([HEADER, *rows]))
    return load_plan(tmp_path / "plan.csv", PROBLEM)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_round_trip(tmp_path, suffix):
    plan = load_plan(saved(tmp_path / f"plan.{suffix}"), PROBLEM)
    assert (plan.sequence, plan.maintain_first) == (PLAN.sequence, ("b",))
    assert plan.arrays(PROBLEM).limits == pytest.approx(PLAN.arrays(PROBLEM).limits)


def test_limits_move_with_their_row(tmp_path):
    path = saved(tmp_path / "plan.csv")
    header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *reversed(rows)])
    assert load_plan(path) == PLAN.replace(sequence=PLAN.sequence[::-1])


def test_maintaining_first_is_edited_on_the_thresholds_sheet(tmp_path):
    book = openpyxl.load_workbook(path := saved(tmp_path / "plan.xlsx"))
    book["Thresholds"]["D2"], book["Thresholds"]["D3"] = True, None
    book.save(path)
    assert load_plan(path).maintain_first == ("a",)


def test_a_limit_keeps_to_a_name_that_excel_mangled_and_totals_are_skipped(tmp_path):
    plan = typed(tmp_path, "7,6,6,4,YES", "B,6,6,,", "C,6,6,,", "Total,,,4,")
    assert (list(plan.limits), plan.maintain_first) == (["007"], ("b",))


@pytest.mark.parametrize(
    ("second_row", "message"),
    [
        ("B,6,6,,no", "row 3.*differs from row 2"),
        ("B,6,6,,maybe", "row 3.*neither yes nor no"),
        ("B,6,6,high,", "row 3, column 'preventive limit: a'"),
    ],
)
def test_bad_cells_are_named(tmp_path, second_row, message):
    with pytest.raises(InputError, match=message):
        typed(tmp_path, "007,6,6,4,yes", second_row, "C,6,6,,")


def test_headers_in_capitals(tmp_path):
    path = saved(tmp_path / "plan.csv")
    plain, (header, rows) = load_plan(path, PROBLEM), path.read_text("utf-8").split("\n", 1)
    path.write_text(f"{header.upper()}\n{rows}", "utf-8")
    assert load_plan(path, PROBLEM) == plain


def test_a_mistyped_limit_column_is_not_passed_over(tmp_path):
    (tmp_path / "plan.csv").write_text("job,preventative limit: a\n007,5\nB,5\nC,5\n")
    with pytest.raises(InputError, match="'preventative limit: a' names no kind of limit"):
        load_plan(tmp_path / "plan.csv")
