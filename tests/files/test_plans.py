import csv
import json

import openpyxl
import pytest

from hybridopt import InputError, Job, Plan, evaluate, load, load_plan, save_plan, study
from hybridopt.outputs import atomic_output
from tests.cases import DATA, paper

NAMES = ["=1+1", "[red]", "007", "'@quoted", "泵, 壳", "Total", "-5", "a\x1bb"]


@pytest.fixture
def evaluation():
    problem = paper().replace(jobs=[Job(name=name, duration=2, due=9) for name in NAMES])
    levels = {"opportunistic": 10 / 3, "preventive": 6.5}
    return evaluate(problem, Plan(sequence=NAMES, thresholds={"a": levels, "b": levels}), runs=200)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_round_trip(evaluation, tmp_path, suffix):
    save_plan(evaluation, tmp_path / f"plan.{suffix}")
    plan = load_plan(tmp_path / f"plan.{suffix}")
    assert plan.sequence == evaluation.sequence
    assert plan.threshold_array(evaluation.problem) == pytest.approx(
        evaluation.plan.threshold_array(evaluation.problem)
    )


def test_names_stay_text_and_an_edited_workbook_is_read(evaluation, tmp_path):
    save_plan(evaluation, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert {cell.data_type for cell in book["Plan"]["A"]} == {"s"}
    book["Plan"]["A3"], book["Plan"]["A4"], book["Thresholds"]["C2"] = "007", "[red]", 7
    book.save(path)
    plan = load_plan(path)
    assert (plan.sequence[:3], plan.thresholds["a"].preventive) == (("=1+1", "007", "[red]"), 7)


def test_a_csv_saved_again_by_a_german_excel(evaluation, tmp_path):
    save_plan(evaluation, path := tmp_path / "plan.csv")
    header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert rows[0][0] == "'=1+1"
    rows = [[cell.replace(".", ",").replace("007", "7") for cell in row] for row in reversed(rows)]

    def save():
        with path.open("w", encoding="utf-16", newline="") as file:
            csv.writer(file, delimiter=";").writerows([header, *rows])

    save()
    assert list(load_plan(path, evaluation.problem).sequence) == NAMES[::-1]
    rows[3][-1] = "7"
    save()
    with pytest.raises(InputError, match=r"row 5.*differs from row 2"):
        load_plan(path)


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps({"format": 3, "sequence": []}))
    with pytest.raises(InputError, match="Upgrade"):
        load_plan(tmp_path / "plan.json")


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (path := tmp_path / "plan.json").write_text("old")

    def write_half():
        with atomic_output(path) as draft:
            draft.write_text("ne")
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="No space left"):
        write_half()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_format_1_plans_and_models_still_open(suffix):
    folder = DATA / "format-1"
    stored = json.loads((folder / "plan.json").read_text())["objective"]
    found = evaluate(load(folder / "model.toml"), load_plan(folder / f"plan.{suffix}"))
    assert found.objective == pytest.approx(stored, rel=1e-6)


def test_format_1_study_results_still_open(tmp_path):
    (tmp_path / "runs.jsonl").write_bytes((DATA / "format-1" / "runs.jsonl").read_bytes())
    assert study(DATA / "format-1" / "study.toml", tmp_path).reused == 2


def test_a_row_of_totals_added_in_a_workbook_is_skipped(evaluation, tmp_path):
    save_plan(evaluation, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    book["Plan"].append(["Sum", None, None, None, 12.5])
    book.save(path)
    assert load_plan(path, evaluation.problem).sequence == tuple(NAMES)


def test_json_as_people_type_it(tmp_path):
    (path := tmp_path / "plan.json").write_text('{"format": "1", "sequence": ["a\\u00a0b"]}')
    assert load_plan(path).sequence == ("a b",)
    path.write_text('// Monday\n{"sequence": ["a"]}')
    with pytest.raises(InputError, match="not valid JSON"):
        load_plan(path)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_format_2_plans_and_models_still_open(suffix):
    folder = DATA / "format-2"
    stored = json.loads((folder / "plan.json").read_text())
    found = evaluate(load(folder / "model.toml"), load_plan(folder / f"plan.{suffix}"), runs=5000)
    assert abs(found.objective - stored["objective"]) < 4 * found.standard_error
    for key in ("format", "sequence", "machines", "maintain_first", "done", "now"):
        assert found.to_dict()[key] == stored[key]
    for job, own in stored["limits"].items():
        for part, levels in own.items():
            assert found.limits[job][part].model_dump() == pytest.approx(levels)


def test_a_format_2_work_list_is_still_read_as_progress():
    folder = DATA / "format-2"
    problem = load(folder / "model.toml", {"progress": ["progress.csv", "filled.xlsx"]})
    assert (problem.past.done, problem.components[0].initial) == (("A", "B"), 0.11)
